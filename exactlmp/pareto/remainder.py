"""For a frontier that is not finished: how far the rest can lie from the points found."""

from __future__ import annotations

from contextlib import suppress

from ..arithmetic.vectors import Integers, Vector
from ..oracles.facts import Cut, Point
from ..polyhedra.double_description import DoubleDescription
from ..polyhedra.outer import OuterPolyhedron
from ..run.control import Stopped
from .description import FANS_UP_TO, Description, outer_description
from .sandwich import Sandwich

_SECONDS = 0.3
_MOST_VERTICES = 3000
_MOST_EXACT_PAIRS = 20_000


def describe_so_far(sandwich: Sandwich) -> Description | None:
    """The points found, against the polyhedron of as many cuts as can be enumerated in a moment.

    There is no bound without an ideal point, or under another cone than the orthant.
    """
    sandwich.settle_guesses()
    if not (sandwich.points and sandwich.has_ideal_point and sandwich.order.is_orthant):
        return None
    outer = OuterPolyhedron[Cut](sandwich.size, DoubleDescription(sandwich.size + 1, sandwich.control))
    most = _MOST_VERTICES if sandwich.size <= FANS_UP_TO - 2 else _MOST_VERTICES // (10 * sandwich.size)
    with sandwich.control.grace(_SECONDS), suppress(Stopped):
        born = 0
        for cut in (*sandwich.ideal, *sandwich.cuts):
            outer.add(cut)
            born += len(outer.cone.fresh())
            if born > 3 * most and len(outer.cuts) >= sandwich.size:
                break
    incidence = outer.incidence()
    vertices = [ray for ray in incidence if ray[-1]]
    description = outer_description(
        sandwich, outer.cuts, incidence, dict(zip(vertices, _nearest(sandwich, vertices)))
    )
    description.points = list(dict.fromkeys([*description.points, *sandwich.points.values()]))
    description.can_replay = False
    return description


def _nearest(sandwich: Sandwich, vertices: list[Integers]) -> list[Point]:
    """For each vertex, the point that exceeds it least in its worst coordinate. Any choice is valid."""
    points = list(sandwich.points.values())
    if not sandwich.control.pure:
        import numpy as np

        with suppress(OverflowError), np.errstate(all="ignore"):
            outcomes = np.array([[value / p.y.over for value in p.y.values] for p in points]).T.copy()
            targets = np.array([[value / ray[-1] for value in ray[:-1]] for ray in vertices])
            return [points[(outcomes - target[:, None]).max(axis=0).argmin()] for target in targets]
    sample = points[: max(1, _MOST_EXACT_PAIRS // len(vertices))]
    return [
        min(sample, key=lambda p: sandwich.order.distance(p.y, Vector.from_lifted(ray))) for ray in vertices
    ]
