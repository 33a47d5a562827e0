"""Products and sums of functions, kept within the limits on size."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import TypeVar

from ..errors import ModelError
from ..model import MAX_EXPONENT, MAX_EXPONENT_DENOMINATOR, ONE, ZERO, Factor, Function, Product
from .numbers import Numbers, bits
from .refusals import unsupported

MAX_EXPANDED_TERMS = 1_000_000

_Key = TypeVar("_Key", bound=Hashable)


class Sum:
    """The coefficients of a sum that is still being read."""

    def __init__(self, numbers: Numbers) -> None:
        self.linear: dict[int, Fraction] = {}
        self.quadratic: dict[tuple[int, int], Fraction] = {}
        self.nonlinear: list[Product] = []
        self.constant = ZERO
        self._checked = numbers.checked

    def add(self, product: Product) -> None:
        """Add a product that `Algebra.admit` has passed."""
        if not (product.is_sum or product.is_quadratic):
            self.nonlinear.append(product)
            return
        weight, function = product.coefficient, _multiplied_out(product.factors)
        self.nonlinear += [Product(self._checked(weight * c), factors) for c, factors in function.nonlinear]
        self.constant = self._checked(self.constant + weight * function.constant)
        for j, c in function.linear:
            self.add_term(self.linear, j, self._checked(weight * c))
        for i, j, c in function.quadratic:
            self.add_term(self.quadratic, (i, j), self._checked(weight * c))

    def add_term(self, terms: dict[_Key, Fraction], key: _Key, value: Fraction) -> None:
        terms[key] = self._checked(terms[key] + value) if key in terms else value

    def function(self) -> Function:
        return Function.of(self.linear, self.constant, self.quadratic, self.nonlinear)

    def product(self) -> Product:
        function = self.function()
        return Product.of(function) if function.degree else Product(function.constant)


class Algebra:
    def __init__(self, numbers: Numbers) -> None:
        # The bases of roots whose exponent a power has made whole, in the order met.
        self.root_bases: dict[Function, None] = {}
        self._numbers = numbers
        self._expanded_terms = 0

    def sum(self, terms: Iterable[Product]) -> Product:
        """A lone nonzero term keeps its factors; several are multiplied out."""
        nonzero = [term for term in terms if term.coefficient]
        if len(nonzero) == 1:
            return nonzero[0]
        total = Sum(self._numbers)
        for term in nonzero:
            self.admit(term)
            total.add(term)
        return total.product()

    def times(self, parts: Iterable[Product]) -> Product:
        coefficient, factors = ONE, list[Factor]()
        for part in parts:
            coefficient = self._numbers.checked(coefficient * part.coefficient)
            factors += part.factors
        return Product(coefficient, tuple(factors))

    def power(self, base: Product, exponent: Fraction) -> Product:
        _check_exponent(exponent)
        if exponent < 0 and not base.coefficient:
            raise ModelError("division by zero")
        if not exponent and (base.factors or not base.coefficient):
            raise unsupported("zero exponents", None)
        if exponent < 0 and any(factor.exponent < 0 for factor in base.factors):
            # 1 / (1 / x) is not defined at 0.
            base = Product.of(self.expand(base))
        if exponent.denominator == 1:
            self._numbers.check_size((bits(base.coefficient) - 1) * abs(exponent.numerator))
            for factor in base.factors:
                if factor.exponent.denominator != 1 and (factor.exponent * exponent).denominator == 1:
                    self.root_bases[factor.function] = None
            return Product(
                self._numbers.checked(base.coefficient**exponent.numerator),
                tuple(Factor(f.function, _check_exponent(f.exponent * exponent)) for f in base.factors),
            )
        if not base.is_sum:
            # (x y)^(1/2) is defined where both are negative, and (x^2)^(1/2) is not x.
            raise unsupported(
                "fractional powers of a product or a power", None, "give each factor its own exponent"
            )
        return Product(ONE, (Factor(self.expand(base), exponent),))

    def expand(self, product: Product, *, may_have_root: bool = False) -> Function:
        """The product as a sum. It is multiplied out if its degree is 2 at most."""
        if not product.factors:
            return Function(constant=product.coefficient)
        if not (may_have_root and product.has_root):
            self.admit(product)
        if product.coefficient == 1 and (product.is_sum or product.is_quadratic):
            return _multiplied_out(product.factors)
        total = Sum(self._numbers)
        total.add(product)
        return total.function()

    def admit(self, product: Product) -> None:
        """Check that the product may stand in a sum, without yet multiplying it out."""
        if product.has_root:
            advice = "a fractional exponent is for a product that is a whole objective, or one side of a row"
            raise unsupported("roots inside a sum", None, advice)
        if product.is_sum or not product.is_quadratic:
            return
        factors = product.factors
        self._expanded_terms += _weight(factors[0].function) * _weight(factors[-1].function)
        if self._expanded_terms > MAX_EXPANDED_TERMS:
            raise ModelError(f"multiplying out is past the limit of {MAX_EXPANDED_TERMS:,} terms")


def _multiplied_out(factors: tuple[Factor, ...]) -> Function:
    if not factors:
        return Function(constant=ONE)
    if len(factors) == 1 and factors[0].exponent == 1:
        return factors[0].function
    return factors[0].function.times(factors[-1].function)


def _weight(function: Function) -> int:
    """The number of terms, with a long coefficient counting as several."""
    return sum(1 + bits(c) // 300 for _, c in function.linear) + bits(function.constant) // 300


def _check_exponent(exponent: Fraction) -> Fraction:
    if abs(exponent) > MAX_EXPONENT or exponent.denominator > MAX_EXPONENT_DENOMINATOR:
        raise ModelError(f"an exponent is past the limit: at most {MAX_EXPONENT:,}, with at most 30 decimals")
    return exponent
