"""HiGHS, as a source of suggestions."""

from __future__ import annotations

from math import inf, isfinite, isnan

import highspy
import numpy as np

from ..run.control import Control
from .floats import Array, FloatSystem
from .highs_input import LARGEST_BOUND, highs_bounds, require_accepted, typical_size
from .highs_runner import HighsRunner
from .sifting import WorkingSet
from .system import Basis

_LARGEST_COST = 1024
_DUAL, _PRIMAL = 1, 4


class Highs:
    """One HiGHS object for one system, so that each solve starts where the last one ended."""

    def __init__(self, floats: FloatSystem, control: Control) -> None:
        self.floats = floats
        self.width, self.height = width, height = floats.width, len(floats.row_scales)
        self._lower, self._upper = floats.lower.copy(), floats.upper.copy()
        self._unit = typical_size(floats)
        lower, upper = highs_bounds(floats.lower, floats.upper, self._unit)
        # A variable with two bounds is at the upper one if its value is past this.
        self._middle = np.array(list(map(_middle, lower.tolist(), upper.tolist())))
        self._runner = HighsRunner(width, height, control)
        self.solver = self._runner.solver
        require_accepted(self.solver.addVars(width, lower[:width], upper[:width]))
        matrix = (len(floats.at), floats.starts[:-1], floats.at, floats.values)
        require_accepted(self.solver.addRows(height, lower[width:], upper[width:], *matrix))
        self._working = WorkingSet(floats, self.solver, lower, upper)
        self._cost = np.zeros(width).tobytes()
        self._strategy = _DUAL
        self._still_feasible = False

    def set_bounds(self, lower: Array, upper: Array) -> None:
        """Those of all variables. HiGHS is told the ones that have changed."""
        for v in ((lower != self._lower) | (upper != self._upper)).nonzero()[0].tolist():
            self._set_bounds(v, lower[v], upper[v])

    def _set_bounds(self, v: int, lower: float, upper: float) -> None:
        self._lower[v], self._upper[v] = lower, upper
        lower = -inf if isnan(lower) else min(float(lower) / self._unit, LARGEST_BOUND)
        upper = inf if isnan(upper) else max(float(upper) / self._unit, -LARGEST_BOUND)
        self._middle[v] = _middle(lower, upper)
        self._still_feasible = False
        if v < self.width:
            self._working.set_bounds(v, lower, upper, np.frombuffer(self._cost))
        else:
            require_accepted(self.solver.changeRowBounds(v - self.width, lower, upper))

    def run(self, cost: Array) -> bool:
        """Solve, and say whether HiGHS believes that it is optimal."""
        cost, working = cost * _LARGEST_COST, self._working
        working.shed()
        if cost.tobytes() != self._cost:
            self._cost, count = cost.tobytes(), len(working.columns)
            places = np.arange(count, dtype=np.int32)
            require_accepted(self.solver.changeColsCost(count, places, cost[working.columns]))
        while True:
            is_optimal = self._run_simplex()
            if not (working.is_wide and working.adjust(cost, is_optimal)):
                return is_optimal

    def _run_simplex(self) -> bool:
        strategy = _PRIMAL if self._still_feasible else _DUAL
        if strategy != self._strategy:
            self._strategy = strategy
            self.solver.setOptionValue("simplex_strategy", strategy)
        self._still_feasible = bool(self._runner.run() == highspy.HighsModelStatus.kOptimal)
        # The primal method takes a very long edge for a ray, which the exact simplex would pay dearly for.
        return self._still_feasible or (strategy == _PRIMAL and self._run_simplex())

    def duals(self) -> dict[int, float] | None:
        """The integer rows' nonzero duals, up to a positive factor."""
        duals = self.solver.getSolution().row_dual
        if not isfinite(sum(duals)):
            return None
        return {i: dual / scale for i, (dual, scale) in enumerate(zip(duals, self.floats.row_scales)) if dual}

    def basis(self) -> Basis | None:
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
