"""Nodes of a nonlinear model whose integer variables are all fixed, which exact methods can finish."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..arithmetic.rationals import finite
from ..arithmetic.vectors import Vector
from ..branching.diving import Branch
from ..branching.goal import NodeBound
from ..proof.steps import ContinuousStep
from ..run.control import Control
from .columns import NonlinearColumns
from .evaluation import dense
from .goal import NonlinearGoal
from .narrowing import NonlinearRanges
from .ratio import quotient_of
from .unbounded import with_whole_steps


class IntegerLeaves:
    def __init__(self, columns: NonlinearColumns, ranges: NonlinearRanges, control: Control) -> None:
        self.columns, self.ranges, self.control = columns, ranges, control
        # Whether the model is always solved exactly once its integer variables are fixed.
        self.are_exact = columns.has_cutoff and (
            columns.is_quadratic_program or quotient_of(columns) is not None
        )

    def is_reached(self) -> bool:
        return all(map(self.ranges.is_fixed, self.columns.integers))

    def are_wanted(self) -> bool:
        """Whether fixing them leads to an exact method, in finitely many steps."""
        is_mixed = bool(self.columns.integers) and not self.columns.is_pure
        return self.are_exact and is_mixed and all(None not in self.ranges[j] for j in self.columns.integers)

    def evaluate(self, goal: NonlinearGoal) -> None:
        """The node is one point, at which each column's definition gives its exact value."""
        columns, ranges = self.columns, self.ranges
        goal.offer(columns, Vector.sparse(map(finite, ranges.lower[: columns.width])))
        goal.confine(ranges)
        for k in columns.needed_for([*columns.of_objective, *columns.rows]):
            ranges.narrow_by_definition(k, [k], [k], exactly=True)
            ranges.close_if_avoided()

    def solve_continuous(self, goal: NonlinearGoal, keep_bound: Callable[[NodeBound], None]) -> Branch | None:
        """The node with nothing whole, as a model of its own, since the rules for exact optima need that."""
        columns, ranges = self.columns, self.ranges
        bounds = tuple(
            ranges[j] if columns.whole[j] else own for j, own in enumerate(columns.formulation.bounds)
        )
        formulation = replace(columns.formulation, bounds=bounds, integers=frozenset())
        found = goal.optimise(formulation, columns.objective, goal.tolerance, self.control)
        if found.x is not None:
            goal.offer(columns, found.x)
        if self.control.stop_reason is not None:
            raise self.control.halt(self.control.stop_reason)
        if found.curve is not None:
            goal.curve = with_whole_steps(columns, found.curve, goal.points)
        if found.tree is None:
            if self.is_reached() and goal.curve is None:
                goal.obstacle, goal.is_hopeless = found.obstacle, True
            return None
        step = ContinuousStep([(j, *bounds[j]) for j in columns.integers], found.level, None, found.tree)
        if found.level is None or goal.is_closed_by(found.level):
            ranges.close(step)
        keep_bound(NodeBound(found.level, step, 0))
        if self.is_reached() or (found.obstacle and goal.is_near(found.level)):
            goal.fall_short(found.level)
            goal.obstacle = found.obstacle
            ranges.close(step)
        x = dense(found.x, columns.width) if found.x else []
        return next((Branch(j, x[j], False) for j in columns.integers if x and x[j].denominator > 1), None)
