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
from typing import NamedTuple, TypeVar

from . import checker
from .arithmetic.rationals import as_bound, rational
from .assemble import frontier_of, optimum_of
from .checking import verify_shared
from .errors import InternalError, ModelError
from .formats import snap_would_help
from .integer import frontier as integer_frontier
from .integer import solve as integer_solve
from .lp.solver import HINTS_FROM_ENTRIES
from .model import Row
from .oracles.formulation import Formulation
from .pareto.frontier import frontier
from .pareto.select import select
from .product.solve import solve
from .program import Program, Term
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

A = TypeVar("A", bound=Answer)

_OUT_OF_PRECISION = (
    "no tangents were found that close the bounds: the quadratic rows may leave no interior, the optimum "
    "may be zero or too finely asked for, or the model may be unbounded along a curve"
)


class _Task(NamedTuple):
    """What the user asked."""

    program: Program
    problem: Question
    weights: list[Fraction] | None = None


def run_solve(program: Program, method: str, gap: Fraction | None, options: Options) -> Result:
    def search(formulation: Formulation, control: Control) -> Conclusion:
        run = integer_solve.solve if formulation.integers else solve
        return run(program, formulation, method, as_bound(gap), control)

    return _run(_Task(program, "product"), search, optimum_of, options)


def run_frontier(
    program: Program, method: str, epsilon: Fraction | None, points: int | None, options: Options
) -> Frontier:
    def search(formulation: Formulation, control: Control) -> Conclusion:
        run = integer_frontier.frontier if formulation.integers else frontier
        return run(program, formulation, method, as_bound(epsilon), points, control)

    return _run(_Task(program, "frontier"), search, frontier_of, options)


def run_select(
    program: Program, weights: list[Fraction], method: str, epsilon: Fraction | None, options: Options
) -> Result:
    def search(formulation: Formulation, control: Control) -> Conclusion:
        run = integer_frontier.select if formulation.integers else select
        return run(program, formulation, list(map(rational, weights)), method, as_bound(epsilon), control)

    return _run(_Task(program, "select", weights), search, optimum_of, options)


def _run(
    task: _Task,
    search: Callable[[Formulation, Control], Conclusion],
    assemble: Callable[..., A],
    options: Options,
) -> A:
    program, model = task.program, task.program.model
    _import_ahead(program, options.pure)
    with executor_source(options.workers, options.executor) as executor:
        control, formulation = Control(options, executor), Formulation.of(program)
        try:
            convexity = [] if formulation.is_linear else _convexity(task, formulation, control)
            conclusion = search(shifted(formulation, convexity), control)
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
        remarks += (_OUT_OF_PRECISION,)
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


def _convexity(task: _Task, formulation: Formulation, control: Control) -> list[ConvexityProof]:
    program = task.program
    if program.is_nonlinear:
        raise ModelError("the model has a denominator, or a sum or a row of degree above 2")
    if formulation.integers:
        curved: list[Term | Row] = [
            *(t for t in program.terms if t.function.quadratic),
            *(r for r in program.model.rows if r.function.quadratic),
        ]
        raise ModelError(
            f"{curved[0].name} is quadratic, and with integer variables all factors and rows must be affine; "
            "--relax (relax=True) drops integrality",
            curved[0].line,
        )
    try:
        return prove_convexity(program, formulation, control, nearly=task.problem != "product")
    except NotConvex as error:
        if not snap_would_help(program.model):
            raise
        advice = "; it misses being a product only by floating-point noise, which --snap (snap=True) removes"
        raise ModelError(error.cause + advice, error.line) from None
