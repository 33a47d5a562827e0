"""A system in floating point, with error bounds that tell which signs are beyond doubt."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arithmetic.rationals import Bound
from ..arithmetic.vectors import Entries, Sparse
from .system import Cost, System

Array = NDArray[Any]

_DENSE_UP_TO = 100_000
# Twice the unit roundoff. A sum of n products of rounded numbers errs by less than n + 4 of these,
# times the sum of their sizes.
ROUNDOFF = 2.0**-52
UNDERFLOW = 1e-290
_EXACT_BELOW = 2.0**53


def _largest(entries: Entries) -> int:
    return max(map(abs, entries.values()), default=1) or 1


def _scaled(rows: Sequence[Entries], row_of: Array) -> tuple[list[int], Array]:
    """Each row's largest entry, and all entries divided by theirs with one rounding."""
    with suppress(OverflowError):
        entries = np.fromiter(chain.from_iterable(map(dict.values, rows)), np.int64).astype(float)
        largest = np.ones(len(rows))
        np.maximum.at(largest, row_of, np.abs(entries))
        if largest.max(initial=0) < _EXACT_BELOW:
            return largest.astype(np.int64).tolist(), entries / largest[row_of]
    scales = list(map(_largest, rows))
    return scales, np.array([a / scale for row, scale in zip(rows, scales) for a in row.values()])


def _float(bound: Bound, scale: int, default: float) -> float:
    """NaN for a bound that overflows, so that nothing is sure about it."""
    try:
        return default if bound is None else int(bound.numerator) / (int(bound.denominator) * scale)
    except OverflowError:
        return np.nan


class FloatSystem:
    """Each row is divided by its largest entry, so no entry exceeds 1."""

    def __init__(self, system: System) -> None:
        self.width, rows = system.width, system.rows
        self.starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        self.row_of = np.repeat(np.arange(len(rows)), np.diff(self.starts))
        self.row_scales, self.values = _scaled(rows, self.row_of)
        self._scales = [1] * self.width + self.row_scales
        self.lower = np.array([_float(b, scale, -inf) for b, scale in zip(system.lower, self._scales)])
        self.upper = np.array([_float(b, scale, inf) for b, scale in zip(system.upper, self._scales)])
        self.at = np.fromiter(chain.from_iterable(rows), np.int32)
        self.dense: Array | None = None
        if len(rows) * self.width <= _DENSE_UP_TO:
            self.dense = np.zeros((len(rows), self.width))
            self.dense[self.row_of, self.at] = self.values
        self._given: Sequence[Entries] | None = None

    def set_bounds(self, v: int, lower: Bound, upper: Bound) -> None:
        self.lower[v], self.upper[v] = (
            _float(lower, self._scales[v], -inf),
            _float(upper, self._scales[v], inf),
        )

    def set_functions(self, functions: Sequence[Entries]) -> None:
        """Those that costs are weighted sums of. Each is divided by its size, its largest entry."""
        if functions is not self._given:
            self._given, self.sizes = functions, list(map(_largest, functions))
            self.functions = np.zeros((len(functions), self.width))
            for row, function, size in zip(self.functions, functions, self.sizes):
                row[list(function)] = [a / size for a in function.values()]

    def weights(self, cost: Cost) -> tuple[Array, int]:
        """The cost's weights on `functions`, whose entries are at most 1, and the scale taken out."""
        self.set_functions(cost.functions)
        weights = [weight * size for weight, size in zip(cost.weights, self.sizes)]
        scale = max(map(abs, weights)) or 1
        return np.array([weight / scale for weight in weights]), scale

    def cost(self, cost: Cost) -> tuple[Array, int]:
        """The cost of each column, divided by a scale, and the scale."""
        weights, scale = self.weights(cost)
        return weights @ self.functions, scale

    def doubtful_rows(self, vertex: Sparse) -> list[int]:
        """The rows that the vertex is not sure to satisfy."""
        x, over = vertex
        entries = [value / over for value in x.values()]
        point = np.zeros(self.width)
        point[list(x)] = entries
        values: Array
        if self.dense is None:
            values = np.bincount(self.row_of, self.values * point[self.at], len(self.row_scales))
        else:
            values = self.dense @ point
        error = 2 * ROUNDOFF * (len(x) + 4) * sum(map(abs, entries)) + UNDERFLOW
        sure = (values - error > self.lower[self.width :]) & (values + error < self.upper[self.width :])
        return (~sure).nonzero()[0].tolist()

    def reduced_costs(self, cost: Cost, scaled: tuple[Array, int], prices: Sparse) -> tuple[Array, float]:
        """The columns' reduced costs on the cost's scale, and a bound on their error."""
        duals, over = prices
        below = over * scaled[1]
        entries = [dual * self.row_scales[i] / below for i, dual in duals.items()]
        multipliers = np.zeros(len(self.row_scales))
        multipliers[list(duals)] = entries
        terms = len(cost.weights)
        error = ROUNDOFF * (len(duals) + terms + 4) * (terms + sum(map(abs, entries)))
        return scaled[0] - self.combination(multipliers), error

    def combination(self, multipliers: Array) -> Array:
        """The sum of the rows, each times its multiplier."""
        if self.dense is None:
            return np.bincount(self.at, self.values * multipliers[self.row_of], self.width)
        return multipliers @ self.dense
