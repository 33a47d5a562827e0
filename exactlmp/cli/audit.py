"""exactlmp audit."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from threading import Event

from ..errors import ModelError
from ..formats import read
from ..results import describe
from . import options
from .output import ANSWERED, LIMIT, REJECTED, print_json, warn
from .progress import progress_line
from .running import tell_how_it_was_read
from .signals import stop_on_signal

SUMMARY = "hold another solver's solution, or a bare value, against the proven optimum"
EXAMPLE = "exactlmp audit examples/shipping.lmp --value 281700.5"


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
        type=options.number,
        metavar="V",
        help="judge this value; write a negative one as --value=V",
    )
    parser.add_argument(
        "--tolerance", type=options.number, metavar="T", help="the relative error that passes (1e-5)"
    )
    parser.add_argument(
        "--product", action="store_true", help="multiply the objectives of an .lp, .mps or .vlp"
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="seek the optimum for at most S seconds"
    )
    parser.add_argument(
        "--snap", action="store_true", help="undo floating-point noise in the model's numbers"
    )
    options.add_relax(parser)
    options.add_format(parser)
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    from ..bridges.auditing import audit
    from ..bridges.points import solution_of

    if (arguments.solution is None) == (arguments.value is None):
        raise ModelError("give either a SOLUTION file or --value V (see exactlmp audit --help)")
    if arguments.model == arguments.solution == "-":
        raise ModelError("the model and the solution cannot both come from standard input")
    model = read(arguments.model, format=arguments.format, snap=arguments.snap)
    tell_how_it_was_read(model)
    tolerance = {} if arguments.tolerance is None else {"tolerance": arguments.tolerance}
    solution = None if arguments.solution is None else solution_of(model, arguments.solution)
    stop = Event()
    with stop_on_signal(stop), progress_line() as progress:
        verdict = audit(
            model,
            solution,
            value=arguments.value,
            product=arguments.product,
            relax=arguments.relax,
            time_limit=arguments.time_limit,
            progress=progress,
            stop=stop,
            **tolerance,
        )
    if arguments.json:
        print_json(verdict.to_json())
        for note in verdict.notes[len(model.notes) :]:
            warn(f"note: {note}")
    else:
        print(describe(verdict, skipped_notes=len(model.notes)))
    if verdict.passed is None and verdict.optimum.status == "limit":
        return LIMIT
    return ANSWERED if verdict else REJECTED
