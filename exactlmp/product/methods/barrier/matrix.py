"""A sparse matrix in floating point, and the linear systems of Newton's method on it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ....lp.floats import Array

# Up to this many unknowns a dense solve is done before scipy has been loaded.
_DENSE_UP_TO = 500
# What stands in for a diagonal entry of 0, so that dependent rows and tied optima do no harm.
REGULARISATION = 1e-10


@dataclass(frozen=True)
class Matrix:
    """Entry k is `values[k]`, at `rows[k]` and `columns[k]`. The rows from `first` on are the factors."""

    rows: Array
    columns: Array
    values: Array
    height: int
    width: int
    first: int

    def times(self, x: Array) -> Array:
        return np.bincount(self.rows, self.values * x[self.columns], self.height)

    def transposed_times(self, u: Array) -> Array:
        return np.bincount(self.columns, self.values * u[self.rows], self.width)

    def part(self, rows: Array, columns: Array) -> tuple[Matrix, Array]:
        """The rows and columns that the masks keep, and which entries those have."""
        kept = rows[self.rows] & columns[self.columns]
        places = (rows.cumsum() - 1)[self.rows[kept]], (columns.cumsum() - 1)[self.columns[kept]]
        sizes = (int(mask.sum()) for mask in (rows, columns, rows[: self.first]))
        return Matrix(*places, self.values[kept], *sizes), kept

    def solver(self, diagonal: Array, must_pivot: bool) -> Callable[[Array], Array]:
        """For [[-D, A'], [A, R]], where the diagonal holds D and then R, and is positive."""
        signed = np.concatenate([-diagonal[: self.width], diagonal[self.width :]])
        is_small = self.width + self.first <= _DENSE_UP_TO
        return self._dense(signed) if is_small else self._sparse(signed, must_pivot)

    def _dense(self, diagonal: Array) -> Callable[[Array], Array]:
        """The factors' rows are eliminated first, so their number hardly matters."""
        width, size = self.width, self.width + self.first
        whole = np.zeros((self.height, width))
        whole[self.rows, self.columns] = self.values
        rows, factors = whole[: self.first], whole[self.first :]
        weighted = factors.T / diagonal[size:]
        system = np.diag(diagonal[:size])
        system[:width, :width] -= weighted @ factors
        system[width:, :width], system[:width, width:] = rows, rows.T

        def solve(rhs: Array) -> Array:
            reduced = np.concatenate([rhs[:width] - weighted @ rhs[size:], rhs[width:size]])
            step = np.linalg.solve(system, reduced)
            return np.concatenate([step, (rhs[size:] - factors @ step[:width]) / diagonal[size:]])

        return solve

    def _sparse(self, diagonal: Array, must_pivot: bool) -> Callable[[Array], Array]:
        """Diagonal pivots keep the fill low. They are unstable only where both D and R have tiny entries."""
        from scipy import sparse
        from scipy.sparse.linalg import splu

        each, rows = np.arange(len(diagonal)), self.rows + self.width
        places = np.concatenate([each, rows, self.columns]), np.concatenate([each, self.columns, rows])
        system = sparse.csc_matrix((np.concatenate([diagonal, self.values, self.values]), places))
        if must_pivot:
            factors = splu(system)
        else:
            factors = splu(system, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

        def solve(rhs: Array) -> Array:
            step: Array = factors.solve(rhs)
            for _ in range(2):
                step += factors.solve(rhs - system @ step)
            return step

        return solve
