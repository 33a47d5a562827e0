"""The objective at a certificate's point."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from math import isfinite, prod
from operator import mul
from typing import NamedTuple

from ..checker.powers import at_least, product
from ..model import ONE, ZERO
from ..proof.reader import Certificate

# Enough for a float, even after ten thousand factors with exponents of a thousand.
_DECIMALS = Context(prec=40, Emax=MAX_EMAX, Emin=MIN_EMIN)
_SHORT_BITS = 10_000


class PointValue(NamedTuple):
    """`exact` is None if it is irrational or too long to write, and `approx` if no float is as large."""

    exact: Fraction | None = None
    approx: float | None = None
    # Of a product: pairs of base and exponent.
    powers: tuple[tuple[Fraction, Fraction], ...] | None = None


def value_at_point(certificate: Certificate) -> PointValue:
    """Nothing for the start of a ray, which is no better than any other point."""
    claim, point = certificate.claim, certificate.point
    if point is None or claim.status == "unbounded":
        return PointValue()
    if claim.weights is not None:
        score = sum(map(mul, claim.weights, point.y), ZERO)
        return PointValue(score, _float(score))
    factors = [(y, term.exponent) for y, term in zip(point.y, certificate.terms)]
    powers = ((certificate.coefficient, ONE), *factors)
    if (whole := _multiplied_out(powers)) is not None:
        return PointValue(whole, _float(whole), powers)
    # A root that is rational, or a long value that can be written, is the claim's attained end.
    attained = claim.upper if certificate.terms[0].sense == "min" else claim.lower
    assert attained is not None, "a verified claim with a point has its attained end"
    value, end = product(certificate.coefficient, factors), product(attained, [])
    if at_least(value, end) and at_least(end, value):
        return PointValue(attained, _float(attained), powers)
    size, bases = Decimal(1), dict[Fraction | int, Decimal]()
    for base, exponent in value.powers:
        bases[exponent] = _DECIMALS.multiply(bases.get(exponent, 1), _decimal(base))
    for exponent, common in bases.items():
        size = _DECIMALS.multiply(size, _DECIMALS.power(common, _decimal(exponent)))
    approx = value.sign * float(size)
    return PointValue(None, approx if isfinite(approx) else None, powers)


def _multiplied_out(powers: Sequence[tuple[Fraction, Fraction]]) -> Fraction | None:
    bits = sum((base.numerator.bit_length() + base.denominator.bit_length()) * abs(a) for base, a in powers)
    if bits > _SHORT_BITS or any(a.denominator > 1 for _, a in powers):
        return None
    return prod((base**a.numerator for base, a in powers), start=ONE)


def _decimal(value: Fraction | int) -> Decimal:
    return _DECIMALS.divide(Decimal(value.numerator), Decimal(value.denominator))


def _float(value: Fraction) -> float | None:
    try:
        return float(value)
    except OverflowError:
        return None
