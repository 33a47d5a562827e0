"""An exact optimum of a weighted sum of costs, carried to that of nearby weights by local pivots."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from copy import copy
from math import gcd, lcm, nan
from typing import NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Integers, Sparse, Vector, dot
from .basis import SparseBasis
from .floats import Array
from .pricing import Pricing
from .system import Basis

# After this many pivots in a row without progress, Bland's rule takes over until there is some.
_STALL_LIMIT = 30
# A step ends this share of the remaining way behind a wall, so that floats can tell on which side it is.
_PAST_A_WALL = 2.0**-12
# Behind more walls than this the gap may be large. A step would hide that, and leave a stopped run uneven.
_MOST_WALLS = 6

# A variable, and the way in which it goes.
_Move: TypeAlias = tuple[int, int]


class _Slopes(NamedTuple):
    """How a weighted sum changes along each variable's way, in floats."""

    weights: Integers
    scaled: Array
    values: Array


class Carried:
    """Its basis never changes: `minimised` and `stepped` pivot on a copy.

    The point and the rows' multipliers are exact. Prices follow from the multipliers in floats, and only
    those whose sign is then in doubt are computed exactly.
    """

    def __init__(self, pricing: Pricing, basis: Basis) -> None:
        system, costs = pricing.system, pricing.costs
        self._pricing, self.basis = pricing, SparseBasis(system, basis, [], pricing.control.poll)
        values = self.basis.values
        self.totals: list[Rational] = [sum(c * values[j] for j, c in cost.items()) for cost in costs]
        # About the walk that led here.
        self.pivots, self.has_moved, self.may_have_ties = 0, False, True
        # For the weights that it was found optimal for, and for those that were last asked about.
        self._home: _Slopes | None = None
        self._priced: _Slopes | None = None
        # For an active row, its multiplier for each cost.
        found = list(map(self.basis.multipliers, costs))
        self._multipliers = {i: Vector.of(each.get(i, 0) for each in found) for i in basis.rows}
        self._rounded = np.zeros((len(system.rows), len(costs)))
        with np.errstate(all="ignore"):
            self._round(self._multipliers)
        # The way in which each variable can move: 0 if it is basic or fixed, and NaN for both.
        self._ways = np.zeros(len(values))
        for v in {*range(system.width), *(system.width + i for i in basis.rows)}.difference(basis.columns):
            self._rest(v)

    def minimised(self, order: Sequence[Integers], most_pivots: int) -> Carried | None:
        """The optimum for the first weights; the others break ties, in turn.

        None if it has no end, or lies too many pivots away.
        """
        with np.errstate(all="ignore"):
            return self._walk(order, most_pivots, None)

    def stepped(self, weights: Integers, ties: Sequence[Integers], most_pivots: int) -> Carried | None:
        """The optimum just behind the first wall on the way from its own weights to these.

        None also if floats see no wall, or many. They choose the place, and what is optimal there is exact.
        """
        if (home := self._home) is None:
            return None
        with np.errstate(all="ignore"):
            goal = self._slopes(weights)
            falling = (goal.values < -self._error).nonzero()[0]
            if not 0 < len(falling) <= _MOST_WALLS:
                return None
            before = home.values[falling]
            walls = before / (before - goal.values[falling])
            first = walls.argmin()
            if not (wall := max(float(walls[first]), 0)) < 1:
                return None
            share, v = wall + (1 - wall) * _PAST_A_WALL, int(falling[first])
            between = self._pricing.whole((1 - share) * home.scaled + share * goal.scaled)
            return self._walk([between, *ties], most_pivots, (v, int(self._ways[v])))

    def multipliers(self, weights: Integers) -> Sparse:
        """Of the rows, for the weighted sum."""
        sums = [(i, dot(weights, values), over) for i, (values, over) in self._multipliers.items()]
        common = lcm(*{over for _, total, over in sums if total})
        return Vector({i: total * (common // over) for i, total, over in sums if total}, common)

    def _walk(self, order: Sequence[Integers], most_pivots: int, first: _Move | None) -> Carried | None:
        control, found, stalled = self._pricing.control, copy(self), 0
        found.pivots, found.has_moved = 0, False
        move = first or found._entering(order, False)
        if move:
            found.basis, found._multipliers = self.basis.copy(), self._multipliers.copy()
            found._rounded, found._ways = self._rounded.copy(), self._ways.copy()
        while move:
            control.poll()
            if found.pivots >= most_pivots or (length := found._pivot(*move)) is None:
                return None
            stalled = 0 if length else stalled + 1
            move = found._entering(order, stalled > _STALL_LIMIT)
        found._home = found._priced
        control.count("local_pivots", found.pivots)
        return found

    def _slopes(self, weights: Integers) -> _Slopes:
        if self._priced is None or self._priced.weights != weights:
            scaled = self._pricing.scaled(weights)
            self._priced = _Slopes(weights, scaled, self._pricing.prices(scaled, self._rounded) * self._ways)
        return self._priced

    def _entering(self, order: Sequence[Integers], by_index: bool) -> _Move | None:
        slopes, error = self._slopes(order[0]).values, self._error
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
        self.pivots, self._priced = self.pivots + 1, None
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
        self._rounded[list(rows)] = self._pricing.rounded(self._multipliers, rows)
        self._error = self._pricing.error(self._rounded)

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
