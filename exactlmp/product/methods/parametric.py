"""Kaltinska and Christov, "Algorithms for solving linear multiplicative programming problems".

The parametric simplex method on (1 - t) P + t Q, for two factors on one quadrant. Their split into
quadrants, with the repaired tests for a zero or unbounded factor, is in `signs`. Ties go to the
lowest index, so that it cannot cycle.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from gmpy2 import mpq

from ...arithmetic.vectors import direction_of
from ...oracles.facts import Point, Support
from ...oracles.linear import LinearOracle
from ...oracles.oracle import bounded
from ...run.control import Stopped
from ...search.objective import Leaf
from ..means import tangent_leaf
from ..method import ProductMethod
from ..outer_bound import ExactOuterBound
from ..subproblem import Subproblem


class _Edge(NamedTuple):
    """From the breakpoint t on, this edge improves the sum. P and Q change along it at these rates."""

    t: mpq
    variable: int
    sign: int
    rate_p: mpq
    rate_q: mpq


class _Sweep:
    """From the optimum of P towards that of Q; `sense` is 1 for minima and -1 for maxima."""

    def __init__(self, subproblem: Subproblem, sense: int) -> None:
        assert isinstance(subproblem.oracle, LinearOracle)
        self.subproblem, self.oracle, self.sense = subproblem, subproblem.oracle, sense
        self.formulation, self.simplex = self.oracle.formulation, self.oracle.solver.simplex
        self.costs = [self.formulation.cost(weights) for weights in ((sense, 0), (0, sense))]
        self.oracle.minimise((sense, 0))

    def point(self) -> Point:
        point = self.formulation.point(self.simplex.point())
        self.subproblem.offer(point)
        return point

    def next_edge(self) -> _Edge | None:
        self.subproblem.control.poll()
        p, q = (self.simplex.prices(cost) for cost in self.costs)
        edges = []
        for variable in self.simplex.improving(q.values):
            sign = -1 if q.values[variable] > 0 else 1
            loss, gain = (
                mpq(sign * side.values.get(variable, 0), side.over * self.formulation.over) for side in (p, q)
            )
            edges.append(_Edge(loss / (loss - gain), variable, sign, self.sense * loss, self.sense * gain))
        return min(edges, default=None)


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    """Visit every vertex of the frontier. The breakpoints' weighted sums are the proof's cuts."""
    sweep, outer = _Sweep(subproblem, 1), ExactOuterBound(subproblem, [support.cut for support in ideal])
    reached = mpq(0)
    with suppress(Stopped):
        while sweep.point() and (edge := sweep.next_edge()):
            if edge.t > reached:
                reached = edge.t
                outer.add(bounded(sweep.oracle.minimise_from_basis(direction_of((1 - edge.t, edge.t)))).cut)
                if vertex := outer.lowest(subproblem.incumbent.target()):
                    subproblem.incumbent.report(lambda: subproblem.value(vertex))
            _, leaving, rises = sweep.simplex.ratio_test(
                edge.variable, sweep.simplex.edge(edge.variable, edge.sign)
            )
            sweep.simplex.pivot(edge.variable, leaving, rises)
    return outer.leaf()


def maximise(subproblem: Subproblem, most: list[Support]) -> Leaf:
    """Follow the frontier while the product rises; it peaks at a vertex or inside an edge."""
    sweep, (a, b) = _Sweep(subproblem, -1), subproblem.exponents
    while True:
        point, edge = sweep.point(), sweep.next_edge()
        p, q = point.y.rationals()
        if edge is None or (slope := a * edge.rate_p * q + b * edge.rate_q * p) <= 0:
            return tangent_leaf(subproblem, point.y)
        direction = sweep.simplex.edge(edge.variable, edge.sign)
        length, leaving, rises = sweep.simplex.ratio_test(edge.variable, direction)
        if edge.rate_p:
            peak = -slope / ((a + b) * edge.rate_p * edge.rate_q)
            if length is None or peak < length:
                ray = sweep.formulation.ray(direction.values)
                point = sweep.formulation.advanced(
                    point, ray, peak * edge.rate_q * sweep.formulation.over / ray.change[1]
                )
                subproblem.offer(point)
                return tangent_leaf(subproblem, point.y)
        sweep.simplex.pivot(edge.variable, leaving, rises)


METHOD = ProductMethod(name="parametric", minimise=minimise, maximise=maximise, most_factors=2)
