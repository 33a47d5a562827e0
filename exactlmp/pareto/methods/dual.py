"""The dual variant of Benson's algorithm, in the sandwich form of Shao and Ehrgott, "Primal and dual
multi-objective linear programming algorithms for linear multiplicative programmes", Algorithm 3.9.

The vertices of their outer polyhedron in the dual space are the facets of the hull of the points
found, and their inner one is spanned by the cuts. A facet is done when a cut lies within epsilon of it.
"""

from __future__ import annotations

from collections.abc import Iterable

from ...oracles.facts import Point
from ...run.control import Stopped
from .. import parts
from ..description import Description
from ..inner import InnerApproximation
from ..method import FrontierMethod
from ..remainder import Unfinished
from ..sandwich import Sandwich


def describe(sandwich: Sandwich, points: Iterable[Point] | None = None) -> Description:
    """The frontier, starting from what the sandwich knows."""
    hull = InnerApproximation(sandwich, list(sandwich.points.values()) if points is None else points)
    try:
        if parts.may_have_parts(sandwich):
            hull.grow(most_points=parts.POINTS_BEFORE_PARTS)
            if parts.is_worth_parts(hull):
                return parts.describe_in_parts(hull)
        hull.grow()
    except Stopped:
        raise Unfinished(hull) from None
    return hull.description()


METHOD = FrontierMethod(name="dual", describe=describe, takes_quadratics=True)
