"""The least value of a nonlinear objective: the best points so far, and what is good enough."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Bound, Range, Rational, finite, magnitude, rational, round_up
from ..arithmetic.vectors import Sparse
from ..branching.columns import Columns
from ..branching.goal import Goal
from ..oracles.formulation import Formulation
from ..product.monomial import Monomial
from ..proof.conclusion import CurveProof
from ..proof.steps import BranchTree
from ..run.control import Control
from ..search.incumbent import Incumbent
from .columns import NonlinearColumns
from .evaluation import dense, value_of
from .narrowing import NonlinearRanges

_USED_SHARE = mpq(9, 10)
# Of a point that is not exact, since the best one that is may lie further off.
_INEXACT_SHARE = mpq(1, 10)
_MOST_ANCHORS = 30
# A point with no longer denominator than this may well be the optimum itself.
_SIMPLE_DENOMINATOR = 10**4


class Tolerance(NamedTuple):
    """The relative gap that is promised, and whether an exact optimum is sought first."""

    gap: Rational
    tries_exactly: bool
    # Near zero no relative gap can be reached. A value within gap * this of zero counts as having this size.
    zero_size: Rational

    def size_of(self, value: Rational) -> Rational:
        return magnitude(value) if magnitude(value) > self.gap * self.zero_size else self.zero_size

    def allows(self, floor: Rational, value: Rational, share: Rational = 1) -> bool:
        return value - floor <= share * self.gap * self.size_of(value)


class Obstacle(NamedTuple):
    """Why the bounds may not meet, and the variables that are to blame."""

    kind: Literal["pole", "unbounded", "unattained", "inexact", "precision"]
    variables: tuple[int, ...] = ()


@dataclass(frozen=True)
class Optimised:
    """The tree proves the floor, or with no floor that there is no point. A curve needs neither."""

    x: Sparse | None = None
    value: Power | None = None
    floor: Power | None = None
    tree: BranchTree | None = None
    curve: CurveProof | None = None
    obstacle: Obstacle | None = None

    @property
    def level(self) -> Bound:
        """The floor, for an objective with no root."""
        return None if self.floor is None else finite(self.floor.exact())


class Anchor(NamedTuple):
    """A best point at which an exact proof may be possible."""

    x: Sparse
    is_vertex: bool


Optimiser: TypeAlias = Callable[[Formulation, Monomial, Tolerance, Control], Optimised]


class NonlinearGoal(Goal):
    def __init__(self, incumbent: Incumbent, tolerance: Tolerance, optimise: Optimiser) -> None:
        """`optimise` is for the continuous models that are left once all integer variables are fixed."""
        super().__init__()
        self.incumbent, self.tolerance, self.optimise = incumbent, tolerance, optimise
        self.anchors: list[Anchor] = []
        self.curve: CurveProof | None = None
        self.obstacle: Obstacle | None = None
        # The last pole or infinite range that an open node had, which may be why a stopped run has no bound.
        self.suspect: Obstacle | None = None
        # Whether some node can get no bound, so that the tree will prove nothing.
        self.is_hopeless = False
        # Whether the question is only if some point has a negative value.
        self.ends_below_zero = False
        # The incumbent's value, rounded up if it must be.
        self.upper: Bound = None
        # The least floor of a leaf that falls short of that.
        self.short_floor: Bound = None
        # The least value of a point that is feasible in floating point, but could not be made exactly so.
        self.inexact: Bound = None
        # Nodes that were kept open only for an exact proof, and nodes with a pole or an infinite range.
        self.persisted = self.wild_nodes = 0

    @property
    def is_settled(self) -> bool:
        return self.curve is not None or self.is_hopeless or (self.ends_below_zero and (self.upper or 0) < 0)

    @property
    def target(self) -> Bound:
        return min((end for end in (self.upper, self.inexact) if end is not None), default=None)

    def offer(self, columns: Columns, x: Sparse) -> bool:
        assert isinstance(columns, NonlinearColumns)
        if (value := value_of(columns.objective, columns.formulation, x)) is None:
            return False
        if is_better := self.incumbent.offer(x, value):
            self.points.append(x)
            self.upper = value.enclose(30)[1] if (exact := value.exact()) is None else exact
            self.anchors, self.persisted = [], 0
            if self.inexact is not None and self.tolerance.allows(self.inexact, self.upper, mpq(1, 2)):
                self.inexact = None
        is_new = len(self.anchors) < _MOST_ANCHORS and all(anchor.x != x for anchor in self.anchors)
        if is_better or (is_new and value == self.incumbent.value and self.incumbent.is_feasible(x)):
            is_vertex = _is_vertex(columns, dense(x, columns.width))
            if is_vertex or x.over <= _SIMPLE_DENOMINATOR or columns.is_quadratic_program:
                self.anchors.append(Anchor(x, is_vertex))
        return is_better

    def absorb(self, columns: Columns, other: NonlinearGoal) -> None:
        super().absorb(columns, other)
        self.curve, self.obstacle = self.curve or other.curve, self.obstacle or other.obstacle
        self.is_hopeless |= other.is_hopeless
        self.wild_nodes = max(self.wild_nodes, other.wild_nodes)
        self.persisted = max(self.persisted, other.persisted)
        if other.short_floor is not None:
            self.fall_short(other.short_floor)
        if other.inexact is not None:
            self.note_inexact(other.inexact)

    def is_closed_by(self, floor: Rational) -> bool:
        return self.upper is not None and floor >= self.upper

    def is_near(self, floor: Rational) -> bool:
        return self.target is not None and self.tolerance.allows(
            floor, self.target, _USED_SHARE if self.target == self.upper else _INEXACT_SHARE
        )

    def fall_short(self, floor: Rational) -> None:
        self.short_floor = floor if self.short_floor is None else min(floor, self.short_floor)

    def note_inexact(self, value: Rational) -> None:
        self.inexact = value if self.inexact is None else min(value, self.inexact)

    def proved_floor(self, least_open: Rational | None) -> Power | None:
        floors = [Power(floor) for floor in (least_open, self.short_floor) if floor is not None]
        return min(floors + ([] if self.incumbent.value is None else [self.incumbent.value]), default=None)

    def report(self, floor: Rational | None, control: Control) -> None:
        if self.incumbent.sense:
            self.incumbent.report(lambda: None if floor is None else self.proved_floor(floor), control)

    def confine(self, ranges: NonlinearRanges) -> None:
        """To what the claim itself leaves, as the checker does at the root."""
        columns = ranges.columns
        if (k := columns.value_column) is not None and self.upper is not None:
            sign, end = columns.sign, rational((self.upper - columns.offset) / columns.slope)
            ranges.avoided.add((k, end))
            if columns.whole[k]:
                end = sign * (round_up(sign * end) - 1)
            ends: Range = (None, end) if sign > 0 else (end, None)
            ranges.narrow(k, *ends)

    def result(self, tree: BranchTree | None, least_open: Rational | None = None) -> Optimised:
        floor = None if tree is None else self.proved_floor(least_open)
        obstacle = self.obstacle or (self.suspect if tree is None else None)
        if self.inexact is not None and not self.is_closed_by(self.inexact):
            obstacle = obstacle or Obstacle("inexact")
        return Optimised(self.incumbent.x, self.incumbent.value, floor, tree, self.curve, obstacle)


def _is_vertex(columns: NonlinearColumns, x: Sequence[Rational]) -> bool:
    """By a count of the limits that are tight. An integer variable counts as held."""
    values = columns.values_at(x)
    return len({k for k, end in columns.limits if values[k] == end} | {*columns.integers}) >= columns.width
