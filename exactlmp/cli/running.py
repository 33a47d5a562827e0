"""What solve, frontier, select and project share: read, run, write the certificate, print."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, fields
from functools import partial
from json import dumps
from pathlib import Path
from threading import Event
from typing import Any, Generic, TypeVar

from .. import checker
from ..arithmetic.readable import brief
from ..display import printable
from ..errors import ModelError
from ..formats import read, write_atomically
from ..formats.atomic import standard_stream
from ..model import Model, relaxed
from ..results import Answer, Result, amended, describe, out_of_time
from ..run.limit import work_afterwards
from . import options
from .limit import TimeLimit, within_limit
from .output import ANSWERED, BAD_INPUT, LIMIT, print_pieces, warn
from .progress import progress_line
from .saving import require_writable, try_to_write
from .signals import stop_on_signal
from .streaming import json_line

A = TypeVar("A", bound=Answer)

UNWRITTEN = "time ran out before all was written, so solutions or files that were asked for may be missing"
_MOST_SNAPS_SHOWN = 20
# Writing an answer out once takes about this share of the time to check it.
_WRITING = 0.4


@dataclass(frozen=True)
class Export(Generic[A]):
    """Files in another tool's format. `save` may write more than `paths`, and may add notes to the answer."""

    paths: list[str]
    save: Callable[[A, Model], A]
    # Refuses a model that the files cannot describe.
    require: Callable[[Model], None] = lambda model: None


def add_arguments(
    parser: ArgumentParser, methods: str, integer_methods: str | None, several: bool = False
) -> None:
    what = "a model file, or - for standard input"
    if several:
        parser.add_argument("models", metavar="MODEL", nargs="+", help=f"{what}; several give a line each")
    else:
        parser.add_argument("model", metavar="MODEL", help=what)
    parser.add_argument(
        "--method",
        default="auto",
        metavar="M",
        help=f"auto (the default), {methods}"
        + (f"; with integer variables, {integer_methods}" if integer_methods else ""),
    )
    add_certificate(parser)
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="end within about S seconds, with proven bounds"
    )
    parser.add_argument("--pure", action="store_true", help="use no floating point at all (slower)")
    parser.add_argument(
        "--snap", action="store_true", help="undo floating-point noise in the model's numbers"
    )
    options.add_relax(parser)
    options.add_format(parser)
    options.add_workers(parser)
    options.add_json(parser)


def add_certificate(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--certify", action="store_true", help="write MODEL's stem + .cert.json in this folder"
    )
    parser.add_argument("--certificate", metavar="PATH", help="write the certificate here; .gz compresses it")


def run(
    arguments: Namespace,
    job: Callable[..., A],
    files: Mapping[str, Callable[[A], Iterable[bytes]]] | None = None,
    kind: type[Answer] = Result,
    export: Export[A] | None = None,
) -> int:
    """`job` is a function of the API that still needs the model and the shared options, and gives a `kind`.

    `files` are further paths to write, each with the function that gives its content.
    """
    path, files = certificate_path(arguments), files or {}
    if path is not None:
        require_writable(path, [arguments.model])
    others = [*files, *(export.paths if export else ())]
    for k, other in enumerate(others):
        require_writable(other, [arguments.model, path, *others[:k]])
    work = partial(_work, arguments, job, path, files, kind, export)
    return within_limit(arguments, work, filter(None, [path, *others]))


