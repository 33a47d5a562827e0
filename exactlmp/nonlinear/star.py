"""Closing a node of a quadratic program around a stationary point, exactly (SPEC section 16).

Each limit that is slack at the point must be pushed out of the node, or be given a branch of its own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ..arithmetic.rationals import Range, Rational, magnitude, round_down
from ..arithmetic.vectors import Vector
from ..branching.goal import NodeBound
from ..proof.steps import CloseStep, FixStep, Multipliers, NewEnd, StarStep, TightStep
from .active_set import Stationary
from .bounding import Bounder, Estimate
from .goal import NonlinearGoal
from .points import PointFinder

# A star is tried below the first gap, a new point is sought for it below the second, and below the last
# every limit that stays gets a branch.
_TRIED_BELOW, _SOUGHT_BELOW, _FINAL_BELOW = 1e-1, 1e-2, 1e-6
# A limit that has stayed this often gets its branch below this gap already.
_STUBBORN, _STUBBORN_BELOW = 8, 1e-3
_TIGHT = 1e-9
Limit = tuple[int, Rational]


class _Centre(NamedTuple):
    point: Stationary
    value: Rational
    slack: list[Limit]


class Stars:
    def __init__(self, bounder: Bounder, finder: PointFinder) -> None:
        self.bounder, self.finder, self.ranges, self.columns = (
            bounder,
            finder,
            bounder.ranges,
            bounder.columns,
        )
        self._centres: list[_Centre] = []
        self._stayed: Counter[Limit] = Counter()
        self._nodes = 0

    def close(self, goal: NonlinearGoal, estimate: Estimate, face: Mapping[int, Range]) -> TightStep | None:
        """Raises NodeClosed, or gives a limit to branch on, or nothing if it is too early."""
        self._nodes += 1
        if estimate.gap > _TRIED_BELOW or estimate.bound is None:
            return None
        if (centre := self._centre(goal, estimate, face)) is None or goal.is_settled:
            return None
        self._bound_objective(estimate.bound)
        for limit in sorted(centre.slack, key=lambda limit: -self._stayed[limit]):
            if not self._push_away(goal, limit):
                self._stayed[limit] += 1
                is_stubborn = self._stayed[limit] >= _STUBBORN and estimate.gap < _STUBBORN_BELOW
                return TightStep(*limit) if is_stubborn or estimate.gap < _FINAL_BELOW else None
        self.bounder.control.count("stars")
        x, multipliers, weight = centre.point
        return self.ranges.close(StarStep(Vector.sparse(x), weight, multipliers), estimate.bound.work)

    def _centre(self, goal: NonlinearGoal, estimate: Estimate, face: Mapping[int, Range]) -> _Centre | None:
        """One at which no limit is slack that the relaxation's point makes tight."""
        layout = self.bounder.layout
        tight = {
            (k, end)
            for k, end in self.columns.limits
            if abs(estimate.point[layout.place[k]] - (at := layout.units.as_float(k, end)))
            < _TIGHT * (1 + abs(at))
        } - self.ranges.avoided
        is_final = estimate.gap < _FINAL_BELOW
        usable = [centre for centre in self._on(face) if tight.isdisjoint(centre.slack)]
        is_due = is_final or (estimate.gap < _SOUGHT_BELOW and len(self._centres) < 3 + self._nodes / 8)
        if not usable and is_due:
            self.finder.improve(goal, estimate.point, face)
            usable = [centre for centre in self._on(face) if tight.isdisjoint(centre.slack)]
        usable = usable or (self._on(face)[-1:] if is_final else [])
        return min(usable, key=lambda centre: (centre.value != goal.upper, len(centre.slack)), default=None)

    def _on(self, face: Mapping[int, Range]) -> list[_Centre]:
        """Those that lie on the face, and are stationary on it or on a larger one."""
        columns = self.columns
        for point, _ in self.finder.stationary[len(self._centres) :]:
            values = columns.values_at(point.x)
            slack = [(k, end) for k, end in columns.limits if values[k] != end]
            self._centres.append(
                _Centre(point, columns.slope * values[columns.width] + columns.offset, slack)
            )
        return [
            centre
            for centre, (_, own) in zip(self._centres, self.finder.stationary)
            if own.items() <= face.items()
            and not any((k, ends[0]) in centre.slack for k, ends in face.items())
        ]

    def _bound_objective(self, bound: NodeBound) -> None:
        columns, k, is_upper = self.columns, self.columns.width, self.columns.sign < 0
        if self.ranges[k][is_upper] is None and isinstance(bound.step, CloseStep):
            end = columns.sign * (round_down((bound.floor - columns.offset) / magnitude(columns.slope)) - 1)
            self.ranges.steps.append(FixStep(bound.step.multipliers, [NewEnd(k, is_upper, end)]))
            self.ranges.narrow(k, *((None, end) if is_upper else (end, None)))

    def _push_away(self, goal: NonlinearGoal, limit: Limit) -> bool:
        ranges, (k, end) = self.ranges, limit

        def is_away() -> bool:
            return end not in ranges[k] or limit in ranges.avoided

        is_upper = ranges.upper[k] == end
        if not is_away() and k >= self.columns.width:
            ranges.narrow_by(ranges.inequality(Multipliers([k], [1 if is_upper else -1])), [k], [k])
        if not is_away() and not ranges.is_fixed(k):
            self.bounder.push(goal, k, is_upper, (), anew=False)
        return is_away()
