"""The error that a frontier may have, in the three ways that it can be asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from fractions import Fraction
from typing import NamedTuple

from ..arithmetic.numerals import Number, exact
from ..errors import ModelError


class Epsilon(NamedTuple):
    """`size` times a vector: the given one, that of the objectives' ranges, or else the usual one."""

    size: Fraction
    along: tuple[Fraction, ...] | None = None
    of_ranges: bool = False

    @classmethod
    def of(cls, given: Number | Sequence[Number] | None, objectives: int) -> Epsilon | None:
        """From a number, a percentage such as "1%", or one number for each objective."""
        if given is None:
            return None
        if isinstance(given, str) and "," in given:
            given = given.split(",")
        if isinstance(given, str) and given.rstrip().endswith("%"):
            size = _size(given.rstrip()[:-1]) / 100
            return cls(size, of_ranges=size > 0)
        if isinstance(given, str | bytes | Mapping | Set) or not isinstance(given, Iterable):
            return cls(_size(given))
        along = tuple(map(_size, given))
        if len(along) != objectives:
            raise ModelError(f"the model has {objectives} objectives, but epsilon has {len(along)} values")
        return cls(Fraction(1), along) if any(along) else cls(Fraction(0))


def _size(given: object) -> Fraction:
    if isinstance(given, str) and "%" in given:
        raise ModelError("epsilon: a percentage stands alone, and is for all objectives")
    try:
        size = exact(given)
    except ValueError as error:
        raise ModelError(f"epsilon: {error}") from None
    if size < 0:
        raise ModelError("epsilon must not be negative")
    return size
