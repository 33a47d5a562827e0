"""One inequality in the columns and their products, for every point in question (SPEC section 13.3)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from .columns import Columns, Key, pair
from .powers import at_least, product
from .reading import Rational, index, require


class Inequality:
    """The sum of coefficient * key is at most `side`, or less if that is strict."""

    def __init__(self, columns: Columns, coefficients: dict[Any, Rational]) -> None:
        self.columns, self.coefficients = columns, coefficients
        self.side: Rational = -coefficients.pop((), 0)
        self.is_strict = False
        # Of the complete sum: the coefficients of products, and the linear ones of columns with a square.
        self.curved: dict[tuple[int, int], Rational] = {}
        self._slopes: dict[int, Rational] = {}

    def add_slacks(self, first: int, second: int, weight: int) -> None:
        """Distances from ends are at least 0. End 2k is the lower of column k, and 2k + 1 the upper."""
        (a, p), (b, q) = ends = self._end(first), self._end(second)
        self.is_strict |= weight > 0 and all(end in self.columns.avoided for end in ends)
        signed = -weight if (first + second) % 2 else weight
        self.coefficients[pair(a, b)] -= signed
        self.coefficients[a] += signed * q
        self.coefficients[b] += signed * p
        self.side += signed * p * q

    def _end(self, number: int) -> tuple[int, Rational]:
        k = index(number // 2, len(self.columns.whole))
        end = (self.columns.upper if number % 2 else self.columns.lower)[k]
        require(end is not None, "a distance is from an end that is infinite")
        return k, end or 0

    def add_power(self, k: int, c: int, d: int, side: int) -> None:
        """c * column k + d * its base is at most the side, where k is a power of a base >= 0."""
        require(k in self.columns.powers, "the column is no power")
        base, a = self.columns.powers[k]
        ends = [self.columns.lower[base], self.columns.upper[base]]
        require(ends[0] is not None and ends[0] >= 0, "a power's base can be negative")
        slope = c * a
        if slope * d < 0 and slope * (a - 1) < 0:  # concave, and greatest where it is flat
            top = product(d * (1 - Fraction(1, a)), [(Fraction(-d, slope), Fraction(1, a - 1))])
            holds = at_least(product(side, []), top)
        else:
            greatest = ends if slope * d < 0 else [ends[slope + d > 0]]
            holds = all(
                end is not None
                and (end > 0 or a > 0)
                and (end >= 0 or a.denominator == 1)
                and at_least(product(side - d * end, []), product(c, [(end, a)]))
                for end in greatest
            )
        require(holds, "the line does not bound the power")
        self.coefficients[k] += c
        self.coefficients[base] += d
        self.side += side

    def separate_products(self) -> None:
        """A product with a fixed column is linear."""
        lower, upper = self.columns.lower, self.columns.upper
        for a, b in [key for key in self.coefficients if type(key) is tuple]:
            c = self.coefficients.pop((a, b))
            fixed, other = (a, b) if lower[a] is not None and lower[a] == upper[a] else (b, a)
            if (value := lower[fixed]) is not None and value == upper[fixed]:
                self.coefficients[other] = self.coefficients.get(other, 0) + c * value
            elif c:
                self.curved[a, b] = c
        self._slopes = {a: self.coefficients.pop(a, 0) for a, b in self.curved if a == b}

    def least(self, only: int | None = None) -> tuple[Rational, list[Key]]:
        """The least of the sum, or of one column's terms, without the listed terms, which have none."""
        lower, upper, unbounded = self.columns.lower, self.columns.upper, []
        whole, rest, linear, curved = 0, [], self.coefficients, self.curved
        if only is not None:
            linear, curved = {only: linear.get(only, 0)}, {key: curved[key] for key in curved if only in key}
        for k, c in linear.items():
            end = lower[k] if c > 0 else upper[k] if c else 0
            if type(end) is int and type(c) is int:
                whole += c * end
            elif end is None:
                unbounded.append(k)
            elif end:
                rest.append(c * end)
        for (a, b), c in curved.items():
            part = self._least_square(a, c) if a == b else self._least_product(a, b, c)
            if part is None:
                unbounded.append((a, b))
            else:
                rest.append(part)
        return sum(rest, whole), unbounded

    def is_refuted(self) -> bool:
        least, unbounded = self.least()
        if unbounded or least != self.side:
            return not unbounded and least > self.side
        ends = ((k, c, value) for k, value in self.columns.avoided if (c := self.coefficients.get(k)))
        lower, upper = self.columns.lower, self.columns.upper
        return self.is_strict or any((lower if c > 0 else upper)[k] == value for k, c, value in ends)

    def _least_square(self, k: int, c: Rational) -> Rational | None:
        """Of c * column ** 2 + its slope * column."""
        d, lower, upper = self._slopes[k], self.columns.lower[k], self.columns.upper[k]
        places = [lower, upper]
        if c > 0:
            flat: Rational = Fraction(-d, 2 * c)
            flat = round(flat) if self.columns.whole[k] else flat
            flat = flat if lower is None else max(flat, lower)
            places = [flat if upper is None else min(flat, upper)]
        values = [(c * z + d) * z for z in places if z is not None]
        return min(values) if len(values) == len(places) else None

    def _least_product(self, a: int, b: int, c: Rational) -> Rational | None:
        values = []
        for sign_p, p in zip((-1, 1), (self.columns.lower[a], self.columns.upper[a])):
            for sign_q, q in zip((-1, 1), (self.columns.lower[b], self.columns.upper[b])):
                value = c * (sign_p if p is None else p) * (sign_q if q is None else q)
                if value < 0 and None in (p, q):
                    return None
                if None not in (p, q):
                    values.append(value)
        return min(values, default=0)
