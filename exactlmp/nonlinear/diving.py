"""One node of a nonlinear model: narrow it, bound it, and close or split it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import floor, inf
from typing import NamedTuple

from ..arithmetic.rationals import Range, Rational, clip
from ..branching.diving import Branch, Diver, Observation, OpenNode
from ..branching.pseudocosts import Pseudocosts
from ..lp.floats import Array
from ..proof.steps import TightStep
from ..run.control import Control
from .bounding import Bounder, Estimate
from .columns import NonlinearColumns
from .goal import NonlinearGoal, Obstacle
from .layout import Layout
from .leaves import IntegerLeaves
from .narrowing import NonlinearRanges
from .points import PointFinder
from .scouting import EXACT_BELOW, SPLIT_THROUGH_BELOW, Scout, is_due
from .splitting import Splitter
from .squares import nonconvex_operands
from .star import Stars
from .tightening import push_loose_ends, push_operands
from .unbounded import find_curve

_DIVE_NODES = 20
_ROUNDS, _ROOT_ROUNDS, _LOOSE_END_ROUNDS = 4, 20, 3
# Sweeps of narrowing go on while each leaves less than this share of the gap. The root gets a few anyway.
_SWEEP_SHARE, _MOST_SWEEPS, _ROOT_SWEEPS = 0.6, 20, 2
# Nodes within the tolerance that are still searched for an exact proof. A vertex doubles that for each term.
_PATIENCE, _MOST_DOUBLINGS, _PATIENCE_FOR_QUADRATICS = 12, 4, 100_000
# With only integer variables there are finitely many such nodes, but a wide range has too many.
_PATIENCE_FOR_INTEGERS = 2000
# Nodes with a pole or an infinite range, after which each gets the bound that it has.
_MOST_WILD_NODES = 1500
# One with no bound at all counts for this many.
_UNBOUNDED_WEIGHT = 5
_MOST_RESOLVES = 2
# While there is an obstacle, a curve of unboundedness is sought after this many nodes.
_CURVES_AT = (0, 16, 256)


class _Heritage(NamedTuple):
    centre: Array
    tangents: Array
    widths: Array | None
    # Limits that a branch has made tight, and those that it has ruled out.
    face: Mapping[int, Range]
    avoided: frozenset[tuple[int, Rational]]


class SpatialDiver(Diver[NonlinearGoal]):
    columns: NonlinearColumns
    ranges: NonlinearRanges

    def __init__(
        self, columns: NonlinearColumns, control: Control, pseudocosts: Pseudocosts, first_number: int
    ) -> None:
        super().__init__(columns, control, pseudocosts, first_number)
        self.ranges, self.layout = NonlinearRanges(columns), Layout(columns)
        self.bounder, self.finder = Bounder(self.layout, self.ranges, control), PointFinder(columns, control)
        self.splitter, self._floors = Splitter(self.layout, self.ranges), self.bounder.floors
        self._leaves = IntegerLeaves(columns, self.ranges, control)
        self._scout = Scout(self.splitter, self.finder, self._leaves)
        has_stars = columns.is_quadratic_program and not columns.integers
        self._stars = Stars(self.bounder, self.finder) if has_stars else None
        self._narrowed = {*self.splitter.all_operands, *columns.integers}
        self._propagated = ({*self.layout.live} - {*columns.rows}) | self._narrowed
        # Narrower ranges do nothing for the tangents of a convex quadratic program.
        self._is_convex = columns.is_quadratic_program and not nonconvex_operands(columns)
        # Local searches find the points of a continuous model, so a dive would only prove too much.
        self.dive_nodes = _DIVE_NODES if columns.integers else 1
        self._face: Mapping[int, Range] = {}

    def _expand(self, goal: NonlinearGoal, node: OpenNode) -> list[OpenNode]:
        ranges, bounder, is_root = self.ranges, self.bounder, node.heritage is None
        own = node.heritage or _Heritage(bounder.centre, bounder.tangents, None, {}, frozenset())
        bounder.centre, bounder.tangents, self.splitter.widths = own.centre, own.tangents.copy(), own.widths
        ranges.avoided, self._face = {*self.columns.poles, *own.avoided}, own.face
        self._narrow(goal, self.layout.live if is_root else node.branch[:1] if node.branch else ())
        if self.columns.is_pure and self._leaves.is_reached():
            self._leaves.evaluate(goal)
            self._narrow(goal, ())
        for _ in range(_LOOSE_END_ROUNDS if is_root else 0):
            known = len(ranges.steps)
            push_loose_ends(goal, bounder, self.splitter, self._propagated)
            if len(ranges.steps) == known:
                break
            self._narrow(goal, self.layout.live)
        branch = self._on_sign(goal) or self._sweep(goal, is_root, node.observation)
        if goal.is_settled:
            return []
        widths = self.splitter.present_widths() if own.widths is None else own.widths
        own = own._replace(centre=bounder.centre, tangents=bounder.tangents, widths=widths)
        if isinstance(branch, TightStep):
            ranges.steps.append(branch)
            k, end = branch
            tight = self._child((k, end, end), own._replace(face={**own.face, k: (end, end)}))
            return [tight, self._child(None, own._replace(avoided=own.avoided | {(k, end)}))]
        obstacle = None if self._stars or self._leaves.are_wanted() else self.splitter.obstacle()
        if (
            (obstacle or self._bound is None)
            and self._visited in _CURVES_AT
            and self.columns.has_cutoff
            and not self._stars
        ):
            goal.curve = find_curve(self.columns, goal.points, self.control)
        if obstacle:
            goal.wild_nodes += _UNBOUNDED_WEIGHT if self._bound is None else 1
            goal.suspect = obstacle
        if branch is None or (obstacle and goal.wild_nodes > _MOST_WILD_NODES):
            return self._give_up(goal)
        return self._sides(branch, own)

    def _narrow(self, goal: NonlinearGoal, changed: Iterable[int]) -> None:
        goal.confine(self.ranges)
        self.ranges.propagate([*changed, *self.columns.of_objective], self._propagated)
        self._keep_bound(bound := self._floors.of_ranges())
        if bound is not None and goal.is_closed_by(bound.floor):
            self.ranges.close(bound.step)

    def _sweep(
        self, goal: NonlinearGoal, is_root: bool, observation: Observation | None
    ) -> Branch | TightStep | None:
        """Bound and narrow while that pays, and say how to branch. Raises NodeClosed."""
        ranges, splitter, last_gap = self.ranges, self.splitter, inf
        for sweep in range(_MOST_SWEEPS + 1):
            is_early = is_root and sweep < _ROOT_SWEEPS
            if (estimate := self._estimate(goal, is_root, is_early)) is None:
                return None if goal.is_settled else self._without_estimate(goal)
            if self._bound is None and self.columns.integers and self._leaves.are_exact:
                return self._without_estimate(goal)
            if observation is not None and estimate.bound is not None and not sweep:
                gain = max(_rough(estimate.bound.floor) - observation.parent_value, 0) / observation.distance
                self.pseudocosts.record(observation.variable, observation.is_up, gain)
            vertex = self._close_exactly(goal, estimate)
            self._close_if_near(goal)
            is_closing_in, before = (
                vertex is not None and estimate.gap < SPLIT_THROUGH_BELOW,
                dict(ranges.changed),
            )
            if estimate.inequality and not is_closing_in:
                ranges.narrow_by(estimate.inequality, self._narrowed)
            branch: Branch | TightStep | None = None if is_early else self._on_integer(estimate)
            if not branch and vertex is not None and is_closing_in:
                branch = splitter.through(estimate, vertex)
            if not branch and self._stars:
                branch = self._stars.close(goal, estimate, self._face)
            is_paying = is_early or not sweep or 0 < estimate.gap < _SWEEP_SHARE * last_gap
            if branch or goal.is_settled or is_closing_in or not is_paying or sweep == _MOST_SWEEPS:
                break
            last_gap = estimate.gap
            if not self._is_convex:
                push_operands(
                    goal, self.bounder, splitter, estimate, self._narrowed, all_of_them=is_root and not sweep
                )
            self._narrow(goal, [k for k, ends in ranges.changed.items() if before.get(k) != ends])
        assert estimate is not None
        return branch or self._on_integer(estimate) or splitter.on_worst_term(estimate, vertex)

    def _estimate(self, goal: NonlinearGoal, is_root: bool, is_early: bool) -> Estimate | None:
        """Solve the relaxation and look for points, again if that has found a better one."""
        for attempt in range(_MOST_RESOLVES + 1):
            if (x := goal.incumbent.x) is not None:
                values, live = self._scout.values_at(x), self.layout.live
                self.bounder.tangents[:, 0] = [
                    self.layout.units.as_float(live[i], values[live[i]]) for i in self.layout.bases
                ]
            best = goal.target, goal.upper
            estimate = self.bounder.minimise(goal, _ROOT_ROUNDS if is_root else _ROUNDS)
            if estimate is None:
                return None
            self._keep_bound(estimate.bound)
            if attempt < _MOST_RESOLVES and self._scout.is_worth_searching(
                goal, estimate, self._visited, is_early, bool(self._face)
            ):
                self.finder.improve(goal, estimate.point)
            if goal.is_settled:
                return None
            if (goal.target, goal.upper) == best:
                break
            self._narrow(goal, ())
        if self._leaves.are_wanted() and self._leaves.is_reached():
            self._leaves.solve_continuous(goal, self._keep_bound)
        return None if goal.is_settled else estimate

    def _without_estimate(self, goal: NonlinearGoal) -> Branch | None:
        self._close_if_near(goal)
        if (
            self.columns.integers
            and self._leaves.are_exact
            and (branch := self._leaves.solve_continuous(goal, self._keep_bound))
        ):
            return branch
        if is_due(self._visited) and not self._face:
            self.finder.improve(goal, self.bounder.last_centre)
        splitter, centre = self.splitter, self.bounder.centre
        is_few = any(j in splitter.all_operands and splitter.has_few_values(j) for j in self.columns.integers)
        if is_few or (self.columns.integers and self._leaves.are_exact):
            return splitter.on_unfixed_integer(centre)
        return splitter.blindly(centre) or splitter.on_unfixed_integer(centre)

    def _close_exactly(self, goal: NonlinearGoal, estimate: Estimate) -> list[Rational] | None:
        """Raises NodeClosed, or gives a best vertex that splits should go through."""
        anchor, is_vertex = self._scout.anchor(goal) if goal.tolerance.tries_exactly else (None, False)
        if anchor is not None and estimate.gap < EXACT_BELOW:
            self.bounder.close_at(estimate, anchor)
        return anchor if is_vertex and not self._leaves.are_exact else None

    def _on_integer(self, estimate: Estimate) -> Branch | None:
        if fractional := self.splitter.fractional(estimate.point):
            j = self.pseudocosts.choose(fractional, None)
            observed = (fractional[j], _rough(estimate.bound.floor)) if estimate.bound else None
            return Branch(j, floor(fractional[j]), fractional[j] % 1 > 0.5, observed)
        must_fix = self._leaves.are_wanted() or estimate.gap < SPLIT_THROUGH_BELOW
        must_fix = must_fix or (self.columns.is_pure and self.splitter.obstacle() is not None)
        return self.splitter.on_unfixed_integer(estimate.point) if must_fix else None

    def _on_sign(self, goal: NonlinearGoal) -> Branch | None:
        """A logarithm needs each factor's sign, and a secant needs its factor away from zero."""
        bounder = self.bounder
        for i, outcome in enumerate(self.columns.factors):
            for is_upper in (False, True):
                if self._floors.factors()[i] is None:
                    bounder.push(goal, outcome.column, is_upper, (), anew=True)
            if self._floors.factors()[i] is None:
                return Branch(outcome.column, outcome.zero, True)
        if (logarithm := self._floors.logarithm()) is None:
            return None
        for factor, a in zip(logarithm.factors, self.columns.objective.exponents):
            if logarithm.sense * a > 0 and not factor.size(factor.near) and factor.near != factor.far:
                if (point := bounder.push(goal, factor.column, factor.sign < 0, (), anew=True)) is not None:
                    bounder.centre = point
                    self.finder.improve(goal, point)
                if factor.is_whole and factor.sign * factor.near in self.ranges[factor.column]:
                    return Branch(
                        factor.column, factor.near if factor.sign > 0 else -factor.near - 1, factor.sign < 0
                    )
        self._narrow(goal, ())
        return None

    def _close_if_near(self, goal: NonlinearGoal) -> None:
        """With the floor that the node has, unless an exact proof is still in reach."""
        if (bound := self._bound) is None or not goal.is_near(bound.floor):
            return
        if not goal.is_closed_by(bound.floor):
            if self._persists(goal):
                return
            goal.obstacle = goal.obstacle or self.splitter.obstacle()
            goal.fall_short(bound.floor)
        self.ranges.close(bound.step, bound.work)

    def _persists(self, goal: NonlinearGoal) -> bool:
        is_lost = goal.short_floor is not None and not goal.is_closed_by(goal.short_floor)
        if is_lost or not goal.tolerance.tries_exactly or not goal.anchors:
            return False
        goal.persisted += 1
        if self.columns.is_pure and self.splitter.obstacle() is None:
            return self._leaves.are_exact or goal.persisted < _PATIENCE_FOR_INTEGERS
        if self._stars or self._leaves.are_wanted():
            return goal.persisted < _PATIENCE_FOR_QUADRATICS
        has_vertex = self.columns.has_affine_rows and any(anchor.is_vertex for anchor in goal.anchors)
        return goal.persisted < _PATIENCE << has_vertex * min(len(self.splitter.operands), _MOST_DOUBLINGS)

    def _give_up(self, goal: NonlinearGoal) -> list[OpenNode]:
        """No split would help. The node closes with the floor that it has, or there will be no bound."""
        goal.obstacle = self.splitter.obstacle() or goal.obstacle or Obstacle("precision")
        if self._bound is None:
            goal.curve = goal.curve or find_curve(self.columns, goal.points, self.control)
            goal.is_hopeless = True
            return []
        goal.fall_short(self._bound.floor)
        return self.ranges.close(self._bound.step, self._bound.work)


def _rough(value: Rational) -> float:
    return float(clip(value, -(10**300), 10**300))
