"""Points that are one unit step, or one exchange, away from known ones. Floating point only suggests them.

A box whose best point is known beforehand needs about half the nodes.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import inf

import numpy as np

from ..arithmetic.vectors import Sparse, Vector
from ..branching.columns import Columns
from .outcome_space import Measured, OutcomeSpace

_MOST_SUGGESTED = 10


class Neighbourhood:
    """For a model with no continuous variable. Raises OverflowError."""

    def __init__(self, columns: Columns, space: OutcomeSpace) -> None:
        self._width = width = columns.width
        outcomes = [outcome.column for outcome in columns.outcomes]
        # One more variable, which is in no row, stands for the half of an exchange that is left out.
        matrix = np.zeros((len(outcomes) + len(columns.rows), width + 1))
        for row, k in zip(matrix, [*outcomes, *columns.rows]):
            for j, a in columns.definitions[k]:
                row[j] = a
        self._objectives = matrix[: len(outcomes)] * np.array(space.signs)[:, None]
        self._rows = matrix[len(outcomes) :]
        self._shift = np.array(list(map(float, space.shift)))
        self._bounds = np.array([*(_ends(columns, j) for j in range(width)), (-inf, inf)])
        self._limits = [_ends(columns, k) for k in columns.rows]

    def uncovered(self, point: Sparse, known: Collection[Measured]) -> list[Sparse]:
        """Feasible neighbours that neither a known outcome nor each other covers."""
        x = np.zeros(self._width + 1)
        x[list(point.values)] = [value / point.over for value in point.values.values()]
        grid = np.meshgrid(np.flatnonzero(x < self._bounds[:, 1]), np.flatnonzero(x > self._bounds[:, 0]))
        up, down = (part.ravel() for part in grid)
        for row, (lower, upper) in zip(self._rows, self._limits):
            value = row @ x + row[up] - row[down]
            is_inside = (lower <= value) & (value <= upper)
            up, down = up[is_inside], down[is_inside]
        outcomes = self._objectives @ x + (self._objectives[:, up] - self._objectives[:, down]).T
        left = np.argsort(outcomes.sum(1), kind="stable")
        for outcome in [self._objectives @ x, *np.array(list(known), float)]:
            left = left[(outcomes[left] < outcome - self._shift).any(1)]
            if not len(left):
                break
        found: list[Sparse] = []
        while len(left) and len(found) < _MOST_SUGGESTED:
            found.append(self._moved(x.tolist(), int(up[left[0]]), int(down[left[0]])))
            left = left[(outcomes[left] < outcomes[left[0]] - self._shift).any(1)]
        return found

    def _moved(self, x: Sequence[float], up: int, down: int) -> Sparse:
        values = (round(value) + (j == up) - (j == down) for j, value in enumerate(x[: self._width]))
        return Vector.sparse(values)


def _ends(columns: Columns, k: int) -> tuple[float, float]:
    lower, upper = columns[k]
    return -inf if lower is None else float(lower), inf if upper is None else float(upper)
