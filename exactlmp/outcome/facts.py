"""What an oracle answers with: points, rays and cuts, all exact."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import gcd
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from ..lp.system import Entries, Q, integral

Integers = tuple[int, ...]


def dot(left: Iterable[Q], right: Iterable[Q]) -> Q:
    return sum(map(mul, left, right))


def primitive(values: Sequence[int]) -> Integers:
    divisor = gcd(*values)
    return tuple(values) if divisor <= 1 else tuple([value // divisor for value in values])


def direction_of(values: Iterable[Q]) -> Integers:
    """The shortest integer vector that points the same way."""
    return primitive(integral(values)[0])


def unit(size: int, i: int, sign: int = 1) -> Integers:
    return tuple(sign * (k == i) for k in range(size))


def binary_size(value: Q) -> int:
    """The base-2 logarithm of the size of a nonzero number, within 1."""
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def shortened(value: Q, bits: int) -> Q:
    """The number rounded down to about that many binary digits."""
    scale = mpq(2) ** (bits - binary_size(value))
    return (value * scale // 1) / scale


class Vector(NamedTuple):
    """A point of outcome space: values / over."""

    values: Integers
    over: int

    @classmethod
    def of(cls, entries: Iterable[Q]) -> Vector:
        values, over = integral(entries)
        return cls(tuple(values), over)

    def rationals(self) -> list[Q]:
        return [mpq(value, self.over) for value in self.values]

    def lifted(self) -> Integers:
        """Homogeneous coordinates, the same for equal points."""
        return primitive((*self.values, self.over))

    def weighted(self, weights: Iterable[Q]) -> Q:
        return mpq(dot(weights, self.values)) / self.over


@dataclass(frozen=True, eq=False)
class Point:
    """The feasible point x / over, and its outcome."""

    x: Entries
    over: int
    y: Vector


@dataclass(frozen=True, eq=False)
class Ray:
    """A direction of the feasible set, and a positive multiple of the outcome's change along it."""

    r: Entries
    change: Integers


class Tangent(NamedTuple):
    """The listed functions are replaced by their tangents at x / over."""

    functions: tuple[int, ...]
    x: Entries
    over: int


@dataclass(frozen=True, eq=False)
class Cut:
    """normal . y >= rhs, proved by multipliers / over on the numbered functions of a Space."""

    normal: Integers
    rhs: int
    multipliers: Entries
    over: int = 1
    tangents: tuple[Tangent, ...] = ()

    @classmethod
    def of(
        cls,
        normal: Sequence[Q],
        rhs: Q,
        multipliers: Entries,
        over: Q = 1,
        tangents: tuple[Tangent, ...] = (),
    ) -> Cut:
        """Scale a rational cut, and its proof with it, to the shortest integers."""
        values, scale = integral([*normal, rhs])
        divisor = gcd(*values) or 1
        factor = mpq(scale, divisor) / over
        top = int(factor.numerator)
        scaled = {k: u * top for k, u in multipliers.items() if u}
        *entries, level = [value // divisor for value in values]
        return cls(tuple(entries), level, scaled, int(factor.denominator), tangents)

    def slack(self, y: Vector) -> int:
        """Negative if the cut removes y, zero if it is tight there."""
        return int(dot(self.normal, y.values) - self.rhs * y.over)

    def lifted(self) -> Integers:
        return (*self.normal, -self.rhs)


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
