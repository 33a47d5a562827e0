"""The least value of a nonlinear model, by the method that suits it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from gmpy2 import mpq

from ..arithmetic.rationals import Range, Rational, clip, finite
from ..arithmetic.vectors import Sparse, Vector
from ..branching.pseudocosts import Pseudocosts
from ..branching.ranges import NodeClosed
from ..branching.tree import ColumnTree, Root
from ..oracles.formulation import Formulation
from ..product.monomial import Monomial
from ..proof.steps import BranchStep, ContinuousStep, FixStep, Multipliers, NewEnd, ProjectiveMap, TreeStep
from ..run.control import Control, Stopped
from ..search.incumbent import Incumbent
from .affine_lp import AffineLp, Vertex
from .columns import NonlinearColumns
from .diving import SpatialDiver
from .evaluation import dense, is_feasible
from .goal import NonlinearGoal, Obstacle, Optimised, Tolerance
from .points import PointFinder
from .projection import is_sum_of_ratios, lineality, mean_denominator, preimage, projected, sum_of_slacks
from .ratio import LinearRatio, quotient_of
from .root import bound_by_definitions, bound_forms, bound_variables
from .squares import nonconvex_operands, rewrite_quadratics
from .unbounded import proof_of

_SPARE_SHARE = mpq(1, 20)


def optimise(
    formulation: Formulation, objective: Monomial, tolerance: Tolerance, control: Control, sense: int = 0
) -> Optimised:
    """With a sense, which is -1 if the user's objective is the negative of this one, progress is reported."""
    return _Search(formulation, objective, tolerance, control, sense).run()


