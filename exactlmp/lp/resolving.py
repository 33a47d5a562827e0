"""One cost under changing bounds: the dual simplex method in floating point, on a small dense system.

Every basis that was once optimal stays dual feasible. The one whose duals give the best bound for the new
bounds is mostly a few pivots from the optimum, and these take less time than HiGHS needs to start.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .floats import Array, FloatSystem
from .system import Basis, Cost
from .tableau import Tableau

_MOST_PIVOTS = 60
# Rounding errors add up, so a table is computed afresh after this many pivots.
_FRESH_PIVOTS = 60
_KEPT_ENTRIES = 4_000_000
_PIVOT = 1e-9
_FEASIBLE = 1e-13
_PRICE = 1e-14


class Dictionary(NamedTuple):
    """An optimal basis.

    `table` has how the basic variables, and last the cost, change as each nonbasic one leaves its bound.
    Its last column is room for their values.
    """

    table: Array
    basic: Array
    nonbasic: Array
    # The way that each nonbasic variable can move: 1 from its lower bound, -1 from its upper one.
    ways: Array
    pivots: int

    def basis(self, floats: FloatSystem) -> Basis:
        width, raised = floats.width, self.nonbasic[self.ways < 0]
        return Basis(
            tuple(sorted(self.basic[self.basic < width].tolist())),
            tuple(sorted((self.nonbasic[self.nonbasic >= width] - width).tolist())),
            frozenset(raised[floats.lower[raised] > -np.inf].tolist()),
        )

    def duals(self, floats: FloatSystem) -> dict[int, float]:
        """Those of the integer rows that are not zero, up to a positive factor."""
        prices = zip((self.nonbasic - floats.width).tolist(), (self.table[-1, :-1] * self.ways).tolist())
        return {i: price / floats.row_scales[i] for i, price in prices if i >= 0 and price}


class Resolver:
    def __init__(self, floats: FloatSystem, matrix: Array, cost: Cost) -> None:
        self.floats, self.matrix, self.cost = floats, matrix, cost
        self._known: list[Dictionary] = []
        self._added = 0
        self._capacity = min(max(_KEPT_ENTRIES // matrix.size, 1), 1000)
        # Row k has the prices of known basis k on the lower bounds, and then on the upper ones.
        self._prices = np.zeros((self._capacity, 2 * len(floats.lower)), np.float32)

    def learn(self, basis: Basis) -> None:
        """The basis must be optimal for some bounds."""
        if solved := self._at(basis):
            self._keep(solved)

    def solve(self, lower: Array, upper: Array) -> Dictionary | None:
        """None if no optimum is reached soon."""
        if not self._known:
            return None
        with np.errstate(all="ignore"):
            ends = np.concatenate([lower, upper])
            ends[~np.isfinite(ends)] = 0
            bounds = self._prices[: len(self._known)] @ (ends / np.abs(ends).max()).astype(np.float32)
            k = int(bounds.argmax())
            if self._known[k].pivots > _FRESH_PIVOTS:
                self._known[k] = self._at(self._known[k].basis(self.floats)) or self._known[k]
            solved = _dual_simplex(self._known[k], lower, upper)
        if solved and solved is not self._known[k]:
            self._keep(solved)
        return solved

    def _at(self, basis: Basis) -> Dictionary | None:
        weights, _ = self.floats.weights(self.cost)
        try:
            with np.errstate(all="ignore"):
                _, table, basic, _, nonbasic, ways = Tableau.at(self.floats, self.matrix, basis)
                table = np.vstack([table[: len(basic)], weights @ table[len(basic) :]])
        except np.linalg.LinAlgError:
            return None
        ways = np.where(ways, ways, np.where(table[-1] < 0, -1, 1))
        return Dictionary(np.column_stack([table * ways, np.zeros(len(table))]), basic, nonbasic, ways, 0)

    def _keep(self, solved: Dictionary) -> None:
        k, self._added = self._added % self._capacity, self._added + 1
        self._known[k : k + 1] = [solved]
        self._prices[k] = 0
        places = solved.nonbasic + len(self.floats.lower) * (solved.ways < 0)
        self._prices[k, places] = solved.table[-1, :-1] * solved.ways


def _dual_simplex(start: Dictionary, lower: Array, upper: Array) -> Dictionary | None:
    """The time goes to numpy's calls and not to their arithmetic, so a pivot makes few of them."""
    table, basic, nonbasic, ways = (array.copy() for array in start[:4])
    ends = np.where(ways < 0, upper[nonbasic], lower[nonbasic])
    table[:, -1] = table[:, :-1] @ (ways * ends)
    values, prices = table[:-1, -1], table[-1, :-1]
    tolerance = _FEASIBLE * np.abs(values).max()
    if not tolerance < np.inf:
        return None
    lowers, uppers = lower[basic], upper[basic]
    # Added to the prices, it keeps fixed variables out, and breaks ties in favour of large pivots.
    padding = np.where(lower[nonbasic] < upper[nonbasic], _PRICE, np.inf)
    column, row, update = np.empty((len(table), 1)), np.empty((1, table.shape[1])), np.empty_like(table)
    for count in range(_MOST_PIVOTS):
        excess = np.maximum(lowers - values, values - uppers)
        if excess[r := excess.argmax()] <= tolerance:
            # A fixed variable counts as at the bound that suits its price, in case it is set free later.
            for q in ((prices < 0) & (padding == np.inf)).nonzero()[0].tolist():
                table[:, q], ways[q] = -table[:, q], -ways[q]
            return Dictionary(table, basic, nonbasic, ways, start.pivots + count) if count else start
        way, end = (1, lowers[r]) if values[r] < lowers[r] else (-1, uppers[r])
        helps = table[r, :-1] - _PIVOT if way > 0 else -_PIVOT - table[r, :-1]
        gains = helps / (np.abs(prices) + padding)
        if not gains[q := gains.argmax()] > 0:
            return None
        pivot, entering, own_way = table[r, q], nonbasic[q], ways[q]
        # Row r, solved for the entering variable's move, goes into all rows by one outer product.
        values[r] -= end
        column[:, 0] = table[:, q]
        np.divide(table[r], -pivot, out=row[0])
        row[0, q], column[r, 0] = way / pivot - 1, pivot + own_way
        table += np.dot(column, row, out=update)
        table[r, q] = own_way * way / pivot
        values[r] += ends[q]
        basic[r], nonbasic[q], ways[q], ends[q] = entering, basic[r], way, end
        padding[q] = _PRICE if lowers[r] < uppers[r] else np.inf
        lowers[r], uppers[r] = lower[entering], upper[entering]
    return None
