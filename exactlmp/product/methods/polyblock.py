"""Thuy, Kim and Thien, "Generating efficient outcome points for convex multiobjective programming
problems and its application to convex multiplicative programming", Algorithm 2.

Repairs: the corners are those of `polyhedra.corners`, and shots run along one positive direction with
no box, since their box can miss the optimum or stall the search. The bounds meet only in the limit,
and slowly, so it runs to their tolerance or to a budget, and the shared step finishes.
"""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from gmpy2 import mpq

from ...arithmetic.powers import Power
from ...arithmetic.vectors import Vector
from ...oracles.facts import Cut, Support
from ...polyhedra.corners import ideal_corner, successors
from ...search.objective import Leaf
from ..finish import finish, own_steps
from ..method import ProductMethod
from ..subproblem import Subproblem, direction_through

TOLERANCE = mpq(1, 40)
_SHOTS_FOR_A_FACTOR = 50


class Shot(NamedTuple):
    """The least product over the corners before the shot, and the cut that the shot met."""

    floor: Power
    cut: Cut


def shots(subproblem: Subproblem, ideal: list[Support]) -> Iterator[Shot]:
    """From the corner of least product, until that is within the tolerance of the incumbent."""
    direction = direction_through(subproblem.lowest_of(ideal))
    separator, incumbent = subproblem.oracle.separator(direction), subproblem.incumbent
    first = ideal_corner([support.cut for support in ideal])
    corners, seen = [(subproblem.value(Vector.of(first)), first)], {first}
    while corners and corners[0][0] < incumbent.target(max(incumbent.gap, TOLERANCE)):
        subproblem.control.poll()
        incumbent.report(lambda: corners[0][0])
        floor, corner = heappop(corners)
        point, cut, _ = separator.separate(Vector.of(corner))
        subproblem.offer(point)
        for successor in set(successors(corner, direction, cut)) - seen:
            seen.add(successor)
            heappush(corners, (subproblem.value(Vector.of(successor)), successor))
        yield Shot(floor, cut)


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    cuts = []
    with own_steps(subproblem, "polyblock"):
        for _, shot in zip(range(_SHOTS_FOR_A_FACTOR * subproblem.size), shots(subproblem, ideal)):
            cuts.append(shot.cut)
        subproblem.control.count("polyblock_converged", len(cuts) < _SHOTS_FOR_A_FACTOR * subproblem.size)
    return finish(subproblem, ideal, cuts)


METHOD = ProductMethod(name="polyblock", minimise=minimise, takes_quadratics=True)
