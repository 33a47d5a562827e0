"""The floating-point coordinates of a tree, and its pool of cuts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from gmpy2 import mpq

from ....arithmetic.powers import Power
from ....arithmetic.rationals import Rational, binary_size
from ....arithmetic.vectors import Dense, Vector
from ....lp.floats import Array
from ....oracles.facts import Cut
from ...outer_bound import Breakdown

NORMAL_BITS = 44
SHARE_BITS = 44
# Past these ranges, the boxes' LPs are too badly scaled for floating point.
_LOWEST_BITS = -20
_WIDEST_LOG = 140


class Scaling:
    """Coordinate i is y_i / units[i], where the units are powers of two near a good outcome."""

    def __init__(
        self, near: Dense, exponents: Sequence[Rational], coefficient: Rational, least: Sequence[Rational]
    ) -> None:
        self.size, self.least = len(exponents), least
        self.units = [mpq(2) ** binary_size(y) for y in near.rationals()]
        self.exponents = np.array([float(a) for a in exponents])
        self.unit_value = Power(coefficient, zip(self.units, exponents))
        # Every pooled cut is scaled so that its right side is about this integer.
        self.cut_scale = int(max(mpq(1), *self.units)) << NORMAL_BITS
        self._row_scales = [int(self.cut_scale / unit) for unit in (*self.units, mpq(1))]

    def level(self, value: Power) -> float:
        """The sum of a_i ln of the coordinates, where the product has this value."""
        return float(value.over(self.unit_value).log_range(64)[1])

    def value(self, level: float) -> Power:
        """A value a little below that level."""
        if not abs(level) < _WIDEST_LOG * self.exponents.sum():
            raise Breakdown
        halvings, rest = divmod(level - 1e-9 * (1 + abs(level)), float(np.log(2)))
        return self.unit_value.times(mpq(float(np.exp(rest))) * mpq(2) ** int(halvings))

    def root(self, level: float) -> tuple[Array, Array]:
        """A box outside which the product is above the level, with short ends."""
        ratios = [end / unit for end, unit in zip(self.least, self.units)]
        if min(map(binary_size, ratios)) < _LOWEST_BITS:
            raise Breakdown
        lower = rounded_down(np.array([float(ratio) for ratio in ratios]) * (1 - 1e-12), 2.0**-12)
        room = (max(level - self.exponents @ np.log(lower), 0) + 1e-6 * self.exponents.sum()) / self.exponents
        if room.max() > _WIDEST_LOG:
            raise Breakdown
        return lower, rounded_down(lower * np.exp(room) * 1.01, 2.0**-12)

    def exact(self, y: Array) -> Dense:
        return Vector.of(mpq(value) * unit for value, unit in zip(y.tolist(), self.units))

    def row(self, cut: Cut) -> list[float]:
        """A pooled cut as (normal, -rhs)."""
        return [entry / scale for entry, scale in zip(cut.lifted(), self._row_scales)]


def rounded_down(values: Array, relative: Array | float) -> Array:
    """Short binary numbers, below the values by less than that share of them."""
    step = np.exp2(np.floor(np.log2(values * relative)))
    result: Array = np.floor(values / step) * step
    return result


def first_rows(size: int) -> Array:
    """A pool starts with the faces of a box: y_i >= lower_i, then -y_i >= -upper_i."""
    return np.hstack([np.vstack([np.eye(size), -np.eye(size)]), np.zeros((2 * size, 1))])


def with_rows(pool: Array, rows: Iterable[list[float]]) -> Array:
    return np.vstack([pool, *rows])
