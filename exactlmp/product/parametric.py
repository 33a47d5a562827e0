"""Kaltinska and Christov, "Algorithms for solving linear multiplicative programming problems".

The parametric simplex method on (1 - t) P + t Q, for two factors on one quadrant. Their split into
quadrants, with the repaired tests for a zero or unbounded factor, is in `signs`. Ties go to the
lowest index, so that it cannot cycle.
"""

from __future__ import annotations

from typing import NamedTuple

from gmpy2 import mpq

from ..control import Stopped
from ..lp.system import Q
from ..outcome.facts import Point, Support, direction_of
from ..outcome.linear import LinearOracle
from ..outcome.oracle import bounded
from .ascent import tangent_leaf
from .outer import ExactOuter
from .search import Leaf, Part


class _Edge(NamedTuple):
    """From the breakpoint t on, this edge improves the sum. P and Q change along it at these rates."""

    t: Q
    variable: int
    sign: int
    rate_p: Q
    rate_q: Q


class _Sweep:
    """From the optimum of P towards that of Q; `sense` is 1 for minima and -1 for maxima."""

    def __init__(self, part: Part, sense: int) -> None:
        assert isinstance(part.oracle, LinearOracle)
        self.part, self.oracle, self.sense = part, part.oracle, sense
        self.space, self.simplex = self.oracle.space, self.oracle.solver.simplex
        self.costs = [self.space.cost(weights) for weights in ((sense, 0), (0, sense))]
        self.oracle.minimise((sense, 0))

    def point(self) -> Point:
        point = self.space.point(*self.simplex.point())
        self.part.offer(point)
        return point

    def next_edge(self) -> _Edge | None:
        self.part.control.poll()
        p, q = (self.simplex.prices(cost) for cost in self.costs)
        edges = []
        for variable in self.simplex.improving(q.of):
            sign = -1 if q.of[variable] > 0 else 1
            loss, gain = (
                mpq(sign * side.of.get(variable, 0), side.over * self.space.over) for side in (p, q)
            )
            edges.append(_Edge(loss / (loss - gain), variable, sign, self.sense * loss, self.sense * gain))
        return min(edges, default=None)


def minimise(part: Part, ideal: list[Support]) -> Leaf:
    """Visit every vertex of the frontier. The breakpoints' weighted sums are the proof's cuts."""
    sweep, outer = _Sweep(part, 1), ExactOuter(part, [support.cut for support in ideal])
    reached = 0
    try:
        while sweep.point() and (edge := sweep.next_edge()):
            if edge.t > reached:
                reached = edge.t
                outer.add(bounded(sweep.oracle.minimise_from_basis(direction_of((1 - edge.t, edge.t)))).cut)
                if vertex := outer.lowest(part.search.target()):
                    part.search.report(lambda: part.value(vertex))
            _, leaving, rises = sweep.simplex.ratio_test(
                edge.variable, sweep.simplex.edge(edge.variable, edge.sign)
            )
            sweep.simplex.pivot(edge.variable, leaving, rises)
    except Stopped:
        part.search.stopped = True
    return outer.leaf()


def maximise(part: Part, most: list[Support]) -> Leaf:
    """Follow the frontier while the product rises; it peaks at a vertex or inside an edge."""
    sweep, (a, b) = _Sweep(part, -1), part.exponents
    while True:
        point, edge = sweep.point(), sweep.next_edge()
        p, q = point.y.rationals()
        if edge is None or (slope := a * edge.rate_p * q + b * edge.rate_q * p) <= 0:
            return tangent_leaf(part, point.y)
        direction = sweep.simplex.edge(edge.variable, edge.sign)
        length, leaving, rises = sweep.simplex.ratio_test(edge.variable, direction)
        if edge.rate_p:
            peak = -slope / ((a + b) * edge.rate_p * edge.rate_q)
            if peak < length:
                ray = sweep.space.ray(direction.x)
                point = sweep.space.advanced(
                    point, ray, peak * edge.rate_q * sweep.space.over / ray.change[1]
                )
                part.offer(point)
                return tangent_leaf(part, point.y)
        sweep.simplex.pivot(edge.variable, leaving, rises)
