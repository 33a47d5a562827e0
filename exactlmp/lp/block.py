"""Exact solves with the square block of active rows and basic columns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from math import gcd

from flint import fmpz_mat
from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Entries, Vector
from .system import System

_ALWAYS_DENSE = 24
_DENSE_SHARE = 0.15


class Singular(Exception):
    """The block has no inverse."""


class DenseBlock:
    """One FLINT call for each solve."""

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.matrix = fmpz_mat(rows) if rows else None

    def solve(self, rhs: Sequence[int], transposed: bool = False) -> Dense:
        if self.matrix is None:
            return Vector(())
        matrix = self.matrix.transpose() if transposed else self.matrix
        try:
            numerators, over = matrix.solve(fmpz_mat(len(rhs), 1, list(rhs))).numer_denom()
        except ZeroDivisionError:
            raise Singular from None
        return Vector(tuple(map(int, numerators.entries())), int(over))


def solve_once(rows: Sequence[Sequence[int]], rhs: Sequence[int]) -> Dense:
    """On a small block the echelon form is faster, since it takes no gcd for each entry."""
    size = len(rows)
    if not 0 < size <= _ALWAYS_DENSE:
        return DenseBlock(rows).solve(rhs)
    echelon = fmpz_mat([[*row, value] for row, value in zip(rows, rhs)]).rref()[0]
    if not (over := int(echelon[size - 1, size - 1])):
        raise Singular
    values = [int(echelon[i, size]) for i in range(size)]
    divisor = gcd(over, *values) * (1 if over > 0 else -1)
    return Vector(tuple([value // divisor for value in values]), over // divisor)


class SparseBlock:
    """LU factors in rationals. Pivots come from the shortest row or column, to keep fill low."""

    def __init__(self, rows: list[Entries], poll: Callable[[], None]) -> None:
        self.size = len(rows)
        # For each pivot: its row, column and value, the rest of its row, and the multiples taken of it.
        self.steps: list[tuple[int, int, mpq, dict[int, mpq], list[tuple[int, mpq]]]] = []
        self._rows = [{j: mpq(a) for j, a in row.items()} for row in rows]
        self._columns: list[set[int]] = [set() for _ in rows]
        for i, row in enumerate(rows):
            for j in row:
                self._columns[j].add(i)
        self._queue = [(len(row), False, i) for i, row in enumerate(rows)]
        self._queue += [(len(column), True, j) for j, column in enumerate(self._columns)]
        heapify(self._queue)
        while self._queue:
            length, is_column, k = heappop(self._queue)
            if not length or length != len(self._columns[k] if is_column else self._rows[k]):
                continue
            poll()
            if is_column:
                self._eliminate(min(self._columns[k], key=lambda i: (len(self._rows[i]), i)), k)
            else:
                self._eliminate(k, min(self._rows[k], key=lambda j: len(self._columns[j])))

    def _eliminate(self, i: int, j: int) -> None:
        rest, self._rows[i] = self._rows[i], {}
        for column in rest:
            self._columns[column].discard(i)
        pivot, multiples = rest.pop(j), []
        for other in self._columns[j]:
            row = self._rows[other]
            multiple = row.pop(j) / pivot
            multiples.append((other, multiple))
            for column, a in rest.items():
                if value := row.get(column, 0) - multiple * a:
                    row[column] = value
                    self._columns[column].add(other)
                else:
                    del row[column]
                    self._columns[column].discard(other)
            heappush(self._queue, (len(row), False, other))
        self._columns[j] = set()
        for column in rest:
            heappush(self._queue, (len(self._columns[column]), True, column))
        self.steps.append((i, j, pivot, rest, multiples))

    def solve(self, rhs: Sequence[int], transposed: bool = False) -> Dense:
        if len(self.steps) < self.size:
            raise Singular
        if not transposed:
            return Vector.of(self.any_solution(rhs) or ())
        work: list[Rational] = list(rhs)
        result: list[Rational] = [0] * self.size
        for i, j, pivot, rest, _ in self.steps:
            if work[j]:
                result[i] = value = work[j] / pivot
                for column, a in rest.items():
                    work[column] -= a * value
        for i, _, _, _, multiples in reversed(self.steps):
            result[i] -= sum(multiple * result[other] for other, multiple in multiples if result[other])
        return Vector.of(result)

    def any_solution(self, rhs: Sequence[Rational]) -> list[Rational] | None:
        """Of a block that may be singular."""
        work, result = list(rhs), list[Rational]([0] * self.size)
        for i, _, _, _, multiples in self.steps:
            if work[i]:
                for other, multiple in multiples:
                    work[other] -= multiple * work[i]
        for i, j, pivot, rest, _ in reversed(self.steps):
            result[j] = (work[i] - sum(a * result[k] for k, a in rest.items() if result[k])) / pivot
            work[i] = 0
        return None if any(work) else result


def sparse_rows(system: System, rows: Sequence[int], columns: Sequence[int]) -> list[Entries]:
    block: dict[int, Entries] = {i: {} for i in rows}
    for position, j in enumerate(columns):
        for i, a in system.columns[j]:
            if i in block:
                block[i][position] = a
    return list(block.values())


def factor(
    system: System, rows: Sequence[int], columns: Sequence[int], poll: Callable[[], None]
) -> DenseBlock | SparseBlock:
    if len(rows) > _ALWAYS_DENSE:
        block = sparse_rows(system, rows, columns)
        if sum(map(len, block)) < _DENSE_SHARE * len(rows) ** 2:
            return SparseBlock(block, poll)
    return DenseBlock([[row.get(j, 0) for j in columns] for row in map(system.rows.__getitem__, rows)])


def block_of(rows: list[Entries], poll: Callable[[], None]) -> DenseBlock | SparseBlock:
    """Of a square block whose rows are keyed by position."""
    if len(rows) > _ALWAYS_DENSE and sum(map(len, rows)) < _DENSE_SHARE * len(rows) ** 2:
        return SparseBlock(rows, poll)
    return DenseBlock([[row.get(j, 0) for j in range(len(rows))] for row in rows])
