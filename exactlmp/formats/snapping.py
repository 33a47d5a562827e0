"""Undo floating-point noise: 4.4499999999999993 becomes 4.45, and 0.3333333333333333 becomes 1/3."""

from __future__ import annotations

from dataclasses import replace
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import cache

from ..building.refusals import quoted
from ..model import ZERO, Cone, Factor, Function, Model, Objective, Product, Row, Snap, Variable

SHORT_DIGITS = 12
MAX_DENOMINATOR = 10**6
MAX_CHANGE = Fraction(1, 10**12)
# The longer a candidate, the closer it must be: an arbitrary number passes about once in a thousand.
COINCIDENCE = Fraction(1, 1000)
# What is left of terms that cancel, beside the largest coefficient of a quadratic.
CANCELLATION = Fraction(1, 10**15)


def simpler(value: Fraction) -> Fraction:
    """The short decimal or small fraction of which the value is a noisy copy, or else the value."""
    if not _is_long(value):
        return value
    decimals = ((_rounded(value, digits), 10**digits) for digits in range(9, SHORT_DIGITS + 1))
    fraction = value.limit_denominator(MAX_DENOMINATOR)
    candidates = (*decimals, (fraction, abs(fraction.numerator) * fraction.denominator or 1))
    close = [c for c, length in candidates if abs(c / value - 1) <= min(MAX_CHANGE, COINCIDENCE / length)]
    return min(close, key=lambda candidate: abs(candidate - value), default=value)


def snapped(model: Model) -> Model:
    """The model with every number made simpler where it can be, and a record of each change."""
    snapper = _Snapper(model)
    objectives = tuple(snapper.objective(o, position) for position, o in enumerate(model.objectives, 1))
    rows = tuple(map(snapper.row, model.rows))
    variables = tuple(map(snapper.variable, model.variables))
    cone = snapper.cone(model.cone) if model.cone else None
    changes = (*model.snapped, *snapper.changes)
    return replace(model, objectives=objectives, rows=rows, variables=variables, cone=cone, snapped=changes)


def _is_long(value: Fraction) -> bool:
    return value.denominator > MAX_DENOMINATOR and _rounded(value, SHORT_DIGITS) != value


def _rounded(value: Fraction, digits: int) -> Fraction:
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return Fraction(context.divide(Decimal(value.numerator), Decimal(value.denominator)))


class _Snapper:
    def __init__(self, model: Model) -> None:
        self.changes: list[Snap] = []
        self._names = [quoted(variable.name) for variable in model.variables]
        self._simpler = cache(simpler)

    def objective(self, objective: Objective, position: int) -> Objective:
        place = f"objective {position if objective.name is None else quoted(objective.name)}"
        coefficient, factors = self._product(Product(objective.coefficient, objective.factors), place)
        return replace(objective, factors=factors, coefficient=coefficient)

    def _product(self, product: Product, place: str) -> Product:
        factors = []
        for number, factor in enumerate(product.factors, 1):
            where = f"factor {number} of {place}" if len(product.factors) > 1 else place
            function = self._function(factor.function, where)
            factors.append(Factor(function, self._number(factor.exponent, f"exponent of {where}")))
        return Product(self._number(product.coefficient, f"coefficient of {place}"), tuple(factors))

    def row(self, row: Row) -> Row:
        place = f"row {quoted(row.name)}"
        return Row(row.name, self._function(row.function, place), *self._sides(row, place), row.line)

    def variable(self, variable: Variable) -> Variable:
        return Variable(variable.name, *self._sides(variable, quoted(variable.name)), variable.integer)

    def cone(self, cone: Cone) -> Cone:
        vectors = (
            tuple(self._number(entry, f"vector {number} of the cone") for entry in vector)
            for number, vector in enumerate(cone.vectors, 1)
        )
        return replace(cone, vectors=tuple(vectors))

    def _sides(self, bounded: Row | Variable, place: str) -> tuple[Fraction | None, Fraction | None]:
        lower, upper = bounded.lower, bounded.upper
        return (
            lower and self._number(lower, f"lower bound of {place}"),
            upper and self._number(upper, f"upper bound of {place}"),
        )

    def _function(self, function: Function, place: str) -> Function:
        names = self._names
        floor = CANCELLATION * max((abs(c) for _, _, c in function.quadratic), default=ZERO)
        return Function.of(
            {j: self._number(c, f"{names[j]} in {place}", floor) for j, c in function.linear},
            self._number(function.constant, f"constant of {place}"),
            {
                (i, j): self._number(c, f"{names[i]} * {names[j]} in {place}", floor)
                for i, j, c in function.quadratic
            },
            (self._product(term, f"product {k} in {place}") for k, term in enumerate(function.nonlinear, 1)),
        )

    def _number(self, value: Fraction, place: str, floor: Fraction = ZERO) -> Fraction:
        if value.denominator <= MAX_DENOMINATOR:
            return value
        used = ZERO if abs(value) < floor and _is_long(value) else self._simpler(value)
        if used != value:
            self.changes.append(Snap(place, value, used))
        return used
