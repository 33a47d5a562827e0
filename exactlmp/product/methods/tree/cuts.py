"""Cuts with short integer normals for the pool, and exact cells around optimal vertices."""

from __future__ import annotations

import numpy as np
from flint import fmpz_mat
from gmpy2 import mpq

from ....arithmetic.rationals import shortened
from ....arithmetic.vectors import Vector, direction_of, primitive
from ....lp.floats import Array
from ....oracles.facts import Cut, Origin, Point
from ....oracles.oracle import bounded
from ....proof.nodes import NormalCone
from ...outer_bound import Breakdown
from ...subproblem import Subproblem
from .scaling import NORMAL_BITS, Scaling

_THINNEST_CELL = mpq(1, 1 << 24)


def is_near(cell: NormalCone, scaling: Scaling, y: Array) -> bool:
    apex = [float(value / unit) for value, unit in zip(cell.apex.rationals(), scaling.units)]
    return bool(np.allclose(y, apex, rtol=1e-4, atol=0))


def holds(cell: NormalCone, scaling: Scaling, lower: Array, upper: Array) -> Array:
    """For each box, whether the weights a / y lie in the cell's cone all over it, beyond doubt."""
    scaled = [[entry / unit for entry, unit in zip(row, scaling.units)] for row in cell.rows]
    rows = np.array([[float(entry / max(map(abs, row))) for entry in row] for row in scaled])
    gain = (scaling.exponents / upper) @ np.maximum(rows, 0).T
    loss = (scaling.exponents / lower) @ np.maximum(-rows, 0).T
    inside: Array = np.all(gain > loss * (1 + 1e-12) + 1e-200, axis=1)
    return inside


def cell_at(subproblem: Subproblem, point: Point) -> NormalCone | Point:
    """The cell of a vertex that is a strict local minimum, or else a point of smaller product."""
    centre = subproblem.objective.gradient(point.y, NORMAL_BITS)
    cuts = []
    for j in range(subproblem.size):
        tilt = mpq(1, 16)
        while True:
            weights = direction_of(w * (1 + tilt) if i == j else w for i, w in enumerate(centre))
            found = bounded(subproblem.oracle.minimise(weights))
            if found.cut.slack(point.y) == 0:
                break
            if subproblem.value(found.point.y) < subproblem.value(point.y):
                return found.point
            tilt /= 4
            if tilt < _THINNEST_CELL:
                raise Breakdown
        cuts.append(found.cut)
    inverse, _ = fmpz_mat([primitive(cut.normal) for cut in cuts]).inv().transpose().numer_denom()
    return NormalCone(point.y, cuts, [primitive(list(map(int, row))) for row in inverse.tolist()])


def pooled(cut: Cut, scaling: Scaling) -> Cut:
    """An exact cut on the pool's scale. The normal is rounded up, which y >= least makes valid."""
    if cut.rhs <= 0:
        raise Breakdown
    scale = shortened(mpq(scaling.cut_scale, cut.rhs), 8)
    top, bottom = int(scale.numerator), int(scale.denominator)
    normal = [int(-(-scale * entry // 1)) for entry in cut.normal]
    added = [up * bottom - entry * top for up, entry in zip(normal, cut.normal)]
    given, over = cut.multipliers
    multipliers = {origin: u * top for origin, u in given.items()}
    for i, extra in enumerate(added):
        # A condition that the cut already uses is y >= 0, which y >= least implies.
        origin = Origin("outcome", i)
        multipliers[origin] = multipliers.get(origin, 0) + extra * over
    rhs = scale * cut.rhs + sum(extra * least for extra, least in zip(added, scaling.least)) / mpq(bottom)
    return Cut(
        tuple(normal),
        int(rhs // 1),
        Vector({origin: u for origin, u in multipliers.items() if u}, over * bottom),
    )
