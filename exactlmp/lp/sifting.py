"""Which columns HiGHS holds. In a wide LP most of them stay at zero, and pricing them is its main cost."""

from __future__ import annotations

from typing import Any

import numpy as np

from .floats import Array, FloatSystem
from .highs_input import require_accepted

_WIDE_FROM_COLUMNS = 1500
_NEGATIVE = -1e-12


class WorkingSet:
    """`columns` maps HiGHS's columns to the system's. A column that is left out rests at zero."""

    def __init__(self, floats: FloatSystem, solver: Any, lower: Array, upper: Array) -> None:
        """The bounds are those that HiGHS was given."""
        self.floats, self.solver, self._lower, self._upper = floats, solver, lower, upper
        self.columns = np.arange(floats.width)
        self._idle: Array | None = None
        self._comfortable = 2 * len(floats.row_scales) + 100
        self.is_wide = floats.width >= max(_WIDE_FROM_COLUMNS, 4 * self._comfortable)
        if self.is_wide:
            self._by_column = np.argsort(floats.at, kind="stable")
            self._starts = np.searchsorted(floats.at[self._by_column], np.arange(floats.width + 1))

    def set_bounds(self, j: int, lower: float, upper: float, cost: Array) -> None:
        """A column that was left out comes back, with this cost, since it may no longer rest at zero."""
        if (lower, upper) == (self._lower[j], self._upper[j]):
            return
        self._lower[j], self._upper[j], self._idle = lower, upper, None
        places = np.flatnonzero(self.columns == j).tolist() if self.is_wide else [j]
        if places:
            require_accepted(self.solver.changeColBounds(places[0], lower, upper))
        else:
            self._bring(np.array([j]), cost)

    def adjust(self, cost: Array, is_optimal: bool) -> bool:
        """After a solve: bring in the columns that would improve it, and say whether there were any."""
        wanted = np.ones(self.floats.width, bool)
        wanted[self.columns] = False
        if not is_optimal:
            return self._bring(wanted.nonzero()[0], cost)
        solution = self.solver.getSolution()
        reduced = cost - self.floats.combination(np.array(solution.row_dual))
        helpful = (wanted & (reduced < _NEGATIVE)).nonzero()[0]
        if len(self.columns) > 3 * self._comfortable and not len(helpful):
            self._idle = self._find_idle(reduced[self.columns], np.array(solution.col_value))
        return self._bring(helpful[reduced[helpful].argsort()[: self._comfortable]], cost)

    def _find_idle(self, reduced: Array, values: Array) -> Array:
        dear = reduced > max(np.partition(reduced, self._comfortable)[self._comfortable], 1e-6)
        lower, upper = self._lower[self.columns], self._upper[self.columns]
        return (dear & (values == 0) & (lower == 0) & (upper > 0)).nonzero()[0]

    def shed(self) -> None:
        """Before a solve: leave out the columns that the last one had least use for."""
        if self._idle is not None:
            require_accepted(self.solver.deleteCols(len(self._idle), self._idle.astype(np.int32)))
            self.columns, self._idle = np.delete(self.columns, self._idle), None

    def _bring(self, columns: Array, cost: Array) -> bool:
        if not len(columns):
            return False
        floats, lengths = self.floats, self._starts[columns + 1] - self._starts[columns]
        starts = np.cumsum(lengths) - lengths
        entries = self._by_column[
            np.repeat(self._starts[columns] - starts, lengths) + np.arange(lengths.sum())
        ]
        bounds = self._lower[columns], self._upper[columns]
        matrix = (starts.astype(np.int32), floats.row_of[entries].astype(np.int32), floats.values[entries])
        require_accepted(self.solver.addCols(len(columns), cost[columns], *bounds, len(entries), *matrix))
        self.columns = np.concatenate([self.columns, columns])
        return True
