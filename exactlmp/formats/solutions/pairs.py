"""A name and a value on each line: Gurobi, SCIP, MIPLIB and typed files differ only in their first lines."""

from __future__ import annotations

import re
from collections.abc import Set

from ...building.refusals import quoted
from ...errors import ModelError
from .cells import is_number, is_value_heading
from .entries import Lines, Solution, SolutionEntries, claim_of
from .unread import WHAT_IS_READ

_COMMENT_MARKS = ("#", "\\")
_HEADER = re.compile(
    r"(?:(?P<status>solution status:)|# *objective value *=|objective value:|=obj=)\s*(?P<text>.*)", re.I
)
_NO_POINT = ("=infeas=", "no solution available")


def is_a_solvers(lines: Lines) -> bool:
    """Whether it opens as those of SCIP and MIPLIB do. Their columns may be set apart by tabs."""
    first = next((line for _, line in lines if not line.startswith(_COMMENT_MARKS)), "")
    return first in _NO_POINT or bool(_HEADER.fullmatch(first))


def stated_objective(line: str) -> str | None:
    header = _HEADER.fullmatch(line)
    return header["text"] if header and not header["status"] else None


def is_comment(line: str, names: Set[str]) -> bool:
    """A variable may be called `#trucks`, and its line is no comment."""
    if not line.startswith(_COMMENT_MARKS):
        return False
    first_cell, *others = re.split("[\t;|,]", line)
    return not (others and first_cell in names) and split(_without_cost(line), names)[0] not in names


def _without_cost(line: str) -> str:
    """SCIP adds each variable's coefficient in the objective."""
    return line.partition("(obj:")[0].rstrip()


def split(line: str, names: Set[str] = frozenset()) -> tuple[str, str]:
    """`x 1`, `x = 1`, `x: 1`, `x,1` or `x;1`. Names may hold spaces and commas, or end in such a mark."""
    if len(fields := line.rsplit(None, 1)) == 2 and fields[0] in names:
        return fields[0], fields[1]
    *words, value = line.replace("=", " ").split() or [""]
    if words:
        return line[: line.rfind(value)].rstrip().rstrip("=:,;").rstrip(), value
    name, _, value = line.rpartition(";" if ";" in line else ":" if ":" in line else ",")
    return name, value


def add_pair(line: str, entries: SolutionEntries) -> None:
    name, value = split(line, entries.names)
    if name not in entries.names and re.search(",[+-]?[0-9]+$", name) and line == f"{name},{value}":
        raise ModelError(f"the commas in {quoted(line)} are ambiguous; a decimal comma must be a point")
    if not name:
        raise ModelError(f"expected a name and a value, not {quoted(line)}")
    entries.add(name[1:-1] if len(name) > 2 and name[0] == name[-1] == '"' else name, value)


def read(lines: Lines, entries: SolutionEntries) -> Solution:
    objective, claim, has_status, omits_zeros = None, "none", False, False
    for entries.line, line in lines:
        if line == "=infeas=":
            return Solution(claim="infeasible")
        if line == "no solution available":
            return Solution(claim=claim)
        if header := _HEADER.fullmatch(line):
            omits_zeros = line[0] != "#"
            if header["status"]:
                claim, has_status = claim_of(header["text"]), True
            if claim != "none" or "infinity" in header["text"]:
                return Solution(claim=claim)
            if not header["status"]:
                objective = entries.numbers[header["text"]]
        elif not is_comment(line, entries.names) and (entries.values or not _is_heading(line)):
            try:
                add_pair(_without_cost(line), entries)
            except ModelError as error:
                if omits_zeros or 2 * count(lines) > len(lines):
                    raise
                raise ModelError(f"{error.cause}; if this is another layout: {WHAT_IS_READ}") from None
    if has_status and objective is None and not entries.values:
        return Solution(claim=claim)
    if not entries.values and not omits_zeros:
        raise ModelError("the file gives no variable a value")
    return entries.point(objective, omits_zeros=omits_zeros)


def count(lines: Lines) -> int:
    """How many of the lines are pairs."""
    return sum(bool(name) and is_number(value) for name, value in (split(line.strip()) for _, line in lines))


def _is_heading(line: str) -> bool:
    """`name value`, or the rule under that."""
    words = line.split()
    return (len(words) == 2 and is_value_heading(words[1])) or not line.strip("-= \t")
