"""Thuy, Kim and Thien, "Generating efficient outcome points for convex multiobjective programming
problems and its application to convex multiplicative programming", Algorithm 1.

Repairs: the corners are those of `polyhedra.corners`; shots run along one direction, scaled to the
objectives' ranges, with no box to miss a part of the frontier; a hit is only weakly efficient, so ties
are broken before it is reported; and corners that lie in the image, and repeated points, are dropped.
"""

from __future__ import annotations

from collections import deque

from gmpy2 import mpq

from ...arithmetic.rationals import Rational, shortened
from ...arithmetic.vectors import Vector
from ...errors import ModelError
from ...oracles.oracle import bounded
from ...polyhedra.corners import Corner, ideal_corner, successors
from ..method import FrontierMethod
from ..sandwich import Sandwich

# Shots at flat parts of the boundary give the same points again and again.
_SHOTS_FOR_A_POINT = 10


def generate(sandwich: Sandwich, count: int) -> None:
    """Leave `count` nondominated points in the sandwich, or fewer if no more turn up."""
    if not (sandwich.has_ideal_point and sandwich.order.is_orthant):
        raise ModelError("the method polyblock needs bounded objectives and no ordering cone; use dual")
    first = ideal_corner(sandwich.ideal)
    direction = _ranges(sandwich, first)
    separator = sandwich.oracle.separator(direction)
    corners, seen = deque([first]), {first}
    for _ in range(_SHOTS_FOR_A_POINT * sandwich.size * count):
        sandwich.tick()
        corner = corners.popleft()
        found = separator.separate(Vector.of(corner))
        point = sandwich.nondominated(found)
        if corner is first:
            sandwich.points.clear()
        if not sandwich.epsilon or all(
            sandwich.order.distance(known.y, point.y) > sandwich.epsilon for known in sandwich.points.values()
        ):
            sandwich.keep(point)
        sandwich.control.count("polyblock_shots")
        sandwich.cuts.append(found.cut)
        born = [c for c in successors(corner, direction, found.cut) if c not in seen]
        seen.update(born)
        corners.extend(born)
        if not corners or len(sandwich.points) == count:
            return


def _ranges(sandwich: Sandwich, ideal: Corner) -> list[Rational]:
    """About how far each objective rises at the others' minimisers."""
    ends = [sandwich.nondominated(bounded(sandwich.oracle.minimise(dual))) for dual in sandwich.order.duals]
    ranges = [max(end.y.rationals()[i] for end in ends) - least for i, least in enumerate(ideal)]
    return [shortened(rise if rise > sandwich.epsilon else max(*ranges, mpq(1)), 4) for rise in ranges]


METHOD = FrontierMethod(name="polyblock", generate=generate, takes_quadratics=True)
