"""Exponents such as entitlements of 120000 and 45000, whose product is too large to write down.

Dividing all of them by one number keeps the order of the values, and so the best points, as long as
each factor keeps its sign and its domain.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import gcd

from ..errors import ModelError
from ..model import MAX_EXPONENT, ONE, ZERO, Factor, Function, Objective, Row
from .domains import BoundsOf, is_never_negative


def exponent_scale(objectives: Sequence[Objective], rows: Sequence[Row], bounds: BoundsOf) -> Fraction:
    """What the exponents are to be divided by: their common divisor if that is enough, or else their sum."""
    factors = [factor for objective in objectives for factor in objective.factors]
    sizes = [abs(factor.exponent) for factor in factors]
    if len(sizes) < 2 or max(sizes) <= MAX_EXPONENT:
        return ONE
    doubtful = [
        f for f in factors if f.exponent.denominator == 1 and not is_never_negative(f.function, bounds)
    ]
    floors = _floors(rows) if doubtful else {}
    signed = [f for f in doubtful if not _is_kept_nonnegative(f.function, floors)]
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


def _floors(rows: Sequence[Row]) -> dict[Function, Fraction]:
    """The greatest lower limit that a row gives each direction."""
    floors: dict[Function, Fraction] = {}
    for row in rows:
        for sign, end in ((ONE, row.lower), (-ONE, row.upper)):
            if end is not None:
                direction, size = _direction(row.function.scaled(sign))
                floor = sign * (end - row.function.constant) / size
                floors[direction] = max(floor, floors.get(direction, floor))
    return floors


def _is_kept_nonnegative(function: Function, floors: dict[Function, Fraction]) -> bool:
    direction, size = _direction(function)
    return direction in floors and size * floors[direction] + function.constant >= 0


def _direction(function: Function) -> tuple[Function, Fraction]:
    """What all positive multiples of the function's terms have in common, and which multiple this one is."""
    size = abs(next((c for _, c in function.linear), next((c for _, _, c in function.quadratic), ONE)))
    return replace(function, constant=ZERO).scaled(1 / size), size


def rescaled(objective: Objective, scale: Fraction) -> Objective:
    return replace(
        objective, factors=tuple(Factor(f.function, f.exponent / scale) for f in objective.factors)
    )
