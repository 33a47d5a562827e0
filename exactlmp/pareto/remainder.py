"""For a frontier that is not finished: how far the rest can lie from the points found."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from ..arithmetic.vectors import Integers, Vector
from ..oracles.facts import Cut, Point
from ..polyhedra.double_description import DoubleDescription
from ..polyhedra.outer import OuterPolyhedron
from ..polyhedra.triangulation import SMALL_FANS_UP_TO
from ..run.control import Control, Stopped, StopReason
from .description import Description, outer_description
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


def _seconds_to_measure(sandwich: Sandwich) -> Callable[[InnerApproximation | None], float]:
    """What is left of a grace that starts now. A smaller hull leaves more, since its proof takes less."""
    control = sandwich.control
    if control.stop_reason is StopReason.INTERRUPTED:
        end = control.seconds + _seconds_after_interrupt(control)
        return lambda _: end - control.seconds
    earliest_end = control.seconds + _SECONDS / 2
    return lambda hull: max(
        control.grace_before(sandwich.proving_seconds(hull.facets.ray_count if hull else 0)),
        earliest_end - control.seconds,
    )


def describe_so_far(sandwich: Sandwich, hull: InnerApproximation | None) -> Description | None:
    """The hull of the points found, or of as many as there is time for, with a cut for each facet."""
    control = sandwich.control
    is_interrupted = control.stop_reason is StopReason.INTERRUPTED
    sandwich.settle_guesses(_seconds_to_measure(sandwich)(hull))
    seconds = _seconds_to_measure(sandwich)
    points, found, has_all = list(sandwich.points.values()), None, False
    if hull is not None and not is_interrupted and set(hull.points) <= set(points):
        with control.grace(seconds(hull)), suppress(Stopped):
            if hull.measure():
                return hull.description(is_finished=False)
    with suppress(Stopped):
        with control.grace(seconds(None)):
            hull, best_for = InnerApproximation(sandwich, points[:1]), _best_of(points, control.pure)
        steps, count = hull.take_known(best_for), _FEWEST_POINTS
        while points and not has_all:
            with control.grace(seconds(hull)):
                is_last = len(list(islice(steps, count))) < count
            with control.grace(seconds(hull)):
                found = hull.description(is_finished=False) if hull.measure(best_for) else None
            has_all, count = is_last, 2 * count
    if found is None or has_all:
        return found or describe_by_cuts(sandwich)
    if found.corners is not None and sandwich.size <= SMALL_FANS_UP_TO:
        return _with_all_points(found, sandwich)
    # Only the cuts can then list all points. After Ctrl-C, the hull has too few of them to be preferred.
    by_cuts = describe_by_cuts(sandwich)
    return by_cuts if by_cuts and (is_interrupted or by_cuts.epsilon <= found.epsilon) else found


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
    order, control = sandwich.order, sandwich.control
    if not (sandwich.points and sandwich.has_ideal_point and order.is_orthant and all(order.along)):
        return None
    outer = OuterPolyhedron[Cut](sandwich.size, DoubleDescription(sandwich.size + 1, control))
    most = _MOST_VERTICES if sandwich.size <= SMALL_FANS_UP_TO else _MOST_VERTICES // (10 * sandwich.size)
    born, is_late = 0, control.stop_reason is StopReason.TIME_LIMIT
    with control.grace(_SECONDS), suppress(Stopped):
        for cut in (*sandwich.ideal, *sandwich.cuts):
            outer.add(cut)
            born += len(outer.cone.fresh())
            is_dear = is_late and not control.can_afford(sandwich.proving_seconds(len(outer.cuts)))
            if (born > 3 * most or is_dear) and len(outer.cuts) >= sandwich.size:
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