def _work(
    arguments: Namespace,
    job: Callable[..., A],
    path: str | None,
    files: Mapping[str, Callable[[A], Iterable[bytes]]],
    kind: type[Answer],
    export: Export[A] | None,
    limit: TimeLimit,
) -> int:
    limit.draft(lambda: _draft(out_of_time(kind, arguments.method, arguments.time_limit), None, arguments))
    needs_objective, stop = getattr(arguments, "onto", None) is None, Event()
    model = read(
        arguments.model, format=arguments.format, snap=arguments.snap, needs_objective=needs_objective
    )
    tell_how_it_was_read(model)
    if export:
        export.require(relaxed(model) if arguments.relax else model)
    shared = {key: getattr(arguments, key) for key in ("method", "relax", "pure")}
    with ExitStack() as cluster:
        workers = cluster.enter_context(options.workers(arguments))
        with stop_on_signal(stop):
            writing = _WRITING * (arguments.json + len(files) + bool(export)) + saving_share(path)
            with cluster, progress_line() as progress, work_afterwards(writing):
                answer = job(model, progress=progress, stop=stop, time_limit=limit.left, **shared, **workers)
            if not answer.certificate:
                path, files = None, {}
            failures = []
            limit.draft(lambda: _draft(_cut_short(answer), None, arguments))
            if path is not None:
                if failure := try_to_write(path, partial(save_certificate, answer, path)):
                    failures, path = [failure], None
                limit.draft(lambda: _draft(_cut_short(answer), path, arguments))
            for other, content in files.items():
                if failure := try_to_write(other, partial(_save, answer, other, content)):
                    failures.append(failure)
            saved: list[A] = []
            if export and (
                failure := try_to_write(export.paths[0], lambda: saved.append(export.save(answer, model)))
            ):
                failures.append(failure)
            _print(saved[0] if saved else answer, path, len(model.notes), failures, arguments.json)
    return BAD_INPUT if failures else LIMIT if answer.status == "limit" else ANSWERED


def saving_share(path: str | None) -> float:
    """The time to write a certificate and read it back, as a share of the time to check it."""
    return 0 if path is None else 2 * _WRITING if path.endswith(".gz") else _WRITING


def _cut_short(answer: Answer) -> Answer:
    """Without a frontier's solutions, which are most of its output."""
    short: dict[str, Any] = {"solutions": None} if any(f.name == "solutions" for f in fields(answer)) else {}
    return amended(answer, notes=(*answer.notes, UNWRITTEN), **short)


def _draft(answer: Answer, certificate: str | None, arguments: Namespace) -> str:
    if arguments.json:
        return dumps(answer.to_json() | {"certificate": certificate})
    return "\n".join([describe(answer), *written(certificate)])


def written(certificate: str | None) -> list[str]:
    return [] if certificate is None else [printable(f"certificate written to {certificate}, and verified")]


def _save(answer: A, path: str, content: Callable[[A], Iterable[bytes]]) -> None:
    write_atomically(path, content(answer))


def save_certificate(answer: Answer, path: str) -> None:
    answer.save_certificate(path)
    if not Path(path).is_file() or standard_stream(path) is not None:
        return
    # The checker has verified this very object, so an equal one needs no second pass.
    try:
        if checker.load(path) != answer.certificate:
            raise OSError("the file does not hold the certificate that was verified")
    except checker.Rejected as rejection:
        raise OSError(f"the file cannot be read back: {rejection}") from None


def _print(answer: Answer, certificate: str | None, notes_told: int, failures: list[str], json: bool) -> None:
    if json:
        print_pieces(json_line(answer, {"certificate": certificate, "notes": [*answer.notes, *failures]}))
        for note in answer.notes[notes_told:]:
            warn(f"note: {note}")
    else:
        print(describe(answer, skipped_notes=notes_told), *written(certificate), sep="\n")
    for failure in failures:
        warn(f"error: {failure}")


def tell_how_it_was_read(model: Model) -> None:
    for note in model.notes:
        warn(f"note: {note}")
    for snap in model.snapped[:_MOST_SNAPS_SHOWN]:
        warn(f"snapped {snap.place}: {brief(snap.written, 20)} to {brief(snap.used)}")
    if len(model.snapped) > _MOST_SNAPS_SHOWN:
        warn(f"snapped {len(model.snapped) - _MOST_SNAPS_SHOWN} more numbers; the certificate lists them all")


def certificate_path(arguments: Namespace) -> str | None:
    if arguments.certificate is not None or not arguments.certify:
        return arguments.certificate
    return certificate_name(arguments.model)


def certificate_name(model: str) -> str:
    if model == "-":
        raise ModelError("a model on standard input has no name; say where to write with --certificate PATH")
    return f"{Path(model.removesuffix('.gz')).stem}.cert.json"
