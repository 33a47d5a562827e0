"""exactlmp generate."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ..errors import ModelError
from ..families import FAMILIES
from ..formats import lmp_text, write_atomically
from . import options
from .output import ANSWERED
from .saving import require_writable, try_to_write

SUMMARY = "write a random model of a known family as .lmp"
EXAMPLE = "exactlmp generate shao-ehrgott --factors 4 --rows 100 --columns 60 --seed 1 -o random.lmp"

_MOST_ENTRIES = 20_000_000


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("family", metavar="FAMILY", choices=FAMILIES, help=", ".join(FAMILIES))
    parser.add_argument(
        "-p", "--factors", type=options.count, default=3, help="factors, objectives or terms (3)"
    )
    parser.add_argument("-m", "--rows", type=options.count, default=20, help="rows, goods or sources (20)")
    parser.add_argument("-n", "--columns", type=options.count, default=30, help="columns or sinks (30)")
    parser.add_argument("--seed", type=int, default=0, help="the same seed gives the same model (0)")
    parser.add_argument("-o", "--output", metavar="PATH", help="write here, not to standard output")


def run(arguments: Namespace) -> int:
    factors, rows, columns, path = arguments.factors, arguments.rows, arguments.columns, arguments.output
    if (
        max(rows, factors) * max(columns, factors) * (factors if arguments.family == "transportation" else 1)
        > _MOST_ENTRIES
    ):
        raise ModelError(f"the model would be past the limit of {_MOST_ENTRIES:,} coefficients")
    if arguments.family == "liu-ehrgott-convex" and factors * columns**3 > 100 * _MOST_ENTRIES:
        raise ModelError("so many columns are past the limit for dense quadratics")
    if arguments.family == "sum-of-products" and factors * columns**2 > _MOST_ENTRIES:
        raise ModelError("so many columns are past the limit for dense quadratics")
    if path is not None:
        require_writable(path, [])
    text = lmp_text(FAMILIES[arguments.family](factors, rows, columns, arguments.seed))
    if path is None:
        sys.stdout.write(text)
    elif failure := try_to_write(path, lambda: write_atomically(path, text.encode())):
        raise ModelError(failure)
    return ANSWERED
