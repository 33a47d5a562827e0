"""Where factors are zero: between their extremes, or on the whole feasible set."""

from __future__ import annotations

from contextlib import suppress

from ..arithmetic.vectors import Sparse, unit
from ..oracles.facts import Descent, Point, Support
from ..oracles.formulation import Formulation
from ..oracles.oracle import Oracle
from ..run.control import Stopped
from ..search.objective import UnboundedObjective


def zero_between(
    formulation: Formulation, i: int, least: Support | Descent, most: Support | Descent
) -> Point | None:
    """A point at which factor i is zero, if it changes sign."""
    low, high = _beyond_zero(formulation, i, least, -1), _beyond_zero(formulation, i, most, 1)
    depth, height = -low.y.rationals()[i], high.y.rationals()[i]
    return formulation.mix([low, high], [height, depth]) if depth > 0 and height > 0 else None


def growing_without_limit(formulation: Formulation, most: list[Support | Descent]) -> UnboundedObjective:
    """From each factor's maximum, of which one is infinite: a point where none is zero, and that ray."""
    points = [_beyond_zero(formulation, i, found, 1) for i, found in enumerate(most)]
    ray = next(found.ray for found in most if isinstance(found, Descent))
    return UnboundedObjective(formulation.mix(points, [1] * len(points)), ray)


def vanishing_factor(oracle: Oracle, x: Sparse) -> int | None:
    """An affine factor that is zero at every feasible point, as it is at x."""
    formulation = oracle.formulation
    suspects = [i for i, y in enumerate(formulation.point(x).y.values) if not y]
    suspects = [i for i in suspects if not formulation.objectives[i].products]
    with suppress(Stopped):
        while suspects:
            i = suspects[0]
            for sign in (-1, 1):
                found = oracle.minimise(unit(formulation.size, i, sign))
                if isinstance(found, Descent) or found.cut.rhs < 0:
                    suspects = [k for k in suspects[1:] if not found.point.y.values[k]]
                    break
            else:
                return i
    return None


def _beyond_zero(formulation: Formulation, i: int, found: Support | Descent, sign: int) -> Point:
    """The extreme point, or one far enough along the ray that y_i has this sign."""
    if isinstance(found, Support) or sign * found.point.y.values[i] > 0:
        return found.point
    length = (abs(found.point.y.rationals()[i]) + 1) * formulation.over / abs(found.ray.change[i])
    return formulation.advanced(found.point, found.ray, length)
