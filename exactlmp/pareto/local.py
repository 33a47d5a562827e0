"""Weighted sums of a sparse model, each minimised by a few exact pivots from a neighbouring vertex."""

from __future__ import annotations

from collections import OrderedDict
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gmpy2 import mpq

from ..arithmetic.vectors import Dense, Integers, Vector, dot
from ..lp.carried import Carried
from ..lp.pricing import Pricing
from ..lp.system import Basis
from ..oracles.facts import Cut, Point
from ..oracles.linear import LinearOracle
from ..oracles.oracle import bounded
from ..oracles.shared_lp import multipliers_of
from ..polyhedra.outer import HalfSpace

if TYPE_CHECKING:
    from .sandwich import Sandwich

# HiGHS and a factorisation take about as long as a pivot for every so many rows, and that many more.
_ROWS_FOR_A_PIVOT, _LEAST_PIVOTS = 150, 6
# A walk is given up once it is this many times as long as that.
_PATIENCE = 8
# The mean of so many walks decides. Before there are any, it is taken to be this many times too long.
_RECENT_WALKS, _FIRST_DISTANCE = 16, 3
_KEPT_ENTRIES = 20_000_000


class LocalSolver:
    """While the points found are far apart, HiGHS is faster. So this waits until its answers come close."""

    def __init__(self, sandwich: Sandwich, oracle: LinearOracle) -> None:
        self.sandwich, self.oracle, self.formulation = sandwich, oracle, oracle.formulation
        self._costs = [form.terms for form in self.formulation.objectives]
        height, width = len(self.formulation.constraints), len(self.formulation.bounds)
        self._worthwhile = _LEAST_PIVOTS + height // _ROWS_FOR_A_PIVOT
        self._recent_pivots = _RECENT_WALKS * _FIRST_DISTANCE * self._worthwhile
        self._kept: OrderedDict[Point, Carried] = OrderedDict()
        self._most_kept = _KEPT_ENTRIES // ((height + width) * (len(self._costs) + 5))

    def probe(self, weights: Integers, near: Point) -> _LocalProbe | None:
        """None if the oracle had better be asked."""
        if (start := self._start(near)) is None:
            return None
        found = start.minimised([weights], _PATIENCE * self._worthwhile)
        self._note(_PATIENCE * self._worthwhile if found is None else found.pivots)
        if found is None:
            return None
        self.sandwich.control.count("lps")
        y = self._outcome(found) if found.has_moved else near.y
        bound = HalfSpace(tuple([w * y.over for w in weights]), dot(weights, y.values))
        return _LocalProbe(self, found, weights, y, bound)

    def step(self, weights: Integers, near: Point) -> Point | None:
        """The next vertex on the way to the minimiser, if floats see one.

        A walk to the minimiser passes vertices that a whole frontier must find anyway.
        """
        found, pivots, ties = self._start(near), 0, self.sandwich.order.duals
        while found and (found := found.stepped(weights, ties, _PATIENCE * self._worthwhile - pivots)):
            pivots += found.pivots
            if found.has_moved:
                self._note(pivots)
                self.sandwich.control.count("lps")
                return self._point(found, self._outcome(found))
        return None

    def learn(self, near: Point, found: Point) -> None:
        """From an answer of the oracle: how many pivots it would have taken, at least."""
        here, there = self.basis_at(near), self.oracle.basis_at(found)
        if here and there:
            self._note(sum(len(set(theirs).difference(ours)) for ours, theirs in zip(here, there)))

    def basis_at(self, point: Point) -> Basis | None:
        return self._kept[point].basis.basis if point in self._kept else self.oracle.basis_at(point)

    def vertex(self, found: Carried, weights: Integers, y: Dense) -> Point | None:
        """Ties are broken by the dual generators in turn, which gives a nondominated vertex."""
        order = [weights, *self.sandwich.order.duals]
        best = found.minimised(order, _PATIENCE * self._worthwhile) if found.may_have_ties else found
        if best is None:
            return None
        return self._point(best, y if best is found else self._outcome(best))

    def cut(self, found: Carried, weights: Integers, y: Dense) -> Cut:
        duals, over = found.multipliers(weights)
        multipliers = multipliers_of(self.formulation, duals)
        return Cut.of(weights, y.weighted(weights), Vector(multipliers, over * self.formulation.over))

    @cached_property
    def _pricing(self) -> Pricing:
        return Pricing(self.oracle.solver.system, self._costs, self.sandwich.control)

    def _point(self, found: Carried, y: Dense) -> Point:
        point = Point(Vector.sparse(found.basis.values[: found.basis.width]), y)
        self._keep(point, found)
        return point

    def _outcome(self, found: Carried) -> Dense:
        forms = self.formulation.objectives
        return Vector.of(mpq(total + form.constant) / form.over for total, form in zip(found.totals, forms))

    def _start(self, point: Point) -> Carried | None:
        """The basis to walk from, once walks are short."""
        # The oracle's answer leaves no exact basis to go on from, and making one costs as much again.
        if self._recent_pivots > _RECENT_WALKS * self._worthwhile * (2 if point in self._kept else 1):
            return None
        if point not in self._kept and (basis := self.oracle.basis_at(point)):
            self._keep(point, Carried(self._pricing, basis))
        return self._kept.get(point)

    def _keep(self, point: Point, found: Carried) -> None:
        if len(self._kept) > self._most_kept:
            self._kept.popitem(last=False)
        self._kept[point] = found

    def _note(self, pivots: int) -> None:
        self._recent_pivots += pivots - self._recent_pivots // _RECENT_WALKS


class _LocalProbe(NamedTuple):
    solver: LocalSolver
    found: Carried
    weights: Integers
    y: Dense
    bound: HalfSpace

    def cut(self) -> Cut:
        return self.solver.cut(self.found, self.weights, self.y)

    def vertex(self, facet: Integers) -> Point:
        solver = self.solver
        return solver.vertex(self.found, self.weights, self.y) or solver.sandwich.vertex_beyond(
            facet, bounded(solver.oracle.minimise(self.weights))
        )
