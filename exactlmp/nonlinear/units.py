"""Columns in floating point. Each has a power of two for its unit, so that its usual values are near 1."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, binary_size, clip
from ..branching.columns import Terms
from ..lp.floats import Array
from .columns import Key, NonlinearColumns, parts_of

# Floats beyond this stand for no bound at all.
HUGE = 1e100
_HUGE_EXACTLY = mpq(HUGE)
_HUGE_BITS = int(HUGE).bit_length()
_SMALLEST = 1 / _HUGE_EXACTLY


class Units:
    def __init__(self, columns: NonlinearColumns) -> None:
        self.columns, self.bits = columns, [0] * len(columns.whole)
        for j in range(columns.width):
            # Only a small range says how large a variable is. A wide one may be a mere precaution.
            self.bits[j] = min(binary_size(variable_size(columns[j])), 0)
        self.of_variables = np.ldexp(1.0, self.bits[: columns.width])
        for k in columns.needed_for(range(len(columns.whole))):
            if k in columns.roots:
                self.bits[k] = int(self.bits[columns.roots[k][0]] * columns.roots[k][1])
                continue
            # A constant says little about how much a column varies.
            terms = [term for term in columns.definitions[k] if term[0] != ()] or columns.definitions[k]
            own = binary_size(columns.weights.get(k, 1))
            self.bits[k] = (
                self.size(terms) - own - (self.bits[columns.divisors[k]] if k in columns.divisors else 0)
            )
        self._inverses = [mpq(2) ** -bits for bits in self.bits]

    def of(self, key: Key) -> int:
        return sum(self.bits[k] for k in parts_of(key))

    def size(self, terms: Terms) -> int:
        return max((binary_size(a) + self.of(key) for key, a in terms if a), default=0)

    def scaled(self, terms: Terms, size: int) -> list[float]:
        """The coefficients for columns in their units, over 2 ** size."""
        return [_shifted(a, self.of(key) - size) for key, a in terms]

    def as_float(self, k: int, value: Bound, default: float = inf) -> float:
        if value is None:
            return default
        scaled = value * self._inverses[k]
        return float(scaled) if -_HUGE_EXACTLY < scaled < _HUGE_EXACTLY else inf if scaled > 0 else -inf

    def as_floats(self, values: Sequence[Rational]) -> Array:
        return np.array([self.as_float(k, value) for k, value in enumerate(values)])

    def variables(self, point: Array) -> Array:
        """Their own values, from a point in units that starts with them."""
        return point[: len(self.of_variables)] * self.of_variables

    def as_exact(self, k: int, value: float) -> Rational:
        return mpq(value) / self._inverses[k]


def _shifted(a: int, bits: int) -> float:
    """A constant may be far larger than the terms that have set its column's unit."""
    if a and a.bit_length() + bits > _HUGE_BITS:
        return HUGE if a > 0 else -HUGE
    return float(a << bits) if bits >= 0 else a / (1 << -bits)


def variable_size(ends: Range) -> Rational:
    """1, or less if all of its range is."""
    lower, upper = ends
    return 1 if lower is None or upper is None else clip(max(-lower, upper) or 1, _SMALLEST, 1)
