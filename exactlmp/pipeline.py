"""One run: program, search, certificate, checker, result.

Only the method's name, its remarks and the counters go from the search to the result. All else is read
from the certificate, once the checker has verified it and it has been found to answer the user's question.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module
from math import inf
from time import monotonic
from typing import NamedTuple, TypeAlias, TypeVar, get_type_hints

from . import checker
from .arithmetic.rationals import as_bound, rational
from .assemble import frontier_of, optimum_of, projection_of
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
from .projection import project
from .proof.accuracy import is_within_epsilon, is_within_gap
from .proof.claims import Claim, Question
from .proof.comparison import difference
from .proof.conclusion import Conclusion, ConvexityProof
from .proof.convexity import NotConvex, prove_convexity, shifted
from .proof.reader import Certificate
from .proof.weaker import no_claim, weaker
from .proof.writer import Json, write_certificate
from .results import Answer, Criterion, Frontier, Projection, Result, amended, out_of_time
from .run.alarm import Overdue
from .run.collector import rare_collections
from .run.control import Control, StopReason
from .run.epsilon import Epsilon
from .run.limit import LONGEST_SECONDS, Stage
from .run.options import Options
from .run.tolerances import CURVED_EPSILON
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
_CUT_SHORT = "the run was cut short, so this is only the part of its work that could still be checked"
_NEARLY_A_PRODUCT = "the objective misses being a product only by floating-point noise, which --snap removes"


class _Task(NamedTuple):
    """What the user asked."""

    program: Program
    problem: Question
    is_accurate: Callable[[Claim[Fraction]], bool] = lambda claim: True
    weights: list[Fraction] | None = None
    onto: list[int] | None = None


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
        return nonlinear_solve.with_convexity(program, formulation, *arguments)

    def search_with_duals(formulation: Formulation, control: Control) -> _Found:
        found, convexity = search(formulation, control)
        return with_duals(program, formulation, found, control), convexity

    task = _Task(program, "product", partial(is_within_gap, program, gap))
    return _run(task, search_with_duals if duals else search, optimum_of, options)


def run_frontier(
    program: Program, method: str, epsilon: Epsilon | None, points: int | None, options: Options
) -> Frontier:
    def search(formulation: Formulation, control: Control) -> _Found:
        arguments = method, epsilon, points, control
        if formulation.integers:
            return integer_frontier.frontier(program, formulation, *arguments, _box_search(formulation)), []
        convexity = _convexity(program, formulation, control)
        return frontier(program, shifted(formulation, convexity), *arguments), convexity

    # A given number of points has whatever epsilon it proves.
    task = _Task(
        program, "frontier", lambda claim: bool(points) or is_within_epsilon(program, epsilon, claim)
    )
    return _run(task, search, frontier_of, options)


def run_select(
    program: Program, weights: list[Fraction], method: str, epsilon: Epsilon | None, options: Options
) -> Result:
    def search(formulation: Formulation, control: Control) -> _Found:
        arguments = list(map(rational, weights)), method, epsilon, control
        if formulation.integers:
            return integer_frontier.select(program, formulation, *arguments, _box_search(formulation)), []
        convexity = _convexity(program, formulation, control)
        return select(program, shifted(formulation, convexity), *arguments), convexity

    allowed = epsilon or Epsilon(CURVED_EPSILON)
    task = _Task(program, "select", partial(is_within_epsilon, program, allowed), weights)
    return _run(task, search, optimum_of, options)


def run_project(program: Program, method: str, is_onto_variables: bool, options: Options) -> Projection:
    onto = [term.function.linear[0][0] for term in program.terms] if is_onto_variables else None

    def search(formulation: Formulation, control: Control) -> _Found:
        return project(formulation, method, onto, control), []

    return _run(_Task(program, "projection", onto=onto), search, projection_of, options)


def _run(
    task: _Task,
    search: Callable[[Formulation, Control], _Found],
    assemble: Callable[..., A],
    options: Options,
) -> A:
    model = task.program.model
    options = _import_ahead(task.program, options)
    with executor_source(options.workers, options.executor) as executor, rare_collections():
        control = Control(options, executor)
        answer, remarks = _best_in_time(task, search, assemble, control)
    if answer.status == "limit" and control.stop_reason is StopReason.PRECISION:
        remarks += (_UNCLOSED_BOX if model.has_integers and task.problem != "product" else _OUT_OF_PRECISION,)
    if answer.status in ("bounded", "limit") and answer.method == nonlinear_solve.SPATIAL.name:
        with suppress(Overdue):
            if control.within(Stage.PROOF, partial(snap_would_help, model)):
                remarks += (_NEARLY_A_PRODUCT,)
    return amended(answer, notes=model.notes + answer.notes + remarks, _labels=model.labels)


def _best_in_time(
    task: _Task,
    search: Callable[[Formulation, Control], _Found],
    assemble: Callable[..., A],
    control: Control,
) -> tuple[A, tuple[str, ...]]:
    """The search's answer, with its remarks. If time runs out, as much of it as can still be verified."""
    program, method = task.program, "auto"

    def proved(found: list[_Found]) -> A:
        """The list is emptied, since a conclusion can be as large as its certificate."""
        written = write_certificate(program, formulation, *found.pop())
        certificate = _verified(written, task, control)
        seconds = control.seconds
        timings = {"search_ms": round(1000 * searched), "check_ms": round(1000 * (seconds - searched))}
        stats = control.counters.for_result() | timings
        return assemble(certificate, certificate=written, method=method, seconds=seconds, stats=stats)

    def unproved() -> A:
        kind = get_type_hints(assemble)["return"]
        return out_of_time(kind, method, control.seconds, **_asked(task))

    try:
        with control.timing_the_model(program.is_quadratic):
            formulation = control.within(Stage.WEAKER_PROOF, partial(Formulation.of, program))
    except Overdue:
        return unproved(), ()
    weights = None if task.weights is None else list(map(rational, task.weights))
    parts = no_claim(Claim(task.problem, "limit", weights=weights, onto=task.onto), formulation)
    found: list[_Found] = []
    with control.giving_up():
        try:
            found.append(control.search(partial(search, formulation, control)))
        except ModelError as error:
            raise program.model.error(error.cause, error.line) from None
    searched = control.seconds
    if found:
        method, remarks = found[0][0].method, found[0][0].remarks
        if control.options.time_limit is not None:
            parts = weaker(*found[0], program.terms[0].sense == "max") or parts
        with control.giving_up():
            return control.within(Stage.PROOF, partial(proved, found)), remarks
    answer = None
    with control.giving_up():
        for part in parts:
            answer = control.within(Stage.WEAKER_PROOF, partial(proved, [part]))
    if answer is None:
        return unproved(), ()
    return amended(answer, seconds=control.seconds), (_CUT_SHORT,)


