"""A relaxation in HiGHS, or with its squares and logarithms as cones in Clarabel. They only suggest."""

from __future__ import annotations

from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np

from ..lp.floats import Array
from ..lp.highs_input import LARGEST_BOUND
from ..lp.highs_runner import HighsRunner
from ..run.control import Control
from .layout import Layout
from .relaxation import NodeRelaxation

# HiGHS's tolerances are absolute.
_COST = 1024.0
_CONIC_TOLERANCE = 1e-10
_Status = highspy.HighsModelStatus


class FloatOptimum(NamedTuple):
    """With no coordinates, the duals show that the relaxation is infeasible."""

    coordinates: Array | None
    duals: Array


class SimplexSolver:
    """All relaxations have the same rows and columns, so each starts from the last basis."""

    def __init__(self, layout: Layout, control: Control) -> None:
        self.layout, self.control = layout, control
        self._runner = HighsRunner(layout.size, layout.height, control)
        self._solver = self._runner.solver
        self._solver.setOptionValue("simplex_iteration_limit", 500 + 5 * (layout.size + layout.first_curve))
        self._solver.setOptionValue("simplex_scale_strategy", 0)
        self._solver.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        self._solver.setOptionValue("dual_simplex_cost_perturbation_multiplier", 0.0)
        self._loaded: NodeRelaxation | None = None
        self._basis: Any = None
        self._aim = 0

    def minimise(self, relaxation: NodeRelaxation, place: int, sign: int, box: Array) -> FloatOptimum | None:
        """Of sign * one coordinate, within that box. None if it is unbounded, or HiGHS fails."""
        solver, size, is_new = self._solver, self.layout.size, relaxation is not self._loaded
        self.control.count("lps")
        lower, upper = np.minimum(box[0], LARGEST_BOUND), np.maximum(box[1], -LARGEST_BOUND)
        if is_new and not self._load(relaxation, lower, upper):
            return None
        if not is_new:
            solver.changeColsBounds(size, np.arange(size, dtype=np.int32), lower, upper)
            solver.changeColCost(self._aim, 0.0)
        self._aim = place
        solver.changeColCost(place, sign * _COST)
        # With only another cost, the basis is still feasible, which suits the primal method.
        solver.setOptionValue("simplex_strategy", 1 if is_new else 4)
        if (status := self._runner.run()) not in (_Status.kOptimal, _Status.kInfeasible, _Status.kUnbounded):
            status = self._run_afresh()
        if status == _Status.kInfeasible:
            _, has_ray, ray = solver.getDualRay()
            return FloatOptimum(None, np.array(ray)) if has_ray else None
        if status != _Status.kOptimal:
            return None
        solution, self._basis = solver.getSolution(), solver.getBasis()
        return FloatOptimum(np.array(solution.col_value), np.array(solution.row_dual) / _COST)

    def _run_afresh(self) -> Any:
        self.control.count("cold_starts")
        self._solver.clearSolver()
        self._solver.setOptionValue("simplex_strategy", 1)
        self._solver.setOptionValue("simplex_scale_strategy", 2)
        status = self._runner.run()
        self._solver.setOptionValue("simplex_scale_strategy", 0)
        return status

    def _load(self, relaxation: NodeRelaxation, lower: Array, upper: Array) -> bool:
        layout, self._loaded = self.layout, None
        keys, places = np.unique(relaxation.at * layout.height + relaxation.rows, return_inverse=True)
        values = np.bincount(places, relaxation.values, len(keys))
        starts = np.searchsorted(keys, np.arange(layout.size + 1) * layout.height).astype(np.int32)
        most = np.where(np.arange(layout.height) < layout.first_envelope, relaxation.sides, inf)
        if not (
            np.isfinite(values).all()
            and (relaxation.sides < LARGEST_BOUND).all()
            and (most > -LARGEST_BOUND).all()
        ):
            return False
        shape = layout.size, layout.height, len(keys), 1, 1, 0.0
        matrix = starts, (keys % layout.height).astype(np.int32), values, np.zeros(layout.size, np.int32)
        status = self._solver.passModel(
            *shape, np.zeros(layout.size), lower, upper, relaxation.sides, most, *matrix
        )
        if status == highspy.HighsStatus.kError:
            return False
        if self._basis is not None:
            self._basis.alien = True
            self._solver.setBasis(self._basis)
        self._loaded = relaxation
        return True


