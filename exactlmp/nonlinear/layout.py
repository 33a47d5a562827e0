"""Where each column, product and curve stands in the relaxations of a model's nodes.

The coordinates are the live columns, the products, a logarithm for each factor, and the sum of those.
The rows are the equations, that sum, four for the envelope of each product, and then those of the curves.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import numpy as np

from ..arithmetic.rationals import Bound
from ..lp.floats import Array
from .columns import NonlinearColumns
from .narrowing import NonlinearRanges
from .units import Units

# Each curve has rows for its secant, for tangents at its two ends, and for this many more tangents.
TANGENTS = 7
CURVE_ROWS = TANGENTS + 3


class Layout:
    """What all nodes share. Arrays of values are indexed by place, which is a live column's position."""

    def __init__(self, columns: NonlinearColumns) -> None:
        self.columns, self.units = columns, Units(columns)
        defined = columns.needed_for([*columns.of_objective, *columns.rows], as_rewritten=True)
        self.live = [*range(columns.width), *defined]
        self.place = {k: i for i, k in enumerate(self.live)}
        self.equations = [k for k in defined if k not in columns.rewritten and k not in columns.roots]
        self.sizes = [self.units.size(columns.equation(k)) for k in self.equations]
        self.constants = np.zeros(len(self.equations))
        linear, curved, products = [], [], dict[tuple[int, int], int]()
        for row, (k, size) in enumerate(zip(self.equations, self.sizes)):
            terms = columns.equation(k)
            for (key, _), a in zip(terms, self.units.scaled(terms, size)):
                if type(key) is int:
                    linear.append((row, self.place[key], a))
                elif key:
                    curved.append((row, products.setdefault(key, len(products)), a))
                else:
                    self.constants[row] += a
        self.linear, self.curved = _entries(linear), _entries(curved)
        used = {j for k in defined for j in columns.operands(k)} | {*columns.of_objective}
        leaves = [(row, self.place[k], 0) for row, k in enumerate(self.equations) if k not in used]
        self.leaves = _entries(leaves)[:2]
        self.products = list(products)
        self.first, self.second = (np.array([self.place[key[i]] for key in products], int) for i in (0, 1))
        self.crosses, self.squares = (
            np.flatnonzero(self.first != self.second),
            np.flatnonzero(self.first == self.second),
        )
        self.powers = [k for k in defined if k in columns.powers]
        self.first_log = len(self.live) + len(products)
        self.level = self.first_log + len(columns.factors)
        self.size = self.level + 1
        # The base and the result of each curve: squares, then powers, then logarithms.
        others = [
            *(columns.powers[k][0] for k in self.powers),
            *(factor.column for factor in columns.factors),
        ]
        self.bases = np.array([*self.first[self.squares], *(self.place[k] for k in others)], int)
        self.results = np.array(
            [
                *(self.squares + len(self.live)),
                *(self.place[k] for k in self.powers),
                *range(self.first_log, self.level),
            ],
            int,
        )
        self.first_envelope = len(self.equations) + 1
        self.first_curve = self.first_envelope + 4 * len(self.crosses)
        self.height = self.first_curve + CURVE_ROWS * len(self.bases)
        self._ends = np.array([self._floats(k, *columns[k]) for k in self.live]).T

    def ends(self, ranges: NonlinearRanges) -> Array:
        ends = self._ends.copy()
        for k, (lower, upper) in ranges.changed.items():
            if k in self.place:
                ends[:, self.place[k]] = self._floats(k, lower, upper)
        return ends

    def _floats(self, k: int, lower: Bound, upper: Bound) -> tuple[float, float]:
        low, high = self.units.as_float(k, lower, -inf), self.units.as_float(k, upper, inf)
        return (-inf if low == inf else low), (inf if high == -inf else high)


def _entries(triples: Sequence[tuple[int, int, float]]) -> tuple[Array, Array, Array]:
    rows, at, values = zip(*triples) if triples else ((), (), ())
    return np.array(rows, int), np.array(at, int), np.array(values, float)
