"""What an oracle answers with: points, rays and cuts, all exact."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Entries, Integers, Sparse, Vector, dot
from ..polyhedra.outer import HalfSpace


class Origin(NamedTuple):
    """Where a function of a formulation came from, so that its multiplier can be told to the user.

    A "row" is the model's own, and an "outcome" one of its factors or objectives. A "threshold" is a
    search's own bound on a weighted sum of outcomes.
    """

    kind: Literal["row", "outcome", "threshold"]
    position: int


THRESHOLD = Origin("threshold", 0)
RowMultipliers: TypeAlias = Vector[dict[Origin, int]]


@dataclass(frozen=True, eq=False)
class Point:
    """A feasible point x, and its outcome y."""

    x: Sparse
    y: Dense

    def depth_beyond(self, facet: Integers) -> int:
        """-(w . y + c) for the facet (w, c), times y's denominator. It is positive beyond the facet."""
        return -dot(facet, (*self.y.values, self.y.over))


@dataclass(frozen=True, eq=False)
class Ray:
    """A direction of the feasible set, and a positive multiple of the outcome's change along it."""

    r: Entries
    change: Integers


class Tangent(NamedTuple):
    """The listed functions are replaced by their tangents at a point."""

    functions: tuple[Origin, ...]
    at: Sparse


@dataclass(frozen=True, eq=False)
class Cut(HalfSpace):
    """A half-space that holds all outcomes, with the multipliers and tangents that prove it."""

    multipliers: RowMultipliers
    tangents: tuple[Tangent, ...] = ()

    @classmethod
    def of(
        cls,
        normal: Sequence[Rational],
        rhs: Rational,
        multipliers: RowMultipliers,
        tangents: tuple[Tangent, ...] = (),
    ) -> Cut:
        """Scale a rational cut, and its proof with it, to the shortest integers."""
        values, scale = Vector.of([*normal, rhs])
        divisor = gcd(*values) or 1
        factor = mpq(scale, divisor) / multipliers.over
        top, bottom = int(factor.numerator), int(factor.denominator)
        common = gcd(bottom, *multipliers.values.values())
        scaled = {origin: u // common * top for origin, u in multipliers.values.items() if u}
        *entries, level = [value // divisor for value in values]
        return cls(tuple(entries), level, Vector(scaled, bottom // common), tangents)


class Support(NamedTuple):
    """A cut, and a feasible point at which it is tight (for convex models: nearly)."""

    point: Point
    cut: Cut
    unique: bool = False


class Descent(NamedTuple):
    """The weighted sum falls without limit along this ray."""

    point: Point
    ray: Ray


class Empty(Exception):
    """No point is feasible. The cut says 0 >= 1; if there is none, two bounds cross."""

    def __init__(self, cut: Cut | None) -> None:
        super().__init__(cut)
        self.cut = cut
