"""The solver that Pyomo's SolverFactory("exactlmp") gives."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import Any

from pyomo.common.collections import Bunch
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import ProblemSense, Solution, SolutionStatus, SolverResults, SolverStatus
from pyomo.opt import TerminationCondition as Termination

from .. import __version__
from ..api import solve
from ..errors import ModelError
from ..results import Result
from .pyomo_hook import NAME
from .pyomo_model import Translation

_OPTIONS = ("method", "gap", "relax", "time_limit", "pure", "snap", "workers", "executor", "progress", "stop")
# Options of Pyomo's file-based solvers that change nothing here.
_IGNORED = ("keepfiles", "symbolic_solver_labels", "warmstart", "report_timing", "solver_io")
_STATUSES = {
    "optimal": (SolverStatus.ok, Termination.optimal),
    "bounded": (SolverStatus.ok, Termination.optimal),
    "feasible": (SolverStatus.ok, Termination.feasible),
    "limit": (SolverStatus.aborted, Termination.maxTimeLimit),
    "infeasible": (SolverStatus.warning, Termination.infeasible),
    "unbounded": (SolverStatus.warning, Termination.unbounded),
}


class Solver:
    name = NAME

    def __init__(self, options: dict[str, Any] | None = None, **more: Any) -> None:
        self.options = Bunch(**(options or {}), **more)

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return False

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdigit())

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *_: object) -> None:
        """There is no process or licence to release."""

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
        **more: Any,
    ) -> Any:
        """Pyomo's results, with our own `Result` as their attribute `exact`."""
        chosen = {**self.options, **(options or {}), **more}
        chosen = {key: value for key, value in chosen.items() if key not in _IGNORED}
        if unknown := [key for key in chosen if key not in _OPTIONS]:
            raise ModelError(f"there is no option {unknown[0]!r}; there are {', '.join(_OPTIONS)}")
        if timelimit is not None:
            chosen["time_limit"] = timelimit
        translation = Translation(model, chosen.pop("snap", False))
        result = solve(translation.model, **chosen)
        if tee:
            print(result)
        status = _status(translation, result, chosen)
        results = _results(translation, result, status, chosen)
        if result.x is not None and status not in ("infeasible", "unbounded"):
            is_root = result.value is None and result.approx is not None
            x = translation.with_eliminated(
                result.x, Fraction(result.approx or 0) if is_root else result.value
            )
            values = {name: _float(value) for name, value in x.items()}
            if load_solutions:
                for name, value in values.items():
                    translation.variables[name].set_value(value, skip_validation=True)
            else:
                _attach(results, translation, values, status)
        return results


class Results(SolverResults):  # type: ignore[misc]
    """The exact result stays out of Pyomo's own sections, so that `write` does not print a certificate."""

    @property
    def exact(self) -> Result:
        return self._exact


def _status(translation: Translation, result: Result, options: dict[str, Any]) -> str:
    """The status of Pyomo's model. It differs from the product's where a logarithm meets zero."""
    if translation.logarithm is None or result.status != "optimal" or result.value != 0:
        return result.status
    if result.sense == "min":
        # The sum falls without limit, provided that it is defined anywhere.
        objective = replace(translation.model.objectives[0], sense="max")
        limits = {key: options[key] for key in ("relax", "time_limit", "pure", "stop") if key in options}
        other = solve(replace(translation.model, objectives=(objective,)), gap=Fraction(1, 2), **limits)
        if other.status == "unbounded" or (other.lower or 0) > 0:
            return "unbounded"
        if other.status == "limit":
            return "limit"
    return "infeasible"


def _results(translation: Translation, result: Result, status: str, options: dict[str, Any]) -> Results:
    results = Results()
    results._exact = result
    solver, problem = results.solver, results.problem
    solver.name, solver.wallclock_time = f"{NAME} {__version__}", result.seconds
    solver.status, solver.termination_condition = _STATUSES[status]
    if status == "limit" and options.get("stop") is not None and options["stop"].is_set():
        solver.termination_condition = Termination.userInterrupt
    remarks = result.notes if status == result.status else ("the argument of a logarithm reaches zero",)
    solver.message = "; ".join((status, *remarks))
    problem.name = translation.objective.model().name
    problem.sense = ProblemSense.minimize if translation.sense == "min" else ProblemSense.maximize
    problem.number_of_variables = len(translation.model.variables)
    problem.number_of_integer_variables = sum(v.integer for v in translation.model.variables)
    problem.number_of_constraints = len(translation.model.rows)
    problem.number_of_objectives = 1
    if status not in ("infeasible", "unbounded"):
        problem.lower_bound, problem.upper_bound = _bounds(translation, result)
    return results


def _bounds(translation: Translation, result: Result) -> list[float]:
    """Of Pyomo's objective."""
    lower, upper, logarithm = result.lower, result.upper, translation.logarithm
    if logarithm is None:
        return [-inf if lower is None else _float(lower), inf if upper is None else _float(upper)]
    at_zero = logarithm.of(Fraction(0))
    return sorted([logarithm.of(lower or Fraction(0)), -at_zero if upper is None else logarithm.of(upper)])


def _attach(results: Results, translation: Translation, values: dict[str, float], status: str) -> None:
    """Leave the point on the results, for model.solutions.load_from."""
    solution, symbols = Solution(), SymbolMap()
    solution.status = SolutionStatus.optimal if status in ("optimal", "bounded") else SolutionStatus.feasible
    for name, value in values.items():
        symbols.addSymbol(translation.variables[name], name)
        solution.variable[name] = {"Value": value}
    results.solution.insert(solution)
    results._smap = symbols


def _float(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf
