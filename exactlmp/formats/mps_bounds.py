"""The lines under BOUNDS in an MPS file, and the limits that they and the right sides hold."""

from __future__ import annotations

import re
from fractions import Fraction

from ..building.builder import ModelBuilder
from ..building.numbers import Numbers
from ..building.refusals import quoted
from ..errors import ModelError
from .bounds import SOLVER_INFINITY, Bounds, wrong_infinity
from .refusals import unsupported_kind

# Where a file spells out "inf", these very objects stand for it.
_PLUS_INFINITY, _MINUS_INFINITY = Fraction(SOLVER_INFINITY), Fraction(-SOLVER_INFINITY)
_BOUNDED_SIDES = {
    "LO": ["lower"],
    "LI": ["lower"],
    "MI": ["lower"],
    "UP": ["upper"],
    "UI": ["upper"],
    "PL": ["upper"],
    "FX": ["lower", "upper"],
}
_UNSUPPORTED = {"SC": "semi-continuous", "SI": "semi-integer"}


def limit(text: str, numbers: Numbers) -> Fraction:
    if text[-1] in "fFyY" and re.fullmatch("[-+]?inf(inity)?", text, re.I):
        return _MINUS_INFINITY if text[0] == "-" else _PLUS_INFINITY
    return numbers[text]


def is_spelled_infinite(value: Fraction | None) -> bool:
    return value is _PLUS_INFINITY or value is _MINUS_INFINITY


class BoundLines:
    def __init__(self, builder: ModelBuilder, bounds: Bounds) -> None:
        self._builder = builder
        self._bounds = bounds
        self._first_set: str | None = None

    def read(self, fields: list[str], line: int) -> None:
        kind = fields[0].upper()
        has_value = kind in ("LO", "UP", "FX", "LI", "UI")
        if not 2 + has_value <= len(fields) <= 4:
            raise ModelError(
                f"a line of BOUNDS holds a type, a set, a column and a value, not {quoted(' '.join(fields))}"
            )
        has_set = len(fields) == 4 or (len(fields) == 3 and not has_value and self._is_set(*fields[1:]))
        name = fields[1 + has_set]
        if kind in _UNSUPPORTED:
            raise unsupported_kind(_UNSUPPORTED[kind], name, line)
        if not has_value and kind not in ("FR", "MI", "PL", "BV"):
            raise ModelError(
                f"the type of a bound is LO, UP, FX, FR, MI, PL, BV, LI or UI, not {quoted(fields[0])}"
            )
        if name not in self._builder.columns and not has_set and name == self._first_set:
            raise ModelError(f"a bound of the set {quoted(name)} needs a column and a value")
        value = limit(fields[-1], self._builder.numbers) if has_value else None
        if has_set and not self._in_first_set(fields[1]):
            return
        if is_spelled_infinite(value) and kind not in (
            ("UP", "UI") if value is _PLUS_INFINITY else ("LO", "LI")
        ):
            raise wrong_infinity()
        if name not in self._builder.columns:
            self._bounds.introduce(self._builder.column(name), line)
        self._apply(kind, self._builder.columns[name], value, line)

    def _apply(self, kind: str, column: int, value: Fraction | None, line: int) -> None:
        if kind == "BV":
            self._bounds.integrality.binary(column, line)
        elif kind == "FR":
            self._bounds.set_free(column, line, keep_upper=False)
        else:
            self._bounds.set(column, dict.fromkeys(_BOUNDED_SIDES[kind], value), line)
        if kind in ("LI", "UI"):
            self._bounds.integrality.integer(column)

    def _is_set(self, first: str, second: str) -> bool:
        """Whether a bound that takes no value has a set and a column, or else a column and a dummy value."""
        columns = self._builder.columns
        if second in columns or first == self._first_set:
            return True
        return first not in columns and not re.fullmatch(r"[-+]?[0-9.]+", second)

    def _in_first_set(self, name: str) -> bool:
        if self._first_set is None:
            self._first_set = name
        if name != self._first_set:
            self._builder.note(f"only the first set of BOUNDS, {quoted(self._first_set)}, is used")
        return name == self._first_set
