"""Exact numbers to and from text, free of Python's limit on the digits of an int."""

from __future__ import annotations

import re
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from math import floor, inf, log10
from numbers import Integral, Rational, Real
from typing import Final, Literal

MAX_DIGITS = 20_000
_PLAIN_BITS = 2000  # below the least limit that Python lets a program set
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]+))?")

Number = int | float | str | Fraction | Decimal

Rounding = Literal[-1, 0, 1]
DOWN: Final = -1
NEAREST: Final = 0
UP: Final = 1


def parse_integer(digits: str) -> int:
    """The value of a string of ASCII digits, of any length."""
    if len(digits) < 600:
        return int(digits)
    half = len(digits) // 2
    return parse_integer(digits[:-half]) * 10**half + parse_integer(digits[-half:])


def _parse_decimal(text: str) -> Fraction:
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise ValueError(f"{shorten(text)!r} is not a number")
    sign, whole, decimals, exponent = match.groups("")
    if len(whole) + len(decimals) > MAX_DIGITS or len(exponent) > 12 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise ValueError(f"the number {shorten(text)} is past the limit of {MAX_DIGITS:,} digits")
    digits = parse_integer(whole + decimals) * (-1 if sign == "-" else 1)
    shift = int(exponent or 0) - len(decimals)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def parse_number(text: str) -> Fraction:
    """Read `12`, `-.5`, `1e-30`, `1.0D3` or `9/10` exactly; raise ValueError otherwise."""
    top, slash, bottom = text.partition("/")
    if not slash:
        return _parse_decimal(text)
    divisor = _parse_decimal(bottom)
    if not divisor:
        raise ValueError(f"{shorten(text)} divides by zero")
    return _parse_decimal(top) / divisor


def exact(value: object) -> Fraction:
    """A caller's number as a Fraction. A float means its shortest decimal, so 0.1 is 1/10."""
    if isinstance(value, Integral):
        return Fraction(int(value))
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Real | Decimal | str):
        return parse_number(str(value).strip())
    raise ValueError(f"{shorten(repr(value))} is not a number")


def nearest_float(value: Fraction) -> float:
    """An infinity if it is out of range."""
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


def integer_text(value: int) -> str:
    if value.bit_length() < _PLAIN_BITS:
        return str(value)
    if value < 0:
        return "-" + integer_text(-value)
    half = value.bit_length() * 3 // 20
    high, low = divmod(value, 10**half)
    return integer_text(high) + integer_text(low).zfill(half)


def fraction_text(value: Fraction | int) -> str:
    """`73/81` or `6`, in full."""
    top = integer_text(value.numerator)
    return top if value.denominator == 1 else f"{top}/{integer_text(value.denominator)}"


def digit_count(value: int) -> int:
    return _leading(Fraction(value), 1, DOWN if value > 0 else UP)[1] + 1


def _leading(value: Fraction, digits: int, rounding: Rounding) -> tuple[int, int]:
    """m and e, where m has that many digits and m * 10^e is the rounded value."""
    top, bottom = int(value.numerator), int(value.denominator)
    if not top:
        return 0, 0
    # Too low by at most three, so that the quotient is short however long the fraction is.
    shift = floor((top.bit_length() - bottom.bit_length() - 1) * log10(2)) - digits
    top, bottom = (top, bottom * 10**shift) if shift >= 0 else (top * 10**-shift, bottom)
    while abs(top) >= bottom * 10**digits:
        bottom, shift = bottom * 10, shift + 1
    whole, rest = divmod(top, bottom)
    if rounding == NEAREST:
        return whole + (2 * rest > bottom or (2 * rest == bottom and whole % 2 == 1)), shift
    return whole + (rounding == UP and rest > 0), shift


def rounded(value: Fraction, digits: int, rounding: Rounding = NEAREST) -> Fraction:
    """To that many significant digits."""
    whole, shift = _leading(value, digits, rounding)
    return whole * Fraction(10) ** shift


def decimal_text(value: Fraction, digits: int = 12, rounding: Rounding = NEAREST) -> str:
    """A decimal with that many significant digits, whatever the magnitude. Nothing marks it as rounded."""
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    whole, shift = _leading(value, digits, rounding)
    decimal = context.normalize(context.scaleb(Decimal(whole), shift))
    return format(decimal, "f" if -5 <= decimal.adjusted() < digits else "e")


def shorten(text: str, width: int = 40) -> str:
    """Leave out the middle of a text that is too long for a screen."""
    keep = (width - 3) // 2
    return text if len(text) <= width else f"{text[:keep]}...{text[-keep:]}"
