"""HiGHS, in floating point, as a source of suggestions."""

from __future__ import annotations

from itertools import chain
from math import inf
from typing import Any

import highspy
import numpy as np

from ..control import Control
from .system import Basis, Q, System

_SLICE_SECONDS = 0.4
_LARGEST_COST = 1024
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    # Perturbation costs more than it saves when each solve takes a few pivots.
    "dual_simplex_cost_perturbation_multiplier": 0.0,
}
_DUAL, _PRIMAL = 1, 4


def _float(bound: Q, scale: int, default: float) -> float:
    try:
        return default if bound is None else int(bound.numerator) / (int(bound.denominator) * scale)
    except OverflowError:
        return default


class Highs:
    """One HiGHS object for one system, so that each solve starts where the last one ended."""

    def __init__(self, system: System, control: Control) -> None:
        self.system, self.control = system, control
        width, rows = system.width, system.rows
        self.row_scales = [max(map(abs, row.values()), default=1) for row in rows]
        self._scales = [1] * width + self.row_scales
        lower = np.array([_float(b, scale, -inf) for b, scale in zip(system.lower, self._scales)])
        upper = np.array([_float(b, scale, inf) for b, scale in zip(system.upper, self._scales)])
        # A variable with two bounds is at the upper one if its value is past this.
        self._middle = np.full(len(lower), inf)
        boxed = np.isfinite(lower) & np.isfinite(upper) & (lower < upper)
        self._middle[boxed] = lower[boxed] / 2 + upper[boxed] / 2
        self.solver: Any = highspy.Highs()
        for name, value in _OPTIONS.items():
            self.solver.setOptionValue(name, value)
        self.solver.setOptionValue("simplex_iteration_limit", 1000 + 50 * len(lower))
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        at = np.fromiter(chain.from_iterable(rows), np.int32)
        values = np.array([a / scale for row, scale in zip(rows, self.row_scales) for a in row.values()])
        self.solver.addVars(width, lower[:width], upper[:width])
        self.solver.addRows(len(rows), lower[width:], upper[width:], len(at), starts[:-1], at, values)
        self._all_columns = np.arange(width, dtype=np.int32)
        self._cost: list[int] | None = None
        self._strategy = _DUAL
        self._still_feasible = False

    def set_bounds(self, v: int, lower: Q, upper: Q) -> None:
        low, high = _float(lower, self._scales[v], -inf), _float(upper, self._scales[v], inf)
        self._middle[v] = low / 2 + high / 2 if -inf < low < high < inf else inf
        self._still_feasible = False
        if v < self.system.width:
            self.solver.changeColBounds(v, low, high)
        else:
            self.solver.changeRowBounds(v - self.system.width, low, high)

    def run(self, cost: list[int]) -> bool:
        """Solve, in slices so that a stop is noticed; say whether HiGHS believes that it is optimal."""
        solver = self.solver
        if cost != self._cost:
            self._cost, largest = cost, max(map(abs, cost), default=0) or 1
            scaled = np.array([c / largest for c in cost]) * _LARGEST_COST
            solver.changeColsCost(len(cost), self._all_columns, scaled)
        strategy = _PRIMAL if self._still_feasible else _DUAL
        if strategy != self._strategy:
            self._strategy = strategy
            solver.setOptionValue("simplex_strategy", strategy)
        for _ in range(len(self._scales) + 1):
            solver.setOptionValue("time_limit", solver.getRunTime() + _SLICE_SECONDS)
            solver.run()
            status = solver.getModelStatus()
            if status != highspy.HighsModelStatus.kTimeLimit:
                break
            self.control.poll()
        self._still_feasible = bool(status == highspy.HighsModelStatus.kOptimal)
        return self._still_feasible

    def suggest(self, cost: list[int]) -> Basis | None:
        self.run(cost)
        status, listed = self.solver.getBasicVariables()
        width, height = self.system.width, len(self.system.rows)
        basic = {v if v >= 0 else width - 1 - v for v in listed.tolist() if -height <= v < width}
        if status != highspy.HighsStatus.kOk or len(basic) != height:
            return None
        solution = self.solver.getSolution()
        values = solution.col_value + solution.row_value
        raised = (
            np.flatnonzero(np.array(values) > self._middle).tolist()
            if len(values) == len(self._middle)
            else []
        )
        return Basis(
            tuple(sorted(v for v in basic if v < width)),
            tuple(i for i in range(height) if width + i not in basic),
            frozenset(raised).difference(basic),
        )
