"""For a frontier that is not finished: how far the rest can lie from the points found."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from ..arithmetic.vectors import Integers, Vector
from ..oracles.facts import Cut, Point
from ..polyhedra.double_description import DoubleDescription
from ..polyhedra.outer import OuterPolyhedron
from ..run.control import Control, Stopped, StopReason
from .description import FANS_UP_TO, Description, outer_description
from .inner import InnerApproximation
from .sandwich import Sandwich

_SECONDS = 0.3
# After Ctrl-C, this share of the time so far may go into settling guesses, and as much into measuring.
_SHARE_OF_A_RUN = 0.1
_FEWEST_POINTS = 8
_MOST_VERTICES = 3000
_MOST_EXACT_PAIRS = 20_000


class Unfinished(Stopped):
    """A stop that leaves a hull."""

    def __init__(self, hull: InnerApproximation) -> None:
        super().__init__()
        self.hull = hull


def spread_points(sandwich: Sandwich) -> None:
    """After Ctrl-C, for a method whose points lie close together: find the ends, and a few points between."""
    control = sandwich.control
    if control.stop_reason is StopReason.INTERRUPTED:
        with control.grace(2 * _seconds_after_interrupt(control)), suppress(Stopped):
            points = list(sandwich.points.values())
            InnerApproximation(sandwich, points[:1]).grow(most_points=len(points) + _FEWEST_POINTS)


def _seconds_after_interrupt(control: Control) -> float:
    return max(_SECONDS, control.seconds * _SHARE_OF_A_RUN)


def describe_so_far(sandwich: Sandwich, hull: InnerApproximation | None) -> Description | None:
    """The hull of the points found, or of as many as there is time for, with a cut for each facet."""
    control = sandwich.control
    is_interrupted = control.stop_reason is StopReason.INTERRUPTED

    def seconds() -> float:
        if is_interrupted:
            return _seconds_after_interrupt(control)
        return max(control.grace_before(sandwich.proving_seconds), _SECONDS / 2)

    sandwich.settle_guesses(seconds())
    points, found, has_all = list(sandwich.points.values()), None, False
    with control.grace(seconds()), suppress(Stopped):
        if hull is not None and not is_interrupted and set(hull.points) <= set(points) and hull.measure():
            return hull.description(is_finished=False)
        hull, best_for = InnerApproximation(sandwich, points[:1]), _best_of(points, control.pure)
        steps, count = hull.take_known(best_for), _FEWEST_POINTS
        while points and not has_all:
            is_last = len(list(islice(steps, count))) < count
            found = hull.description(is_finished=False) if hull.measure(best_for) else None
            has_all, count = is_last, 2 * count
    if found is None or has_all:
        return found or describe_by_cuts(sandwich)
    if found.corners is None or sandwich.size > FANS_UP_TO - 2:
        return describe_by_cuts(sandwich) or found
    return _with_all_points(found, sandwich)


def _best_of(points: list[Point], pure: bool) -> Callable[[Integers], Point]:
    """For some weights, the point that seems to have the least sum."""
    if not pure:
        with suppress(OverflowError, ImportError):
            import numpy as np

            from ..polyhedra.sieve import normalised

            outcomes = np.array([[value / p.y.over for value in p.y.values] for p in points])
            return lambda weights: points[np.einsum("ij,j->i", outcomes, normalised(weights)).argmin()]
    return lambda weights: min(points, key=lambda point: point.y.weighted(weights))


def describe_by_cuts(sandwich: Sandwich) -> Description | None:
    """The points found, against the polyhedron of as many cuts as can be enumerated in a moment.

    That asks nothing more of the oracle, but measures to single points and not to their mixes. There is no
    bound without an ideal point, under another cone than the orthant, or if some objective may have no error.
    """
    order = sandwich.order
    if not (sandwich.points and sandwich.has_ideal_point and order.is_orthant and all(order.along)):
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
    return _with_all_points(description, sandwich)


def _with_all_points(description: Description, sandwich: Sandwich) -> Description:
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
