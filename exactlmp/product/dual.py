"""Shao and Ehrgott, "Primal and dual multi-objective linear programming algorithms for linear
multiplicative programmes", Algorithm 3.17.

The vertices of their outer polyhedron in the dual space are the facets of the hull of the points
found; their inner one is the set of cuts. Every LP is a weighted sum.
"""

from __future__ import annotations

from gmpy2 import mpq

from ..outcome.enumeration import enumeration_for
from ..outcome.facts import Integers, Support, Vector, dot, primitive
from ..outcome.oracle import bounded
from .cut_and_bound import cut_and_bound
from .search import Leaf, Part


def minimise(part: Part, ideal: list[Support]) -> Leaf:
    hull = enumeration_for(part.size + 1, part.control)
    for direction in part.oracle.space.units():
        hull.add((*direction, 0))
    for support in ideal:
        hull.add(support.point.y.lifted())

    def probe(vertex: Vector) -> Support:
        """Minimise along the facet of the hull that the vertex breaks most."""
        lifted = (*vertex.values, vertex.over)
        broken: list[Integers] = [facet for facet in hull.incidence() if dot(facet, lifted) < 0]
        facet = min(broken, key=lambda facet: mpq(dot(facet, lifted), -facet[-1]))
        support = bounded(part.oracle.minimise(primitive(facet[:-1])))
        if dot(facet, support.point.y.lifted()) < 0:
            hull.add(support.point.y.lifted())
        return support

    return cut_and_bound(part, [support.cut for support in ideal], probe)