def _asked(task: _Task) -> dict[str, object]:
    """What a result says of the question, whatever the answer."""
    terms = task.program.terms
    if task.problem == "frontier":
        return {"objectives": [Criterion(term.name, term.sense) for term in terms]}
    if task.problem == "projection":
        return {"coordinates": [term.name for term in terms]}
    return {"sense": "max" if task.problem == "select" else terms[0].sense}


def _verified(written: Json, task: _Task, control: Control) -> Certificate:
    """Raises InternalError unless the certificate is valid, and is about the user's model and question."""
    try:
        verify_shared(written, control)
    except checker.Rejected as rejection:
        raise InternalError(f"the checker rejects the solver's proof: {rejection}") from None
    certificate = Certificate(written)
    claim = certificate.claim
    if (claim.problem, claim.weights, claim.onto) != (task.problem, task.weights, task.onto):
        raise InternalError("the solver's proof answers another question than the one that was asked")
    if not task.is_accurate(claim):
        raise InternalError(f"the solver's answer is called {claim.status}, but is less close than was asked")
    if reason := difference(certificate, task.program.model):
        raise InternalError(
            f"the solver's proof is about another model than the one that was given: {reason}"
        )
    return certificate


def _import_ahead(program: Program, options: Options) -> Options:
    """Load the large packages that this run will want. That counts towards its limit, but not its seconds."""
    packages: list[str] = []
    pure, limit, started = options.pure, options.time_limit, monotonic()
    entries = sum(len(row.function.linear) for row in program.model.rows)
    if not pure and (program.model.has_integers or entries >= HINTS_FROM_ENTRIES or len(program.terms) > 2):
        packages += ["numpy", "highspy"]
    if not pure and program.is_quadratic:
        packages += ["numpy", "scipy.sparse", "clarabel"]
    if limit is None or limit > LONGEST_SECONDS:
        limit = inf
    for package in packages:
        if monotonic() - started < limit:
            with suppress(ImportError):  # they only give hints
                import_module(package)
    return replace(options, time_limit=None if limit == inf else max(limit - (monotonic() - started), 0))


def _box_search(formulation: Formulation) -> type[NondominatedSearch]:
    if formulation.is_linear:
        return NondominatedSearch
    from .nonlinear.boxes import NonlinearSearch

    return NonlinearSearch


def _convexity(program: Program, formulation: Formulation, control: Control) -> list[ConvexityProof]:
    """For a frontier, which only mixes of its points can fill in."""
    return [] if formulation.is_linear else prove_convexity(program, formulation, control, nearly=True)
