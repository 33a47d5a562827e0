"""What the bounds of the variables alone say about a function, by interval arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..model import ONE, ZERO, Factor, Function, Product, Variable
from .numbers import bits

# The least and the greatest value; None is infinite.
Range = tuple[Fraction | None, Fraction | None]

_ANYTHING: Range = (None, None)
_MOST_BITS = 10_000


def range_of(function: Function, variables: Sequence[Variable]) -> Range:
    """An enclosure of the function's values where it is defined."""

    def bounds(j: int) -> Range:
        return variables[j].lower, variables[j].upper

    terms = [affine_image(bounds(j), c) for j, c in function.linear]
    terms += [
        affine_image(_power(bounds(i), Fraction(2)) if i == j else _times(bounds(i), bounds(j)), c)
        for i, j, c in function.quadratic
    ]
    terms += [range_of_product(term, variables) for term in function.nonlinear]
    low, high = (_total([term[side] for term in terms], function.constant) for side in (0, 1))
    return low, high


def range_of_product(product: Product, variables: Sequence[Variable]) -> Range:
    def of_factor(factor: Factor) -> Range:
        return _power(range_of(factor.function, variables), factor.exponent)

    values: Range = (ONE, ONE)
    for position, factor in enumerate(product.factors):
        values = _times(values, of_factor(factor)) if position else of_factor(factor)
    return affine_image(values, product.coefficient)


def affine_image(values: Range, slope: Fraction, offset: Fraction = ZERO) -> Range:
    low, high = (None if end is None else slope * end + offset for end in values)
    return (low, high) if slope > 0 else (high, low)


def contains(outer: Range, inner: Range) -> bool:
    return (outer[0] is None or (inner[0] is not None and outer[0] <= inner[0])) and (
        outer[1] is None or (inner[1] is not None and inner[1] <= outer[1])
    )


def _total(ends: list[Fraction | None], start: Fraction) -> Fraction | None:
    return None if any(end is None for end in ends) else sum(filter(None, ends), start)


def _times(first: Range, second: Range) -> Range:
    (low1, high1), (low2, high2) = first, second
    if low1 is None or low2 is None:
        return _ANYTHING
    if high1 is None or high2 is None:
        return (low1 * low2, None) if min(low1, low2) >= 0 else _ANYTHING
    corners = [a * b for a in (low1, high1) for b in (low2, high2)]
    return (min(corners), max(corners)) if max(map(bits, corners)) < _MOST_BITS else _ANYTHING


def _power(base: Range, exponent: Fraction) -> Range:
    """Only a positive base gets more than a sign."""
    low, high = base
    if exponent == 1:
        return base
    if low is None or low < 0:
        return _ANYTHING if exponent % 2 == 1 else (ZERO, None)
    if exponent.denominator > 1 or max(bits(low), bits(high or ONE)) * abs(exponent) > _MOST_BITS:
        return ZERO, None
    if exponent > 0:
        return low**exponent.numerator, high and high**exponent.numerator
    return high**exponent.numerator if high else ZERO, low**exponent.numerator if low else None
