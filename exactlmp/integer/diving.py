"""The work on nodes: a depth-first search from a few open ones, for a given number of nodes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from math import floor
from typing import NamedTuple

from ..arithmetic.rationals import Bound, Range, round_down
from ..arithmetic.vectors import Vector
from ..proof.steps import BranchStep, FixStep, TreeStep
from ..run.control import Control
from .columns import Columns
from .goal import Branch, Goal, NodeBound, first_fraction
from .propagation import Propagator
from .pseudocosts import WHOLE_WITHIN, Pseudocosts, distance
from .ranges import NodeClosed, Ranges
from .relaxations import Aim, FloatSolution, Relaxations

# A node's LP is solved again while its own deductions cut its point off, at most this often.
_MOST_RESOLVES = 20
# The LP's point is rounded in the first nodes, and then in one of every few.
_ALWAYS_ROUNDED, _ROUNDED_EVERY = 50, 8


class Observation(NamedTuple):
    """The branch that made a node, for its pseudocost."""

    variable: int
    is_up: bool
    distance: float
    parent_value: float


class OpenNode(NamedTuple):
    """Its parent's ranges, and one more for one column. The bound is an ancestor's."""

    number: int
    ranges: Mapping[int, Range]
    branch: tuple[int, Bound, Bound] | None = None
    bound: NodeBound | None = None
    observation: Observation | None = None


class Visit(NamedTuple):
    """If the last step is a branch, its sides are the node `below` and the next."""

    steps: Sequence[TreeStep]
    bound: NodeBound | None
    below: int | None = None


class _Choice(NamedTuple):
    branch: Branch
    # Of an LP in floating point whose point has that variable fractional: the value of each.
    observed: tuple[float, float] | None = None


class Diver:
    def __init__(
        self, columns: Columns, control: Control, pseudocosts: Pseudocosts, first_number: int
    ) -> None:
        self.columns, self.control, self.pseudocosts = columns, control, pseudocosts
        self.ranges, self.relaxations = Ranges(columns), Relaxations(columns, control)
        self._next_number, self._visited = first_number, 0
        self._bound: NodeBound | None = None

    @cached_property
    def _propagator(self) -> Propagator:
        return Propagator(self.columns, self.columns.rows)

    def dive(self, goal: Goal, stack: list[OpenNode], budget: int, visits: dict[int, Visit]) -> None:
        """Visit nodes from the top of the stack. A node that a stop interrupts stays on it."""
        for _ in range(budget):
            if not stack or goal.is_settled:
                return
            self.control.poll()
            node = stack[-1]
            try:
                choice = self._expand(goal, node)
            except NodeClosed:
                visits[stack.pop().number] = Visit(tuple(self.ranges.steps), node.bound)
            else:
                if choice is None:
                    return
                below = self._branch(stack, choice)
                visits[node.number] = Visit(tuple(self.ranges.steps), node.bound, below)
            self._visited += 1
            self.control.count("nodes")

    def offer_rounded(self, goal: Goal, values: Sequence[float]) -> None:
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

    def _expand(self, goal: Goal, node: OpenNode) -> _Choice | None:
        """How to branch; None if that has settled the goal. Raises NodeClosed."""
        ranges, observation = self.ranges, node.observation
        ranges.load(node.ranges)
        self._bound = node.bound
        if node.bound is not None and goal.is_closed_by(node.bound.floor):
            ranges.close(node.bound.step, node.bound.work)
        if node.branch is not None:
            ranges.narrow(*node.branch)
            if goal.is_linear_optimum:
                self._propagator.propagate(ranges, node.branch[:1])
        resolves = 0
        while True:
            resolves += 1
            aim = goal.aim(ranges, self.relaxations)
            if isinstance(aim, Branch):
                return _Choice(aim)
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
        self, goal: Goal, aim: Aim, solution: FloatSolution, fractional: Mapping[int, float]
    ) -> _Choice | None:
        if branch := goal.branch_on_outcome(self.ranges, aim, solution, not fractional):
            return _Choice(branch)
        fractional = {j: value for j, value in fractional.items() if self._is_inside(j, value)}
        if not fractional or self._lacks_exactness(aim, solution):
            return self._expand_exactly(goal)
        return self._choose_variable(aim, solution, fractional)

    def _expand_exactly(self, goal: Goal) -> _Choice | None:
        x, bound = goal.relax_exactly(self.ranges, self.relaxations)
        if goal.is_settled:
            return None
        self._keep_bound(bound)
        branch = first_fraction(self.columns, x)
        if branch is None:
            raise AssertionError("the relaxation's optimum is whole, and yet its node is not closed")
        return _Choice(branch)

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

    def _choose_variable(self, aim: Aim, solution: FloatSolution, fractional: Mapping[int, float]) -> _Choice:
        def probe(j: int, is_up: bool) -> float:
            (lower, upper), below = self.ranges[j], floor(fractional[j])
            ends = (below + 1, upper) if is_up else (lower, below)
            value = self.relaxations.ask(aim, lambda lp: lp.probe(j, *ends))
            return 0.0 if value is None else value - solution.value

        j = self.pseudocosts.choose(fractional, probe)
        value = fractional[j]
        return _Choice(Branch(j, floor(value), value % 1 > 0.5), (value, solution.value))

    def _branch(self, stack: list[OpenNode], choice: _Choice) -> int:
        """Put the two sides in place of the top node, and give the number of the lower one."""
        (k, at, is_up_first), first = choice.branch, self._next_number
        at = round_down(at) if self.columns.whole[k] else at
        self._next_number += 2
        self.ranges.steps.append(BranchStep(k, at))
        sides = [(k, None, at), (k, at + self.columns.whole[k], None)]
        stack.pop()
        for is_up in (not is_up_first, is_up_first):
            seen = choice.observed and Observation(
                k, is_up, distance(choice.observed[0], is_up), choice.observed[1]
            )
            stack.append(OpenNode(first + is_up, self.ranges.changed, sides[is_up], self._bound, seen))
        return first

    def _keep_bound(self, bound: NodeBound | None) -> None:
        if bound is not None and (self._bound is None or bound.floor > self._bound.floor):
            self._bound = bound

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
