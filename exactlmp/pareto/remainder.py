"""For a frontier that is not finished: how far the rest can lie from the points found."""

from __future__ import annotations

from contextlib import suppress

from ..control import Stopped
from ..outcome.double_description import DoubleDescription
from ..outcome.facts import Cut, Integers, Point, Vector, unit
from .description import FANS_UP_TO, Description
from .primal import outer_description
from .survey import Survey

_SECONDS = 0.3
_MOST_VERTICES = 3000
_MOST_EXACT_PAIRS = 20_000


def describe_so_far(survey: Survey) -> Description | None:
    """The points found, against the polyhedron of as many cuts as can be enumerated in a moment.

    There is no bound without an ideal point, or under another cone than the orthant.
    """
    survey.settle_guesses()
    if not (survey.points and survey.has_ideal_point and survey.order.is_orthant):
        return None
    cone, cuts = DoubleDescription(survey.size + 1, survey.control), list[Cut]()
    most = _MOST_VERTICES if survey.size <= FANS_UP_TO - 2 else _MOST_VERTICES // (10 * survey.size)
    with survey.control.grace(_SECONDS), suppress(Stopped):
        cone.add(unit(survey.size + 1, survey.size))
        born = 0
        for cut in (*survey.ideal, *survey.cuts):
            cone.add(cut.lifted())
            cuts.append(cut)
            born += len(cone.fresh())
            if born > 3 * most and len(cuts) >= survey.size:
                break
    incidence = cone.incidence()
    vertices = [ray for ray in incidence if ray[-1]]
    description = outer_description(survey, cuts, incidence, dict(zip(vertices, _nearest(survey, vertices))))
    description.points = list(dict.fromkeys([*description.points, *survey.points.values()]))
    description.can_replay = False
    return description


def _nearest(survey: Survey, vertices: list[Integers]) -> list[Point]:
    """For each vertex, the point that exceeds it least in its worst coordinate. Any choice is valid."""
    points = list(survey.points.values())
    if not survey.control.pure:
        import numpy as np

        with suppress(OverflowError), np.errstate(all="ignore"):
            outcomes = np.array([[value / p.y.over for value in p.y.values] for p in points]).T.copy()
            targets = np.array([[value / ray[-1] for value in ray[:-1]] for ray in vertices])
            return [points[(outcomes - target[:, None]).max(axis=0).argmin()] for target in targets]
    sample = points[: max(1, _MOST_EXACT_PAIRS // len(vertices))]
    return [
        min(sample, key=lambda p: survey.order.distance(p.y, Vector(ray[:-1], ray[-1]))) for ray in vertices
    ]
