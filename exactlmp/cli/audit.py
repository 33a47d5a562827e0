"""exactlmp audit."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from fractions import Fraction
from functools import partial
from json import dumps
from threading import Event

from ..errors import ModelError
from ..formats import read
from ..results import Audit, Result, describe, out_of_time
from ..run.limit import work_afterwards
from . import options, running
from .limit import TimeLimit, within_limit
from .output import ANSWERED, BAD_INPUT, LIMIT, REJECTED, warn
from .progress import progress_line
from .saving import require_writable, try_to_write
from .signals import stop_on_signal

SUMMARY = "hold another solver's solution, or a bare value, against the proven optimum"
EXAMPLE = "exactlmp audit examples/shipping.lmp --value 281700.5"

_TOLERANCE = Fraction(1, 10**5)


def _numeral(text: str) -> str:
    """It stays text, since its last zeros may count."""
    options.number(text)
    return text.strip()


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a model file, or - for standard input")
    solution = parser.add_argument(
        "solution",
        metavar="[SOLUTION]",
        help="a solution file of Gurobi, SCIP, HiGHS, CPLEX or CBC, a CSV table, or lines of name and value",
    )
    # With nargs="?", argparse would not find a file that is named after a flag.
    solution.required = False
    parser.add_argument(
        "--value",
        type=_numeral,
        metavar="V",
        help="judge this value; write a negative one as --value=V",
    )
    how = parser.add_mutually_exclusive_group()
    how.add_argument(
        "--tolerance", type=options.number, metavar="T", help="the relative error that passes (1e-5)"
    )
    how.add_argument("--rounded", action="store_true", help="pass V if it is the optimum, rightly rounded")
    parser.add_argument(
        "--nondominated",
        action="store_true",
        help="judge SOLUTION by each objective, and give a better one if there is any",
    )
    running.add_certificate(parser)
    parser.add_argument(
        "--product", action="store_true", help="multiply the objectives of an .lp, .mps or .vlp"
    )
    parser.add_argument("--time-limit", type=float, metavar="S", help="end within about S seconds")
    parser.add_argument(
        "--snap", action="store_true", help="undo floating-point noise in the model's numbers"
    )
    options.add_relax(parser)
    options.add_format(parser)
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    if (arguments.solution is None) == (arguments.value is None):
        raise ModelError("give either a SOLUTION file or --value V (see exactlmp audit --help)")
    if arguments.model == arguments.solution == "-":
        raise ModelError("the model and the solution cannot both come from standard input")
    if (path := running.certificate_path(arguments)) is not None:
        require_writable(path, [arguments.model, arguments.solution])
    return within_limit(arguments, partial(_work, arguments, path), filter(None, [path]))


def _work(arguments: Namespace, path: str | None, limit: TimeLimit) -> int:
    tolerance = _TOLERANCE if arguments.tolerance is None else arguments.tolerance
    limit.draft(lambda: _text(_unjudged(tolerance, arguments.time_limit), None, arguments))
    from ..bridges.auditing import audit
    from ..bridges.points import solution_of

    model = read(arguments.model, format=arguments.format, snap=arguments.snap)
    running.tell_how_it_was_read(model)
    solution = None if arguments.solution is None else solution_of(model, arguments.solution)
    asked = {key: getattr(arguments, key) for key in ("value", "rounded", "nondominated", "product", "relax")}
    stop, failure = Event(), None
    with stop_on_signal(stop), progress_line() as progress, work_afterwards(running.saving_share(path)):
        verdict = audit(
            model, solution, tolerance=tolerance, time_limit=limit.left, progress=progress, stop=stop, **asked
        )
    unsaved = replace(verdict, notes=(*verdict.notes, running.UNWRITTEN))
    limit.draft(lambda: _text(unsaved, None, arguments), _exit_code(verdict))
    if not verdict.optimum.certificate:
        path = None
    if path and (failure := try_to_write(path, partial(running.save_certificate, verdict.optimum, path))):
        path = None
    if arguments.json:
        for note in verdict.notes[len(model.notes) :]:
            warn(f"note: {note}")
        verdict = replace(verdict, notes=(*verdict.notes, *filter(None, [failure])))
    print(_text(verdict, path, arguments, len(model.notes)))
    if failure:
        warn(f"error: {failure}")
    return BAD_INPUT if failure else _exit_code(verdict)


def _exit_code(verdict: Audit) -> int:
    if verdict.passed is None and verdict.optimum.status == "limit":
        return LIMIT
    return ANSWERED if verdict else REJECTED


def _text(verdict: Audit, certificate: str | None, arguments: Namespace, notes_told: int = 0) -> str:
    if not arguments.json:
        return "\n".join([describe(verdict, notes_told), *running.written(certificate)])
    printed = verdict.to_json()
    printed["optimum"]["certificate"] = certificate
    return dumps(printed)


def _unjudged(tolerance: Fraction, seconds: float) -> Audit:
    return Audit(
        passed=None,
        reason="time ran out before anything was proved",
        tolerance=tolerance,
        feasible=None,
        violations=None,
        value=None,
        approx=None,
        gap=None,
        relative_gap=None,
        optimum=out_of_time(Result, "auto", seconds),
    )
