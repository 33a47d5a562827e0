"""An answer as JSON or CSV, piece by piece, since a large frontier's solutions would not fit in memory."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import repeat
from typing import Any

from ..arithmetic.numerals import decimal_text, fraction_text
from ..display import printable
from ..results import Answer, Frontier, amended, has_solutions, spelled_solutions, variable_names


def json_line(answer: Answer, more: Mapping[str, Any]) -> Iterator[str]:
    """`to_json()` with more keys, and with a frontier's solutions last."""
    if not (isinstance(answer, Frontier) and has_solutions(answer)):
        return iter([json.dumps(answer.to_json() | dict(more)) + "\n"])
    rest = amended(answer, solutions=None).to_json() | dict(more)
    del rest["solutions"]
    return _with_solutions(json.dumps(rest).removesuffix("}"), answer)


def _with_solutions(head: str, frontier: Frontier) -> Iterator[str]:
    keys = list(map(json.dumps, variable_names(frontier)))
    yield f'{head}, "solutions": ['
    for k, members in enumerate(spelled_solutions(frontier, lambda j, x: f'{keys[j]}: "{fraction_text(x)}"')):
        yield (", {" if k else "{") + ", ".join(members) + "}"
    yield "]}\n"


def csv_table(frontier: Frontier) -> Iterator[bytes]:
    """Each vertex beside its solution."""
    names = [objective.name for objective in frontier.objectives]
    solutions: Iterator[list[str]] = repeat([])
    if has_solutions(frontier) and frontier.vertices:
        names += variable_names(frontier)
        solutions = spelled_solutions(frontier, lambda _, x: _decimal(x))
    header = io.StringIO()
    csv.writer(header).writerow(map(_as_text, names))
    # Excel needs the byte-order mark to take a file for UTF-8.
    yield header.getvalue().encode("ascii" if header.getvalue().isascii() else "utf-8-sig")
    for vertex, cells in zip(frontier.vertices or (), solutions):
        yield (",".join([*map(_decimal, vertex), *cells]) + "\r\n").encode()


def _decimal(value: Fraction) -> str:
    """A spreadsheet would take 1/2 for a date."""
    return decimal_text(value, 17) if value else "0"


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    shown = printable(name)
    return f"'{shown}" if shown.lstrip().startswith(("=", "+", "-", "@")) else shown
