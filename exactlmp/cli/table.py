"""`solve` with several models: a line for each, in their order. One that fails does not stop the rest."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from json import dumps
from threading import Event
from typing import Any, NamedTuple

from ..arithmetic.readable import number, outwards, product_of_powers
from ..control import Progress
from ..display import printable
from ..errors import InternalError, ModelError
from ..formats import ModelText
from ..formats.files import source_name
from ..model import Model
from ..results import Result, out_of_time
from ..run import clock
from ..run.alarm import Overdue, until
from ..run.batch import Crashed, run_batch
from ..run.limit import Stage
from . import options, running
from .limit import TimeLimit, within_limit
from .output import ANSWERED, BAD_INPUT, LIMIT, error_report, failure, warn, worst
from .progress import progress_line
from .saving import require_writable, try_to_write
from .signals import stop_on_signal

_UNSOLVED = "the run was stopped before anything was proved about this model"
_LONGEST_STATUS = len("infeasible")


class _Failure(NamedTuple):
    code: int
    report: dict[str, Any]

    @classmethod
    def of(cls, error: BaseException, source: str | None) -> _Failure:
        code, message = failure(error)
        is_placed = isinstance(error, ModelError) and error.source is not None
        return cls(code, error_report(error, message if is_placed else f"{source}: {message}"))


@dataclass(frozen=True)
class _Solver:
    """What a worker needs besides a model's text; it may be on a machine that lacks the file."""

    job: Callable[..., Result]
    snap: bool
    keeps_certificate: bool

    def __call__(
        self, text: ModelText | _Failure, seconds: float | None, stop: Event | None
    ) -> Result | _Failure | None:
        """None if time ran out before anything was proved."""
        started = clock.now()
        if isinstance(text, _Failure):
            return text
        try:
            model = until(started + Stage.PLAN.ends_after(seconds), partial(text.model, self.snap))
            left = None if seconds is None else max(seconds - (clock.now() - started), 0)
            result = self.job(model, time_limit=left, stop=stop)
        except Overdue:
            return None
        except Exception as error:
            return _Failure.of(error, text.source)
        if not result.certificate:
            return None
        kept = result.certificate if self.keeps_certificate else {}
        return replace(result, certificate=kept, notes=(*result.notes, *_snapping(model)))


def _snapping(model: Model) -> list[str]:
    count = len(model.snapped)
    return [f"snapping changed {count:,} of its numbers; the certificate lists them"] if count else []


def run(arguments: Namespace, job: Callable[..., Result]) -> int:
    if arguments.models.count("-") > 1:
        raise ModelError("standard input holds only one model")
    paths = _certificate_paths(arguments)
    return within_limit(arguments, lambda limit: _Table(arguments, paths, limit).run(job), paths)


def _certificate_paths(arguments: Namespace) -> list[str]:
    """One for each model, or none."""
    folder, models = arguments.certificate, arguments.models
    if folder is None and not arguments.certify:
        return []
    if folder is not None and not os.path.isdir(folder):
        raise ModelError("with several models, --certificate must name a folder that exists", source=folder)
    paths = [os.path.join(folder or "", running.certificate_name(model)) for model in models]
    inputs, owners = {os.path.realpath(model): model for model in models}, dict[str, str]()
    for model, path in zip(models, paths):
        if os.path.realpath(other := owners.setdefault(path, model)) != os.path.realpath(model):
            raise ModelError(f"it would be the certificate of both {other} and {model}", source=path)
        if replaced := inputs.get(os.path.realpath(path)):
            raise ModelError(f"cannot write: that would replace {replaced}", source=path)
    require_writable(paths[0], [])
    return paths


