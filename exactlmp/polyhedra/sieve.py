"""Floating point, with an error bound, to spare exact products whose sign is beyond doubt."""

from __future__ import annotations

import numpy as np

from ..arithmetic.vectors import Integers


def normalised(vector: Integers) -> list[float]:
    largest = max(map(abs, vector)) or 1
    return [entry / largest for entry in vector]


class Sieve:
    def __init__(self, size: int) -> None:
        self._vectors = np.full((size, 256), np.nan)
        self._used = 0
        # Entries are at most 1 and correctly rounded, so a product is wrong by far less than this.
        self._margin = 1e-14 * size * size

    def put(self, slot: int, vector: Integers) -> None:
        while slot >= self._vectors.shape[1]:
            self._vectors = np.hstack([self._vectors, np.full_like(self._vectors, np.nan)])
        self._vectors[:, slot] = normalised(vector)
        self._used = max(self._used, slot + 1)

    def clear(self, slot: int) -> None:
        self._vectors[0, slot] = np.nan

    def doubtful(self, row: Integers) -> list[int]:
        """The slots whose product with the row is not certainly positive."""
        products = np.einsum("i,ij->j", normalised(row), self._vectors[:, : self._used])
        return np.flatnonzero(products < self._margin).tolist()
