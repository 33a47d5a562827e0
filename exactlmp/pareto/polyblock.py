"""Thuy, Kim and Thien, "Generating efficient outcome points for convex multiobjective programming
problems and its application to convex multiplicative programming", Algorithm 1.

Repairs: the corners are those of `outcome.corners`; shots run along one direction, scaled to the
objectives' ranges, with no box to miss a part of the frontier; a hit is only weakly efficient, so ties
are broken before it is reported; and corners that lie in the image, and repeated points, are dropped.
"""

from __future__ import annotations

from collections import deque

from gmpy2 import mpq

from ..errors import ModelError
from ..lp.system import Q
from ..outcome.corners import Corner, ideal_corner, successors
from ..outcome.facts import Vector, shortened
from ..outcome.oracle import bounded
from .survey import Survey

# Shots at flat parts of the boundary give the same points again and again.
_SHOTS_FOR_A_POINT = 10


def generate(survey: Survey, count: int) -> None:
    """Leave `count` nondominated points in the survey, or fewer if no more turn up."""
    if not (survey.has_ideal_point and survey.order.is_orthant):
        raise ModelError("the method polyblock needs bounded objectives and no ordering cone; use dual")
    first = ideal_corner(survey.ideal)
    direction = _ranges(survey, first)
    separator = survey.oracle.separator(direction)
    corners, seen = deque([first]), {first}
    for _ in range(_SHOTS_FOR_A_POINT * survey.size * count):
        survey.tick()
        corner = corners.popleft()
        found = separator.separate(Vector.of(corner))
        point = survey.nondominated(found)
        if corner is first:
            survey.points.clear()
        if not survey.epsilon or all(
            survey.order.distance(known.y, point.y) > survey.epsilon for known in survey.points.values()
        ):
            survey.keep(point)
        survey.control.stats["polyblock_shots"] += 1
        survey.cuts.append(found.cut)
        born = [c for c in successors(corner, direction, found.cut) if c not in seen]
        seen.update(born)
        corners.extend(born)
        if not corners or len(survey.points) == count:
            return


def _ranges(survey: Survey, ideal: Corner) -> list[Q]:
    """About how far each objective rises at the others' minimisers."""
    ends = [survey.nondominated(bounded(survey.oracle.minimise(dual))) for dual in survey.order.duals]
    ranges = [max(end.y.rationals()[i] for end in ends) - least for i, least in enumerate(ideal)]
    return [shortened(rise if rise > survey.epsilon else max(*ranges, mpq(1)), 4) for rise in ranges]
