"""What a node's relaxation proves: a floor for the objective, narrower ranges, or that the node is closed."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Rational, magnitude
from ..branching.goal import NodeBound
from ..lp.floats import Array
from ..proof.steps import CloseStep, Multipliers
from ..run.control import Control
from .float_solvers import FloatOptimum, SimplexSolver, minimise_on_cones
from .floors import Floors
from .goal import NonlinearGoal
from .layout import TANGENTS, Layout
from .multipliers import multipliers_of
from .narrowing import NonlinearRanges
from .relaxation import LOOSENED_BY, NodeRelaxation
from .sharpening import sharpened
from .units import HUGE
from .weighing import CurvedWeighing

# With this many curves that want tangents, cones are quicker than rounds of them.
_CONIC_FROM_CURVES = 12
# Cones are solved to about this, so a smaller gap is left to the simplex method.
_CONIC_GAP = 1e-7
_VIOLATED = 1e-11
# Another round of tangents must promise this share of the gap.
_WORTH_A_ROUND = 0.15
# A cutoff that leaves no interior would trouble the solvers. The proof uses the true one.
_CUTOFF_SPARE, _CONIC_CUTOFF_SPARE = 1e-9, 1e-7


class Estimate(NamedTuple):
    """A relaxation's optimum. `gap` is relative to the target, and `bound` is what is really proved."""

    relaxation: NodeRelaxation
    coordinates: Array
    duals: Array
    point: Array
    gap: float
    multipliers: Multipliers = Multipliers((), ())
    bound: NodeBound | None = None
    # With the cutoff in its side.
    inequality: CurvedWeighing | None = None


