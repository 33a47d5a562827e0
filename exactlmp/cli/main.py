"""Arguments in, an exit code out, and never a traceback."""

from __future__ import annotations

import argparse
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from .. import __version__
from ..errors import InternalError, MissingPackageError, ModelError
from .output import BAD_INPUT, INTERNAL_FAULT, LIMIT, print_json, warn

# Each is a module with SUMMARY, EXAMPLE, add_arguments(parser) and run(arguments).
COMMANDS = ("solve", "frontier", "select", "check", "audit", "report", "generate")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ModelError(f"{message} (see {self.prog} --help)")


def _parser() -> _Parser:
    parser = _Parser(
        prog="exactlmp",
        description="Solve multiplicative and multi-objective programs exactly, with a certificate.",
        epilog="example: exactlmp solve --certify model.lmp",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"exactlmp {__version__}")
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
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")

    def fail(code: int, message: str, line: int | None = None) -> int:
        if "--json" in words:
            print_json({"status": "error", "message": message, "line": line})
        warn(f"error: {message}")
        return code

    if "-AMPL" in words:
        # Pyomo runs a solver that it does not know as a program of that name.
        return fail(BAD_INPUT, 'for SolverFactory("exactlmp"), add the line `import exactlmp` to your script')
    # Large models and proofs are millions of small objects with no cycles among them.
    gc.set_threshold(100_000)
    try:
        arguments = _parser().parse_args(words)
        code: int = arguments.run(arguments)
        sys.stdout.flush()
    except ModelError as error:
        return fail(BAD_INPUT, str(error), error.line)
    except MissingPackageError as error:
        return fail(BAD_INPUT, str(error))
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return fail(BAD_INPUT, f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        return fail(LIMIT, "interrupted before anything was proved")
    except MemoryError:
        return fail(INTERNAL_FAULT, "out of memory")
    except Exception as error:
        cause = error if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
        return fail(INTERNAL_FAULT, f"internal fault, please report it with the model: {cause}")
    return code


def check_main() -> int:
    return main(["check", *sys.argv[1:]])
