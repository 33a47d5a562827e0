"""The solver that the SolverFactory of pyomo.contrib.solver gives."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, datetime
from time import perf_counter
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import solution_loader, util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition

from ..errors import ModelError
from ..results import Result
from .pyomo_hook import NAME
from .pyomo_loading import PyomoRun, fill_suffixes, import_suffixes, load_values
from .pyomo_solver import VERSION

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "bounded": TerminationCondition.convergenceCriteriaSatisfied,
    "feasible": TerminationCondition.unknown,
    "limit": TerminationCondition.maxTimeLimit,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
}
# Earlier releases of Pyomo have the second name.
_LoaderBase: Any = getattr(solution_loader, "SolutionLoader", None) or solution_loader.SolutionLoaderBase


class ContribSolver(SolverBase):  # type: ignore[misc]
    CONFIG = BranchAndBoundConfig()
    name = NAME

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return VERSION

    def solve(self, model: Any, **settings: Any) -> Any:
        """Pyomo's results, with our own `Result` as their attribute `exact`."""
        began, started = datetime.now(UTC), perf_counter()
        config = self.config(value=settings, preserve_implicit=True)
        if config.abs_gap:
            raise ModelError("abs_gap is not supported; give rel_gap")
        common = {"time_limit": config.time_limit, "gap": config.rel_gap}
        # A script may ask the loader for duals afterwards, with no suffix to announce it.
        run = PyomoRun(model, common | config.solver_options.value(), wants_duals=True)
        results = _results(model, run)
        results.solver_config = config
        for stream in config.tee:
            stream.write(results.solver_log)
        results.timing_info.start_timestamp, results.timing_info.wall_time = began, perf_counter() - started
        if config.raise_exception_on_nonoptimal_result and results.solution_status != SolutionStatus.optimal:
            raise util.NoOptimalSolutionError()
        if config.load_solutions:
            if run.values is None:
                raise util.NoFeasibleSolutionError()
            results.solution_loader.load_solution()
        return results


class ContribResults(Results):  # type: ignore[misc]
    @property
    def exact(self) -> Result:
        return self.solution_loader.run.reply.result


class _Loader(_LoaderBase):  # type: ignore[misc]
    def __init__(self, block: Any, run: PyomoRun) -> None:
        self._pyomo_model, self.run = block, run

    def get_number_of_solutions(self) -> int:
        return int(self.run.values is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return _part(self.run.values, vars_to_load, util.NoSolutionError)

    get_primals = get_vars

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        return dict(_part(self.run.duals, cons_to_load, util.NoDualsError).items())

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return _part(self.run.reduced_costs(), vars_to_load, util.NoReducedCostsError)

    def load_solution(self) -> None:
        load_values(self.get_vars().items())
        self.load_import_suffixes()

    def load_import_suffixes(self) -> None:
        fill_suffixes(self._pyomo_model, self.run.suffixes(import_suffixes(self._pyomo_model)))


def _part(table: Any, keys: Sequence[Any] | None, missing: type[Exception]) -> Any:
    if table is None:
        raise missing()
    return ComponentMap((key, table[key]) for key in (table if keys is None else keys) if key in table)


def _results(block: Any, run: PyomoRun) -> Any:
    results, reply = ContribResults(), run.reply
    results.solver_name, results.solver_version, results.solver_log = NAME, VERSION, f"{reply.result}\n"
    results.solution_loader = _Loader(block, run)
    results.termination_condition = (
        TerminationCondition.interrupted if reply.interrupted else _CONDITIONS[reply.status]
    )
    if run.values is not None:
        is_optimal = reply.status in ("optimal", "bounded")
        results.solution_status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    if run.translation.objectives:
        results.incumbent_objective = reply.value
        results.objective_bound = reply.bounds and reply.bounds[not run.is_minimising]
    return results
