"""What multipliers prove on the ranges of a node, term by term and exactly (SPEC section 13.3)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from math import isqrt
from typing import Any

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, clip, finite, magnitude, mirrored, round_up
from ..branching.ranges import Ranges
from ..proof.steps import Multipliers
from .columns import Key, NonlinearColumns, pair

# The end of an operand must be a little looser than what follows, since a tie would not be accepted.
_SPARE = mpq(1, 1 << 24)
_ROOT_BITS = 50


class CurvedWeighing:
    """The sum of coefficient * key is at most `side`. Its least is `least`, if nothing is `unbounded`."""

    def __init__(
        self, columns: NonlinearColumns, ranges: Ranges, multipliers: Multipliers, apart: Collection[int] = ()
    ) -> None:
        """The linear coefficients of the columns in `apart` are kept out of the sum."""
        self.multipliers, self._ranges = multipliers, ranges
        sums, self.work = combination(columns, ranges, multipliers)
        self.side: Rational = -sums.pop((), 0)
        self.linear: dict[int, Rational] = {}
        self.curved: dict[tuple[int, int], Rational] = {}
        for key, c in sums.items():
            if c and type(key) is int:
                self.linear[key] = self.linear.get(key, 0) + c
            elif c:
                self._add_product(key, c)
        self.apart = {k: self.linear.pop(k, 0) for k in apart}
        self.slopes = {a: self.linear.pop(a, 0) for a, b in self.curved if a == b}
        lower, upper = ranges.lower, ranges.upper
        self.parts: dict[Key, Bound] = {
            k: None if (end := lower[k] if c > 0 else upper[k]) is None else c * end
            for k, c in self.linear.items()
            if c
        }
        for (a, b), c in self.curved.items():
            self.parts[a, b] = self._least_square(a, c) if a == b else least_product(c, ranges[a], ranges[b])
        self.unbounded = [key for key, part in self.parts.items() if part is None]
        self.least: Rational = sum(filter(None, self.parts.values()))

    def is_refuted(self, avoided: Collection[tuple[int, Rational]]) -> bool:
        if self.unbounded or self.least != self.side:
            return not self.unbounded and self.least > self.side
        return any((c := self.linear.get(k)) and self._ranges[k][c < 0] == value for k, value in avoided)

    def implied_ends(self, wanted: Collection[int]) -> Iterator[tuple[int, bool, Rational]]:
        """Each is a column, whether the end is its upper one, and the end."""
        if len(self.unbounded) > 1:
            return
        for key in self.unbounded or self.parts:
            if isinstance(key, int):
                if key in wanted:
                    yield key, self.linear[key] > 0, mpq(self._room(key)) / self.linear[key]
            elif key[0] != key[1]:
                for a, b in (key, key[::-1]):
                    if a in wanted:
                        yield from self._operand_end(a, b)
            elif key[0] in wanted:
                yield from self._square_ends(key[0])

    def _room(self, key: Key) -> Rational:
        return self.side - self.least + (self.parts[key] or 0)

    def _add_product(self, key: tuple[int, int], c: Rational) -> None:
        for fixed, other in (key, key[::-1]):
            lower, upper = self._ranges[fixed]
            if lower is not None and lower == upper:
                self.linear[other] = self.linear.get(other, 0) + c * lower
                return
        self.curved[key] = c

    def _least_square(self, k: int, c: Rational) -> Bound:
        d, ends = self.slopes[k], self._ranges[k]
        if c > 0:
            flat = mpq(-d) / (2 * c)
            z = clip(round(flat) if self._ranges.columns.whole[k] else flat, *ends)
            return (c * z + d) * z
        return None if None in ends else min((c * z + d) * z for z in map(finite, ends))

    def _square_ends(self, k: int) -> Iterator[tuple[int, bool, Rational]]:
        """The column lies between the roots of a convex parabola, or beyond one of a concave one."""
        c, (lower, upper) = self.curved[k, k], self._ranges[k]
        flat = mpq(-self.slopes[k]) / (2 * c)
        square = flat * flat + mpq(self._room((k, k))) / c
        if square < 0:
            return
        shift = max(0, _ROOT_BITS - (square.numerator.bit_length() - square.denominator.bit_length()) // 2)
        radius = mpq(isqrt(round_up(square * 4**shift)) + (2 if c > 0 else -2), 1 << shift)
        if c > 0:
            yield from ((k, False, flat - radius), (k, True, flat + radius))
        elif lower is not None and lower > flat - radius:
            yield k, False, flat + radius
        elif upper is not None and upper < flat + radius:
            yield k, True, flat - radius

    def _operand_end(self, a: int, b: int) -> Iterator[tuple[int, bool, Rational]]:
        """From c a b <= room, where b keeps its sign."""
        c, room = self.curved[pair(a, b)], self._room(pair(a, b))
        for sign, (near, far) in ((1, self._ranges[b]), (-1, mirrored(*self._ranges[b]))):
            if near is not None and near >= 0 and (near or room < 0):
                divisor = far if room < 0 else near
                reach = mpq(room) / (magnitude(c) * divisor) if divisor else mpq(0)
                reach += _SPARE * magnitude(reach) if room else _SPARE
                yield (a, True, reach) if c * sign > 0 else (a, False, -reach)


def combination(
    columns: NonlinearColumns, ranges: Ranges, multipliers: Multipliers
) -> tuple[dict[Any, Rational], int]:
    """The coefficients of a sum that is at most 0, and how many products that took."""
    sums: dict[Key, Rational] = defaultdict(int)
    work = 0
    for k, u in zip(multipliers.columns, multipliers.values):
        definition = columns.definitions[k]
        sums[pair(k, columns.divisors[k]) if k in columns.divisors else k] += u * columns.weights.get(k, 1)
        work += len(definition) + 20
        for key, a in definition:
            sums[key] -= u * a
    for first, second, weight in multipliers.slacks:
        (a, p), (b, q) = ((end // 2, finite(ranges[end // 2][end % 2])) for end in (first, second))
        signed = -weight if (first + second) % 2 else weight
        sums[pair(a, b)] -= signed
        sums[a] += signed * q
        sums[b] += signed * p
        sums[()] -= signed * p * q
    for k, c, d, side in multipliers.lines:
        sums[k] += c
        sums[columns.powers[k][0]] += d
        sums[()] -= side
    return sums, work + 100 * len(multipliers.slacks) + 30 * len(sums)


def least_product(c: Rational, first: Range, second: Range) -> Bound:
    """Of c a b."""
    values = []
    for p, toward_p in zip(first, (-1, 1)):
        for q, toward_q in zip(second, (-1, 1)):
            value = c * (toward_p if p is None else p) * (toward_q if q is None else q)
            if not value or (p is not None and q is not None):
                values.append(value)
            elif value < 0:
                return None
    return min(values, default=None)