class _Search:
    def __init__(
        self,
        formulation: Formulation,
        objective: Monomial,
        tolerance: Tolerance,
        control: Control,
        sense: int,
    ) -> None:
        self.formulation, self.objective, self.control = formulation, objective, control
        self.columns = NonlinearColumns(formulation, objective)
        # A goal goes to workers, which the run's own control cannot.
        incumbent = Incumbent(partial(is_feasible, formulation), 0, Control(), sense)
        self.goal = NonlinearGoal(incumbent, tolerance, optimise)
        self.steps: list[TreeStep] = []
        self.may_project = not formulation.integers

    def run(self) -> Optimised:
        try:
            return self._run()
        except NodeClosed:
            return self.goal.result(self.columns.tree(self.steps))
        except Stopped:
            return self.goal.result(None)

    def _run(self) -> Optimised:
        columns, goal, control = self.columns, self.goal, self.control
        ends = zip(columns.lower, columns.upper)
        is_crossed = any(lower is not None and upper is not None and lower > upper for lower, upper in ends)
        if not (columns.integers or is_crossed) and (quotient := quotient_of(columns)) is not None:
            return LinearRatio(columns, quotient, goal, control).solve()
        bound_variables(columns, self.steps, control)
        if self.may_project and (found := self._as_projected_ratios()):
            return found
        self.steps += rewrite_quadratics(columns, control)
        is_quadratic = columns.is_quadratic_program and not columns.integers
        bound_by_definitions(columns, range(columns.first_added, len(columns.whole)), self.steps)
        if is_quadratic:
            bound_forms(columns, operands := nonconvex_operands(columns), self.steps, control)
            if self.may_project and any(None in columns[k] for k in operands):
                return self._as_projected_quadratic()
        diver = SpatialDiver(columns, control, Pseudocosts(), 1)
        diver.finder.start(goal)
        tree = ColumnTree(Root(columns, self.steps), goal, diver)
        with suppress(Stopped):
            tree.search()
        proof = None if goal.is_settled else tree.proof()
        return goal.result(None) if proof is None else goal.result(*proof)

    def _inner(self, image: Formulation, sense: int) -> _Search:
        inner = _Search(image, self.objective, self.goal.tolerance, self.control, sense)
        inner.may_project = False
        return inner

    def _as_projected_ratios(self) -> Optimised | None:
        """By the mean of the denominators, if each keeps its sign."""
        columns, goal = self.columns, self.goal
        if not (
            self.objective.is_plain
            and columns.has_affine_rows
            and is_sum_of_ratios(self.formulation.objectives[0])
        ):
            return None
        lp = AffineLp(columns, self.control, [k for k, _ in sorted(columns.poles)])
        divisors = [k for k, _ in sorted(columns.poles) if k in lp.own]
        if (
            any(clip(0, *columns[k]) == 0 for k in divisors)
            or not (h := mean_denominator(lp, divisors)).terms
        ):
            return None
        k = columns.add(h.terms)
        lowest = AffineLp(columns, self.control, [k]).minimise({k: 1}, {})
        assert isinstance(lowest, Vertex) and lowest.multipliers is not None
        least = columns.values_at(lowest.x)[k]
        inner = self._inner(projected(self.formulation, h, least + h.constant, None), goal.incumbent.sense)
        # Along a ray on which only some denominators grow, the others would come to vanish.
        bound_variables(inner.columns, inner.steps, self.control)
        if any(clip(0, *inner.columns[j]) == 0 for j, _ in inner.columns.poles if inner.columns.is_affine(j)):
            return None
        goal.offer(columns, Vector.sparse(lowest.x))
        found = inner.run()
        if found.x is not None and found.value is not None:
            self._offer_preimage(found.x, finite(found.value.exact()), lowest.x)
        if found.tree is None or found.level is None:
            return goal.result(None)
        goal.obstacle = goal.obstacle or (found.obstacle and Obstacle("precision"))
        goal.fall_short(found.level)
        self.steps.append(FixStep(lowest.multipliers, [NewEnd(k, False, least)]))
        return goal.result(
            columns.tree(
                [*self.steps, ContinuousStep([], found.level, ProjectiveMap(k, h.constant), found.tree)]
            )
        )

    def _offer_preimage(self, best: Sparse, value: Rational, start: list[Rational]) -> None:
        """If the best point has t = 0, it is a direction, and points far along it come near its value."""
        columns, goal, point = self.columns, self.goal, dense(best, self.columns.width + 1)
        if point[-1]:
            goal.offer(columns, Vector.sparse(preimage(point)))
            return
        goal.obstacle, length = Obstacle("unattained", tuple(sorted(best.values))), 1
        while not goal.tolerance.allows(value, finite(goal.upper), _SPARE_SHARE):
            goal.offer(columns, Vector.sparse(a + length * b for a, b in zip(start, point)))
            length *= 10

    def _as_projected_quadratic(self) -> Optimised:
        """Is any point below the best one? With a line in the polyhedron, each orthant is asked in turn."""
        finder = PointFinder(self.columns, self.control)
        finder.start(self.goal)
        steps = self.steps + self._orthants(finder, list(self.formulation.bounds), lineality(self.columns))
        return self.goal.result(None if self.goal.is_settled else self.columns.tree(steps))

    def _orthants(self, finder: PointFinder, bounds: list[Range], free: list[int]) -> list[TreeStep]:
        if not free:
            return self._orthant(finder, bounds)
        (j, *rest), steps = free, list[TreeStep]([BranchStep(free[0], 0)])
        for side in ((None, 0), (0, None)):
            steps += (
                []
                if self.goal.is_settled
                else self._orthants(finder, [*bounds[:j], side, *bounds[j + 1 :]], rest)
            )
        return steps

    def _orthant(self, finder: PointFinder, bounds: list[Range]) -> list[TreeStep]:
        columns, goal = self.columns, self.goal
        formulation, (h, weights) = (
            replace(self.formulation, bounds=tuple(bounds)),
            sum_of_slacks(bounds, columns),
        )
        while not goal.is_settled:
            level = finite(goal.upper)
            inner = self._inner(projected(formulation, h, 1, mpq(level) / self.objective.coefficient), 0)
            inner.goal.ends_below_zero, inner.goal.tolerance = (
                True,
                goal.tolerance._replace(tries_exactly=True),
            )
            found = inner.run()
            if self.control.stop_reason is not None:
                raise self.control.halt(self.control.stop_reason)
            if found.x is not None and found.value is not None and found.value.sign < 0:
                self._follow(finder, dense(found.x, columns.width + 1))
            elif found.tree is None or (found.level or 0) < 0:
                goal.obstacle, goal.is_hopeless = Obstacle("precision"), True
            else:
                k = columns.add(h.terms)
                positive = FixStep(
                    Multipliers([k, *weights], [-1, *weights.values()]), [NewEnd(k, False, 1 - h.constant)]
                )
                changed = [(j, *ends) for j, ends in enumerate(bounds) if ends != self.formulation.bounds[j]]
                return [positive, ContinuousStep(changed, level, ProjectiveMap(k, h.constant), found.tree)]
        return []

    def _follow(self, finder: PointFinder, point: list[Rational]) -> None:
        """A negative point of the projection is a better one, or a ray on which the quadratic falls."""
        if point[-1]:
            finder.descend_from(self.goal, preimage(point), {})
        else:
            self.goal.curve = proof_of(self.goal.points[-1], {1: Vector.of(point[:-1]).values})
