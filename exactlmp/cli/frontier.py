"""exactlmp frontier."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from ..api import frontier
from ..exporting import bensolve_paths, require_for_bensolve, save_for_bensolve
from ..results import Frontier
from . import options, running
from .streaming import csv_table

SUMMARY = "find the whole frontier of several objectives: its vertices and facets, or its integer points"
EXAMPLE = "exactlmp frontier --csv plans.csv examples/shipping.lmp"


def add_arguments(parser: ArgumentParser) -> None:
    running.add_arguments(parser, "primal, dual, sweep, simplex, polyblock", "boxes")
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
        "--no-solutions", action="store_true", help="leave the solutions out of the JSON and the CSV"
    )
    parser.add_argument(
        "--csv", metavar="PATH", help="write the vertices or points, and their solutions as decimals"
    )
    parser.add_argument("--bensolve", metavar="STEM", help="write Bensolve's files, such as STEM_img_p.sol")


def run(arguments: Namespace) -> int:
    job = partial(
        frontier, epsilon=arguments.epsilon, points=arguments.points, solutions=not arguments.no_solutions
    )
    files = None if arguments.csv is None else {arguments.csv: csv_table}
    return running.run(arguments, job, files, Frontier, _export(arguments.bensolve))


def _export(stem: str | None) -> running.Export[Frontier] | None:
    if stem is None:
        return None
    return running.Export(bensolve_paths(stem), partial(save_for_bensolve, stem=stem), require_for_bensolve)
