"""Numbers and bounds as they appear in the statement of a verified claim."""

from __future__ import annotations

import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal, Inexact

from .reading import Rational

_WAYS = {"least ": ROUND_FLOOR, "most ": ROUND_CEILING, "by ": ROUND_CEILING, "than ": ROUND_CEILING}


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


def for_people(statement: str) -> str:
    """The statement with decimals for its long numbers. Bounds are rounded outwards, so it stays true."""
    return re.sub(r"(exactly |least |most |by |than )?((-?\d+)(?:/(\d+))?)", _readable, statement)


def _readable(match: re.Match[str]) -> str:
    word, fraction, top, bottom = match.groups("")
    is_short = len(fraction.lstrip("-")) <= 10
    way = ROUND_HALF_EVEN if is_short else _WAYS.get(word, ROUND_HALF_EVEN)
    for digits in (20, 12):  # as it was typed, or else rounded
        context = Context(digits, way, MIN_EMIN, MAX_EMAX, flags=[], traps=[])
        value = context.normalize(context.divide(Decimal(top), Decimal(bottom or 1)))
        decimal = format(value, "f" if -5 <= value.adjusted() < min(digits, 15) else "e")
        if not context.flags[Inexact]:
            return word + decimal
    if is_short:
        return match[0] + f" (about {decimal})" * (word != "")
    if word in _WAYS:
        return f"{word}{decimal} (rounded {'down' if word == 'least ' else 'up'})"
    size = f"{len(top.lstrip('-')):,} digit{'s' * (len(top.lstrip('-')) > 1)}"
    kind = f"a fraction of {size} over {len(bottom):,}" if bottom else f"a whole number of {size}"
    return f"about {decimal}" + f" ({f'exactly {fraction}' if len(fraction) <= 72 else kind})" * (word != "")
