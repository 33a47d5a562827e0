"""Products and sums of functions, kept within the limits on size."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from ..errors import ModelError
from ..model import MAX_EXPONENT_DENOMINATOR, ONE, ZERO, Factor, Function, Product
from .numbers import Numbers, bits
from .refusals import unsupported

MAX_EXPANDED_TERMS = 1_000_000
MAX_WRITTEN_EXPONENT = 10**18

_NOTHING = Function()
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
            self._add_nonlinear(product)
            return
        weight, function = product.coefficient, _multiplied_out(product.factors)
        for c, factors in function.nonlinear:
            self._add_nonlinear(Product(self._checked(weight * c), factors))
        self.constant = self._checked(self.constant + weight * function.constant)
        for j, c in function.linear:
            self.add_term(self.linear, j, self._checked(weight * c))
        for i, j, c in function.quadratic:
            self.add_term(self.quadratic, (i, j), self._checked(weight * c))

    def _add_nonlinear(self, term: Product) -> None:
        # 0 / x is not 0: it is undefined at 0.
        if term.coefficient or term.has_denominator or term.has_root:
            self.nonlinear.append(term)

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
        # The products that stand under a root, by the function that each became.
        self.under_roots: dict[Function, Product] = {}
        self._numbers = numbers
        self._expanded_terms = 0

    def sum(self, terms: Iterable[Product]) -> Product:
        """A lone nonzero term keeps its factors; several are multiplied out."""
        nonzero = [term for term in terms if term.coefficient or term.has_denominator]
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
        """The result is defined exactly where the power is."""
        _check_exponent(exponent)
        if exponent < 0 and (not base.coefficient or any(f.function == _NOTHING for f in base.factors)):
            raise ModelError("division by zero")
        if not exponent and (base.factors or not base.coefficient):
            raise unsupported("zero exponents", None)
        if exponent < 0 and not base.has_root and any(factor.exponent < 0 for factor in base.factors):
            # 1 / (1 / x) is not defined at 0.
            base = Product.of(self.expand(base))
        if exponent.denominator == 1:
            self._numbers.check_size((bits(base.coefficient) - 1) * abs(exponent.numerator))
            coefficient = self._numbers.checked(base.coefficient**exponent.numerator)
            return Product(coefficient, self._raised(base.factors, exponent))
        if base.has_root:
            if base.coefficient <= 0 or any(factor.exponent.denominator == 1 for factor in base.factors):
                raise unsupported("roots inside a root", None, "give each factor its own exponent")
            return self.root_by_factors(base, exponent)
        # (x y)^(1/2) is defined where both are negative, and (x^2)^(1/2) is not x.
        function = self.expand(base)
        if not base.is_sum:
            self.under_roots[function] = base
        return Product(ONE, (Factor(function, exponent),))

    def root_by_factors(self, base: Product, exponent: Fraction) -> Product:
        """The power of a product of which no factor can be negative."""
        scale = [] if base.coefficient == 1 else [self.power(Product(base.coefficient), exponent)]
        return self.times([*scale, Product(ONE, self._raised(base.factors, exponent))])

    def _raised(self, factors: Iterable[Factor], exponent: Fraction) -> tuple[Factor, ...]:
        raised = []
        for factor in factors:
            function, a = factor.function, _check_exponent(factor.exponent * exponent)
            if factor.exponent.denominator != 1 and a.denominator == 1:
                self.root_bases[function] = None
            # A denominator that comes to the top must still not be 0.
            comes_up = factor.exponent < 0 < a
            raised += [Factor(function, a + 1), Factor(function, -ONE)] if comes_up else [Factor(function, a)]
        return tuple(raised)

    def expand(self, product: Product, *, may_have_root: bool = False) -> Function:
        """The product as a sum. It is multiplied out if its degree is 2 at most."""
        if not product.factors:
            return Function(constant=product.coefficient)
        self.admit(product, may_have_root=may_have_root)
        if product.coefficient == 1 and (product.is_sum or product.is_quadratic):
            return _multiplied_out(product.factors)
        total = Sum(self._numbers)
        total.add(product)
        return total.function()

    def difference(self, left: Product, right: Product) -> Function:
        """One side of a row less the other. Either may have roots, and is then the first term."""
        sides = [left, self.times([Product(-ONE), right])]
        roots = [side for side in sides if side.has_root and (side.coefficient or side.has_denominator)]
        if len(roots) > 1:
            raise unsupported("roots on both sides of a row", None, "raise both sides to a power")
        rest = self.expand(self.sum(side for side in sides if not side.has_root))
        for root in roots:
            self.admit(root, may_have_root=True)
        return replace(rest, nonlinear=(*roots, *rest.nonlinear))

    def admit(self, product: Product, *, may_have_root: bool = False) -> None:
        """Check that the product may stand in a sum, without yet multiplying it out."""
        if product.is_sum:
            return
        if product.has_root and not may_have_root:
            advice = "a product with a fractional exponent must be a whole objective, or alone on its side"
            raise unsupported("roots inside a sum", None, advice + " of a row")
        factors = product.factors
        if product.is_quadratic:
            self._expanded_terms += _weight(factors[0].function) * _weight(factors[-1].function)
        elif cause := product.past_limit:
            raise ModelError(cause)
        else:
            self._expanded_terms += len(factors)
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
    """A model's own limit is lower, but an objective's exponents may yet be rescaled."""
    if abs(exponent) > MAX_WRITTEN_EXPONENT or exponent.denominator > MAX_EXPONENT_DENOMINATOR:
        raise ModelError("an exponent is past the limit: at most 10^18, with at most 30 decimals")
    return exponent
