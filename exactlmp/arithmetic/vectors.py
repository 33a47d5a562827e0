"""Integer vectors, and rational ones as integers over one denominator."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import compress, count
from math import gcd, lcm
from operator import itemgetter, mul
from typing import Generic, NamedTuple, TypeAlias, TypeVar, overload

from gmpy2 import mpq

from .rationals import Rational

Integers: TypeAlias = tuple[int, ...]
# The entries that are not zero, by position.
Entries: TypeAlias = dict[int, int]

Numerators = TypeVar("Numerators", covariant=True)


class Vector(NamedTuple, Generic[Numerators]):
    """values / over, with over > 0. One denominator spares the gcd that each sum of fractions takes."""

    values: Numerators
    over: int = 1

    @staticmethod
    def of(entries: Iterable[Rational | Fraction]) -> Dense:
        """Over the least common denominator."""
        return _over_one_denominator([(int(entry.numerator), int(entry.denominator)) for entry in entries])

    @staticmethod
    def of_fractions(entries: Iterable[Fraction]) -> Dense:
        """The same, in half the time."""
        return _over_one_denominator([entry.as_integer_ratio() for entry in entries])

    @staticmethod
    def sparse(entries: Iterable[Rational]) -> Sparse:
        listed = list(entries)
        values, over = Vector.of(filter(None, listed))
        return Vector(dict(zip(compress(count(), listed), values)), over)

    @staticmethod
    def from_lifted(ray: Integers) -> Dense:
        return Vector(ray[:-1], ray[-1])

    # These are for dense vectors. mypy holds callers to that, though it frowns on the definitions.
    def lifted(self: Dense) -> Integers:  # type: ignore[misc]
        """Homogeneous coordinates, the same for equal points."""
        return primitive((*self.values, self.over))

    def rationals(self: Dense) -> list[mpq]:  # type: ignore[misc]
        return [mpq(value, self.over) for value in self.values]

    def weighted(self: Dense, weights: Iterable[Rational]) -> mpq:  # type: ignore[misc]
        return mpq(dot(weights, self.values)) / self.over


Dense: TypeAlias = Vector[Integers]
Sparse: TypeAlias = Vector[Entries]


@overload
def dot(left: Iterable[int], right: Iterable[int]) -> int: ...
@overload
def dot(left: Iterable[Rational], right: Iterable[Rational]) -> Rational: ...
def dot(left: Iterable[Rational], right: Iterable[Rational]) -> Rational:
    return sum(map(mul, left, right))


def inner(left: Entries, right: Entries) -> int:
    few, many = (left, right) if len(left) < len(right) else (right, left)
    return sum([value * many[j] for j, value in few.items() if j in many])


def primitive(values: Sequence[int]) -> Integers:
    divisor = gcd(*values)
    return tuple(values) if divisor <= 1 else tuple([value // divisor for value in values])


def direction_of(values: Iterable[Rational | Fraction]) -> Integers:
    """The shortest integer vector that points the same way."""
    return primitive(Vector.of(values).values)


def unit(size: int, i: int, sign: int = 1) -> Integers:
    return tuple(sign * (k == i) for k in range(size))


def _over_one_denominator(pairs: list[tuple[int, int]]) -> Dense:
    over = lcm(*set(map(itemgetter(1), pairs)))
    if over == 1:
        return Vector(tuple(map(itemgetter(0), pairs)))
    return Vector(tuple([top * (over // bottom) for top, bottom in pairs]), over)
