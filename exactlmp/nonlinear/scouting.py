"""Whether a node is worth a search for points, and which of the best points it already holds."""

from __future__ import annotations

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, clip, magnitude
from ..arithmetic.vectors import Sparse
from .bounding import Estimate
from .evaluation import dense
from .goal import NonlinearGoal
from .leaves import IntegerLeaves
from .points import PointFinder
from .splitting import Splitter

# Below these gaps a node is split through a best vertex, and an exact proof is tried.
SPLIT_THROUGH_BELOW, EXACT_BELOW = 1e-5, 1e-8
_SEARCHED_EVERY, _MOST_RETRIES = 40, 30
_FREE_SEARCHES, _NODES_FOR_A_SEARCH = 5, 5
# A relaxation's point with no larger error is nearly feasible, and so a good start.
_SMALL_ERROR = 1e-7
_NOISE = mpq(1, 10**11)


def is_due(visited: int) -> bool:
    """A search for points, in the first nodes and then ever more rarely."""
    return visited.bit_count() <= 1 or visited % _SEARCHED_EVERY == 0


class Scout:
    def __init__(self, splitter: Splitter, finder: PointFinder, leaves: IntegerLeaves) -> None:
        self.splitter, self.finder, self.leaves = splitter, finder, leaves
        self.columns, self.ranges, self.layout = leaves.columns, leaves.ranges, splitter.layout
        self._values: dict[int, tuple[Sparse, list[Rational]]] = {}

    def is_worth_searching(
        self, goal: NonlinearGoal, estimate: Estimate, visited: int, is_early: bool, is_on_a_face: bool
    ) -> bool:
        columns = self.columns
        if is_on_a_face:
            return self._beats_best(goal, estimate)
        if estimate.gap <= 0 and goal.target == goal.upper:
            return False
        is_time = is_early or is_due(visited)
        if columns.is_pure or self.splitter.fractional(estimate.point):
            return columns.is_pure or is_time
        if columns.integers and self.leaves.are_exact:
            return True
        has_time = self.finder.searches < _FREE_SEARCHES + visited / _NODES_FOR_A_SEARCH
        if not columns.has_affine_rows:
            is_inexact = goal.target != goal.upper and estimate.gap < SPLIT_THROUGH_BELOW
            return (
                is_time
                or (is_inexact and self.finder.searches < _MOST_RETRIES)
                or (
                    has_time
                    and (
                        bool(columns.integers)
                        or self.splitter.scores(estimate)[0].max(initial=0) < _SMALL_ERROR
                    )
                )
            )
        if is_early or self._beats_best(goal, estimate):
            return True
        # A tie with the best point may be an anchor of its own.
        return has_time and estimate.gap < EXACT_BELOW and bool(goal.anchors) and self.anchor(goal)[0] is None

    def _beats_best(self, goal: NonlinearGoal, estimate: Estimate) -> bool:
        value, upper = self.finder.smooth.value(self.layout.units.variables(estimate.point)), goal.upper
        return upper is None or (value is not None and value < upper - _NOISE * magnitude(upper))

    def values_at(self, x: Sparse) -> list[Rational]:
        if id(x) not in self._values:
            self._values[id(x)] = x, self.columns.values_at(dense(x, self.columns.width))
        return self._values[id(x)][1]

    def anchor(self, goal: NonlinearGoal) -> tuple[list[Rational] | None, bool]:
        """A best point that lies in this node, and whether it is a vertex."""
        for x, is_vertex in goal.anchors:
            values = self.values_at(x)
            if all(clip(values[k], *ends) == values[k] for k, ends in self.ranges.changed.items()):
                return values, is_vertex
        return None, False