def minimise_on_cones(
    relaxation: NodeRelaxation, place: int, sign: int, box: Array, control: Control
) -> FloatOptimum | None:
    """The duals of the cones are left out. The checker finds them again, for each curve by itself."""
    import clarabel
    from scipy import sparse

    control.count("conic_programs")
    layout, logs = relaxation.layout, len(relaxation.log_scales)
    is_kept = np.isfinite(relaxation.sides)
    curve_rows = is_kept[layout.first_curve :].reshape(len(layout.bases), -1)
    curve_rows[: len(layout.squares), 1:] = curve_rows[len(layout.bases) - logs :, 1:] = False
    equal, above = (
        np.arange(layout.first_envelope),
        layout.first_envelope + np.flatnonzero(is_kept[layout.first_envelope :]),
    )
    is_fixed = box[0] == box[1]
    fixed, low, high = (np.flatnonzero(mask) for mask in (is_fixed, *(np.isfinite(box) & ~is_fixed)))
    sides = [-relaxation.sides[equal], -relaxation.sides[above], -box[0, low], box[1, high], box[0, fixed]]
    cones = [
        clarabel.ZeroConeT(len(equal)),
        clarabel.NonnegativeConeT(len(above) + len(low) + len(high)),
        clarabel.ZeroConeT(len(fixed)),
    ]
    # u ** 2 <= w is |(w - 1, 2 u)| <= w + 1.
    squares = np.flatnonzero(~is_fixed[layout.results[: len(layout.squares)]])
    at = np.column_stack([layout.results[squares], layout.results[squares], layout.bases[squares]]).ravel()
    entries, ends = [-1.0, -1.0, -2.0] * len(squares), [1.0, -1.0, 0.0] * len(squares)
    cones += [clarabel.SecondOrderConeT(3)] * len(squares)
    for c, (relative, own) in enumerate(relaxation.log_scales, len(layout.bases) - logs):
        at = np.append(at, [layout.results[c], 0, layout.bases[c]])
        entries, ends = [*entries, -own, 0, -relative], [*ends, 0, 1, 1]
        cones.append(clarabel.ExponentialConeT())
    # After the relaxation's rows, each has one entry. Stacking blocks would take longer than the solve.
    places, kept = np.full(layout.height, -1), np.append(equal, above)
    places[kept] = np.arange(len(kept))
    is_entry, single = places[relaxation.rows] >= 0, np.concatenate([low, high, fixed, at])
    rows = np.append(places[relaxation.rows[is_entry]], len(kept) + np.arange(len(single)))
    values = np.concatenate(
        [-relaxation.values[is_entry], np.full(len(low), -1.0), np.ones(len(high) + len(fixed)), entries]
    )
    matrix = sparse.csc_matrix(
        (values, (rows, np.append(relaxation.at[is_entry], single))), (len(kept) + len(single), layout.size)
    )
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _CONIC_TOLERANCE
    cost = np.zeros(layout.size)
    cost[place] = sign
    data = sparse.csc_matrix((layout.size, layout.size)), cost, matrix
    answer = clarabel.DefaultSolver(*data, np.concatenate([*sides, ends]), cones, settings).solve()
    control.poll()
    duals, status = np.zeros(layout.height), str(answer.status)
    duals[kept] = answer.z[: len(kept)]
    if "DualInfeasible" in status or not np.isfinite([*duals, *answer.x]).all():
        return None
    return FloatOptimum(None if "Infeasible" in status else np.array(answer.x), duals)
