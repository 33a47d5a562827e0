"""One HiGHS object, run so that a stop is noticed and the caller's own HiGHS is not disturbed."""

from __future__ import annotations

from typing import Any

import highspy

from ..run.control import Control
from .highs_input import require_accepted

_SLICE_SECONDS = 0.4
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
# Perturbation costs more than it saves when each solve takes a few pivots, but large LPs stall without it.
_PERTURBED_FROM_ROWS = 150
_ERROR = highspy.HighsStatus.kError
_drop_pool = highspy.Highs.resetGlobalScheduler


class HighsRunner:
    def __init__(self, width: int, height: int, control: Control) -> None:
        """Set up for the simplex method on an LP of that size."""
        self.control, self._most_slices = control, width + height + 1
        self.solver: Any = highspy.Highs()
        for name, value in _OPTIONS.items():
            require_accepted(self.solver.setOptionValue(name, value))
        self.solver.setOptionValue("simplex_iteration_limit", 1000 + 50 * (width + height))
        if height < _PERTURBED_FROM_ROWS:
            self.solver.setOptionValue("dual_simplex_cost_perturbation_multiplier", 0.0)
        self._owns_threads = True

    def run(self) -> Any:
        """HiGHS's status of the model. The work goes in slices of time, with a poll between them."""
        solver = self.solver
        for _ in range(self._most_slices):
            solver.setOptionValue("time_limit", solver.getRunTime() + _SLICE_SECONDS)
            status = solver.getModelStatus() if self.run_once() else highspy.HighsModelStatus.kSolveError
            if status != highspy.HighsModelStatus.kTimeLimit:
                break
            self.control.poll()
        return status

    def run_once(self) -> bool:
        """HiGHS keeps one pool of threads for all its objects, and refuses a run that asks for another size.

        So our pool is gone after each run, and if the caller has one already, we use theirs.
        """
        if self._owns_threads:
            if self.solver.run() != _ERROR:
                _drop_pool(False)
                return True
            if not _has_larger_pool():
                return False
            self._owns_threads = False
            self.solver.setOptionValue("threads", 0)
        return bool(self.solver.run() != _ERROR)


def _has_larger_pool() -> bool:
    """Only that makes HiGHS refuse to solve an empty model on one thread."""
    probe = highspy.Highs()
    probe.setOptionValue("output_flag", False)
    probe.setOptionValue("threads", 1)
    if probe.run() == _ERROR:
        return True
    _drop_pool(False)
    return False
