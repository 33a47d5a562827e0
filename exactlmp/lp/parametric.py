"""The parametric simplex method on a sparse basis: one optimum of base + t * slope, carried along t."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Entries, Vector
from .basis import SparseBasis

# Times are sorted by this many binary places first, since whole numbers compare much faster.
_PLACES = 60


class Multiple(NamedTuple):
    """An integer vector times a number."""

    entries: Entries
    times: Rational


class Event(NamedTuple):
    """As t rises through this value, x takes the step, and the slopes of the rows' multipliers the turn."""

    t: Rational
    step: Multiple | None
    turn: Multiple | None


class Parametric:
    """The basis has the costs base and slope, and is optimal at t. `way` is 1 towards t = 1, or -1 towards 0.

    Ties go to the least variable, which is Bland's rule, so the pivots at one t come to an end.
    """

    def __init__(self, basis: SparseBasis, way: int) -> None:
        self.basis, self.way = basis, way
        # If there is a ray, there is no optimum past the end.
        self.end: Rational = max(way, 0)
        self.ray: Entries | None = None
        # How many values and prices the pivots have changed.
        self.work = 0
        # For each variable whose price will take the wrong sign: way times the t at which it does.
        self._due: dict[int, mpq] = {}
        self._queue: list[tuple[int, mpq, int]] = []
        for v in range(len(basis.values)):
            self._watch(v)

    def events(self) -> Iterator[Event]:
        """One for each pivot, once it is made."""
        basis, width, way = self.basis, self.basis.width, self.way
        while self._queue:
            _, due, entering = heappop(self._queue)
            if self._due.get(entering) is not due:
                continue
            edge = basis.edge(entering, way if basis.prices[1][entering] < 0 else -way)
            stop = basis.ratio_test(edge)
            if stop is None:
                self.end, self.ray = way * due, self._of_columns(edge, 1).entries
                return
            length, leaving = stop
            step = turn = None
            self.work += len(edge)
            if length:
                basis.move(edge, length)
                step = self._of_columns(edge, way * length)
            if leaving == entering:
                self._watch(entering)
            else:
                row, (_, size) = basis.exchange(entering, leaving)
                turn = Multiple({v - width: a for v, a in row.items() if v >= width}, way * size)
                self.work += len(row)
                for v in row:
                    self._watch(v)
            yield Event(way * due, step, turn)

    def _of_columns(self, edge: dict[int, mpq], length: Rational) -> Multiple:
        columns = [v for v in edge if v < self.basis.width]
        rates, over = Vector.of([edge[j] for j in columns])
        return Multiple(dict(zip(columns, rates)), mpq(length, over))

    def _watch(self, v: int) -> None:
        basis = self.basis
        self._due.pop(v, None)
        if basis.is_fixed[v] or not (slope := basis.prices[1][v]):
            return
        falls = (slope < 0) == (self.way > 0)
        if basis.values[v] != (basis.system.upper if falls else basis.system.lower)[v]:
            due = mpq(basis.prices[0][v], -slope if self.way > 0 else slope)
            if due < self.end:
                self._due[v] = due
                heappush(self._queue, (int((due.numerator << _PLACES) // due.denominator), due, v))
