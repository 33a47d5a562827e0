"""Slips of typing that the LP grammar takes for names, such as `log(x)` and `x,y`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..building.refusals import quoted
from .glued import identifiers
from .refusals import LOGARITHMS, GrammarError, function_advice
from .statements import Reading

FUNCTIONS = (*LOGARITHMS, "sqrt", "exp", "abs", "sin", "cos", "tan", "pow")

_PLAIN_NAME = re.compile(r"[^\W\d][\w.]*")
_CALL = re.compile(r"(\w+)\((.*)\)")
_INDEXED = re.compile(r"[^\W\d][\w.]*+(?:[(\[][0-9_,]++[)\]]|[#,][0-9]++|'++)++")
_LIST_ADVICE = "variables share a bound only under Bounds in an .lmp file, as in x, y >= 3"


class FunctionError(GrammarError):
    """The text calls a function, which says more about it than any other fault of grammar."""


class Slip(NamedTuple):
    name: str
    advice: str
    # Whether the name is used in a way that no variable of a sensible model would be.
    is_clear: bool


def check_names(reading: Reading, names: Iterable[str], *, meant_as_lmp: bool) -> None:
    """Note each likely slip. Refuse a text that is no .lmp only because of clear ones."""
    odd = [name for name in names if not (name.isidentifier() or _PLAIN_NAME.fullmatch(name))]
    slips = list(_slips(odd, reading))
    if meant_as_lmp and len(slips) == len(odd):
        for slip in slips:
            if slip.is_clear:
                cause = f"{slip.advice} (if {quoted(slip.name)} is a name, the format is lp)"
                raise GrammarError(cause, reading.cursor.line_of(slip.name))
    for slip in slips:
        reading.builder.note(
            f"in an .lp file {quoted(slip.name)} is a variable of its own; {slip.advice}",
            kind="names that may be slips",
        )


def _slips(names: list[str], reading: Reading) -> Iterator[Slip]:
    variables = reading.builder.columns
    counts: Counter[str] = Counter()
    rows: list[set[int]] = []
    for name in names:
        stem, _, index = name.partition("(")
        # Large files consist of names like x(12).
        if index[:-1].isdigit() and stem not in variables and stem.lower() not in FUNCTIONS:
            continue
        call = _CALL.fullmatch(name)
        function = call[1] if call and call[1].lower() in FUNCTIONS else None
        parts = identifiers(call[2] if call and call[1] not in variables else name)
        of_variables = bool(parts) and all(part in variables for part in parts)
        is_list = "," in name and not any(bracket in name for bracket in "([")
        if (is_list or "/" in name) and parts and parts[0] in variables:
            of_variables = True
        if not (function or of_variables or not any(map(str.isalnum, name))):
            continue
        counts = counts or Counter(reading.cursor.items)
        once = counts[name] == 1
        if function:
            # A variable that stands for abs(x) is tied to x by rows.
            rows = rows or _rows_of_columns(reading)
            tied = not once and of_variables and bool(rows[variables[name]] & rows[variables[parts[0]]])
            if once or of_variables or (parts and function.lower() in (*LOGARITHMS, "sqrt")):
                yield Slip(
                    name, function_advice(function), bool(parts) and not tied and (once or of_variables)
                )
        elif not of_variables:
            yield Slip(name, f"{quoted(name)} is no unit or operator", once)
        elif not (is_indexed := _INDEXED.fullmatch(name)) or once:
            unrelated = f"{quoted(name)} is unrelated to {quoted(parts[0])}"
            yield Slip(
                name, _LIST_ADVICE if is_list and not is_indexed else unrelated, once and not is_indexed
            )


def _rows_of_columns(reading: Reading) -> list[set[int]]:
    rows: list[set[int]] = [set() for _ in reading.builder.columns]
    for i, row in enumerate(reading.builder.rows):
        for j in row.function.columns:
            rows[j].add(i)
    return rows
