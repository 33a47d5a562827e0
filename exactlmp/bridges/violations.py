"""What a point breaks, and the objective's value there. Every comparison is exact, also with a root."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import count

from gmpy2 import mpq

from ..arithmetic.numerals import exact
from ..arithmetic.powers import Power
from ..model import ONE, ZERO, Factor, Model, Row
from ..program import Program
from ..results import Violation

_DIGITS = 20
# More than are ever printed, so that an irrational amount is not taken for an exact decimal.
_CLOSE = 30


def violations_of(limits: Model, x: Sequence[Fraction], tolerance: Fraction) -> list[Violation]:
    """Those of the rows and bounds of `limits`, worst first."""
    return _held_against(limits, x, tolerance).worst_first()


def examined(
    program: Program, limits: Model, x: Sequence[Fraction], tolerance: Fraction
) -> tuple[list[Violation], Power | None]:
    """The same with those of a product's factors, and its value, which is None at a pole."""
    point = _held_against(limits, x, tolerance)
    factors = ((term.name, Factor(term.function, term.exponent)) for term in program.terms)
    value = point.product(program.coefficient, factors)
    return point.worst_first(), value


def _held_against(limits: Model, x: Sequence[Fraction], tolerance: Fraction) -> _Point:
    point = _Point(x, tolerance)
    for variable, entry in zip(limits.variables, x):
        point.compare(variable.name, "bound", entry, variable.lower, variable.upper)
        if variable.integer:
            nearest = Fraction(round(entry))
            point.compare(variable.name, "integrality", entry, nearest, nearest)
    for row in limits.rows:
        point.compare_row(row)
    return point


def _scale(kind: str, limit: Fraction) -> Fraction:
    """What a violation is measured against. Half a unit is as far from whole at a million as at 0."""
    return ONE if kind == "integrality" else max(ONE, abs(limit))


class _Point:
    def __init__(self, x: Sequence[Fraction], tolerance: Fraction) -> None:
        self.found: list[Violation] = []
        self._x, self._tolerance = x, tolerance

    def worst_first(self) -> list[Violation]:
        return sorted(
            self.found, key=lambda v: (v.kind != "denominator", -v.amount / _scale(v.kind, v.limit))
        )

    def compare(
        self, name: str, kind: str, entry: Fraction, lower: Fraction | None, upper: Fraction | None
    ) -> None:
        for side, limit, sign in (("lower", lower, -1), ("upper", upper, 1)):
            if limit is not None and (amount := sign * (entry - limit)) > 0:
                tolerated = amount <= self._tolerance * _scale(kind, limit)
                self.found.append(Violation(name, kind, side, limit, amount, tolerated))

    def compare_row(self, row: Row) -> None:
        function, term = row.function.apart_from_root()
        try:
            rest = function.value(self._x)
        except ZeroDivisionError:
            self._add_pole(row.name)
            return
        if term is None:
            self.compare(row.name, "row", rest, row.lower, row.upper)
        elif root := self.product(term.coefficient, ((row.name, factor) for factor in term.factors)):
            for side, limit, sign in (("lower", row.lower, -1), ("upper", row.upper, 1)):
                if limit is not None and root.times(sign) > Power(mpq(room := sign * (limit - rest))):
                    tolerated = root.times(sign) <= Power(mpq(room + self._tolerance * _scale("row", limit)))
                    amount = _excess(root.times(sign), room)
                    self.found.append(Violation(row.name, "row", side, limit, amount, tolerated))

    def product(self, coefficient: Fraction, factors: Iterable[tuple[str, Factor]]) -> Power | None:
        """A negative base under a root is a violation, and then counts as 0."""
        powers = []
        for name, factor in factors:
            try:
                base: Fraction | None = factor.function.value(self._x)
            except ZeroDivisionError:
                base = None
            if base is not None and factor.exponent.denominator > 1:
                self.compare(name, "factor", base, ZERO, None)
                base = max(base, ZERO)
            if base is None or (not base and factor.exponent < 0):
                self._add_pole(name)
                return None
            powers.append((mpq(base), mpq(factor.exponent)))
        return Power(mpq(coefficient), powers)

    def _add_pole(self, name: str) -> None:
        self.found.append(Violation(name, "denominator", "lower", ZERO, ZERO, False))


def _excess(value: Power, limit: Fraction) -> Fraction:
    """By how much the value is above the limit; a close and positive lower bound if that is irrational."""
    if (rational := value.exact()) is not None:
        return exact(rational) - limit
    enclosures = (map(exact, value.enclose(_DIGITS << k)) for k in count())
    return next(low - limit for low, high in enclosures if (high - low) * 10**_CLOSE < low - limit)
