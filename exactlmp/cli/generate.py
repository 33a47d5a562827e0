"""exactlmp generate."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from ..errors import ModelError
from ..families import FAMILIES, with_objectives
from ..formats import lmp_text, read, write_atomically
from ..model import Model
from . import options
from .output import ANSWERED
from .saving import require_writable, try_to_write

SUMMARY = "write a random model of a known family as .lmp"
EXAMPLE = "exactlmp generate shao-ehrgott --factors 4 --rows 100 --columns 60 --seed 1 -o random.lmp"

_MOST_ENTRIES = 20_000_000
_FROM_A_BASE = "more-objectives"


def add_arguments(parser: ArgumentParser) -> None:
    names = [*FAMILIES, _FROM_A_BASE]
    parser.add_argument("family", metavar="FAMILY", choices=names, help=", ".join(names))
    parser.add_argument(
        "-p", "--factors", type=options.count, default=3, help="factors, objectives or terms (3)"
    )
    parser.add_argument(
        "-m", "--rows", type=options.count, default=20, help="rows, goods, sources, hours, weeks or days (20)"
    )
    parser.add_argument(
        "-n", "--columns", type=options.count, default=30, help="columns, sinks, shops or assets (30)"
    )
    parser.add_argument("--seed", type=int, default=0, help="the same seed gives the same model (0)")
    parser.add_argument("--base", metavar="MODEL", help=f"the file that {_FROM_A_BASE} adds to")
    parser.add_argument("-o", "--output", metavar="PATH", help="write here, not to standard output")


def run(arguments: Namespace) -> int:
    path = arguments.output
    if (arguments.family == _FROM_A_BASE) != (arguments.base is not None):
        raise ModelError(f"--base MODEL and the family {_FROM_A_BASE} go together")
    if path is not None:
        require_writable(path, [arguments.base])
    text = lmp_text(_model(arguments))
    if path is None:
        sys.stdout.write(text)
    elif failure := try_to_write(path, lambda: write_atomically(path, text.encode())):
        raise ModelError(failure)
    return ANSWERED


def _model(arguments: Namespace) -> Model:
    family, factors, rows, columns = arguments.family, arguments.factors, arguments.rows, arguments.columns
    if family == _FROM_A_BASE:
        base = read(arguments.base)
        _require_few(factors * len(base.variables))
        return with_objectives(base, factors, arguments.seed)
    if (family == "liu-ehrgott-convex" and factors * columns**3 > 100 * _MOST_ENTRIES) or (
        family == "sum-of-products" and factors * columns**2 > _MOST_ENTRIES
    ):
        raise ModelError("so many columns are past the limit for dense quadratics")
    if family in ("portfolio", "risk-return", "sharpe-ratio") and rows * columns**2 > 100 * _MOST_ENTRIES:
        raise ModelError("so many assets and days are past the limit for a covariance")
    cells = max(rows, factors) * max(columns, factors)
    entries = {
        "transportation": factors * cells,
        "dispatch": 50 * rows,
        "supply-chain": 20 * rows * (columns + 6),
        "flows": 3 * (factors + 2) * rows * columns,
        **dict.fromkeys(("portfolio", "risk-return", "sharpe-ratio"), columns * max(rows, columns)),
    }
    _require_few(entries.get(family, cells))
    return FAMILIES[family](factors, rows, columns, arguments.seed)


def _require_few(entries: int) -> None:
    if entries > _MOST_ENTRIES:
        raise ModelError(f"the model would be past the limit of {_MOST_ENTRIES:,} coefficients")
