"""Bounds as files give them: perhaps twice, on a variable that nothing uses, or as 1e20 for infinity."""

from __future__ import annotations

import math
from fractions import Fraction

from ..arithmetic.readable import brief
from ..building.builder import ModelBuilder
from ..building.refusals import quoted
from ..errors import ModelError
from ..model import ZERO
from .integrality import Integrality
from .signatures import Writer

SOLVER_INFINITY = 10**20

# The only floats are the two infinities.
Limit = Fraction | float
# The "lower" side, the "upper" side or both; None is infinite.
Sides = dict[str, Fraction | None]

MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_SIDES = {"<=": ("upper",), ">=": ("lower",), "=": ("lower", "upper")}
# These list a variable that nothing uses among the bounds alone.
_LIST_UNUSED = (Writer.SCIP, Writer.HIGHS, Writer.CPLEX, Writer.LINOPY)


def wrong_infinity() -> ModelError:
    return ModelError("a lower bound cannot be +infinity, nor an upper bound -infinity")


def is_huge(value: Fraction) -> bool:
    return value.numerator.bit_length() > 66 and abs(value) >= SOLVER_INFINITY


def sides_of(sense: str, limit: Limit) -> Sides:
    """What `... sense limit` says about the lower and the upper side."""
    names = _SIDES[sense]
    if not isinstance(limit, float):
        return dict.fromkeys(names, limit)
    if names != ("upper" if limit == math.inf else "lower",):
        raise wrong_infinity()
    return dict.fromkeys(names)


class Bounds:
    """Collects the bounds of the variables, and hands them to the builder at the end."""

    def __init__(self, builder: ModelBuilder, writer: Writer | None, *, solver_infinity: bool) -> None:
        self.has_huge = False
        self.integrality = Integrality(builder, writer)
        self._builder = builder
        self._writer = writer
        self._solver_infinity = solver_infinity
        self._values = {"lower": builder.lower, "upper": builder.upper}
        self._lines: dict[str, dict[int, int]] = {"lower": {}, "upper": {}}
        self._new: dict[int, tuple[int, str]] = {}
        self._remarks: list[tuple[int, str]] = []

    def introduce(self, column: int, line: int, place: str = "among the bounds") -> None:
        """Record that a variable was first met outside the rows and objectives."""
        self._new[column] = (line, place)

    def declare(self, word: str, section: str, line: int) -> None:
        """Record a word under General, Integer or Binary."""
        for name in self.integrality.names_in(word):
            if name not in self._builder.columns:
                self.introduce(self._builder.column(name), line, "in a list of integers")
            column = self._builder.columns[name]
            if section == "binary":
                self.integrality.binary(column, line)
            elif section == "integer" and self._solver_infinity:
                self.integrality.under_integers(column)
            else:
                self.integrality.integer(column)

    def set(self, column: int, sides: Sides, line: int) -> None:
        for side, value in sides.items():
            self._forget(column, side, line)
            self._values[side][column], self._lines[side][column] = value, line

    def set_free(self, column: int, line: int, *, keep_upper: bool) -> None:
        """A later bound narrows a free variable, which is no contradiction."""
        self._forget(column, "lower", line)
        self._builder.lower[column] = None
        if not keep_upper:
            self._forget(column, "upper", line)
            self._builder.upper[column] = None
        elif self._builder.upper.get(column) is not None:
            remark = (
                f"is declared free on line {line}, after an upper bound; the upper bound stays "
                "(CPLEX and HiGHS would drop it)"
            )
            self._remarks.append((column, remark))

    def finite(
        self, lower: Fraction | None, upper: Fraction | None, name: str | None
    ) -> tuple[Fraction | None, Fraction | None]:
        """The sides of a row or a variable, without those that stand for infinity."""
        if not ((lower is not None and is_huge(lower)) or (upper is not None and is_huge(upper))):
            return lower, upper
        self.has_huge = True
        if not self._solver_infinity:
            return lower, upper
        what = "a row" if name is None else quoted(name)
        if lower != upper:
            lower = None if lower is not None and lower <= -SOLVER_INFINITY else lower
            upper = None if upper is not None and upper >= SOLVER_INFINITY else upper
        if kept := next((side for side in (lower, upper) if side is not None and is_huge(side)), None):
            self._builder.note(
                f"the limit {brief(kept)} of {what} is taken as written, although most solvers "
                "take it for infinite",
                kind="huge limits",
            )
        elif self._writer is Writer.GLPK:
            self._builder.note(
                "a limit of 1e20 or more is taken for infinite, although GLPK takes it as written"
            )
        return lower, upper

    def finish(self) -> None:
        builder = self._builder
        names = list(builder.columns)
        for column, remark in self._remarks:
            builder.note(f"{quoted(names[column])} {remark}", kind="bounds that are given twice")
        self.integrality.finish()
        for j in sorted(builder.lower.keys() | builder.upper.keys()):
            if j not in builder.lower and (upper := builder.upper[j]) and upper.numerator < 0:
                builder.note(
                    f"{quoted(names[j])} has a negative upper bound and no lower bound; its lower bound "
                    "stays 0, so the model is infeasible (some solvers would make it -infinity)",
                    kind="negative upper bounds",
                )
            builder.lower[j], builder.upper[j] = self.finite(
                builder.lower.get(j, ZERO), builder.upper.get(j), names[j]
            )
        if self._new:
            self._note_unused(names)

    def _forget(self, column: int, side: str, line: int) -> None:
        if (earlier := self._lines[side].pop(column, None)) is not None:
            remark = f"has its {side} bound given twice, on lines {earlier} and {line}; the last one is used"
            self._remarks.append((column, remark))

    def _note_unused(self, names: list[str]) -> None:
        used = self._builder.used_columns()
        by_lower_case = {names[j].lower(): names[j] for j in sorted(used)}
        for j, (line, place) in self._new.items():
            alike = by_lower_case.get(names[j].lower())
            if j not in used and (alike or self._writer not in _LIST_UNUSED):
                self._builder.note(
                    f"{quoted(names[j])} on line {line} occurs only {place}, in no row or objective"
                    + (f"; is it a slip for {quoted(alike)}?" if alike else ""),
                    kind="variables that only have bounds",
                )
