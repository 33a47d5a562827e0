"""A model from the expression trees of another library, with no arithmetic in floating point."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from numbers import Rational, Real

from ..errors import ModelError
from ..formats.algebra import Algebra, Product, Sum
from ..formats.domains import least_affine_value, with_domains
from ..formats.draft import Numbers
from ..formats.factoring import factored
from ..formats.snapping import simpler, snapped
from ..model import ONE, ZERO, Factor, Function, Model, Objective, Row, Sense, Variable
from ..numerals import exact, shorten


def number(value: object) -> Fraction:
    try:
        return exact(value)
    except ValueError as error:
        raise ModelError(str(error)) from None


def exponent(value: object) -> Fraction:
    """Nobody means the exponent 0.3333333333333333, so a float next to a small fraction is that fraction."""
    is_float = isinstance(value, Real) and not isinstance(value, Rational)
    return simpler(number(value)) if is_float else number(value)


def senses(given: object, count: int) -> list[Sense]:
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given] * count
    if len(listed) != count:
        raise ModelError(f"there are {count} objectives, but {len(listed)} senses")
    for sense in listed:
        if not isinstance(sense, str) or sense not in ("min", "max"):
            raise ModelError(f"a sense is 'min' or 'max', not {shorten(repr(sense))}")
    return ["min" if sense == "min" else "max" for sense in listed]


@contextmanager
def within(place: str) -> Iterator[None]:
    """Say in which part of the caller's model a refusal arose."""
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{place}: {error.cause}") from None
    except ZeroDivisionError:
        raise ModelError(f"{place}: division by zero") from None
    except RecursionError:
        raise ModelError(f"{place}: the expression is nested too deeply") from None


class Builder:
    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.rows: list[Row] = []
        self._numbers = Numbers()
        self._algebra = Algebra(self._numbers)

    def variable(self, variable: Variable) -> Product:
        self.variables.append(variable)
        return Product.of(Function(((len(self.variables) - 1, ONE),)))

    def sum(self, terms: Iterable[Product]) -> Product:
        nonzero = [term for term in terms if term.coefficient]
        if len(nonzero) == 1:
            return nonzero[0]
        total = Sum(self._numbers)
        for term in nonzero:
            self._algebra.admit(term)
            total.add(term)
        function = total.function()
        return Product.of(function) if function.degree else Product(function.constant)

    def times(self, parts: Iterable[Product]) -> Product:
        coefficient, factors = ONE, list[Factor]()
        for part in parts:
            coefficient = self._numbers.checked(coefficient * part.coefficient)
            factors += part.factors
        return Product(coefficient, tuple(factors))

    def power(self, base: Product, power: Product) -> Product:
        if power.factors:
            raise ModelError("an exponent must be a rational number")
        a = power.coefficient
        if a < 0 and not base.factors and not base.coefficient:
            raise ModelError("division by zero")
        if a.denominator == 1 or base.is_sum or not self.is_nonnegative(base):
            return self._algebra.power(base, a)
        # A geometric mean: with no negative factor, the root of the product is the product of the roots.
        roots = [self._algebra.power(Product.of(f.function), f.exponent * a) for f in base.factors]
        scale = [] if base.coefficient == 1 else [self._algebra.power(Product(base.coefficient), a)]
        return self.times(scale + roots)

    def is_nonnegative(self, product: Product) -> bool:
        """Whether the bounds of the variables alone keep the coefficient and every factor from below zero."""
        return product.coefficient >= 0 and all(self._stays_nonnegative(f.function) for f in product.factors)

    def _stays_nonnegative(self, function: Function) -> bool:
        least = least_affine_value(function, self.variables)
        return least is not None and least >= 0 and not function.quadratic

    def function(self, product: Product) -> Function:
        return self._algebra.expand(product)

    def row(self, name: str, body: Product, lower: Fraction | None, upper: Fraction | None) -> Row:
        function = self.function(body)
        lower, upper = (None if end is None else end - function.constant for end in (lower, upper))
        return Row(name, replace(function, constant=ZERO), lower, upper)

    def objective(self, name: str | None, sense: Sense, product: Product) -> Objective:
        if product.is_sum:
            return Objective(name, sense, (Factor(self.function(product)),))
        return Objective(name, sense, product.factors, product.coefficient)

    def model(self, objectives: Iterable[Objective], snap: bool) -> Model:
        model = Model(tuple(self.variables), tuple(self.rows), tuple(objectives))
        model = with_domains(model, self._algebra.root_bases)
        model = snapped(model) if snap else model
        return replace(model, objectives=tuple(map(_split, model.objectives)))


def _split(objective: Objective) -> Objective:
    """The objective with each quadratic factor that is a product of affine ones written as that."""
    coefficient, factors = objective.coefficient, list[Factor]()
    for factor in objective.factors:
        parts = factored(factor.function) if factor.exponent.denominator == 1 else None
        if parts is None:
            factors.append(factor)
        else:
            coefficient *= parts.coefficient**factor.exponent.numerator
            factors += (Factor(part.function, part.exponent * factor.exponent) for part in parts.factors)
    return replace(objective, factors=tuple(factors), coefficient=coefficient)
