"""The range of a column by its polynomial, in which terms can cancel (SPEC section 13.5)."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from .columns import Columns, columns_of
from .inequality import Inequality
from .model import Range
from .powers import length_of
from .reading import Rational, require

MAX_EXPANDED_TERMS = 20_000_000
MAX_EXPANDED_BITS = 1 << 18

# Coefficients by the product of at most two columns, in order.
Polynomial = dict[tuple[int, ...], Rational]


class Expansion:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.terms = columns, 0
        self.known: dict[int, Polynomial] = {}

    def range_of(self, k: int) -> Range:
        ends: list[Rational | None] = []
        for sign in (1, -1):
            signed = {m[0] if len(m) == 1 else m: sign * c for m, c in self._polynomial(k).items()}
            inequality = Inequality(self.columns, signed)
            inequality.separate_products()
            least, unbounded = inequality.least()
            ends.append(None if unbounded else _short(sign * (least - inequality.side)))
        return ends[0], ends[1]

    def _polynomial(self, k: int) -> Polynomial:
        if k not in self.known:
            own, weight, terms = self.columns.definitions.get(k, ((), 1, []))
            if own != k:  # a variable, a quotient or a root
                return {(k,): 1}
            total: Polynomial = defaultdict(int)
            for key, a in terms:
                self._add(total, a if weight == 1 else Fraction(a, weight), columns_of(key))
            self.known[k] = {monomial: _short(c) for monomial, c in total.items() if c}
        return self.known[k]

    def _add(self, total: Polynomial, share: Rational, key: tuple[int, ...]) -> None:
        parts = list(map(self._polynomial, key))
        if len(key) == 2 and any(len(monomial) == 2 for part in parts for monomial in part):
            parts = [{key: 1}]
        first, second, *_ = *parts, {(): 1}, {(): 1}
        self.terms += len(first) * len(second)
        require(self.terms <= MAX_EXPANDED_TERMS, "an expansion is past the limit on terms")
        for n, d in second.items():
            scaled = share * d
            for m, c in first.items():
                total[m + n if m <= n else n + m] += scaled * c


def _short(number: Rational) -> Rational:
    """A tower of squares would double the length of its numbers with each column."""
    require(length_of(number) <= MAX_EXPANDED_BITS, "an expansion is past the limit on digits")
    return number
