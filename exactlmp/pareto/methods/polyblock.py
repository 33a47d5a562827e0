"""Thuy, Kim and Thien, "Generating efficient outcome points for convex multiobjective programming
problems and its application to convex multiplicative programming", Algorithm 1.

Repairs: the corners are those of `polyhedra.corners`; shots run along one direction, scaled to the
objectives' ranges, with no box to miss a part of the frontier; a hit is only weakly efficient, so ties
are broken before it is reported; and corners that lie in the image, and repeated points, are dropped.
"""

from __future__ import annotations

from collections import deque

from ...arithmetic.rationals import shortened
from ...arithmetic.vectors import Vector
from ...errors import ModelError
from ...oracles.facts import Point
from ...polyhedra.corners import ideal_corner, successors
from ..ends import ends_of, ranges_over
from ..method import FrontierMethod
from ..sandwich import Sandwich

# Shots at flat parts of the boundary give the same points again and again.
_SHOTS_FOR_A_POINT = 10


def generate(sandwich: Sandwich, count: int) -> None:
    """Leave `count` nondominated points in the sandwich, or fewer if no more turn up.

    The ends come first, if there is room for all.
    """
    if not (sandwich.has_ideal_point and sandwich.order.is_orthant):
        raise ModelError("the method polyblock needs bounded objectives and no ordering cone; use dual")
    first = ideal_corner(sandwich.ideal)
    ends = ends_of(sandwich)
    ranges = ranges_over(ends)
    direction = [shortened(rise if rise > sandwich.epsilon else max(*ranges, 1), 4) for rise in ranges]
    sandwich.points.clear()
    for end in ends if count >= sandwich.size else ():
        _keep_if_new(sandwich, end)
    separator = sandwich.oracle.separator(direction)
    corners, seen = deque([first]), {first}
    for _ in range(_SHOTS_FOR_A_POINT * sandwich.size * count):
        if not corners or len(sandwich.points) == count:
            return
        sandwich.tick()
        corner = corners.popleft()
        found = separator.separate(Vector.of(corner))
        point = sandwich.nondominated(found)
        _keep_if_new(sandwich, point)
        sandwich.control.count("polyblock_shots")
        sandwich.cuts.append(found.cut)
        born = [c for c in successors(corner, direction, found.cut) if c not in seen]
        seen.update(born)
        corners.extend(born)


def _keep_if_new(sandwich: Sandwich, point: Point) -> None:
    known, epsilon = sandwich.points.values(), sandwich.epsilon
    if not epsilon or all(sandwich.order.distance(other.y, point.y) > epsilon for other in known):
        sandwich.keep(point)


METHOD = FrontierMethod(name="polyblock", generate=generate, takes_quadratics=True)
