"""The cone that orders outcomes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, magnitude, rational
from ..arithmetic.vectors import Dense, Integers, direction_of, dot, primitive, unit
from ..errors import ModelError
from ..model import Cone
from ..run.control import Control
from ..run.options import Options
from .double_description import DoubleDescription


@dataclass(frozen=True)
class OrderingCone:
    """The extreme rays of the cone and of its dual."""

    generators: list[Integers]
    duals: list[Integers]
    is_orthant: bool
    # The vector that the model or the user gives to measure epsilon along.
    given: tuple[Rational, ...] | None = None

    @classmethod
    def of(cls, cone: Cone | None, size: int) -> OrderingCone:
        if cone is None:
            units = [unit(size, i) for i in range(size)]
            return cls(units, units, True)
        other = _dual_rays([direction_of(vector) for vector in cone.vectors if any(vector)], size)
        own = _dual_rays(other, size)
        given = None if cone.along is None else tuple(map(rational, cone.along))
        return cls(other, own, False, given) if cone.dual else cls(own, other, False, given)

    @cached_property
    def along(self) -> tuple[Rational, ...]:
        """What epsilon is measured along. On the orthant it may have zeros, for objectives with no error."""
        return self.given if self.is_orthant and self.given is not None else self.inward

    def measured_along(self, vector: Sequence[Rational]) -> OrderingCone:
        if not (self.is_orthant or self._is_inside(vector)):
            raise ModelError("with an ordering cone, the values of epsilon must be a vector inside that cone")
        return replace(self, given=tuple(vector))

    @cached_property
    def inward(self) -> tuple[Rational, ...]:
        """A vector inside the cone, which distances are measured along.

        If none is given, it has short decimal entries, and the largest is 1 in size.
        """
        if self.given is not None and self._is_inside(self.given):
            return self.given
        if self.given is not None and self.is_orthant:
            return tuple(entry or min(filter(None, self.given)) for entry in self.given)
        middle = _of_unit_size([sum(entries) for entries in zip(*map(_of_unit_size, self.generators))])
        rounded = (tuple(rational(mpq(round(a * 10**k), 10**k)) for a in middle) for k in count(2))
        return next(filter(self._is_inside, rounded))

    def _is_inside(self, vector: Sequence[Rational]) -> bool:
        return all(dot(dual, vector) > 0 for dual in self.duals)

    @cached_property
    def strict(self) -> Integers:
        """Weights whose minimisers are nondominated."""
        return primitive([sum(entries) for entries in zip(*self.duals)])

    def is_strict(self, weights: Integers) -> bool:
        return min(weights) > 0 if self.is_orthant else all(dot(weights, g) > 0 for g in self.generators)

    def contains(self, change: Integers) -> bool:
        return all(dot(dual, change) >= 0 for dual in self.duals)

    def distance(self, y: Dense, target: Dense) -> Rational:
        """The least z for which y is at least as good as target + z * inward."""
        apart = [a * target.over - b * y.over for a, b in zip(y.values, target.values)]
        return max(mpq(dot(d, apart), dot(d, self.inward)) for d in self.duals) / (y.over * target.over)


def _of_unit_size(vector: Sequence[Rational]) -> list[Rational]:
    return [mpq(entry) / max(map(magnitude, vector)) for entry in vector]


def _dual_rays(vectors: list[Integers], size: int) -> list[Integers]:
    cone = DoubleDescription(size, Control(Options(pure=True)))
    for vector in vectors:
        cone.add(vector)
    if cone.lines():
        raise ModelError("the ordering cone must have an interior and hold no line")
    return sorted(cone.incidence(), reverse=True)
