"""Sums of a few rows that may give a good cut, after Marchand and Wolsey's mixed-integer rounding.

A continuous variable strictly between its bounds weakens a cut, so it is eliminated: by the row that ties it
to an integer variable if that is nearly tight, and otherwise by some other tight row.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..lp.floats import Array

_MOST_AGGREGATED = 4
_MOST_DIVISORS = 4
_TIGHT = 1e-6


class Aggregator:
    def __init__(self, matrix: Array, is_whole: Array, distances: Array, is_fractional: Array) -> None:
        """`distances` are those from the nearer end, of each variable and then of each row."""
        width = matrix.shape[1]
        self.matrix, self.is_whole, self.is_fractional = matrix, is_whole, is_fractional
        self.distances, slacks = distances[:width], distances[width:]
        used = matrix != 0
        is_link = (used.sum(1) == 2) & ((used & is_whole).sum(1) == 1)
        self.tight = ~is_link & (slacks <= _TIGHT * abs(matrix).max(1, initial=1))
        # For each continuous variable, the row that bounds it most closely by an integer one.
        self.links: dict[int, int] = {}
        nearest = self.distances + _TIGHT
        for i in np.flatnonzero(is_link).tolist():
            j = int(np.flatnonzero(used[i] & ~is_whole)[0])
            if (distance := slacks[i] / abs(matrix[i, j])) < nearest[j]:
                self.links[j], nearest[j] = i, distance
        self.looseness = np.where(is_whole, 0, nearest - 2 * _TIGHT)

    def multiples(self) -> Iterator[list[Array]]:
        """For each sum, the weights of the rows in each multiple of it that is worth rounding."""
        for start in np.flatnonzero(self.tight).tolist():
            weights, row = np.zeros(len(self.matrix)), self.matrix[start].copy()
            weights[start] = 1
            for _ in range(_MOST_AGGREGATED):
                if scaled := self._scaled(weights.copy(), row.copy()):
                    yield scaled
                loose = self.looseness * (abs(row) > _TIGHT)
                j = int(loose.argmax())
                others = np.flatnonzero(self.tight & (self.matrix[:, j] != 0) & (weights == 0))
                if loose[j] <= 0 or not len(others):
                    break
                self._eliminate(weights, row, j, int(others[0]))

    def _scaled(self, weights: Array, row: Array) -> list[Array]:
        for j in np.flatnonzero(row).tolist():
            if j in self.links:
                self._eliminate(weights, row, j, self.links[j])
        sizes = abs(row[self.is_fractional])
        sizes = np.unique(sizes[sizes > _TIGHT])
        return [weights / divisor for divisor in sizes[::-1][:_MOST_DIVISORS]]

    def _eliminate(self, weights: Array, row: Array, j: int, i: int) -> None:
        share = row[j] / self.matrix[i, j]
        weights[i] -= share
        row -= share * self.matrix[i]
        row[j] = 0
