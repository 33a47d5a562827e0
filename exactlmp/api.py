"""The public functions: they validate what they are given, and start a run."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any

from . import checking
from .analysis.duals import unfolded
from .arithmetic.numerals import Number, exact, shorten
from .control import Progress
from .errors import ModelError
from .model import ONE, Model, relaxed
from .program import Program, product_program, projection_program, vector_program
from .results import Frontier, Projection, Result, Verdict, amended
from .run.control import Control
from .run.epsilon import Epsilon
from .run.options import Options
from .run.workers import executor_source

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from threading import Event


def solve(
    model: Model,
    *,
    method: str = "auto",
    gap: Number | None = None,
    product: bool = False,
    duals: bool = False,
    relax: bool = False,
    time_limit: float | None = None,
    pure: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Result:
    """The global optimum of the model's product, with a verified certificate.

    `gap` allows upper - lower <= gap * max(|lower|, |upper|). `product` multiplies the objectives of
    a file that lists several. `duals` asks for the rows' multipliers. `relax` drops integrality. `pure` uses
    no floating point. `progress` is called now and then with the bounds. Setting the event `stop`, or
    reaching `time_limit` seconds, ends the search with the status `limit`. Large searches and checks are
    shared among `workers` processes, or on `executor`.
    """
    from .pipeline import run_solve

    model = _as_asked(model, relax)
    if len(model.objectives) > 1 and not (model.multiplies or product):
        raise model.error(
            f"there are {len(model.objectives)} objectives; multiply them with --product "
            "(product=True in Python), or use frontier or select"
        )
    if model.cone is not None:
        raise model.error("a product has no use for an ordering cone; use frontier or select")
    allowed = _nonnegative("the gap", gap)
    options = Options(
        time_limit=time_limit, pure=pure, workers=workers, executor=executor, progress=progress, stop=stop
    )
    return _with_folded_rows(run_solve(product_program(model), method, allowed, options, duals), model)


def frontier(
    model: Model,
    *,
    method: str = "auto",
    epsilon: Number | Sequence[Number] | None = None,
    points: int | None = None,
    bensolve: str | PathLike[str] | None = None,
    solutions: bool = True,
    relax: bool = False,
    time_limit: float | None = None,
    pure: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Frontier:
    """The vertices, directions and facets of the model's upper image, with a verified certificate.

    With integer variables, `vertices` holds every nondominated point, and `facets` is None.
    With `epsilon`, no outcome beats the result by more than that in every objective. It is a number, one
    number for each objective, or a percentage such as "1%" of each objective's range over the individual
    optima. `points` is how many the method `polyblock` generates. `solutions=False` leaves that list out.
    `bensolve` is the stem of the files to write as Bensolve does. The other options are those of `solve`.
    """
    from .exporting import bensolve_paths, probe_outputs, require_for_bensolve, save_for_bensolve
    from .pipeline import run_frontier

    model = _as_asked(model, relax)
    program = vector_program(model)
    allowed = Epsilon.of(_in_order(program, epsilon), len(program.terms))
    if points is not None and (not isinstance(points, int) or points < 1):
        raise ModelError("the number of points must be a positive integer")
    options = Options(
        time_limit=time_limit, pure=pure, workers=workers, executor=executor, progress=progress, stop=stop
    )
    if bensolve is not None:
        require_for_bensolve(model)
        probe_outputs(bensolve_paths(bensolve))
    found = run_frontier(program, method, allowed, points, options)
    if bensolve is not None:
        found = save_for_bensolve(found, model, bensolve)
    return found if solutions else amended(found, solutions=None)


def project(
    model: Model,
    onto: Sequence[str] | str | None = None,
    *,
    ine: str | PathLike[str] | None = None,
    ext: str | PathLike[str] | None = None,
    method: str = "auto",
    relax: bool = False,
    time_limit: float | None = None,
    pure: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Projection:
    """The image of a linear model's feasible set under its objectives, with a verified certificate.

    `onto` names variables in their place, as a list or with commas between. `ine` and `ext` are paths to
    write in cdd's formats. The other options are those of `solve`.
    """
    from .exporting import probe_outputs, save_for_cdd
    from .pipeline import run_project

    model = _as_asked(model, relax)
    program = projection_program(model, None if onto is None else _variable_names(model, onto))
    probe_outputs([ine, ext])
    options = Options(
        time_limit=time_limit, pure=pure, workers=workers, executor=executor, progress=progress, stop=stop
    )
    return save_for_cdd(run_project(program, method, onto is not None, options), ine, ext)


def select(
    model: Model,
    weights: Sequence[Number],
    *,
    method: str = "auto",
    epsilon: Number | Sequence[Number] | None = None,
    relax: bool = False,
    time_limit: float | None = None,
    pure: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Result:
    """The nondominated point with the greatest weighted sum of the objectives as they are written.

    `epsilon` is as for `frontier`. It is for convex models, and for objectives with continuous variables in
    an integer model. The other options are those of `solve`.
    """
    from .pipeline import run_select

    model = _as_asked(model, relax)
    program = vector_program(model)
    allowed = Epsilon.of(_in_order(program, epsilon), len(program.terms))
    given = [_number("a weight", weight) for weight in _in_order(program, weights)]
    if len(given) != len(program.terms):
        raise model.error(
            f"the model has {len(program.terms)} objectives, but there are {len(given)} weights"
        )
    options = Options(
        time_limit=time_limit, pure=pure, workers=workers, executor=executor, progress=progress, stop=stop
    )
    return run_select(program, given, method, allowed, options)


def check(
    certificate: Mapping[str, Any] | str | PathLike[str],
    *,
    model: Model | None = None,
    relax: bool = False,
    workers: int = 1,
    executor: Executor | None = None,
    time_limit: float | None = None,
) -> Verdict:
    """Verify a certificate, given as a JSON object or a path. With `model`, it must be about that model.

    With `relax` as well, it must be about the model without its integrality.
    After `time_limit` seconds the verdict is false, and its reason says that time ran out.
    """
    if model is not None:
        model = _as_asked(model, relax)
    elif relax:
        raise ModelError("--relax (relax=True) is for a comparison with a model, and none is given")
    options = Options(time_limit=time_limit, workers=workers, executor=executor)
    with executor_source(workers, executor) as source:
        if time_limit is None:
            verify = partial(checking.verify_shared, control=Control(options, source))
            prove = partial(checking.proved_claim, certificate, model, verify)
        else:
            prove = partial(checking.proved_claim_within, time_limit, certificate, model, options)
        return checking.verdict(prove, model)


def _as_asked(model: Model, relax: bool) -> Model:
    if not isinstance(model, Model):
        kind = type(model).__name__
        raise TypeError(f"expected a Model from read, from_arrays, from_pyomo or from_sympy, not {kind}")
    return relaxed(model) if relax else model


def _with_folded_rows(result: Result, model: Model) -> Result:
    """The certificate's duals are the model's, whose objective may have taken in rows of the file."""
    rows, duals, logs, notes = model.folded, result.duals, result.log_duals, result.notes
    if duals is not None:
        duals = unfolded(duals, rows, ONE)
    if logs is not None and result.value is not None:
        logs = unfolded(logs, rows, 1 / result.value)
    elif logs is not None and (names := [row.name for row in rows]):
        logs = {name: dual for name, dual in logs.items() if name not in names}
        notes += (f"the log_duals of {shorten(', '.join(names), 200)} are irrational too, and are left out",)
    return amended(result, duals=duals, log_duals=logs, notes=notes)


def _in_order(program: Program, given: Any) -> Any:
    """A pandas Series that names the objectives is matched by name, and not by position."""
    if not (hasattr(given, "iloc") and given.ndim == 1):
        return given
    labels = dict(program.model.labels)
    wanted, index = [labels.get(term.name, term.name) for term in program.terms], list(given.index)
    if set(wanted).isdisjoint(index):
        return given
    if len(index) != len(wanted) or set(index) != set(wanted):
        raise ModelError(f"the labels {shorten(str(index), 80)} are not the names of the objectives")
    return given.loc[wanted]


def _variable_names(model: Model, given: Sequence[str] | str) -> list[str]:
    """In a text, a comma ends a name unless it is inside one, as in x[1,2].

    A list may have pandas labels, and the variables of Pyomo or sympy.
    """
    if not isinstance(given, str):
        by_label = {label: name for name, label in model.labels}
        named = (getattr(entry, "name", entry) for entry in given)
        return [name if isinstance(name, str) else by_label.get(name, name) for name in named]
    known, pieces, names = {variable.name for variable in model.variables}, given.split(","), []
    while pieces:
        runs = (",".join(pieces[:count]).strip() for count in range(1, len(pieces) + 1))
        names.append(next((run for run in runs if run in known), pieces[0].strip()))
        del pieces[: names[-1].count(",") + 1]
    return names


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
