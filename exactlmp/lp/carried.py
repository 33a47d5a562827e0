"""An exact optimum of a weighted sum of costs, carried to that of nearby weights by local pivots."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from copy import copy
from math import gcd, inf, lcm, nan

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Entries, Integers, Sparse, Vector, dot
from ..run.control import Control
from .basis import SparseBasis
from .floats import Array, FloatSystem
from .system import Basis, Cost, System

# After this many pivots in a row without progress, Bland's rule takes over until there is some.
_STALL_LIMIT = 30
# Twice the unit roundoff, as in `floats`.
_ROUNDOFF = 2.0**-52


class Pricing:
    """What all bases of one system share. Its floats have rows and costs with entries of at most 1."""

    def __init__(self, system: System, costs: Sequence[Entries], control: Control) -> None:
        self.system, self.costs, self.control = system, costs, control
        self.floats = FloatSystem(system)
        self.floats.dense = None
        self._sizes = [max(map(abs, cost.values()), default=1) or 1 for cost in costs]
        self._roundoff = _ROUNDOFF * (max(map(len, system.columns), default=0) + len(costs) + 8)

    def rounded(self, i: int, multipliers: Dense) -> list[float]:
        """Those of a row, on the scale of the floats. If they are too large, no sign is trusted."""
        (values, over), scale = multipliers, self.floats.row_scales[i]
        try:
            return [value * scale / (over * size) for value, size in zip(values, self._sizes)]
        except OverflowError:
            return [inf] * len(values)

    def prices(self, weights: Array, multipliers: Array) -> tuple[Array, float]:
        """Of the columns and then the rows, with a bound on their error. The weights are at most 1."""
        of_rows = multipliers @ weights
        of_columns = weights @ self.floats.functions - self.floats.combination(of_rows)
        error = self._roundoff * (len(weights) + np.abs(multipliers).sum())
        return np.concatenate([of_columns, of_rows]), error


class Carried:
    """It never changes: `minimised` pivots on a copy.

    The point and the rows' multipliers are exact. Prices follow from the multipliers in floats, and only
    those whose sign is then in doubt are computed exactly.
    """

    def __init__(self, pricing: Pricing, basis: Basis) -> None:
        system, costs = pricing.system, pricing.costs
        self._pricing, self.basis = pricing, SparseBasis(system, basis, [], pricing.control.poll)
        values = self.basis.values
        self.totals: list[Rational] = [sum(c * values[j] for j, c in cost.items()) for cost in costs]
        # About the last call of `minimised`.
        self.pivots, self.has_moved, self.may_have_ties = 0, False, True
        # For an active row, its multiplier for each cost.
        found = list(map(self.basis.multipliers, costs))
        self._multipliers = {i: Vector.of(each.get(i, 0) for each in found) for i in basis.rows}
        self._rounded = np.zeros((len(system.rows), len(costs)))
        self._round(self._multipliers)
        # The way in which each variable can move: 0 if it is basic or fixed, and NaN for both.
        self._ways = np.zeros(len(values))
        for v in {*range(system.width), *(system.width + i for i in basis.rows)}.difference(basis.columns):
            self._rest(v)

    def minimised(self, order: Sequence[Integers], most_pivots: int) -> Carried | None:
        """The optimum for the first weights; the others break ties, in turn.

        None if it has no end, or lies too many pivots away.
        """
        pricing, found, stalled = self._pricing, copy(self), 0
        weights, _ = pricing.floats.weights(Cost(order[0], pricing.costs))
        found.pivots, found.has_moved = 0, False
        with np.errstate(all="ignore"):
            while choice := found._entering(order, weights, stalled > _STALL_LIMIT):
                pricing.control.poll()
                if not found.pivots:
                    found.basis, found._multipliers = self.basis.copy(), self._multipliers.copy()
                    found._rounded, found._ways = self._rounded.copy(), self._ways.copy()
                if found.pivots == most_pivots or (length := found._pivot(*choice)) is None:
                    return None
                stalled = 0 if length else stalled + 1
        pricing.control.count("local_pivots", found.pivots)
        return found

    def multipliers(self, weights: Integers) -> Sparse:
        """Of the rows, for the weighted sum."""
        sums = [(i, dot(weights, values), over) for i, (values, over) in self._multipliers.items()]
        common = lcm(*{over for _, total, over in sums if total})
        return Vector({i: total * (common // over) for i, total, over in sums if total}, common)

    def _entering(self, order: Sequence[Integers], weights: Array, by_index: bool) -> tuple[int, int] | None:
        """A variable, and the way in which it improves the sums."""
        prices, error = self._pricing.prices(weights, self._rounded)
        slopes = prices * self._ways
        if not by_index and slopes[v := int(slopes.argmin())] < -error:
            return v, int(self._ways[v])
        doubtful = (~(slopes > error) & (self._ways != 0)).nonzero()[0].tolist()
        self.may_have_ties = bool(doubtful)
        for v in doubtful:
            exact = self._prices(v).values
            price = next(filter(None, (dot(each, exact) for each in order)), 0)
            if price and self._ways[v] != (1 if price > 0 else -1):
                return v, 1 if price < 0 else -1
        return None

    def _prices(self, v: int) -> Dense:
        """Of a nonbasic variable, for each cost."""
        pricing, known = self._pricing, self._multipliers
        if v >= self.basis.width:
            return known[v - self.basis.width]
        prices = Vector(tuple([cost.get(v, 0) for cost in pricing.costs]))
        for i, a in pricing.system.columns[v]:
            if i in known:
                prices = _less(prices, a, known[i].over, known[i].values)
        return prices

    def _pivot(self, entering: int, way: int) -> Rational | None:
        """How far the point moves. None if the edge has no end."""
        basis, known = self.basis, self._multipliers
        edge = basis.edge(entering, way)
        if (stop := basis.ratio_test(edge)) is None:
            return None
        (length, leaving), (prices, over) = stop, self._prices(entering)
        self.pivots += 1
        if length:
            basis.move(edge, length)
            self.has_moved = True
            step = mpq(way * length, over)
            self.totals = [total + step * price for total, price in zip(self.totals, prices)]
        if leaving != entering:
            # The prices times this are those that the leaving variable will have.
            ratio, zeros = way / (edge[leaving] * over), Vector((0,) * len(prices))
            shares = basis.replace(entering, leaving)
            for i, share in shares.items():
                top, bottom = (share * ratio).as_integer_ratio()
                known[i] = _less(known.get(i, zeros), int(top), int(bottom), prices)
            self._round(shares)
            known.pop(entering - basis.width, None)
            self._ways[entering] = 0
        self._rest(leaving)
        return length

    def _round(self, rows: Collection[int]) -> None:
        if rows:
            self._rounded[list(rows)] = [self._pricing.rounded(i, self._multipliers[i]) for i in rows]

    def _rest(self, v: int) -> None:
        system, value = self._pricing.system, self.basis.values[v]
        can_rise, can_fall = value != system.upper[v], value != system.lower[v]
        self._ways[v] = nan if can_rise and can_fall else can_rise - can_fall


def _less(vector: Dense, top: int, bottom: int, other: Integers) -> Dense:
    """vector - top / bottom * other, in lowest terms."""
    common = gcd(vector.over, bottom)
    up, top = bottom // common, top * (vector.over // common)
    values, over = [a * up - top * b for a, b in zip(vector.values, other)], vector.over * up
    divisor = gcd(over, *values)
    return Vector(tuple([value // divisor for value in values]), over // divisor)
