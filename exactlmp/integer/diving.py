"""The work on one node of a linear model with integer variables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from math import floor

from ..arithmetic.vectors import Vector
from ..branching.columns import Columns
from ..branching.diving import Branch, Diver, Observation, OpenNode
from ..branching.pseudocosts import WHOLE_WITHIN, Pseudocosts
from ..branching.ranges import NodeClosed, Ranges
from ..proof.steps import FixStep
from ..run.control import Control
from .goal import IntegerGoal, first_fraction
from .propagation import Propagator
from .relaxations import Aim, FloatSolution, Relaxations

# A node's LP is solved again while its own deductions cut its point off, at most this often.
_MOST_RESOLVES = 20
# The LP's point is rounded in the first nodes, and then in one of every few.
_ALWAYS_ROUNDED, _ROUNDED_EVERY = 50, 8


class IntegerDiver(Diver[IntegerGoal]):
    def __init__(
        self, columns: Columns, control: Control, pseudocosts: Pseudocosts, first_number: int
    ) -> None:
        super().__init__(columns, control, pseudocosts, first_number)
        self.relaxations = Relaxations(columns, control)

    @cached_property
    def _propagator(self) -> Propagator:
        return Propagator(self.columns, self.columns.rows)

    def offer_rounded(self, goal: IntegerGoal, values: Sequence[float]) -> None:
        """The nearest whole values, and the best of the continuous variables that go with them."""
        columns, ranges = self.columns, self.ranges
        whole = {j: round(values[j]) for j in columns.integers}
        if columns.is_pure:
            goal.offer(columns, Vector({j: value for j, value in whole.items() if value}))
            return
        fixed = Ranges(columns)
        fixed.load(ranges.changed)
        with suppress(NodeClosed):
            for j, value in whole.items():
                fixed.narrow(j, value, value)
            goal.complete(fixed, self.relaxations)

    def _expand(self, goal: IntegerGoal, node: OpenNode) -> list[OpenNode]:
        if node.branch is not None and goal.is_linear_optimum:
            self._propagator.propagate(self.ranges, node.branch[:1])
        branch = self._relax(goal, node.observation)
        return [] if branch is None else self._sides(branch)

    def _relax(self, goal: IntegerGoal, observation: Observation | None) -> Branch | None:
        """How to branch; None if the goal is settled. Raises NodeClosed."""
        ranges = self.ranges
        resolves = 0
        while True:
            resolves += 1
            aim = goal.aim(ranges, self.relaxations)
            if isinstance(aim, Branch):
                return aim
            solution = aim and self.relaxations.suggest(ranges, aim)
            if aim is None or solution is None:
                return self._expand_exactly(goal)
            if observation is not None:
                gain = max(solution.value - observation.parent_value, 0) / observation.distance
                self.pseudocosts.record(observation.variable, observation.is_up, gain)
            observation, fractional = None, self._fractional(solution.values)
            if not fractional or (self.columns.is_pure and self._is_time_to_round()):
                self.offer_rounded(goal, solution.values)
            if goal.is_settled:
                return None
            known = len(ranges.steps)
            self._keep_bound(goal.bound(ranges, aim, solution))
            if resolves == _MOST_RESOLVES or not self._is_cut_off(solution.values, known):
                return self._choose(goal, aim, solution, fractional)

    def _choose(
        self, goal: IntegerGoal, aim: Aim, solution: FloatSolution, fractional: Mapping[int, float]
    ) -> Branch | None:
        if branch := goal.branch_on_outcome(self.ranges, aim, solution, not fractional):
            return branch
        fractional = {j: value for j, value in fractional.items() if self._is_inside(j, value)}
        if not fractional or self._lacks_exactness(aim, solution):
            return self._expand_exactly(goal)
        return self._choose_variable(aim, solution, fractional)

    def _expand_exactly(self, goal: IntegerGoal) -> Branch | None:
        x, bound = goal.relax_exactly(self.ranges, self.relaxations)
        if goal.is_settled:
            return None
        self._keep_bound(bound)
        branch = first_fraction(self.columns, x)
        if branch is None:
            raise AssertionError("the relaxation's optimum is whole, and yet its node is not closed")
        return branch

    def _lacks_exactness(self, aim: Aim, solution: FloatSolution) -> bool:
        """Rounded multipliers can leave a variable with no bound free to fall, and then prove nothing."""
        if self.columns.preferred:
            return True
        outcomes = range(self.columns.width, self.columns.first_row)
        if not self._has_unbounded_variable or not (aim.free or aim.is_logarithm):
            return False
        return bool(self.ranges.weigh(solution.multipliers, without=outcomes).unbounded)

    @cached_property
    def _has_unbounded_variable(self) -> bool:
        return any(None in self.columns[j] for j in range(self.columns.width))

    def _choose_variable(self, aim: Aim, solution: FloatSolution, fractional: Mapping[int, float]) -> Branch:
        def probe(j: int, is_up: bool) -> float:
            (lower, upper), below = self.ranges[j], floor(fractional[j])
            ends = (below + 1, upper) if is_up else (lower, below)
            value = self.relaxations.ask(aim, lambda lp: lp.probe(j, *ends))
            return 0.0 if value is None else value - solution.value

        j = self.pseudocosts.choose(fractional, probe)
        value = fractional[j]
        return Branch(j, floor(value), value % 1 > 0.5, (value, solution.value))

    def _fractional(self, values: Sequence[float]) -> dict[int, float]:
        return {
            j: values[j] for j in self.columns.integers if WHOLE_WITHIN < values[j] % 1 < 1 - WHOLE_WITHIN
        }

    def _is_time_to_round(self) -> bool:
        return self._visited < _ALWAYS_ROUNDED or self._visited % _ROUNDED_EVERY == 0

    def _is_cut_off(self, values: Sequence[float], known: int) -> bool:
        """By the steps after the known ones."""
        fixes = [step for step in self.ranges.steps[known:] if isinstance(step, FixStep)]
        return any(not self._is_inside(end.column, values[end.column]) for step in fixes for end in step.ends)

    def _is_inside(self, j: int, value: float) -> bool:
        lower, upper = self.ranges[j]
        return (lower is None or value + WHOLE_WITHIN >= int(lower)) and (
            upper is None or value - WHOLE_WITHIN <= int(upper)
        )
