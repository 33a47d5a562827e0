"""Exact comparison of products of rational powers (SPEC section 4)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd, isqrt, lcm, prod
from typing import NamedTuple

from .reading import Rational, require, size_of

LOG_BITS = (64, 256, 1024, 4096, 16384)
MAX_POWER_BITS = 1 << 23
SHORT_BITS = 1 << 16
_GUARD = 32
_FEW_BASES = 32

Powers = Sequence[tuple[Rational, Rational]]


class Real(NamedTuple):
    """sign * the product of base ** exponent, with positive bases."""

    sign: int
    powers: Powers


def product(coefficient: Rational, powers: Powers) -> Real:
    """coefficient * the product of the powers. A negative base needs an integer exponent."""
    powers = [(coefficient, 1), *powers]
    if any(base == 0 for base, _ in powers):
        return Real(0, [])
    negative = sum(exponent for base, exponent in powers if base < 0) % 2
    return Real(-1 if negative else 1, [(size_of(base), exponent) for base, exponent in powers])


def at_least(left: Real, right: Real) -> bool:
    if left.sign != right.sign:
        return left.sign > right.sign
    quotient = [*left.powers, *((base, -exponent) for base, exponent in right.powers)]
    return left.sign * _log_sign(quotient) >= 0


def log_range(powers: Powers, bits: int) -> tuple[int, int]:
    """Integers around 2**bits * ln of the product."""
    low = high = 0
    for base, exponent in powers:
        middle = _log(base.numerator, bits) - _log(base.denominator, bits)
        centre, error = exponent.numerator * middle, 4 * abs(exponent.numerator)
        low += (centre - error) // exponent.denominator
        high -= (-centre - error) // exponent.denominator
    return low, high


def _log_sign(powers: Powers) -> int:
    """The sign of the logarithm of the product."""
    common = lcm(*(exponent.denominator for _, exponent in powers))
    scaled = [(base, exponent.numerator * (common // exponent.denominator)) for base, exponent in powers]
    whole = [(base.numerator, a) for base, a in scaled] + [(base.denominator, -a) for base, a in scaled]
    size = sum(base.bit_length() * abs(exponent) for base, exponent in whole)
    has_many = len(powers) > _FEW_BASES
    for bits in LOG_BITS:
        if size <= 16 * bits:
            break
        low, high = log_range(powers, bits)
        if low > 0 or high < 0:
            return 1 if low > 0 else -1
        # Coprime bases take quadratic time, so with many bases all else is tried first.
        if bits == LOG_BITS[has_many]:
            if has_many and common == 1 and size <= MAX_POWER_BITS:
                break
            if _is_one(whole):
                return 0
    require(size <= MAX_POWER_BITS, "two numbers are too close to be compared within the limit on precision")
    top = bottom = 1
    for base, exponent in whole:
        top, bottom = top * base ** max(exponent, 0), bottom * base ** max(-exponent, 0)
    return (top > bottom) - (top < bottom)


def _is_one(powers: list[tuple[int, int]]) -> bool:
    """Rewrite the product over pairwise coprime bases: it is 1 only if nothing is left."""
    coprime: dict[int, int] = {}
    merged: dict[int, int] = {}
    for base, exponent in powers:
        merged[base] = merged.get(base, 0) + exponent
    pending = list(merged.items())
    while pending:
        base, exponent = pending.pop()
        if base == 1 or exponent == 0:
            continue
        other = next((other for other in coprime if gcd(base, other) > 1), None)
        if other is None:
            coprime[base] = exponent
        else:
            shared, known = gcd(base, other), coprime.pop(other)
            (base, times), (other, other_times) = _strip(base, shared), _strip(other, shared)
            pending += [(base, exponent), (other, known), (shared, exponent * times + known * other_times)]
    return not coprime


def _strip(number: int, divisor: int) -> tuple[int, int]:
    """What is left of the number without the divisor, and how often that divides it."""
    if number % divisor:
        return number, 0
    rest, times = _strip(number // divisor, divisor * divisor)
    return (rest, 2 * times + 1) if rest % divisor else (rest // divisor, 2 * times + 2)


@lru_cache(maxsize=1024)
def _log(number: int, bits: int) -> int:
    """2**bits * ln(number), wrong by less than 2: ln(2**k * m) = k ln 2 + ln m with 1 <= m < 2."""
    k = number.bit_length() - 1
    work = bits + _GUARD + k.bit_length()
    total = k * _log_series(2, 1, work) + _log_series(number, 1 << k, work)
    return total >> (work - bits)


@lru_cache(maxsize=64)
def _log_series(top: int, bottom: int, bits: int) -> int:
    """2**bits * ln(top / bottom) for a ratio in [1, 2], too low by less than 4 * bits."""
    # Each square root halves the logarithm, which one more bit makes up for, and shortens the series.
    roots = isqrt(bits) // 4
    bits += roots
    one, ratio = 1 << bits, (top << bits) // bottom
    for _ in range(roots):
        ratio = isqrt(ratio << bits)
    term = ((ratio - one) << bits) // (ratio + one)
    square, total, odd = term * term >> bits, 0, 1
    while term:
        total += term // odd
        term, odd = term * square >> bits, odd + 2
    return 2 * total


def length_of(number: Rational) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


def as_fraction(number: Real) -> Fraction | None:
    """The number itself, if it is short. Its exponents must be integers."""
    lengths = ((base.numerator * base.denominator).bit_length() * size_of(a) for base, a in number.powers)
    if sum(lengths) > SHORT_BITS:
        return None
    return prod((Fraction(base) ** int(a) for base, a in number.powers), start=Fraction(number.sign))