class _Table:
    def __init__(self, arguments: Namespace, paths: list[str], limit: TimeLimit) -> None:
        self._arguments, self._names, self._paths, self._limit = arguments, arguments.models, paths, limit
        self._width = max(len(printable(name)) for name in self._names)
        self._unsolved = out_of_time(Result, arguments.method, 0.0, notes=(_UNSOLVED,))
        # Each model's line, with its exit code and what goes to standard error.
        self._lines: dict[int, tuple[str, int, list[str]]] = {}
        self._seconds: dict[int, float] = {}
        self._settled, self._printed = set[int](), 0
        # Those that can be read only once, such as pipes.
        self._kept: dict[int, ModelText] = {}

    def run(self, job: Callable[..., Result]) -> int:
        arguments, count, stop = self._arguments, len(self._names), Event()
        for k in range(count):
            self._enter(k, self._unsolved)
        shared = {key: getattr(arguments, key) for key in ("method", "relax", "pure")}
        solver = _Solver(partial(job, **shared), arguments.snap, bool(self._paths))
        with (
            options.workers(arguments) as workers,
            stop_on_signal(stop),
            progress_line(lambda now: f"{now.seconds:6.1f} s   {now.points} of {count} models") as progress,
        ):
            batch = run_batch(solver, self._text, count, _may_go_on, self._limit.left, stop, **workers)
            for k, outcome, is_last in batch:
                if isinstance(outcome, Crashed):
                    cause = InternalError("the process that worked on it died; it may have run out of memory")
                    outcome = _Failure.of(cause, source_name(self._names[k]))
                if isinstance(outcome, _Failure) or (outcome is not None and self._is_better(k, outcome)):
                    self._enter(k, outcome)
                if is_last:
                    self._settle(k)
                if progress:
                    progress(Progress(self._limit.spent, points=len(self._settled)))
        for k in range(count):
            self._settle(k)
        return worst(code for _, code, _ in self._lines.values())

    def _text(self, k: int) -> ModelText | _Failure:
        name = self._names[k]
        try:
            text = self._kept.get(k) or ModelText.at(name, self._arguments.format)
        except ModelError as error:
            return _Failure.of(error, source_name(name))
        if name == "-" or not os.path.isfile(name):
            self._kept[k] = text
        return text

    def _is_better(self, k: int, result: Result) -> bool:
        """A second try that Ctrl-C has ended may not have come as far as the first."""
        before, self._seconds[k] = self._seconds.get(k, 0), result.seconds
        return result.status != "limit" or result.seconds >= before

    def _enter(self, k: int, outcome: Result | _Failure) -> None:
        name = self._names[k]
        if isinstance(outcome, _Failure):
            code, data, cells = outcome.code, outcome.report, outcome.report["message"]
            warnings = [f"error: {cells}"]
        else:
            path, failed = self._paths[k] if outcome.certificate else None, None
            if path and (failed := try_to_write(path, partial(running.save_certificate, outcome, path))):
                path = None
            code = BAD_INPUT if failed else LIMIT if outcome.status == "limit" else ANSWERED
            notes, cells = [*outcome.notes, *filter(None, [failed])], _value(outcome)
            data = outcome.to_json() | {"certificate": path, "notes": notes}
            told = () if outcome is self._unsolved else outcome.notes
            warnings = [f"note: {name}: {note}" for note in told] + [f"error: {failed}"] * bool(failed)
        text = f"{printable(name):{self._width}}  {data['status']:{_LONGEST_STATUS}}  {printable(cells)}"
        line = dumps({"model": name} | data) if self._arguments.json else text.rstrip()
        self._lines[k] = line, code, warnings
        self._limit.draft(lambda: line, code, k)

    def _settle(self, k: int) -> None:
        self._settled.add(k)
        while self._printed in self._settled:
            line, code, warnings = self._lines[self._printed]
            self._limit.publish(line, self._printed)
            for warning in warnings:
                warn(warning)
            self._lines[self._printed] = "", code, []
            self._printed += 1


def _may_go_on(outcome: Result | _Failure | None) -> bool:
    return outcome is None or (isinstance(outcome, Result) and outcome.status == "limit")


def _value(result: Result) -> str:
    if result.status in ("infeasible", "unbounded"):
        return ""
    if result.status == "optimal" and result.value is not None:
        return number(result.value)
    if result.status == "optimal" and result.powers is not None:
        return product_of_powers(result.powers, result.upper if result.sense == "min" else result.lower)
    if result.lower is None and result.upper is None:
        return "no bounds"
    return "between {} and {}".format(*outwards(result.lower, result.upper))
