"""The public functions: choose a method, run it, and have the checker verify its proof."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module
from numbers import Real
from os import PathLike
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeVar

from . import checker, checking
from .control import Control, Progress
from .errors import InternalError, ModelError
from .model import Model
from .numerals import Number, exact
from .parallel import executor_source, run_all
from .program import Program, product_program, vector_program
from .results import Answer, Frontier, Result, Verdict

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from threading import Event

    from .assemble import Assembler
    from .outcome.space import Space
    from .proof.finding import Finding

A = TypeVar("A", bound=Answer)

# Below this many entries in a proof's lists, starting workers takes longer than checking it.
_SHARED_CHECK_FROM = 100_000
_OUT_OF_PRECISION = (
    "no tangents were found that close the bounds: the quadratic rows may leave no interior, the optimum "
    "may be zero or too finely asked for, or the model may be unbounded along a curve"
)


def solve(
    model: Model,
    *,
    method: str = "auto",
    gap: Number | None = None,
    product: bool = False,
    time_limit: float | None = None,
    pure: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Result:
    """The global optimum of the model's product, with a verified certificate.

    `gap` allows upper - lower <= gap * max(|lower|, |upper|). `product` multiplies the objectives of
    a file that lists several. `pure` uses no floating point. `progress` is called now and then with
    the bounds. Setting the event `stop`, or reaching `time_limit` seconds, ends the search with the
    status `limit`. Large searches and checks are shared among `workers` processes, or on `executor`.
    """
    from .lp.system import rational
    from .product.solve import solve as run

    _require_model(model)
    if len(model.objectives) > 1 and not (model.multiplies or product):
        raise model.error(
            f"the file has {len(model.objectives)} objectives; multiply them with --product "
            "(product=True in Python), or use frontier or select"
        )
    if model.cone is not None:
        raise model.error("a product has no use for an ordering cone; use frontier or select")
    allowed = rational(_nonnegative("the gap", gap))
    with _controlled(time_limit, pure, workers, executor, progress, stop) as control:
        return _answer(
            product_program(model),
            control,
            lambda program, space: run(program, space, method, allowed, control),
            lambda assembler: assembler.product,
        )


def frontier(
    model: Model,
    *,
    method: str = "auto",
    epsilon: Number | None = None,
    points: int | None = None,
    time_limit: float | None = None,
    pure: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Frontier:
    """The vertices, directions and facets of the model's upper image, with a verified certificate.

    With `epsilon`, no outcome beats the result by more than that in every objective. `points` is how
    many the method `polyblock` generates. The other options are those of `solve`.
    """
    from .lp.system import rational
    from .pareto.frontier import frontier as run

    _require_model(model)
    allowed = rational(_nonnegative("epsilon", epsilon))
    if points is not None and (not isinstance(points, int) or points < 1):
        raise ModelError("the number of points must be a positive integer")
    with _controlled(time_limit, pure, workers, executor, progress, stop) as control:
        return _answer(
            vector_program(model),
            control,
            lambda program, space: run(program, space, method, allowed, points, control),
            lambda assembler: assembler.frontier,
        )


def select(
    model: Model,
    weights: Sequence[Number],
    *,
    method: str = "auto",
    epsilon: Number | None = None,
    time_limit: float | None = None,
    pure: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Result:
    """The nondominated point with the greatest weighted sum of the objectives as they are written.

    `epsilon` is for convex models; the other options are those of `solve`.
    """
    from .lp.system import rational
    from .pareto.select import select as run

    _require_model(model)
    program, allowed = vector_program(model), rational(_nonnegative("epsilon", epsilon))
    given = [_number("a weight", weight) for weight in weights]
    if len(given) != len(program.terms):
        raise model.error(
            f"the model has {len(program.terms)} objectives, but there are {len(given)} weights"
        )
    with _controlled(time_limit, pure, workers, executor, progress, stop) as control:
        return _answer(
            program,
            control,
            lambda program, space: run(program, space, list(map(rational, given)), method, allowed, control),
            lambda assembler: partial(assembler.selection, given),
        )


def check(
    certificate: Mapping[str, Any] | str | PathLike[str],
    *,
    model: Model | None = None,
    workers: int = 1,
    executor: Executor | None = None,
    time_limit: float | None = None,
) -> Verdict:
    """Verify a certificate, given as a JSON object or a path. With `model`, it must be about that model.

    After `time_limit` seconds the verdict is false, and its reason says that time ran out.
    """
    if model is not None:
        _require_model(model)
    with _controlled(time_limit, False, workers, executor, None, None) as control:
        if time_limit is None:
            prove = partial(checking.proved_claim, certificate, model, partial(_verify, control=control))
        else:
            sharing = checking.Sharing(workers, executor, _SHARED_CHECK_FROM)
            prove = partial(checking.proved_claim_within, time_limit, certificate, model, sharing)
        return checking.verdict(prove, model)


def _answer(
    program: Program,
    control: Control,
    search: Callable[[Program, Space], Finding],
    result: Callable[[Assembler], Callable[..., A]],
) -> A:
    from .assemble import Assembler
    from .outcome.space import Space
    from .proof.certificate import certificate

    _import_ahead(program, control)
    space = Space.of(program)
    try:
        convex = {} if space.is_linear else {"convex": _convexity(program, space, control)}
        finding = search(program, space)
    except ModelError as error:
        raise program.model.error(error.cause, error.line) from None
    proved = certificate(program, space, finding.claim, finding.proof | convex)
    searched = control.seconds
    try:
        _verify(proved, control)
    except checker.Rejected as rejection:
        raise InternalError(f"the checker rejects the solver's proof: {rejection}") from None
    timings = {"search_ms": round(1000 * searched), "check_ms": round(1000 * (control.seconds - searched))}
    build = result(Assembler(program, space, finding))
    answer = build(certificate=proved, seconds=control.seconds, stats=dict(control.stats) | timings)
    gave_up = (_OUT_OF_PRECISION,) if answer.status == "limit" and control.stats["out_of_precision"] else ()
    return replace(answer, notes=program.model.notes + answer.notes + gave_up)


def _import_ahead(program: Program, control: Control) -> None:
    """Load the large packages that this run will want, and only then start its clock."""
    from .lp.solver import HINTS_FROM_ENTRIES

    packages: list[str] = []
    entries = sum(len(row.function.linear) for row in program.model.rows)
    if not control.pure and (entries >= HINTS_FROM_ENTRIES or len(program.terms) > 2):
        packages += ["numpy", "highspy"]
    if not control.pure and program.is_quadratic:
        packages += ["numpy", "scipy.sparse", "clarabel"]
    for package in packages:
        with suppress(ImportError):  # they only give hints
            import_module(package)
    control.started = monotonic()


def _convexity(program: Program, space: Space, control: Control) -> list[dict[str, Any]]:
    from .formats import snap_would_help
    from .proof.convexity import NotConvex, prove_convexity

    try:
        return prove_convexity(program, space, control)
    except NotConvex as error:
        if not snap_would_help(program.model):
            raise
        advice = "; it misses being a product only by floating-point noise, which --snap (snap=True) removes"
        raise ModelError(error.cause + advice, error.line) from None


def _verify(certificate: Any, control: Control) -> str:
    is_shared = control.executor and checking.bulk(certificate) >= _SHARED_CHECK_FROM
    shares = max(control.workers, 2) if is_shared else 1
    return run_all(control.executor, checker.verify, [(certificate, k, shares) for k in range(shares)])[0]


@contextmanager
def _controlled(
    time_limit: float | None,
    pure: bool,
    workers: int,
    executor: Executor | None,
    progress: Callable[[Progress], object] | None,
    stop: Event | None,
) -> Iterator[Control]:
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise ModelError("the time limit must be a number of seconds that is not negative")
    if not isinstance(workers, int) or workers < 1:
        raise ModelError("the number of workers must be a positive integer")
    with executor_source(workers, executor) as source:
        yield Control(pure, time_limit, stop, progress, source, workers)


def _require_model(model: Model) -> Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected a Model from read, from_arrays or from_sympy, not {type(model).__name__}")
    return model


def _number(what: str, value: Number) -> Fraction:
    try:
        return exact(value)
    except ValueError as error:
        raise ModelError(f"{what}: {error}") from None


def _nonnegative(what: str, value: Number | None) -> Fraction | None:
    if value is None:
        return None
    number = _number(what, value)
    if number < 0:
        raise ModelError(f"{what} must not be negative")
    return number
