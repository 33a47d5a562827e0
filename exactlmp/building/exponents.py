"""Exponents such as entitlements of 120000 and 45000, whose product is too large to write down.

Dividing all of them by one number keeps the order of the values, and so the best points, as long as
each factor keeps its sign and its domain.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import gcd

from ..errors import ModelError
from ..model import MAX_EXPONENT, ONE, Factor, Function, Objective


def exponent_scale(objectives: Sequence[Objective], is_nonnegative: Callable[[Function], bool]) -> Fraction:
    """What the exponents are to be divided by: their common divisor if that is enough, or else their sum."""
    factors = [factor for objective in objectives for factor in objective.factors]
    sizes = [abs(factor.exponent) for factor in factors]
    if len(sizes) < 2 or max(sizes) <= MAX_EXPONENT:
        return ONE
    signed = [f for f in factors if f.exponent.denominator == 1 and not is_nonnegative(f.function)]
    if all(size.denominator == 1 for size in sizes):
        divisor = gcd(*map(int, sizes))
        # An even power of a factor that can be negative must stay even.
        divisor //= 2 if signed and divisor % 2 == 0 else 1
        if max(sizes) <= MAX_EXPONENT * divisor:
            return Fraction(divisor)
    if signed:
        raise ModelError(
            f"an exponent is past the limit of {MAX_EXPONENT:,}, and to rescale it would take a root of a "
            "factor that may be negative; if that factor is not to be, add the row that says so",
            next(objective.line for objective in objectives if signed[0] in objective.factors),
        )
    return sum(sizes, Fraction(0))


def rescaled(objective: Objective, scale: Fraction) -> Objective:
    return replace(
        objective, factors=tuple(Factor(f.function, f.exponent / scale) for f in objective.factors)
    )
