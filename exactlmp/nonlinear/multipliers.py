"""From a relaxation's duals in floating point to the whole multipliers of a step of the proof."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import round_down
from ..lp.floats import Array
from ..proof.steps import Multipliers
from .layout import CURVE_ROWS
from .relaxation import NodeRelaxation

_MULTIPLIER_BITS = 52
_NOISE = 1e-14


def multipliers_of(relaxation: NodeRelaxation, duals: Array) -> Multipliers:
    """The checker finds the best line for a square or a logarithm itself, so those are left out."""
    layout, units = relaxation.layout, relaxation.layout.units
    duals = np.where(abs(duals) > _NOISE * abs(duals).max(), duals, 0)
    count = len(layout.equations)
    # A row's column is in no other equation, so a dual of the wrong sign is only noise.
    rows, places = layout.leaves
    duals[rows[np.isinf(relaxation.ends[(duals[rows] > 0).astype(int), places])]] = 0
    # Each weight is a float times a power of two, and one unit of its dual would make it `worth`.
    shares: dict[tuple[str, int], tuple[float, float, int]] = {}
    for row in np.flatnonzero(duals[:count]).tolist():
        shares["equation", row] = -duals[row], 1 / relaxation.norms[row], -layout.sizes[row]
    if relaxation.logarithm and duals[count] > 0:
        shares["scale", 0] = duals[count], 1 / relaxation.norms[count], 0
    for row in np.flatnonzero(duals[layout.first_envelope : layout.first_curve] > 0).tolist():
        m, at = layout.crosses[row // 4], layout.first_envelope + row
        worth = 1 / (
            relaxation.norms[at] * relaxation.radius[layout.first[m]] * relaxation.radius[layout.second[m]]
        )
        shares["slacks", row] = duals[at], worth, -units.of(layout.products[m])
    for i, k in enumerate(layout.powers):
        start = layout.first_curve + CURVE_ROWS * (len(layout.squares) + i)
        own = (relaxation.rows >= start) & (relaxation.rows < start + CURVE_ROWS)
        for kind, j in (("root", k), ("base", layout.columns.powers[k][0])):
            here = own & (relaxation.at == layout.place[j])
            total = relaxation.values[here] @ np.maximum(duals[relaxation.rows[here]], 0)
            shares[kind, k] = -total, 1 / relaxation.radius[layout.place[j]], -units.bits[j]
    least = min((np.frexp(worth)[1] + bits for _, worth, bits in shares.values()), default=0)
    shift = _MULTIPLIER_BITS - int(least + np.frexp(abs(duals).max())[1])
    weights = {
        name: round_down(mpq(float(dual * worth)) * mpq(2) ** (bits + shift) + mpq(1, 2))
        for name, (dual, worth, bits) in shares.items()
    }
    return _named(relaxation, weights)


def _named(relaxation: NodeRelaxation, weights: Mapping[tuple[str, int], int]) -> Multipliers:
    layout = relaxation.layout
    equations = {layout.equations[row]: u for (kind, row), u in weights.items() if kind == "equation" and u}
    slacks, lines = [], []
    for (kind, i), u in weights.items():
        if kind == "slacks" and u:
            a, b = layout.products[layout.crosses[i // 4]]
            slacks.append((2 * a + i % 4 // 2, 2 * b + i % 2, u))
        elif (
            kind == "root"
            and u
            and (side := relaxation.ranges.line_side(i, u, weights["base", i])) is not None
        ):
            lines.append((i, u, weights["base", i], side))
    return Multipliers(list(equations), list(equations.values()), weights.get(("scale", 0), 0), slacks, lines)
