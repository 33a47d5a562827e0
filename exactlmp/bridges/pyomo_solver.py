"""The solver that Pyomo's SolverFactory("exactlmp") gives."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from time import perf_counter, process_time
from typing import Any

from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import OptSolver, ProblemSense, Solution, SolutionStatus, SolverResults, SolverStatus
from pyomo.opt import TerminationCondition as Termination

from .. import __version__
from ..errors import ModelError
from ..formats.atomic import probe, write_atomically
from ..results import Result
from .pyomo_hook import NAME
from .pyomo_loading import PyomoRun, fill_suffixes, import_suffixes, load_values

VERSION = tuple(int(part) for part in __version__.split(".") if part.isdigit())
# Arguments that concern the programs and files of other solvers, or a start. They change nothing here.
_IGNORED = (
    *("executable", "validate", "solver_io", "io_options", "keepfiles", "solnfile", "warmstart"),
    *("warmstart_file", "symbolic_solver_labels", "file_determinism", "skip_trivial_constraints"),
    *("output_fixed_variable_bounds", "export_nonlinear_variables", "report_timing", "save_results"),
)
_STATUSES = {
    "optimal": (SolverStatus.ok, Termination.optimal),
    "bounded": (SolverStatus.ok, Termination.optimal),
    "feasible": (SolverStatus.ok, Termination.feasible),
    "limit": (SolverStatus.aborted, Termination.maxTimeLimit),
    "infeasible": (SolverStatus.warning, Termination.infeasible),
    "unbounded": (SolverStatus.warning, Termination.unbounded),
}


class Solver(OptSolver):  # type: ignore[misc]
    def __init__(self, options: Mapping[str, Any] | None = None, **more: Any) -> None:
        super().__init__(type=NAME, options=self._as_dict(options) | _heeded(more))
        for kind in ("linear", "integer", "quadratic_objective", "quadratic_constraint"):
            self._capabilities[kind] = True

    def version(self) -> tuple[int, ...]:
        return VERSION

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | str | None = None,
        options_string: str | None = None,
        logfile: str | PathLike[str] | None = None,
        suffixes: Iterable[str] | None = None,
        **more: Any,
    ) -> Any:
        """Pyomo's results, with our own `Result` as their attribute `exact`."""
        wall, processor = perf_counter(), process_time()
        chosen = {**self.options, **self._as_dict(options), **self._as_dict(options_string), **more}
        if timelimit is not None:
            chosen["timelimit"] = chosen["time_limit"] = timelimit
        if logfile is not None:
            probe(logfile)
        wanted = {*import_suffixes(model), *([suffixes] if isinstance(suffixes, str) else suffixes or ())}
        if ".*" in wanted:
            wanted |= {"dual", "rc", "slack"}
        run = PyomoRun(model, _heeded(chosen), wants_duals=bool(wanted & {"dual", "rc"}))
        if tee:
            print(run.reply.result)
        if logfile is not None:
            write_atomically(logfile, f"{NAME} {__version__}\n{run.reply.result}\n".encode())
        results, found = _results(model, run), run.suffixes(wanted)
        if load_solutions:
            _load(model, run, found)
        elif run.values is not None:
            solution, results._smap = _solution(run, found)
            results.solution.insert(solution)
        results.solver.time = results.solver.wallclock_time = perf_counter() - wall
        results.solver.user_time = process_time() - processor
        return results

    def _as_dict(self, options: Mapping[str, Any] | str | None) -> dict[str, Any]:
        try:
            return self._options_string_to_dict(options) if isinstance(options, str) else dict(options or {})
        except ValueError as error:
            raise ModelError(str(error)) from None


class Results(SolverResults):  # type: ignore[misc]
    """The exact result stays out of Pyomo's own sections, so that `write` does not print a certificate."""

    @property
    def exact(self) -> Result:
        return self._exact


def _heeded(arguments: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in arguments.items() if key not in _IGNORED}


def _results(block: Any, run: PyomoRun) -> Results:
    results, reply, model = Results(), run.reply, run.translation.model
    results._exact = reply.result
    solver, problem = results.solver, results.problem
    solver.name, solver.message = f"{NAME} {__version__}", "; ".join((reply.status, *reply.notes))
    solver.status, solver.termination_condition = _STATUSES[reply.status]
    if reply.interrupted:
        solver.termination_condition = Termination.userInterrupt
    problem.name = block.model().name
    problem.sense = ProblemSense.minimize if run.is_minimising else ProblemSense.maximize
    problem.number_of_variables = len(model.variables)
    problem.number_of_integer_variables = sum(v.integer for v in model.variables)
    problem.number_of_binary_variables = sum(v.is_binary for v in model.variables)
    problem.number_of_continuous_variables = sum(not v.integer for v in model.variables)
    problem.number_of_constraints = len(run.translation.constraints)
    problem.number_of_objectives = len(run.translation.objectives)
    if reply.bounds is not None:
        problem.lower_bound, problem.upper_bound = reply.bounds
    return results


def _solution(run: PyomoRun, found: Mapping[str, Any]) -> tuple[Any, Any]:
    """The point as Pyomo stores one, and the components that its names stand for."""
    solution, symbols, reply, translation = Solution(), SymbolMap(), run.reply, run.translation
    is_optimal = reply.status in ("optimal", "bounded")
    solution.status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    if reply.bounds is not None:
        solution.gap = 0.0 if reply.status == "optimal" else reply.bounds[1] - reply.bounds[0]
    values = {"value": run.values, **found}
    sections = (solution.variable, translation.variables), (solution.constraint, translation.constraints)
    for section, components in sections:
        for name, part in components.items():
            if entry := {key.title(): table[part] for key, table in values.items() if part in table}:
                symbols.addSymbol(part, name)
                section[name] = entry
    for objective in translation.objectives:
        symbols.addSymbol(objective, objective.name)
        solution.objective[objective.name] = {"Value": reply.value}
    return solution, symbols


def _load(block: Any, run: PyomoRun, found: Mapping[str, Any]) -> None:
    """Not by `load_from`, which a mere block lacks, and which logs or raises unless the status is ok."""
    fill_suffixes(block, found)
    if run.values is not None:
        load_values(run.values.items())
    if (store := getattr(block, "solutions", None)) is not None and hasattr(store, "add_solution"):
        store.clear(clear_symbol_maps=False)
        if run.values is not None:
            solution, symbols = _solution(run, found)
            store.add_symbol_map(symbols)
            store.index = store.add_solution(solution, id(symbols))
