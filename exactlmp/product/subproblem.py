"""What a method of `solve` is given: a product whose factors keep their signs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import inf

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
_TIED = mpq(1, 10**6)


class OverBudget(Exception):
    """Another method is to have its turn."""


@dataclass
class Budget:
    """The cells that an outer bound may still make, and the tied optima that a tree may meet."""

    cells: float = inf
    ties: float = inf

    def spend(self, cells: int) -> None:
        self.cells -= cells
        if self.cells < 0:
            raise OverBudget


@dataclass(frozen=True)
class Subproblem:
    """Minimise the objective over what the oracle sees, or prove that it cannot beat the incumbent."""

    oracle: Oracle
    objective: Monomial
    incumbent: Incumbent
    budget: Budget = field(default_factory=Budget)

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

    def limit_ties(self, outcomes: Sequence[Dense], most: float) -> None:
        """Raises OverBudget if more of them than that are different, and about as good as the incumbent."""
        if len(outcomes) > most:
            level = self.incumbent.target(0).times(1 + _TIED)
            if len({y.lifted() for y in outcomes if self.value(y) < level}) > most:
                raise OverBudget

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
