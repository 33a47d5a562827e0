"""The solver's exact numbers, and bounds that may be infinite."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

from gmpy2 import mpq

# Ints where possible, because they are faster. Beware that one int over another is a float.
Rational: TypeAlias = int | mpq
# None is no bound: minus infinity as a lower one, plus infinity as an upper one.
Bound: TypeAlias = Rational | None
Range: TypeAlias = tuple[Bound, Bound]


def rational(value: Rational | Fraction) -> Rational:
    top, bottom = value.as_integer_ratio()
    return int(top) if bottom == 1 else mpq(top, bottom)


def as_bound(value: Rational | Fraction | None) -> Bound:
    return None if value is None else rational(value)


def finite(bound: Bound) -> Rational:
    """A bound that the caller knows to exist."""
    if bound is None:
        raise AssertionError("a bound that must be finite is not")
    return bound


def mirrored(lower: Bound, upper: Bound) -> Range:
    """The range of the negative."""
    return None if upper is None else -upper, None if lower is None else -lower


def clip(value: Rational, lower: Bound, upper: Bound) -> Rational:
    if lower is not None and value < lower:
        return lower
    return upper if upper is not None and value > upper else value


def round_down(value: Rational) -> int:
    """A Python int, where `floor` would give one of GMP's."""
    return int(value // 1)


def round_up(value: Rational) -> int:
    return -int(-value // 1)


def magnitude(value: Rational) -> Rational:
    """`abs`, whose result a type checker would lose track of."""
    return -value if value < 0 else value


def binary_size(value: Rational) -> int:
    """The base-2 logarithm of the size of a nonzero number, within 1."""
    return value.numerator.bit_length() - value.denominator.bit_length()


def shortened(value: Rational, bits: int) -> mpq:
    """The number rounded down to about that many binary digits."""
    scale = mpq(2) ** (bits - binary_size(value))
    return (value * scale // 1) / scale


def closest_fraction(value: Rational, largest_denominator: int) -> mpq:
    return mpq(Fraction(int(value.numerator), int(value.denominator)).limit_denominator(largest_denominator))
