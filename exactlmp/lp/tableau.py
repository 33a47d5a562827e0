"""A few primal pivots in floating point from a known vertex.

On a small dense system, they take less time than HiGHS needs to start.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .floats import Array, FloatSystem
from .system import Basis

_MOST_PIVOTS = 25
_TOLERANCE = 1e-10


class Tableau(NamedTuple):
    """How each basic variable, and then each of the cost's functions, changes with each nonbasic one."""

    basis: Basis
    table: Array
    basic: Array
    values: Array
    nonbasic: Array
    # The way that each nonbasic variable can move: 1, -1, or 0 if it is fixed.
    ways: Array

    @classmethod
    def at(cls, floats: FloatSystem, matrix: Array, basis: Basis) -> Tableau:
        (height, width), columns, rows = matrix.shape, list(basis.columns), list(basis.rows)
        given = -matrix[rows]
        block = -given[:, columns]
        given[:, columns] = np.eye(len(rows))
        of_columns = np.linalg.solve(block, given)
        table = np.vstack([matrix, floats.functions])
        through_columns = table[:, columns] @ of_columns
        table[:, columns] = 0
        table += through_columns
        table[rows] = of_columns
        basic, nonbasic = np.arange(width, width + height), np.arange(width)
        nonbasic[columns], basic[rows] = basic[rows], columns
        is_raised = floats.lower == -np.inf
        is_raised[list(basis.raised)] = True
        raised, lower, upper = (array[nonbasic] for array in (is_raised, floats.lower, floats.upper))
        values = table[:height] @ np.where(raised, upper, lower)
        return cls(basis, table, basic, values, nonbasic, np.where(raised, -1.0, 1.0) * (lower < upper))

    def walk(self, floats: FloatSystem, weights: Array) -> tuple[Tableau, bool] | None:
        """A tableau that seems optimal, and whether it seems a new and the only one."""
        height, lowers, uppers = len(self.basic), floats.lower, floats.upper
        slopes = weights @ self.table[height:] * self.ways
        if slopes[q := slopes.argmin()] > -_TOLERANCE:
            return self, False
        table, basic, values, nonbasic, ways = (array.copy() for array in self[1:])
        for _ in range(_MOST_PIVOTS):
            entering, way, column = nonbasic[q], ways[q], table[:, q].copy()
            steps = column[:height] * way
            lengths = (np.where(steps > 0, uppers[basic], lowers[basic]) - values) / steps
            lengths[np.abs(steps) < _TOLERANCE] = np.inf
            r, span = lengths.argmin(), uppers[entering] - lowers[entering]
            length = min(lengths[r], span)
            if not length < np.inf:
                return None
            values += length * steps
            if length == span:
                ways[q] = -way
            else:
                row, leaving = table[r] / column[r], basic[r]
                # With these two entries, one outer product also rewrites the pivot's row and column.
                row[q] = 1 - 1 / column[r]
                column[r] += 1
                table -= np.dot(column[:, None], row[None, :])
                values[r] = (lowers if way > 0 else uppers)[entering] + way * length
                basic[r], nonbasic[q] = entering, leaving
                ways[q] = (-1 if steps[r] > 0 else 1) * (lowers[leaving] < uppers[leaving])
            slopes = weights @ table[height:] * ways
            if slopes[q := slopes.argmin()] > -_TOLERANCE:
                found = Tableau(_basis(floats, basic, nonbasic, ways), table, basic, values, nonbasic, ways)
                return found, bool(slopes[ways != 0].min(initial=1) > _TOLERANCE)
        return None


def _basis(floats: FloatSystem, basic: Array, nonbasic: Array, ways: Array) -> Basis:
    width = floats.width
    return Basis(
        tuple(sorted(basic[basic < width].tolist())),
        tuple(sorted((nonbasic[nonbasic >= width] - width).tolist())),
        frozenset(v for v in nonbasic[ways < 0].tolist() if floats.lower[v] > -np.inf),
    )
