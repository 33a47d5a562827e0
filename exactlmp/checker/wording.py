"""Numbers and bounds as they appear in the statement of a verified claim."""

from __future__ import annotations

from .reading import Rational


def spell(number: Rational) -> str:
    top = _digits(abs(number.numerator))
    bottom = f"/{_digits(number.denominator)}" if number.denominator > 1 else ""
    return ("-" if number < 0 else "") + top + bottom


def _digits(number: int) -> str:
    """In halves, because str() refuses long numbers."""
    if number.bit_length() < 2000:
        return str(number)
    half = number.bit_length() * 3 // 20
    high, low = divmod(number, 10**half)
    return _digits(high) + _digits(low).zfill(half)


def counted(count: int, one: str, several: str = "") -> str:
    return f"{count} {one if count == 1 else several or one + 's'}"


def bracket(what: str, lower: Rational | None, upper: Rational | None) -> str:
    if lower is not None and lower == upper:
        return f"the {what} is exactly {spell(lower)}"
    ends = [
        f"{words} {spell(end)}" for words, end in (("at least", lower), ("at most", upper)) if end is not None
    ]
    return f"the {what} is {' and '.join(ends)}" if ends else f"nothing is known about the {what}"
