"""Thuy, Kim and Thien, "Generating efficient outcome points for convex multiobjective programming
problems and its application to convex multiplicative programming", Algorithm 2.

Repairs: the corners are those of `outcome.corners`, and shots run along one positive direction with
no box, since their box can miss the optimum or stall the search. The bounds meet only in the limit,
and slowly, so it runs to their tolerance or to a budget, and the shared step finishes.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from gmpy2 import mpq

from ..outcome.corners import ideal_corner, successors
from ..outcome.facts import Cut, Support, Vector, shortened
from ..outcome.power import Power
from .finish import finish, own_steps
from .search import Leaf, Part

TOLERANCE = mpq(1, 40)
_SHOTS_FOR_A_FACTOR = 50


class Shot(NamedTuple):
    """The least product over the corners before the shot, and the cut that the shot met."""

    floor: Power
    cut: Cut


def shots(part: Part, ideal: list[Support]) -> Iterator[Shot]:
    """From the corner of least product, until that is within the tolerance of the incumbent."""
    best = min((support.point.y for support in ideal), key=part.value)
    direction = [shortened(y, 4) for y in best.rationals()]
    separator, search = part.oracle.separator(direction), part.search
    first = ideal_corner([support.cut for support in ideal])
    corners, seen = [(part.value(Vector.of(first)), first)], {first}
    while corners and corners[0][0] < search.target(max(search.gap, TOLERANCE)):
        part.control.poll()
        search.report(lambda: corners[0][0])
        floor, corner = heappop(corners)
        point, cut, _ = separator.separate(Vector.of(corner))
        part.offer(point)
        for successor in set(successors(corner, direction, cut)) - seen:
            seen.add(successor)
            heappush(corners, (part.value(Vector.of(successor)), successor))
        yield Shot(floor, cut)


def minimise(part: Part, ideal: list[Support]) -> Leaf:
    cuts = []
    with own_steps(part, "polyblock"):
        for _, shot in zip(range(_SHOTS_FOR_A_FACTOR * part.size), shots(part, ideal)):
            cuts.append(shot.cut)
        part.control.stats["polyblock_converged"] += len(cuts) < _SHOTS_FOR_A_FACTOR * part.size
    return finish(part, ideal, cuts)
