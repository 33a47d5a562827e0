"""The star, which closes a node around a stationary point of a quadratic (SPEC section 16)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from .cutoff import Cutoff
from .inequality import Inequality
from .model import Model
from .reading import require, sparse


def is_quadratic_program(model: Model) -> bool:
    objective = [len(model.row_ranges)]
    return model.is_classic and model.exponents == [1] and model.quadratics in ([], objective)


def add_star(cutoff: Cutoff, point: Any, weight: int, inequality: Inequality) -> None:
    """At a minimiser x in this node, q(z) + gradient(z) . (x - z) / 2 <= q(x) < the level."""
    columns = inequality.columns
    model, k = columns.region.model, columns.width
    require(is_quadratic_program(model), "a star is for a quadratic objective over linear rows")
    require(not model.integers, "a star is for continuous variables")
    falling = (columns.lower if cutoff.coefficient > 0 else columns.upper)[k]
    require(cutoff.coefficient and falling is not None, "the objective is not bounded in a star's node")
    z: dict[Any, Fraction] = sparse(point, k).entries()
    for j, limit in columns.limits:
        value = z.get(j, 0) if j < k else sum(a * z[i] for i, a in columns.definitions[j].terms if i in z)
        lower, upper = columns.lower[j], columns.upper[j]
        is_off = (lower is not None and lower > limit) or (upper is not None and upper < limit)
        require(value == limit or is_off or (j, limit) in columns.avoided, "a limit can be tight in a star")
    # With q = c . x + x'Qx, the inequality is (c / 2 + Qz) . x + c . z / 2 < the level.
    sign = 1 if cutoff.coefficient > 0 else -1
    for key, a in columns.definitions[k].terms:
        share = sign * weight * a
        if isinstance(key, tuple):
            for i, j in (key, key[::-1]):
                inequality.coefficients[i] += share * z.get(j, 0)
        else:
            inequality.coefficients[key] += share
            inequality.side -= share * z.get(key, 0)
    inequality.side += 2 * sign * weight * cutoff.level_of(columns.outcomes[0])
    inequality.is_strict |= weight > 0
