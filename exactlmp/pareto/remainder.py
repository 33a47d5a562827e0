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
from ..run.control import PROMPT_SECONDS, Control, Stopped, StopReason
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


class _Grace:
    """A stopped run's time to work on a hull. A smaller hull leaves more, since its proof takes less."""

    def __init__(self, sandwich: Sandwich) -> None:
        self._sandwich, control = sandwich, sandwich.control
        if control.stop_reason is StopReason.INTERRUPTED:
            least = _seconds_after_interrupt(control)
        else:
            least = _SECONDS / 2 if control.stop_reason is StopReason.TIME_LIMIT else PROMPT_SECONDS
        self._earliest_end = control.seconds + least

    def seconds(self, hull: InnerApproximation | None) -> float:
        control = self._sandwich.control
        proving = self._sandwich.proving_seconds(hull.facets.ray_count if hull else 0)
        return max(control.grace_before(proving), self._earliest_end - control.seconds)


def describe_so_far(sandwich: Sandwich, hull: InnerApproximation | None) -> Description | None:
    """The hull of the points found, or of as many as there is time for, with a cut for each facet."""
    control = sandwich.control
    if control.stop_reason is StopReason.INTERRUPTED:
        hull = None
    sandwich.settle_guesses(_Grace(sandwich).seconds(hull))
    grace = _Grace(sandwich)
    if hull and set(hull.points) <= set(sandwich.points.values()):
        with control.grace(grace.seconds(hull)), suppress(Stopped):
            if hull.measure():
                return hull.description(is_finished=False)
    found, has_all = _largest_hull(sandwich, grace)
    if found is None or has_all:
        return found or describe_by_cuts(sandwich)
    if found.corners is not None and sandwich.size <= SMALL_FANS_UP_TO:
        return _with_all_points(found, sandwich)
    # Only the cuts can then list all points. Those that were found to close gaps give way to a better bound.
    by_cuts = describe_by_cuts(sandwich)
    return by_cuts if by_cuts and (hull is None or by_cuts.epsilon <= found.epsilon) else found


def _largest_hull(sandwich: Sandwich, grace: _Grace) -> tuple[Description | None, bool]:
    """The last that is measured of hulls which double in size, and whether it holds all points."""
    control, points = sandwich.control, list(sandwich.points.values())
    found, has_all = None, False
    with suppress(Stopped):
        with control.grace(grace.seconds(None)):
            hull, best_for = InnerApproximation(sandwich, points[:1]), _best_of(points, control.pure)
        steps, count = hull.take_known(best_for), _FEWEST_POINTS
        while points and not has_all:
            with control.grace(grace.seconds(hull)):
                is_last = len(list(islice(steps, count))) < count
            with control.grace(grace.seconds(hull)):
                found = hull.description(is_finished=False) if hull.measure(best_for) else None
            has_all, count = is_last, 2 * count
    return found, has_all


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
