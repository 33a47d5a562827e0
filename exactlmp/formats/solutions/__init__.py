"""Solution files of other solvers. Many formats share the extension .sol, so the content decides."""

from __future__ import annotations

import os
from collections.abc import Set

from ...errors import ModelError
from ..files import plain_text, read_text, source_name
from . import pairs, solvers, tables
from .entries import Solution, SolutionEntries
from .unread import refuse_known_layout

__all__ = ["Solution", "parse_solution", "read_solution"]


def read_solution(path: str | os.PathLike[str], *, names: Set[str] = frozenset()) -> Solution:
    """Read a file of Gurobi, SCIP, HiGHS, CPLEX, CBC, python-mip or MIPLIB, a table, or plain pairs."""
    return parse_solution(read_text(path), source=source_name(path), names=names)


def parse_solution(text: str, *, source: str | None = None, names: Set[str] = frozenset()) -> Solution:
    """`names` are those of the model's variables. They help to tell a table's headings from its data."""
    entries = SolutionEntries(names, source)
    try:
        return _read(plain_text(text), entries)
    except ModelError as error:
        raise ModelError(error.cause, error.line or entries.line, source) from None


def _read(text: str, entries: SolutionEntries) -> Solution:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise ModelError("the file is empty")
    stripped = [(number, line.strip()) for number, line in lines]
    entries.line = lines[0][0]
    if (solution := solvers.read(text, stripped, entries)) is not None:
        return solution
    refuse_known_layout(stripped)
    if not pairs.is_a_solvers(stripped) and (table := tables.find(lines, entries.names)):
        return tables.read(table, entries)
    return pairs.read(stripped, entries)
