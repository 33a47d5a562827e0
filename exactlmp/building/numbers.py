"""The numbers of one model, written or computed, kept within the limits on their size."""

from __future__ import annotations

import re
from fractions import Fraction

from ..arithmetic.numerals import MAX_DIGITS, parse_number
from ..errors import ModelError
from .refusals import quoted

MINUS_SIGNS = dict.fromkeys(map(ord, "−–—‐‑‒﹣－"), "-")
MAX_LONG_DIGITS = 20_000_000

_LONG_BITS = 1000
# What large files consist of. It is far from every limit.
_SHORT = re.compile(r"(-?[0-9]{1,30})(?:\.([0-9]{1,30}))?(?:e-([0-9]{1,2}))?")
_TENS = [10**k for k in range(130)]
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9.]*,[0-9][0-9.,eE+-]*")


def bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class Numbers(dict[str, Fraction]):
    """The values of the numerals in one file, each parsed once."""

    def __init__(self) -> None:
        super().__init__()
        self._long_bits = 0

    def __missing__(self, text: str) -> Fraction:
        if short := _SHORT.fullmatch(text):
            whole, decimals, exponent = short.groups("")
            self[text] = value = Fraction(int(whole + decimals), _TENS[len(decimals) + int(exponent or 0)])
            return value
        try:
            value = parse_number(text if text.isascii() else text.translate(MINUS_SIGNS))
        except ValueError as error:
            if _DECIMAL_COMMA.fullmatch(text):
                raise ModelError(
                    f"the comma in {quoted(text)} is ambiguous: a decimal comma must be a point, "
                    "and thousands take no separator"
                ) from None
            raise ModelError(str(error)) from None
        self[text] = self.checked(value)
        return value

    def checked(self, value: Fraction) -> Fraction:
        """Count a number against the limits, since a short text can stand for very many digits."""
        size = bits(value)
        if size > _LONG_BITS:
            self.check_size(size)
            self._long_bits += size
            if self._long_bits * 3 > MAX_LONG_DIGITS * 10:
                raise ModelError(f"the long numbers are past the limit of {MAX_LONG_DIGITS:,} digits in all")
        return value

    @staticmethod
    def check_size(size: int) -> None:
        if size * 3 > MAX_DIGITS * 10:
            raise ModelError(f"a number is past the limit of {MAX_DIGITS:,} digits")
