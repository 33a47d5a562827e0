"""exactlmp check."""

from __future__ import annotations

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from time import monotonic

from .. import checker
from ..api import check
from ..arithmetic.numerals import shorten
from ..checking import SNAPPED, read_for
from ..display import printable
from ..model import RELAXED
from ..results import OUT_OF_TIME, Verdict
from ..run.deadline import OutOfTime, call
from ..run.limit import Stage
from . import options
from .output import ANSWERED, LIMIT, REJECTED, print_json, warn

SUMMARY = "verify a certificate, and print the claim that it proves"
EXAMPLE = "exactlmp check shipping.cert.json --model examples/shipping.lmp"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a certificate file, which may be gzipped")
    parser.add_argument("--model", metavar="MODEL", help="also prove that it is about this file's model")
    parser.add_argument("--relax", action="store_true", help="compare it with MODEL without its integrality")
    parser.add_argument("--time-limit", type=_seconds, metavar="S", help="give up after S seconds in all")
    options.add_format(parser)
    options.add_workers(parser)
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    verdict = _judge(arguments) if arguments.time_limit is None else _judge_in_time(arguments)
    for note in verdict.notes:
        warn(f"note: {note}")
    is_late = verdict.reason == OUT_OF_TIME
    if arguments.json:
        print_json(verdict.to_json())
    else:
        print(verdict)
        if verdict and arguments.model is None:
            print("this is about the model inside the certificate; --model compares that with a file")
        elif verdict:
            is_snapped = any(note.startswith(SNAPPED) for note in verdict.notes)
            how = " once it is snapped, not as it is written" if is_snapped else ""
            is_relaxed = any(note.startswith(RELAXED) for note in verdict.notes)
            what = "only the relaxation of the model" if is_relaxed else "the model"
            print(printable(f"the certificate is about {what} in {arguments.model}{how}"))
    return ANSWERED if verdict else LIMIT if is_late else REJECTED


def _seconds(text: str) -> float:
    with suppress(ValueError, OverflowError):
        if (seconds := float(options.number(text) if "/" in text else text)) >= 0:
            return seconds
    raise ArgumentTypeError(f"{shorten(text)!r} is not a number of seconds that is not negative")


def _judge_in_time(arguments: Namespace) -> Verdict:
    """Reading the model and reaching a scheduler count too, so all of it runs under the deadline."""
    started = monotonic()
    deadline = started + arguments.time_limit
    if arguments.started is not None:  # a slow start comes out of the slack, and then out of the limit
        deadline = min(deadline, arguments.started + Stage.PROCESS.ends_after(arguments.time_limit))
    try:
        return call(deadline, _judge, arguments, deadline)
    except OutOfTime:
        return Verdict(verified=False, claim=None, reason=OUT_OF_TIME, seconds=monotonic() - started)


def _judge(arguments: Namespace, deadline: float | None = None) -> Verdict:
    started = monotonic()
    try:
        certificate = checker.load(arguments.certificate)
    except checker.Rejected as rejection:
        return Verdict(verified=False, claim=None, reason=str(rejection), seconds=monotonic() - started)
    model = None if arguments.model is None else read_for(certificate, arguments.model, arguments.format)
    with options.workers(arguments) as workers:
        # This process is killed at the deadline; only those that help it need a limit of their own.
        has_help = workers["workers"] > 1 or "executor" in workers
        left = max(deadline - monotonic(), 0) if deadline is not None and has_help else None
        # A JSON string must not be taken for a path.
        data = certificate if isinstance(certificate, dict) else {}
        return check(data, model=model, relax=arguments.relax, time_limit=left, **workers)
