"""exactlmp frontier."""

from __future__ import annotations

import csv
import io
from argparse import ArgumentParser, Namespace
from functools import partial

from ..api import frontier
from ..arithmetic.numerals import decimal_text
from ..display import printable
from ..results import Frontier
from . import options, running

SUMMARY = "find the whole frontier of several objectives: its vertices and facets, or its integer points"
EXAMPLE = "exactlmp frontier --csv plans.csv examples/shipping.lmp"


def add_arguments(parser: ArgumentParser) -> None:
    running.add_arguments(parser, "primal, dual, polyblock", "boxes")
    parser.add_argument(
        "--epsilon",
        type=options.epsilon,
        metavar="E",
        help="the error allowed in each objective; also E%% of its range, or E1,E2,...",
    )
    parser.add_argument(
        "--points", type=options.count, metavar="N", help="how many points polyblock generates"
    )
    parser.add_argument(
        "--csv", metavar="PATH", help="write the vertices or points, and their solutions as decimals"
    )


def run(arguments: Namespace) -> int:
    job = partial(frontier, epsilon=arguments.epsilon, points=arguments.points)
    return running.run(arguments, job, None if arguments.csv is None else {arguments.csv: _table}, Frontier)


def _table(result: Frontier) -> bytes:
    """Decimals, because a spreadsheet would take 1/2 for a date."""
    solutions = result.solutions or []
    names = [objective.name for objective in result.objectives] + list(solutions[0] if solutions else ())
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_as_text, names))
    for vertex, solution in zip(result.vertices or (), solutions):
        writer.writerow(decimal_text(value, 17) if value else "0" for value in (*vertex, *solution.values()))
    # Excel needs the byte-order mark to take a file for UTF-8.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    shown = printable(name)
    return f"'{shown}" if shown.lstrip().startswith(("=", "+", "-", "@")) else shown
