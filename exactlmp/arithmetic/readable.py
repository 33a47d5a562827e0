"""Numbers as text for a person: exact or marked, with the size in sight, and bounds rounded outwards."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from .numerals import DOWN, NEAREST, UP, Rounding, decimal_text, digit_count, fraction_text, rounded

_DIGITS = 12
_NARROW_DIGITS = 8
_MOST_DIGITS = 40
# Any float, and so nearly any number in a file, is written with fewer.
_TYPED_DIGITS = 20
# In characters: a fraction whose size is seen at a glance, and one that still fits on a line.
_SHORT = 10
_WIDEST = 72
_MOST_POWERS = 12


def exact_text(value: Fraction) -> str | None:
    """`0.813396`, `1e-30` or `73/81`; None if there is no exact text that is easy to read."""
    return _decimal(value) or _short_fraction(value)


def number(value: Fraction, digits: int = _DIGITS) -> str:
    """`32.5`, `1/3 (about 0.333333333333)`, or `about 0.123456789012 (exactly ...)` for a long one."""
    if decimal := _decimal(value):
        return decimal
    if rounded(value, digits) == value:
        return decimal_text(value, digits)
    about = f"about {decimal_text(value, digits)}"
    if fraction := _short_fraction(value):
        return f"{fraction} ({about})"
    return f"{about} ({_in_full(value)})"


def brief(value: Fraction, digits: int = _DIGITS) -> str:
    """For the middle of a sentence: `32.5`, `1/3` or `about 0.123456789012`."""
    return narrow_number(value, "about ", digits)


def narrow_number(
    value: Fraction, about: str = "~", digits: int = _NARROW_DIGITS, rounding: Rounding = NEAREST
) -> str:
    """For a narrow column: `32.5`, `1/3` or `~0.12345679`."""
    mark = "" if rounded(value, digits) == value else about
    return exact_text(value) or mark + decimal_text(value, digits, rounding)


def column(values: Sequence[Fraction], about: str = "~") -> list[str]:
    """Narrow numbers, with more digits where two that differ would look alike."""
    digits = telling_digits(values, _NARROW_DIGITS)
    return [narrow_number(value, about, digits) for value in values]


def telling_digits(values: Iterable[Fraction | None], least: int = _DIGITS) -> int:
    """How many significant digits tell these numbers apart; `least` if no readable number does."""
    distinct = {value for value in values if value is not None}
    for digits in range(least, _MOST_DIGITS + 1, 2):
        if len({rounded(value, digits) for value in distinct}) == len(distinct):
            return digits
    return least


def bound(value: Fraction, rounding: Rounding, digits: int = _DIGITS) -> str:
    """A lower bound with DOWN; an upper bound, a gap or an error with UP. `0.123456789013 (rounded up)`."""
    if exact := _decimal(value):
        return exact
    decimal = decimal_text(value, digits, rounding)
    if rounded(value, digits) == value:
        return decimal
    how = "rounded up" if rounding == UP else "rounded down"
    return f"{decimal} ({fraction} {how})" if (fraction := _short_fraction(value)) else f"{decimal} ({how})"


def bounds(lower: Fraction | None, upper: Fraction | None) -> tuple[str, str]:
    """Both ends of a bracket, with enough digits to show its width."""
    digits = telling_digits((lower, upper))
    return (
        "-infinity" if lower is None else bound(lower, DOWN, digits),
        "infinity" if upper is None else bound(upper, UP, digits),
    )


def outwards(lower: Fraction | None, upper: Fraction | None, digits: int = _DIGITS) -> tuple[str, str]:
    """Two bare decimals that enclose the bracket, for "from ... to ..."."""
    return (
        "-infinity" if lower is None else _decimal(lower) or decimal_text(lower, digits, DOWN),
        "infinity" if upper is None else _decimal(upper) or decimal_text(upper, digits, UP),
    )


def gap(lower: Fraction, upper: Fraction) -> str:
    """How far apart two bounds are at most, measured as --gap does."""
    share = (upper - lower) / max(abs(lower), abs(upper)) if lower < upper else Fraction(0)
    return f"{decimal_text(100 * share, 3, UP)}%"


def product_of_powers(powers: Iterable[tuple[Fraction, Fraction]], near: Fraction | None) -> str:
    """`2^(1/2) (about 1.41421356237)`; the decimal `near` comes first unless the product is short."""
    listed = [(base, a) for base, a in powers if base != 1]
    formula = _formula(listed) if len(listed) <= _MOST_POWERS else None
    about = "" if near is None else f"about {decimal_text(near, _DIGITS)}"
    if formula is not None and (len(formula) <= 3 * _SHORT or not about):
        return f"{formula} ({about})" if about else formula
    what = "a power of a long number" if len(listed) == 1 else f"a product of {len(listed):,} powers"
    return f"{about} ({what if formula is None else 'exactly ' + formula})" if about else what


def _formula(powers: Sequence[tuple[Fraction, Fraction]]) -> str | None:
    def atom(text: str) -> str:
        return text if text.replace(".", "").isdigit() else f"({text})"

    parts = []
    for base, a in powers:
        text = exact_text(base) or _fitting(base)
        # 1/2 is how a root is written, and 0.3 how an elasticity is.
        exponent = (exact_text(a) if a.denominator >= 10 else None) or _fitting(a)
        if text is None or exponent is None:
            return None
        parts.append(atom(text) + ("" if a == 1 else f"^{atom(exponent)}"))
    return formula if len(formula := " * ".join(parts) or "1") <= 2 * _WIDEST else None


def _decimal(value: Fraction) -> str | None:
    """A long whole number has its size in sight only as a power of ten."""
    digits = _TYPED_DIGITS if abs(value) < 10**15 else _DIGITS
    return decimal_text(value, max(digits, 15)) if rounded(value, digits) == value else None


def _short_fraction(value: Fraction) -> str | None:
    return text if (text := _fitting(value)) and len(text.lstrip("-")) <= _SHORT else None


def _fitting(value: Fraction) -> str | None:
    if max(abs(value.numerator), value.denominator) >= 10**_WIDEST:
        return None
    return text if len(text := fraction_text(value)) <= _WIDEST else None


def _in_full(value: Fraction) -> str:
    texts = [_fitting(value)]
    if value.denominator > 1 and rounded(value, _WIDEST) == value:
        texts.append(decimal_text(value, _WIDEST))
    if text := min(filter(None, texts), key=len, default=None):
        return f"exactly {text}"
    top, bottom = digit_count(value.numerator), digit_count(value.denominator)
    if value.denominator == 1:
        return f"a whole number of {top:,} digits"
    return f"a fraction of {top:,} digit{'s' * (top > 1)} over {bottom:,}"
