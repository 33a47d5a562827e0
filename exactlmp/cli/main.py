"""Arguments in, an exit code out, and never a traceback."""

from __future__ import annotations

import argparse
import gc
import json
import re
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib import import_module
from time import monotonic, process_time
from typing import NoReturn

from .. import __version__
from ..errors import ModelError
from .output import (
    ANSWERED,
    HeldBack,
    deliver,
    error_report,
    failure,
    occupy_closed_descriptors,
    warn,
    write_to_standard_error,
)
from .signals import signals_interrupt

# Each is a module with SUMMARY, EXAMPLE, add_arguments(parser) and run(arguments).
COMMANDS = ("solve", "frontier", "select", "project", "check", "audit", "report", "generate")
# Python takes a moment to get to `main`; any more than this was another program's.
_START_SECONDS = 0.3
_MOST_LOAD = 5


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ModelError(f"{message} (see {self.prog} --help)")


def _parser() -> _Parser:
    parser = _Parser(
        prog="exactlmp",
        description="Solve multiplicative and multi-objective programs exactly, with a certificate.",
        epilog="example: exactlmp solve --certify model.lmp. As an AMPL solver: exactlmp STUB -AMPL",
        allow_abbrev=False,
    )
    parser.add_argument("-v", "--version", action="version", version=f"exactlmp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"{__package__}.{name}")
        command = commands.add_parser(
            name,
            help=module.SUMMARY,
            description=module.SUMMARY,
            epilog=f"example:\n  {module.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _arguments(words: list[str]) -> argparse.Namespace:
    """argparse ends a list of models at the first flag, but more may follow."""
    parser = _parser()
    arguments, rest = parser.parse_known_args(words)
    if rest and ("models" not in arguments or any(word.startswith("-") and word != "-" for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        arguments.models += rest
    return arguments


def _with_negatives_attached(argv: Sequence[str]) -> list[str]:
    """argparse would take the value in `--weights -1,2` or `--value -3/2` for an option."""
    words: list[str] = []
    for word in argv:
        if words and words[-1] in ("--weights", "--value") and re.match(r"-[0-9.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def main(argv: Sequence[str] | None = None) -> int:
    words = _with_negatives_attached(sys.argv[1:] if argv is None else argv)
    occupy_closed_descriptors()
    # Output is held back until the exit code is known, so that no fault of the stream can hide a verdict.
    printed = HeldBack()
    with signals_interrupt():
        try:
            with redirect_stdout(printed):
                code = _run(words, owns_process=argv is None)
        except SystemExit:  # --help and --version
            raise SystemExit(deliver(printed.pieces(), ANSWERED)) from None
        except (Exception, KeyboardInterrupt) as error:
            code, message = failure(error)
            warn(f"error: {message}")
            report = json.dumps(error_report(error, message)) + "\n"
            return deliver([report] if "--json" in words else [], code)
        # What a library has left there must not fail at exit.
        write_to_standard_error("")
        if argv is None:
            gc.freeze()  # the process is about to end, and need not search its objects for cycles first
        return deliver(printed.pieces(), code)


def _run(words: list[str], owns_process: bool) -> int:
    # Large models and proofs are millions of small objects with no cycles among them.
    gc.set_threshold(100_000)
    if "-AMPL" in words or words == ["-="]:
        from . import ampl

        return ampl.run(words) if "-AMPL" in words else ampl.list_options()
    began, worked = monotonic(), process_time()
    arguments = _arguments(words)
    # How long the process took to get here is known as processor time, and the load as that of the last step.
    load = min((monotonic() - began) / max(process_time() - worked, 1e-3), _MOST_LOAD)
    arguments.started = began - min(worked, _START_SECONDS) * load if owns_process else None
    return arguments.run(arguments)


def check_main() -> int:
    return main(["check", *sys.argv[1:]])
