"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithm 2.

Repairs: an incumbent is kept, and replaced only by a strictly better vertex that lies in the image;
a vertex that is known to lie in it is never chosen again.
"""

from __future__ import annotations

from heapq import heappop, heappush

from ...arithmetic.rationals import Rational
from ...arithmetic.vectors import Integers, Vector
from ..selection import Selection
from .primal import OuterApproximation
from .select_slice import proved_by_slice


def search(selection: Selection) -> None:
    """Cut at the outer vertex of best score, and cut off all that scores less than the incumbent."""
    sandwich = selection.sandwich
    if not sandwich.has_ideal_point:
        return  # the algorithm starts from it
    outer = OuterApproximation(sandwich)
    vertices: list[tuple[Rational, Integers]] = []

    def cut_at_threshold() -> None:
        sandwich.control.count("threshold_cuts")
        outer.polyhedron.restrict(selection.weights, selection.value)

    if not sandwich.formulation.is_linear:
        cut_at_threshold()  # the convex search starts with an incumbent that no vertex may ever beat
    while True:
        if outer.cone.incremental or not vertices:
            for ray in outer.polyhedron.fresh_vertices():
                heappush(vertices, (-selection.score(Vector.from_lifted(ray)), ray))
        if not vertices:
            return
        _, ray = heappop(vertices)
        if outer.cone.keeps(ray) and (point := outer.visit(ray)) and selection.offer([point]):
            cut_at_threshold()


METHOD = proved_by_slice("primal", search)
