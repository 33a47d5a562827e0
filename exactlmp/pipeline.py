"""One run: program, search, certificate, checker, result.

Only the method's name, its remarks and the counters go from the search to the result. All else is read
from the certificate, once the checker has verified it and it has been found to answer the user's question.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from importlib import import_module
from typing import NamedTuple, TypeAlias, TypeVar

from . import checker
from .arithmetic.rationals import as_bound, rational
from .assemble import frontier_of, optimum_of
from .checking import verify_shared
from .errors import InternalError, ModelError
from .formats import snap_would_help
from .integer import frontier as integer_frontier
from .integer import solve as integer_solve
from .integer.nondominated import NondominatedSearch
from .lp.solver import HINTS_FROM_ENTRIES
from .nonlinear import solve as nonlinear_solve
from .oracles.formulation import Formulation
from .pareto.frontier import frontier
from .pareto.select import select
from .product.solve import solve
from .program import Program
from .proof.claims import Question
from .proof.comparison import difference
from .proof.conclusion import Conclusion, ConvexityProof
from .proof.convexity import NotConvex, prove_convexity, shifted
from .proof.reader import Certificate
from .proof.writer import Json, write_certificate
from .results import Answer, Frontier, Result
from .run.control import Control, StopReason
from .run.options import Options
from .run.workers import executor_source
from .sensitivity import with_duals

A = TypeVar("A", bound=Answer)
_Found: TypeAlias = tuple[Conclusion, list[ConvexityProof]]

_OUT_OF_PRECISION = (
    "no tangents were found that close the bounds: the quadratic rows may leave no interior, the optimum "
    "may be zero or too finely asked for, or the model may be unbounded along a curve"
)
_UNCLOSED_BOX = (
    "a part of the frontier could not be closed: an objective or a variable may lack a finite range"
)
_NEARLY_A_PRODUCT = "the objective misses being a product only by floating-point noise, which --snap removes"


class _Task(NamedTuple):
    """What the user asked."""

    program: Program
    problem: Question
    weights: list[Fraction] | None = None


def run_solve(
    program: Program, method: str, gap: Fraction | None, options: Options, duals: bool = False
) -> Result:
    def search(formulation: Formulation, control: Control) -> _Found:
        arguments = method, as_bound(gap), control
        is_spatial = method == nonlinear_solve.SPATIAL.name or program.is_nonlinear
        if formulation.integers and formulation.is_linear and not is_spatial:
            return integer_solve.solve(program, formulation, *arguments), []
        if not (is_spatial or formulation.integers):
            try:
                convexity = [] if formulation.is_linear else prove_convexity(program, formulation, control)
                found = solve(program, formulation, *arguments)
                return nonlinear_solve.finished(program, formulation, found, not gap, control), convexity
            except NotConvex as error:
                if method != "auto":
                    raise ModelError(f"{error.cause}; use the method auto", error.line) from None
        return nonlinear_solve.solve(program, formulation, *arguments), []

    def search_with_duals(formulation: Formulation, control: Control) -> _Found:
        found, convexity = search(formulation, control)
        return with_duals(program, formulation, found, control), convexity

    return _run(_Task(program, "product"), search_with_duals if duals else search, optimum_of, options)


def run_frontier(
    program: Program, method: str, epsilon: Fraction | None, points: int | None, options: Options
) -> Frontier:
    def search(formulation: Formulation, control: Control) -> _Found:
        arguments = method, as_bound(epsilon), points, control
        if formulation.integers:
            return integer_frontier.frontier(program, formulation, *arguments, _box_search(formulation)), []
        convexity = _convexity(program, formulation, control)
        return frontier(program, shifted(formulation, convexity), *arguments), convexity

    return _run(_Task(program, "frontier"), search, frontier_of, options)


def run_select(
    program: Program, weights: list[Fraction], method: str, epsilon: Fraction | None, options: Options
) -> Result:
    def search(formulation: Formulation, control: Control) -> _Found:
        arguments = list(map(rational, weights)), method, as_bound(epsilon), control
        if formulation.integers:
            return integer_frontier.select(program, formulation, *arguments, _box_search(formulation)), []
        convexity = _convexity(program, formulation, control)
        return select(program, shifted(formulation, convexity), *arguments), convexity

    return _run(_Task(program, "select", weights), search, optimum_of, options)


def _run(
    task: _Task,
    search: Callable[[Formulation, Control], _Found],
    assemble: Callable[..., A],
    options: Options,
) -> A:
    program, model = task.program, task.program.model
    _import_ahead(program, options.pure)
    with executor_source(options.workers, options.executor) as executor:
        control, formulation = Control(options, executor), Formulation.of(program)
        try:
            conclusion, convexity = search(formulation, control)
        except ModelError as error:
            raise model.error(error.cause, error.line) from None
        written = write_certificate(program, formulation, conclusion, convexity)
        method, remarks, searched = conclusion.method, conclusion.remarks, control.seconds
        del conclusion  # it can be as large as the certificate
        certificate = _verified(written, task, control)
        seconds = control.seconds
    timings = {"search_ms": round(1000 * searched), "check_ms": round(1000 * (seconds - searched))}
    stats = control.counters.for_result() | timings
    answer = assemble(certificate, certificate=written, method=method, seconds=seconds, stats=stats)
    if answer.status == "limit" and control.stop_reason is StopReason.PRECISION:
        remarks += (_UNCLOSED_BOX if model.has_integers and task.problem != "product" else _OUT_OF_PRECISION,)
    if (
        answer.status in ("bounded", "limit")
        and method == nonlinear_solve.SPATIAL.name
        and snap_would_help(model)
    ):
        remarks += (_NEARLY_A_PRODUCT,)
    return replace(answer, notes=model.notes + answer.notes + remarks)


def _verified(written: Json, task: _Task, control: Control) -> Certificate:
    """Raises InternalError unless the certificate is valid, and is about the user's model and question."""
    try:
        verify_shared(written, control)
    except checker.Rejected as rejection:
        raise InternalError(f"the checker rejects the solver's proof: {rejection}") from None
    certificate = Certificate(written)
    if (certificate.claim.problem, certificate.claim.weights) != (task.problem, task.weights):
        raise InternalError("the solver's proof answers another question than the one that was asked")
    if reason := difference(certificate, task.program.model):
        raise InternalError(
            f"the solver's proof is about another model than the one that was given: {reason}"
        )
    return certificate


def _import_ahead(program: Program, pure: bool) -> None:
    """Load the large packages that this run will want, before its clock starts."""
    packages: list[str] = []
    entries = sum(len(row.function.linear) for row in program.model.rows)
    if not pure and (program.model.has_integers or entries >= HINTS_FROM_ENTRIES or len(program.terms) > 2):
        packages += ["numpy", "highspy"]
    if not pure and program.is_quadratic:
        packages += ["numpy", "scipy.sparse", "clarabel"]
    for package in packages:
        with suppress(ImportError):  # they only give hints
            import_module(package)


def _box_search(formulation: Formulation) -> type[NondominatedSearch]:
    if formulation.is_linear:
        return NondominatedSearch
    from .nonlinear.boxes import NonlinearSearch

    return NonlinearSearch


def _convexity(program: Program, formulation: Formulation, control: Control) -> list[ConvexityProof]:
    """For a frontier, which only mixes of its points can fill in."""
    return [] if formulation.is_linear else prove_convexity(program, formulation, control, nearly=True)
