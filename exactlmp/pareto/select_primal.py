"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithm 2.

Repairs: an incumbent is kept, and replaced only by a strictly better vertex that lies in the image;
a vertex that is known to lie in it is never chosen again.
"""

from __future__ import annotations

from heapq import heappop, heappush

from ..lp.system import Q
from ..outcome.facts import Integers, Vector, direction_of
from .primal import Outer
from .selection import Selection


def search(selection: Selection) -> None:
    """Cut at the outer vertex of best score, and cut off all that scores less than the incumbent."""
    survey = selection.survey
    if not survey.has_ideal_point:
        return  # the algorithm starts from it
    outer = Outer(survey)
    vertices: list[tuple[Q, Integers]] = []

    def cut_at_threshold() -> None:
        survey.control.stats["threshold_cuts"] += 1
        outer.cone.add(direction_of([*selection.weights, -selection.value]))

    if not survey.space.is_linear:
        cut_at_threshold()  # the convex search starts with an incumbent that no vertex may ever beat
    while True:
        if outer.cone.incremental or not vertices:
            for ray in outer.cone.fresh():
                if ray[-1]:
                    heappush(vertices, (-selection.score(Vector(ray[:-1], ray[-1])), ray))
        if not vertices:
            return
        _, ray = heappop(vertices)
        if outer.cone.keeps(ray) and (point := outer.visit(ray)) and selection.offer([point]):
            cut_at_threshold()
