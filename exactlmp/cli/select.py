"""exactlmp select."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from fractions import Fraction
from functools import partial

from ..api import select
from . import options, running

SUMMARY = "find the nondominated point with the greatest weighted sum"
EXAMPLE = "exactlmp select --weights=-1,-2 examples/shipping.lmp"


def _weights(text: str) -> list[Fraction]:
    return [options.number(part) for part in text.split(",")]


def add_arguments(parser: ArgumentParser) -> None:
    running.add_arguments(parser, "enumerate, primal, dual, slice", "boxes")
    parser.add_argument(
        "--weights",
        type=_weights,
        required=True,
        metavar="W1,W2,...",
        help="one for each objective, of any sign",
    )
    parser.add_argument(
        "--epsilon",
        type=options.epsilon,
        metavar="E",
        help="the error allowed in a convex or mixed-integer model; also E%% or E1,E2,...",
    )


def run(arguments: Namespace) -> int:
    return running.run(arguments, partial(select, weights=arguments.weights, epsilon=arguments.epsilon))
