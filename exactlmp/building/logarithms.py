"""A weighted sum of logarithms, as the product that has its optimum at the same points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import log
from typing import NamedTuple

from ..arithmetic.readable import brief
from ..errors import ModelError
from ..model import MAX_EXPONENT, ONE, ZERO, Factor, Product, Sense
from .builder import ModelBuilder

LOGARITHMS = ("log", "log10")
MISPLACED = "a logarithm is supported only as a term of a weighted sum that is the model's only objective"


class LogTerm(NamedTuple):
    """weight * function(argument)."""

    weight: Fraction
    function: str
    argument: Product


@dataclass(frozen=True)
class Logarithm:
    """The objective as it was written is weight * function(our product) + constant."""

    function: str
    weight: Fraction
    constant: Fraction

    @property
    def slope(self) -> float:
        """How fast that grows with the natural logarithm of the product."""
        return float(self.weight) / (log(10) if self.function == "log10" else 1)


def add_logarithms(
    builder: ModelBuilder, name: str, sense: Sense, terms: Sequence[LogTerm], rest: Product
) -> Logarithm:
    """Make the sum of the terms and the rest an objective, with rows that keep the arguments nonnegative."""
    if rest.factors or len({(term.weight > 0, term.function) for term in terms}) != 1:
        raise ModelError(
            "a sum of logarithms needs one base, weights of one sign, and no other term but a constant"
        )
    parts = [(term.weight, factor) for term in terms for factor in _factors(builder, term.argument)]
    largest = max(abs(weight * factor.exponent) for weight, factor in parts)
    # Exponents of at most 1/2 stay within the limit, and keep a factor nonnegative without a row.
    rescale = largest > MAX_EXPONENT or any(factor.function.degree > 1 for _, factor in parts)
    scale = (2 * largest if rescale else ONE) * (1 if parts[0][0] > 0 else -1)
    factors = tuple(replace(factor, exponent=factor.exponent * weight / scale) for weight, factor in parts)
    for position, factor in enumerate(factors, 1):
        if factor.exponent.denominator == 1 and not builder.is_nonnegative(Product.of(factor.function)):
            builder.add_row(f"domain of logarithm {position}", factor.function, ZERO, None)
    builder.add_objective(name, "min" if (scale > 0) == (sense == "min") else "max", Product(ONE, factors))
    logarithm = Logarithm(terms[0].function, scale, rest.coefficient)
    written = f"{brief(scale)} * " * (scale != 1) + f"{logarithm.function}(product)"
    builder.note(
        f"the sum of logarithms is {written}{' plus a constant' * bool(rest.coefficient)}; "
        "exact values and bounds are those of the product"
    )
    return logarithm


def _factors(builder: ModelBuilder, argument: Product) -> tuple[Factor, ...]:
    """The factors inside one logarithm, each of which must be positive for it to be defined."""
    if argument.is_sum:
        return (Factor(builder.algebra.expand(argument)),)
    if not builder.is_nonnegative(argument):
        raise ModelError("a logarithm holds factors that may be negative; give each its own logarithm")
    scale = Factor(builder.algebra.expand(Product(argument.coefficient)))
    return argument.factors if argument.coefficient == 1 else (scale, *argument.factors)
