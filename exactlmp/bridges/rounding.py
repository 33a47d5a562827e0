"""A published value, judged by the digits that were printed."""

from __future__ import annotations

from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral

from ..arithmetic.numerals import shorten
from ..errors import ModelError
from ..results import Result

_MOST_DECIMALS = 40


def last_place(value: object) -> Fraction:
    """What a 1 in the last digit is worth: 0.001 for 2.670, and 100 for 2.817e5."""
    if not isinstance(value, str | Decimal | Integral):
        raise ModelError("to be judged by its digits, the value must be text; a float forgets its last zeros")
    try:
        return Fraction(10) ** int(Decimal(str(value).lower().replace("d", "e")).as_tuple().exponent)
    except InvalidOperation:
        raise ModelError(f"{shorten(str(value))} is no decimal, so it has no digits to judge") from None


def by_digits(value: Fraction, place: Fraction, optimum: Result) -> tuple[bool | None, str]:
    """An optimum halfway between two decimals may be rounded to either."""
    lower, upper, low, high = optimum.lower, optimum.upper, value - place / 2, value + place / 2
    if lower is not None and upper is not None and low <= lower and upper <= high:
        return True, "its value is the optimum, rightly rounded to the digits that it has"
    if (upper is not None and upper < low) or (lower is not None and lower > high):
        return False, "its value is not the optimum rounded to the digits that it has"
    return None, "the proven bounds on the optimum are too far apart to judge its last digit"


def near_misses(value: Fraction, place: Fraction | None, optimum: Result) -> list[str]:
    """Notes on a rejected value that is right in another reading. `place` is set if digits were judged."""
    ends = (optimum.lower, optimum.upper)
    if ends[0] is None or ends[1] is None:
        return []
    misses = [(end - value) * (-1 if value < 0 else 1) for end in ends if end is not None]
    if place is None:
        places = next((k for k in range(1, _MOST_DECIMALS) if (value * 10**k).denominator == 1), None)
        if places is not None and all(2 * abs(miss) * 10**places <= 1 for miss in misses):
            return [f"it is the optimum rounded to {places} decimals; --rounded (rounded=True) passes it"]
        return []
    if all(0 <= miss < place for miss in misses):
        return ["it has the optimum's first digits, which were cut off and not rounded"]
    coarse = place
    while value and place == 1 and value % (10 * coarse) == 0:
        coarse *= 10
    if coarse > place and all(2 * abs(miss) <= coarse for miss in misses):
        return ["it is right if its last zeros only fill places; to say so, write it with an exponent"]
    return []
