"""HiGHS, as a source of suggestions."""

from __future__ import annotations

from math import inf, isfinite, isnan
from typing import Any

import highspy
import numpy as np

from ..control import Control
from .floats import Array, FloatSystem
from .sifting import WorkingSet
from .system import Basis

_SLICE_SECONDS = 0.4
_LARGEST_COST = 1024
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
# Perturbation costs more than it saves when each solve takes a few pivots, but large LPs stall without it.
_PERTURBED_FROM_ROWS = 150
_DUAL, _PRIMAL = 1, 4


class Highs:
    """One HiGHS object for one system, so that each solve starts where the last one ended."""

    def __init__(self, floats: FloatSystem, control: Control) -> None:
        self.floats, self.control = floats, control
        self.width, self.height = width, height = floats.width, len(floats.row_scales)
        lower = np.where(np.isnan(floats.lower), -inf, floats.lower)
        upper = np.where(np.isnan(floats.upper), inf, floats.upper)
        # A variable with two bounds is at the upper one if its value is past this.
        self._middle = np.array(list(map(_middle, lower.tolist(), upper.tolist())))
        self.solver: Any = highspy.Highs()
        for name, value in _OPTIONS.items():
            self.solver.setOptionValue(name, value)
        self.solver.setOptionValue("simplex_iteration_limit", 1000 + 50 * len(lower))
        if height < _PERTURBED_FROM_ROWS:
            self.solver.setOptionValue("dual_simplex_cost_perturbation_multiplier", 0.0)
        self.solver.addVars(width, lower[:width], upper[:width])
        matrix = (len(floats.at), floats.starts[:-1], floats.at, floats.values)
        self.solver.addRows(height, lower[width:], upper[width:], *matrix)
        self._working = WorkingSet(floats, self.solver)
        self._cost = b""
        self._strategy = _DUAL
        self._still_feasible = False

    def set_bounds(self, v: int, lower: float, upper: float) -> None:
        lower, upper = -inf if isnan(lower) else lower, inf if isnan(upper) else upper
        self._middle[v] = _middle(lower, upper)
        self._still_feasible = False
        if v < self.width:
            self.solver.changeColBounds(self._working.place_of(v), lower, upper)
        else:
            self.solver.changeRowBounds(v - self.width, lower, upper)

    def run(self, cost: Array) -> bool:
        """Solve, and say whether HiGHS believes that it is optimal."""
        cost, working = cost * _LARGEST_COST, self._working
        working.shed()
        if cost.tobytes() != self._cost:
            self._cost, count = cost.tobytes(), len(working.columns)
            self.solver.changeColsCost(count, np.arange(count, dtype=np.int32), cost[working.columns])
        while True:
            is_optimal = self._run_in_slices()
            if not (working.is_wide and working.adjust(cost, is_optimal)):
                return is_optimal

    def _run_in_slices(self) -> bool:
        """So that a stop is noticed."""
        solver = self.solver
        strategy = _PRIMAL if self._still_feasible else _DUAL
        if strategy != self._strategy:
            self._strategy = strategy
            solver.setOptionValue("simplex_strategy", strategy)
        for _ in range(self.width + self.height):
            solver.setOptionValue("time_limit", solver.getRunTime() + _SLICE_SECONDS)
            solver.run()
            status = solver.getModelStatus()
            if status != highspy.HighsModelStatus.kTimeLimit:
                break
            self.control.poll()
        self._still_feasible = bool(status == highspy.HighsModelStatus.kOptimal)
        return self._still_feasible

    def duals(self, cost: Array) -> dict[int, float] | None:
        """The integer rows' nonzero duals, up to a positive factor."""
        duals = self.solver.getSolution().row_dual if self.run(cost) else [inf]
        if not isfinite(sum(duals)):
            return None
        return {i: dual / scale for i, (dual, scale) in enumerate(zip(duals, self.floats.row_scales)) if dual}

    def suggest(self, cost: Array) -> Basis | None:
        self.run(cost)
        if not self.solver.getNumNz():
            return None  # asked for the basis of an empty matrix, HiGHS crashes the process
        width = self.width
        held = np.concatenate([self._working.columns, np.arange(width, width + self.height)])
        status, listed = self.solver.getBasicVariables()
        if status != highspy.HighsStatus.kOk:
            return None
        nonbasic = np.ones(width + self.height, bool)
        nonbasic[held[np.where(listed >= 0, listed, len(held) - self.height - 1 - listed)]] = False
        columns, rows = (~nonbasic[:width]).nonzero()[0].tolist(), nonbasic[width:].nonzero()[0].tolist()
        if len(columns) != len(rows):
            return None
        raised = []
        if self._middle.min() < inf:
            solution = self.solver.getSolution()
            values = np.array(solution.col_value + solution.row_value)
            if len(values) == len(held):
                raised = held[nonbasic[held] & (values > self._middle[held])].tolist()
        return Basis(tuple(columns), tuple(rows), frozenset(raised))


def _middle(lower: float, upper: float) -> float:
    return lower / 2 + upper / 2 if -inf < lower < upper < inf else inf
