"""The prices of a weighted sum of costs in floating point, from exact multipliers, with an error bound."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import inf, lcm

import numpy as np

from ..arithmetic.vectors import Dense, Entries, Integers
from ..run.control import Control
from .floats import ROUNDOFF, Array, FloatSystem
from .system import Cost, System

_WHOLE = 2.0**60


class Pricing:
    """What all bases of one system share. Its floats have rows and costs with entries of at most 1."""

    def __init__(self, system: System, costs: Sequence[Entries], control: Control) -> None:
        self.system, self.costs, self.control = system, costs, control
        floats, height = FloatSystem(system), len(system.rows)
        floats.set_functions(costs)
        self._floats, self._sizes = floats, floats.sizes
        self._units = [lcm(*self._sizes) // size for size in self._sizes]
        self._roundoff = ROUNDOFF * (max(map(len, system.columns), default=0) + len(costs) + 8)
        self._length = system.width + height
        # The rows, and how each is priced itself, as one sparse matrix.
        self._row_of = np.concatenate([floats.row_of, np.arange(height)])
        self._at = np.concatenate([floats.at, system.width + np.arange(height)])
        self._entries = np.concatenate([-floats.values, np.ones(height)])
        self._functions = np.pad(floats.functions, ((0, 0), (0, height)))

    def scaled(self, weights: Integers) -> Array:
        """The same weights for the floats; the largest is 1."""
        return self._floats.weights(Cost(weights, self.costs))[0]

    def whole(self, scaled: Array) -> Integers:
        """The other way, nearly."""
        return tuple([int(w * _WHOLE) * unit for w, unit in zip(scaled.tolist(), self._units)])

    def rounded(self, multipliers: Mapping[int, Dense], rows: Iterable[int]) -> Array:
        """Those of the rows, on the scale of the floats. If they are too large, no sign is trusted."""
        found, sizes = list[float](), self._sizes
        for i in rows:
            (values, over), scale = multipliers[i], self._floats.row_scales[i]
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
