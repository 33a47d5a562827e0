"""exactlmp solve."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial

from ..api import solve
from . import options, running

SUMMARY = "find the global optimum of a product, a sum of products or ratios, or a plain LP or MILP"
EXAMPLE = "exactlmp solve --certify examples/shipping.lmp"


def add_arguments(parser: ArgumentParser) -> None:
    running.add_arguments(
        parser,
        "primal, dual, tree, secant, parametric, ascent, barrier, polyblock, cutting-plane, heuristic, "
        "heuristic-wide, local-search, spatial",
        "branch-and-cut, spatial",
        several=True,
    )
    parser.add_argument(
        "--gap", type=options.number, metavar="G", help="the relative gap that is good enough"
    )
    parser.add_argument(
        "--product", action="store_true", help="multiply the objectives of an .lp, .mps or .vlp"
    )
    parser.add_argument(
        "--duals", action="store_true", help="give each row's exact multiplier, or shadow price"
    )


def run(arguments: Namespace) -> int:
    job = partial(solve, gap=arguments.gap, product=arguments.product, duals=arguments.duals)
    if len(arguments.models) > 1:
        from . import table

        return table.run(arguments, job)
    arguments.model = arguments.models[0]
    return running.run(arguments, job)
