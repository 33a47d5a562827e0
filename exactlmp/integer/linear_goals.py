"""Goals that minimise one column, or its negative: an optimum, an empty box, or any feasible point."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Bound, Range, Rational, finite, magnitude, rational, round_up
from ..arithmetic.vectors import Entries, Sparse, unit
from ..branching.columns import Columns, OutcomeColumn
from ..branching.goal import NodeBound
from ..branching.ranges import Ranges
from ..oracles.facts import Descent, Empty
from ..oracles.feasibility import Feasibility
from ..proof.steps import CloseStep, Multipliers
from ..run.control import Control
from ..search.incumbent import Incumbent
from .goal import IntegerGoal, Relaxed
from .outcome_space import OutcomeSpace
from .relaxations import Aim, FloatSolution, Relaxations


class UnboundedRelaxation(Exception):
    """Any feasible point then shows the model to be unbounded, since a rational ray has whole multiples."""

    def __init__(self, ray: Entries) -> None:
        super().__init__(ray)
        self.ray = ray


class _LinearGoal(IntegerGoal):
    """The points worth having have sign * column <= cutoff. Floors are on sign * column too."""

    def __init__(self, outcome: OutcomeColumn, sign: int, size: int, position: int = 0) -> None:
        super().__init__()
        self.column, self.sign = outcome.column, sign
        self.cutoff: Bound = None
        # Whether they stay below it.
        self.is_strict = False
        self._weights = unit(size, position, sign)
        self._aim = Aim({self.column: float(sign)}, (self.column,)) if sign else Aim({})

    def is_closed_by(self, floor: Rational) -> bool:
        return self.cutoff is not None and (floor > self.cutoff or (self.is_strict and floor == self.cutoff))

    def confine(self, ranges: Ranges) -> None:
        if self.cutoff is not None:
            ranges.narrow(self.column, *signed_range(self.sign, self.cutoff))

    def aim(self, ranges: Ranges, relaxations: Relaxations) -> Aim:
        self.confine(ranges)
        return self._aim

    def bound(self, ranges: Ranges, aim: Aim, solution: FloatSolution) -> NodeBound | None:
        return self._bound(ranges, solution.multipliers._replace(scale=0))

    def _bound(self, ranges: Ranges, multipliers: Multipliers) -> NodeBound | None:
        self.confine(ranges)
        weighing = ranges.weigh(multipliers)
        weight = -self.sign * weighing.coefficients.get(self.column, 0)
        if weight <= 0 or weighing.unbounded not in ([], [self.column]):
            return None
        own = 0 if weighing.unbounded else weight * self.sign * finite(ranges[self.column][self.sign > 0])
        floor: Rational = mpq(weighing.least + own, weight)
        if ranges.columns.whole[self.column]:
            floor = round_up(floor)
        if self.is_closed_by(floor):
            ranges.close(CloseStep(multipliers), weighing.work)
        if self.cutoff is not None:
            ranges.deduce(weighing)
        return NodeBound(floor, CloseStep(multipliers), weighing.work)

    def relax_exactly(self, ranges: Ranges, relaxations: Relaxations) -> Relaxed:
        try:
            found = relaxations.oracle(ranges, self._aim.free).minimise(self._weights)
        except Empty as empty:
            relaxations.close_empty(ranges, empty)
        if isinstance(found, Descent):
            raise UnboundedRelaxation(found.ray.r)
        self.offer(ranges.columns, found.point.x)
        return Relaxed(found.point.x, self._bound(ranges, relaxations.multipliers_of(found.cut)))

    def complete(self, ranges: Ranges, relaxations: Relaxations) -> None:
        with suppress(Empty):
            self.offer(
                ranges.columns, relaxations.oracle(ranges, self._aim.free).minimise(self._weights).point.x
            )


class LinearOptimum(_LinearGoal):
    is_linear_optimum = True

    def __init__(self, columns: Columns, coefficient: Rational, incumbent: Incumbent) -> None:
        (outcome,), over = columns.outcomes, columns.formulation.over
        super().__init__(outcome, 1 if coefficient > 0 else -1, 1)
        self.incumbent, self.is_strict = incumbent, not columns.whole[outcome.column]
        self._slope = mpq(magnitude(coefficient) * outcome.step, over)
        self._constant = mpq(coefficient * outcome.constant, over)

    def offer(self, columns: Columns, x: Sparse) -> bool:
        if not self.incumbent.offer(x, self.objective(self.sign * columns.value(self.column, x))):
            return False
        self.points.append(x)
        level = (finite(self.incumbent.target().exact()) - self._constant) / self._slope
        self.cutoff = rational(level) if self.is_strict else round_up(level) - 1
        return True

    def falling_forms(self, columns: Columns) -> list[Entries]:
        return [{j: self.sign * a for j, a in columns.definitions[self.column]}]

    def objective(self, floor: Rational) -> Power:
        return Power(self._slope * floor + self._constant)

    def proved_floor(self, least_open: Rational | None) -> Power:
        """Of a tree with a point whose open nodes, if it has any, have at least that floor."""
        floors = [] if least_open is None else [self.objective(least_open)]
        if self.cutoff is not None:
            floors.append(self.objective(self.cutoff + (not self.is_strict)))
        return min(floors)

    def report(self, floor: Rational | None, control: Control) -> None:
        self.incumbent.report(lambda: None if floor is None else self.proved_floor(floor), control)


class EmptyBoxGoal(_LinearGoal):
    """Show that no outcome lies in a box. Each point that is found lowers the end of the lead objective.

    Everything is measured by sign * column. A point counts for all that is within `shift` of it, so one
    that lies outside the box by less than that will do, and leaves the tree more room.
    """

    def __init__(self, space: OutcomeSpace, upper: Sequence[Bound]) -> None:
        self.space, self._lead, self._box = space, space.lead, upper
        super().__init__(space.outcomes[space.lead], space.signs[space.lead], len(upper), space.lead)
        self.cutoff = upper[space.lead]

    @property
    def upper(self) -> tuple[Bound, ...]:
        return *self._box[: self._lead], self.cutoff, *self._box[self._lead + 1 :]

    def confine(self, ranges: Ranges) -> None:
        for outcome, sign, end in zip(self.space.outcomes, self.space.signs, self.upper):
            if end is not None:
                ranges.narrow(outcome.column, *signed_range(sign, end))

    def offer(self, columns: Columns, x: Sparse) -> bool:
        measured = self.space.measured(columns, x)
        inside = all(end is None or w <= end for w, end in zip(measured, self._reach()))
        if not (inside and self.space.is_feasible(x)):
            return False
        self.points.append(x)
        self.cutoff = self.space.just_below(self._lead, measured[self._lead] - self.space.shift[self._lead])
        return True

    def complete(self, ranges: Ranges, relaxations: Relaxations) -> None:
        space = self.space
        sides = list(zip(space.outcomes, space.signs, self._reach()))
        del sides[self._lead]
        for outcome, sign, end in sides:
            ranges.lower[outcome.column], ranges.upper[outcome.column] = ranges.changed[outcome.column] = (
                (None, None) if end is None else signed_range(sign, end)
            )
        super().complete(ranges, relaxations)

    def falling_forms(self, columns: Columns) -> list[Entries]:
        pairs = zip(self.space.signs, self.space.outcomes)
        return [{j: sign * a for j, a in columns.definitions[outcome.column]} for sign, outcome in pairs]

    def _reach(self) -> list[Bound]:
        return [
            None if end is None else end + mpq(shift, 2) for end, shift in zip(self.upper, self.space.shift)
        ]


class AnyPoint(_LinearGoal):
    def __init__(self, columns: Columns) -> None:
        super().__init__(columns.outcomes[0], 0, len(columns.outcomes))
        self._is_feasible = Feasibility(columns.formulation)

    @property
    def is_settled(self) -> bool:
        return bool(self.points)

    def offer(self, columns: Columns, x: Sparse) -> bool:
        if self.points or not self._is_feasible(x):
            return False
        self.points.append(x)
        return True


def signed_range(sign: int, end: Rational) -> Range:
    """The range in which sign * column is at most the end."""
    return (None, end) if sign > 0 else (-end, None)
