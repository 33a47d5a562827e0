"""What a method of `solve` is given: a product whose factors keep their signs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, shortened
from ..arithmetic.vectors import Dense
from ..oracles.facts import Point, Support
from ..oracles.oracle import Oracle, bounded
from ..run.control import Control
from ..search.incumbent import Incumbent
from .monomial import Monomial

_GRADIENT_BITS = 30
# A descent ends when a step gains less than this share.
_LEAST_GAIN = mpq(1, 10**9)
_DIRECTION_BITS = 4


@dataclass(frozen=True)
class Subproblem:
    """Minimise the objective over what the oracle sees, or prove that it cannot beat the incumbent."""

    oracle: Oracle
    objective: Monomial
    incumbent: Incumbent

    @property
    def control(self) -> Control:
        return self.incumbent.control

    @property
    def exponents(self) -> Sequence[Rational]:
        return self.objective.exponents

    @property
    def size(self) -> int:
        return len(self.exponents)

    @property
    def best_point(self) -> Point:
        """The incumbent, with its outcome in this subproblem's signs."""
        assert self.incumbent.x is not None
        return self.oracle.formulation.point(self.incumbent.x)

    def value(self, y: Dense) -> Power:
        return self.objective.value(y)

    def offer(self, point: Point) -> bool:
        return self.incumbent.offer(point.x, self.value(point.y))

    def lowest_of(self, supports: Iterable[Support]) -> Point:
        return min((support.point for support in supports), key=lambda point: self.value(point.y))

    def descend(self, point: Point) -> Support:
        """Minimise the linearisation of a positive product until that no longer helps."""
        value = self.value(point.y)
        while True:
            support = bounded(self.oracle.minimise(self.objective.gradient(point.y, _GRADIENT_BITS)))
            self.offer(support.point)
            reached = self.value(support.point.y)
            if not reached < value.times(1 - _LEAST_GAIN):
                return support
            point, value = support.point, reached


def direction_through(point: Point) -> list[mpq]:
    """Short numbers about as large as the point's factors. Along them, no factor's scale matters."""
    return [shortened(y, _DIRECTION_BITS) for y in point.y.rationals()]
