"""Shao and Ehrgott, "Primal and dual multi-objective linear programming algorithms for linear
multiplicative programmes", Algorithm 3.17.

The vertices of their outer polyhedron in the dual space are the facets of the hull of the points
found; their inner one is the set of cuts. Every LP is a weighted sum.
"""

from __future__ import annotations

from gmpy2 import mpq

from ...arithmetic.vectors import Dense, Integers, dot, primitive
from ...oracles.facts import Support
from ...oracles.oracle import bounded
from ...polyhedra.enumeration import enumeration_for
from ...search.objective import Leaf
from ..cut_and_bound import cut_and_bound
from ..method import ProductMethod
from ..subproblem import Subproblem


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    hull = enumeration_for(subproblem.size + 1, subproblem.control)
    for direction in subproblem.oracle.formulation.units():
        hull.add((*direction, 0))
    for support in ideal:
        hull.add(support.point.y.lifted())

    def probe(vertex: Dense) -> Support:
        """Minimise along the facet of the hull that the vertex breaks most."""
        lifted = (*vertex.values, vertex.over)
        broken: list[Integers] = [facet for facet in hull.incidence() if dot(facet, lifted) < 0]
        facet = min(broken, key=lambda facet: mpq(dot(facet, lifted), -facet[-1]))
        support = bounded(subproblem.oracle.minimise(primitive(facet[:-1])))
        if support.point.depth_beyond(facet) > 0:
            hull.add(support.point.y.lifted())
        return support

    return cut_and_bound(subproblem, [support.cut for support in ideal], probe)


METHOD = ProductMethod(name="dual", minimise=minimise)