class Bounder:
    def __init__(self, layout: Layout, ranges: NonlinearRanges, control: Control) -> None:
        self.layout, self.ranges, self.control, self.columns = layout, ranges, control, layout.columns
        self.floors, self._simplex = Floors(ranges), SimplexSolver(layout, control)
        self.centre = np.zeros(len(layout.live))
        # Where each curve has tangents. The first is for the incumbent, and the last is the newest.
        self.tangents = np.full((len(layout.bases), TANGENTS), np.nan)
        self.wants_cones = False
        self._loose = [j for j in range(self.columns.width) if None not in ranges[j] and ranges.is_loose(j)]
        self._last: NodeRelaxation | None = None

    @property
    def last_centre(self) -> Array:
        """A point within the ranges of the last relaxation."""
        return self.centre if self._last is None else self._last.centre

    def minimise(self, goal: NonlinearGoal, rounds: int) -> Estimate | None:
        """None if the relaxation is unbounded, or floating point fails. Raises NodeClosed."""
        estimate, was_conic = None, False
        for _ in range(rounds + 1):
            relaxation, is_conic = self._relaxation(), self.wants_cones and not was_conic
            found = self._solve(relaxation, *self._aim(relaxation), is_conic)
            if found is None or found.coordinates is None:
                break
            estimate, was_conic = (
                self._estimate(goal, relaxation, found.coordinates, found.duals),
                was_conic or is_conic,
            )
            self.centre = estimate.point
            is_worthwhile = self._add_tangents(estimate, goal, everywhere=is_conic)
            if estimate.gap <= 0 or (estimate.gap > _CONIC_GAP if is_conic else not is_worthwhile):
                break
            if (
                is_conic
                and (proved := self._proved(goal, estimate)).bound
                and goal.is_near(proved.bound.floor)
            ):
                return proved
        return estimate and self._proved(goal, estimate)

    def push(
        self, goal: NonlinearGoal, k: int, is_upper: bool, wanted: Collection[int], *, anew: bool
    ) -> Array | None:
        """Narrow one end of a column by the relaxation and the cutoff. Gives the point that stops it."""
        relaxation = self._relaxation() if anew or self._last is None else self._last
        box, place = relaxation.box.copy(), self.layout.place[k]
        aim, sign, _ = self._aim(relaxation)
        # A factor's own coefficient goes into the logarithm, so the cutoff cannot narrow it.
        is_factor = any(k == factor.column for factor in self.columns.factors)
        if not is_factor and (cutoff := self._coordinate(goal.upper, relaxation)) < inf:
            box[int(sign > 0), aim] = sign * (
                cutoff + (_CONIC_CUTOFF_SPARE if self.wants_cones else _CUTOFF_SPARE)
            )
            box[int(sign < 0), aim] = -sign * inf
        found = self._solve(relaxation, place, -1 if is_upper else 1, box, self.wants_cones, goal.upper)
        if found is None or found.coordinates is None:
            return None
        if abs(found.coordinates[place] - relaxation.local[int(is_upper), place]) > _VIOLATED:
            for inequality in self._with_cutoff(multipliers_of(relaxation, found.duals), goal.upper, k):
                self.ranges.narrow_by(inequality, {k, *wanted}, [k])
        return relaxation.point(found.coordinates)

    def close_at(self, estimate: Estimate, anchor: Sequence[Rational]) -> None:
        """Close the node if multipliers can be found whose sum is least at this best point, exactly."""
        layout, ranges = self.layout, self.ranges
        self._close_by(estimate.multipliers, anchor)
        # Only what is tight there can have a multiplier, and nearly tight things mislead the full relaxation.
        tight = np.array([[end == anchor[k] for end in ranges[k]] for k in layout.live]).T
        centre, tangents = layout.units.as_floats(anchor)[layout.live], np.full_like(self.tangents, np.nan)
        tangents[:, 0] = centre[layout.bases]
        with np.errstate(all="ignore"):
            cone = NodeRelaxation(layout, ranges, centre, tangents, self.floors.logarithm(), tight)
        found = self._simplex.minimise(cone, *self._aim(cone))
        if found is not None and found.coordinates is not None:
            self._close_by(multipliers_of(cone, found.duals), anchor)

    def _close_by(self, rounded: Multipliers, anchor: Sequence[Rational]) -> None:
        self.control.count("exact_nodes")
        if (gradient := self.floors.log_gradient(anchor)) is None:
            return
        for multipliers in sharpened(self.ranges, rounded, anchor, gradient):
            inequality = self.ranges.inequality(multipliers, gradient)
            if not gradient:
                self.ranges.close_if_refuted(inequality)
            elif self.floors.is_least_at(inequality, anchor):
                self.ranges.close(CloseStep(multipliers), inequality.work)

    def _relaxation(self) -> NodeRelaxation:
        with np.errstate(all="ignore"):
            self._last = NodeRelaxation(
                self.layout, self.ranges, self.centre, self.tangents, self.floors.logarithm()
            )
        return self._last

    def _aim(self, relaxation: NodeRelaxation) -> tuple[int, int, Array]:
        """The coordinate that holds the objective, its sign, and a box in which it is free."""
        k, box = self.columns.value_column, relaxation.box.copy()
        if k is None:
            return self.layout.level, 1, box
        box[:, self.layout.place[k]] = -inf, inf
        return self.layout.place[k], self.columns.sign, box

    def _coordinate(self, value: Bound, relaxation: NodeRelaxation) -> float:
        """The objective's, times its sign, where it has that value."""
        columns = self.columns
        if value is None:
            return inf
        if (k := columns.value_column) is None:
            return (self.floors.level_of(value) - relaxation.level_at_centre) / relaxation.level_radius
        i, end = self.layout.place[k], self.layout.units.as_float(k, (value - columns.offset) / columns.slope)
        return float(columns.sign * (end - relaxation.centre[i]) / relaxation.radius[i])

    def _solve(
        self,
        relaxation: NodeRelaxation,
        place: int,
        sign: int,
        box: Array,
        on_cones: bool,
        upper: Bound = None,
    ) -> FloatOptimum | None:
        """Raises NodeClosed if it is infeasible, and that can be confirmed."""
        self.control.poll()
        for is_conic in (True, False) if on_cones else (False,):
            if is_conic:
                found = minimise_on_cones(relaxation, place, sign, box, self.control)
            else:
                found = self._simplex.minimise(relaxation, place, sign, box)
            if found is not None and found.coordinates is not None:
                return found
            if found is not None and found.duals.any():
                multipliers = multipliers_of(relaxation, found.duals)
                if upper is None:
                    multipliers = multipliers._replace(scale=0)
                for inequality in self._with_cutoff(multipliers, upper):
                    self.ranges.close_if_refuted(inequality)
        if found is None:
            return None
        return self._simplex.minimise(
            relaxation.loosened(), place, sign, box + np.array([[-LOOSENED_BY], [LOOSENED_BY]])
        )

    def _estimate(
        self, goal: NonlinearGoal, relaxation: NodeRelaxation, coordinates: Array, duals: Array
    ) -> Estimate:
        place, sign, _ = self._aim(relaxation)
        gap = self._coordinate(goal.target, relaxation) - sign * coordinates[place]
        if abs(gap) < inf:
            gap *= self._gap_of_a_unit(goal, relaxation)
        return Estimate(relaxation, coordinates, duals, relaxation.point(coordinates), gap)

    def _gap_of_a_unit(self, goal: NonlinearGoal, relaxation: NodeRelaxation) -> float:
        if (k := self.columns.value_column) is None or goal.target is None:
            return relaxation.level_radius
        unit = mpq(self.layout.units.as_exact(k, 1.0) * magnitude(self.columns.slope))
        size = goal.tolerance.size_of(goal.target)
        return float(relaxation.radius[self.layout.place[k]]) * float(min(unit / size, mpq(HUGE)))

    def _add_tangents(self, estimate: Estimate, goal: NonlinearGoal, *, everywhere: bool) -> bool:
        """Where the point is on the wrong side of a curve. Says whether another round is worthwhile."""
        relaxation, layout = estimate.relaxation, self.layout
        with np.errstate(all="ignore"):
            errors = relaxation.errors(estimate.coordinates)[1]
        is_wanted, active = errors > _VIOLATED, relaxation.active_tangents(estimate.duals)
        conic = np.delete(is_wanted, len(layout.squares) + np.arange(len(layout.powers))).sum()
        self.wants_cones |= bool(conic >= max(_CONIC_FROM_CURVES, len(layout.crosses) + len(layout.powers)))
        for c in np.flatnonzero(is_wanted | everywhere).tolist():
            oldest = 1 + int(active[c, 1:].argmin())
            self.tangents[c, oldest:] = *self.tangents[c, oldest + 1 :], estimate.point[layout.bases[c]]
        prices = relaxation.prices(estimate.duals)[layout.results]
        promise = (errors * np.maximum(prices, 1e-3))[is_wanted].sum() * self._gap_of_a_unit(goal, relaxation)
        return bool(is_wanted.any() and (estimate.gap == inf or promise > _WORTH_A_ROUND * estimate.gap))

    def _proved(self, goal: NonlinearGoal, estimate: Estimate) -> Estimate:
        estimate = estimate._replace(multipliers=multipliers_of(estimate.relaxation, estimate.duals))
        for inequality in self._bounded(estimate.multipliers, None, self.columns.of_objective):
            if (floor := self.floors.of(inequality)) is not None:
                bound = NodeBound(floor, CloseStep(inequality.multipliers), inequality.work)
                if goal.is_closed_by(floor):
                    self.ranges.close(bound.step, bound.work)
                has_cutoff = self.floors.cut_off(inequality, goal.upper)
                return estimate._replace(bound=bound, inequality=inequality if has_cutoff else None)
        return estimate

    def _bounded(
        self, multipliers: Multipliers, but: int | None, apart: Sequence[int]
    ) -> list[CurvedWeighing]:
        """The inequality, sharpened if rounding has left it with a term that falls without limit."""
        inequality = self.ranges.inequality(multipliers, apart)
        is_bounded = inequality.unbounded in ([], [but])
        if is_bounded and not any(
            None not in self.ranges[j] and self.ranges.is_loose(j) for j in self._loose
        ):
            return [inequality]
        self.control.count("sharpenings")
        exact = [self.ranges.inequality(u, apart) for u in sharpened(self.ranges, multipliers, but=but)]
        return exact + [inequality] * is_bounded

    def _with_cutoff(
        self, multipliers: Multipliers, upper: Bound, but: int | None = None
    ) -> list[CurvedWeighing]:
        if not multipliers.scale:
            return self._bounded(multipliers, but, ())
        found = self._bounded(multipliers, but, self.columns.of_objective)
        return [inequality for inequality in found if self.floors.cut_off(inequality, upper)]
