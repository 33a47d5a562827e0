"""The prices of a weighted sum of costs in floating point, from exact multipliers, with an error bound."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import inf, lcm
from operator import mul

import numpy as np

from ..arithmetic.vectors import Dense, Entries, Integers
from ..run.control import Control
from .floats import Array, FloatSystem
from .system import System

# Twice the unit roundoff, as in `floats`.
_ROUNDOFF = 2.0**-52
_WHOLE = 2.0**60


class Pricing:
    """What all bases of one system share. Its floats have rows and costs with entries of at most 1."""

    def __init__(self, system: System, costs: Sequence[Entries], control: Control) -> None:
        self.system, self.costs, self.control = system, costs, control
        floats, height = FloatSystem(system), len(system.rows)
        self._row_scales = floats.row_scales
        self._sizes = [max(map(abs, cost.values()), default=1) or 1 for cost in costs]
        self._units = [lcm(*self._sizes) // size for size in self._sizes]
        self._roundoff = _ROUNDOFF * (max(map(len, system.columns), default=0) + len(costs) + 8)
        self._length = system.width + height
        # The rows, and how each is priced itself, as one sparse matrix.
        self._row_of = np.concatenate([floats.row_of, np.arange(height)])
        self._at = np.concatenate([floats.at, system.width + np.arange(height)])
        self._entries = np.concatenate([-floats.values, np.ones(height)])
        self._functions = np.zeros((len(costs), self._length))
        for function, cost, size in zip(self._functions, costs, self._sizes):
            function[list(cost)] = [a / size for a in cost.values()]

    def scaled(self, weights: Integers) -> Array:
        """The same weights for the floats; the largest is 1."""
        sized = list(map(mul, weights, self._sizes))
        largest = max(map(abs, sized)) or 1
        return np.array([weight / largest for weight in sized])

    def whole(self, scaled: Array) -> Integers:
        """The other way, nearly."""
        return tuple([int(w * _WHOLE) * unit for w, unit in zip(scaled.tolist(), self._units)])

    def rounded(self, multipliers: Mapping[int, Dense], rows: Iterable[int]) -> Array:
        """Those of the rows, on the scale of the floats. If they are too large, no sign is trusted."""
        found, sizes = list[float](), self._sizes
        for i in rows:
            (values, over), scale = multipliers[i], self._row_scales[i]
            try:
                found += [value * scale / (over * size) for value, size in zip(values, sizes)]
            except OverflowError:
                found += [inf] * len(sizes)
        return np.array(found).reshape(-1, len(sizes))

    def prices(self, scaled: Array, multipliers: Array) -> Array:
        """Of the columns and then the rows."""
        products = self._entries * multipliers.dot(scaled)[self._row_of]
        return scaled.dot(self._functions) + np.bincount(self._at, products, self._length)

    def error(self, multipliers: Array) -> float:
        """The most by which such a price is off."""
        return self._roundoff * (len(self._sizes) + float(np.abs(multipliers).sum()))
