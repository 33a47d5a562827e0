"""What solve, frontier and select share: read, run, write the certificate, print."""

from __future__ import annotations

import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, current_thread, main_thread
from typing import TypeVar

from .. import checker
from ..describe import describe, printable
from ..errors import InternalError, ModelError
from ..formats import read
from ..model import Model
from ..numerals import decimal_text, fraction_text, shorten
from ..results import Answer
from . import options
from .output import ANSWERED, LIMIT, print_json, require_writable, warn, write
from .progress import progress_line

A = TypeVar("A", bound=Answer)

_MOST_SNAPS_SHOWN = 20


def add_arguments(parser: ArgumentParser, methods: str) -> None:
    parser.add_argument("model", metavar="MODEL", help="a model file, or - for standard input")
    parser.add_argument("--method", default="auto", metavar="M", help=f"auto (the default), {methods}")
    parser.add_argument(
        "--certify", action="store_true", help="write MODEL's stem + .cert.json in this folder"
    )
    parser.add_argument("--certificate", metavar="PATH", help="write the certificate here; .gz compresses it")
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="stop after S seconds, with proven bounds"
    )
    parser.add_argument("--pure", action="store_true", help="use no floating point at all (slower)")
    parser.add_argument(
        "--snap", action="store_true", help="undo floating-point noise in the model's numbers"
    )
    options.add_format(parser)
    options.add_workers(parser)
    options.add_json(parser)


def run(arguments: Namespace, job: Callable[..., A], also: Callable[[A], None] | None = None) -> int:
    """`job` is a function of the API that still needs the model and the shared options."""
    path = certificate_path(arguments)
    if path is not None:
        require_writable(path, [arguments.model])
    with _stop_on_interrupt() as stop:
        model = read(arguments.model, format=arguments.format, snap=arguments.snap)
        tell_how_it_was_read(model)
        with options.workers(arguments) as workers, progress_line() as progress:
            shared = {"method": arguments.method, "time_limit": arguments.time_limit, "pure": arguments.pure}
            answer = job(model, progress=progress, stop=stop, **shared, **workers)
        if path is not None:
            write(path, lambda: answer.save_certificate(path))
            # The checker has verified this very object, so an equal one needs no second pass.
            if Path(path).is_file() and checker.load(path) != answer.certificate:
                raise InternalError(f"{path} does not hold the certificate that was verified")
        if also is not None:
            also(answer)
    if arguments.json:
        print_json(answer.to_json() | {"certificate": path})
        for note in answer.notes[len(model.notes) :]:
            warn(f"note: {note}")
    else:
        print(describe(answer, skipped_notes=len(model.notes)))
        if path is not None:
            print(printable(f"certificate written to {path}, and verified"))
    return LIMIT if answer.status == "limit" else ANSWERED


def tell_how_it_was_read(model: Model) -> None:
    for note in model.notes:
        warn(f"note: {note}")
    for snap in model.snapped[:_MOST_SNAPS_SHOWN]:
        warn(f"snapped {snap.place}: {decimal_text(snap.written, 20)} to {shorten(fraction_text(snap.used))}")
    if len(model.snapped) > _MOST_SNAPS_SHOWN:
        warn(f"snapped {len(model.snapped) - _MOST_SNAPS_SHOWN} more numbers; the certificate lists them all")


def certificate_path(arguments: Namespace) -> str | None:
    if arguments.certificate is not None or not arguments.certify:
        return arguments.certificate
    if arguments.model == "-":
        raise ModelError("a model on standard input has no name; say where to write with --certificate PATH")
    return f"{Path(arguments.model.removesuffix('.gz')).stem}.cert.json"


@contextmanager
def _stop_on_interrupt() -> Iterator[Event]:
    """The first Ctrl-C ends the search in good order; a second one ends the program."""
    stop = Event()

    def interrupted(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    if current_thread() is not main_thread():
        yield stop
        return
    previous = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)
