"""Cuts with short integer normals for the pool, and exact cells around optimal vertices."""

from __future__ import annotations

from math import ceil
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat
from gmpy2 import mpq

from ...outcome.facts import Cut, Integers, Point, Vector, direction_of, primitive, shortened
from ...outcome.linear import LinearSeparator
from ...outcome.oracle import bounded
from ..outer import Breakdown
from ..search import Part
from .frame import NORMAL_BITS, Array, Frame

# Multipliers are rounded this much finer than normals, since large bounds magnify their errors.
_SPARE_BITS = 8
_THINNEST_CELL = mpq(1, 1 << 24)


class Cell(NamedTuple):
    """Cuts that are all tight at a vertex, and the rows of the inverse of their normals."""

    apex: Vector
    cuts: list[Cut]
    rows: list[Integers]

    def is_near(self, frame: Frame, y: Array) -> bool:
        apex = [float(value / unit) for value, unit in zip(self.apex.rationals(), frame.units)]
        return bool(np.allclose(y, apex, rtol=1e-4, atol=0))

    def holds(self, frame: Frame, lower: Array, upper: Array) -> Array:
        """For each box, whether the weights a / y lie in the cell's cone all over it, beyond doubt."""
        scaled = [[entry / unit for entry, unit in zip(row, frame.units)] for row in self.rows]
        rows = np.array([[float(entry / max(map(abs, row))) for entry in row] for row in scaled])
        gain = (frame.exponents / upper) @ np.maximum(rows, 0).T
        loss = (frame.exponents / lower) @ np.maximum(-rows, 0).T
        inside: Array = np.all(gain > loss * (1 + 1e-12) + 1e-200, axis=1)
        return inside


def cell_at(part: Part, point: Point) -> Cell | Point:
    """The cell of a vertex that is a strict local minimum, or else a point of smaller product."""
    centre = part.gradient(point.y, NORMAL_BITS)
    cuts = []
    for j in range(part.size):
        tilt = mpq(1, 16)
        while True:
            weights = direction_of(w * (1 + tilt) if i == j else w for i, w in enumerate(centre))
            found = bounded(part.oracle.minimise(weights))
            if found.cut.slack(point.y) == 0:
                break
            if part.value(found.point.y) < part.value(point.y):
                return found.point
            tilt /= 4
            if tilt < _THINNEST_CELL:
                raise Breakdown
        cuts.append(found.cut)
    inverse, _ = fmpz_mat([primitive(cut.normal) for cut in cuts]).inv().transpose().numer_denom()
    return Cell(point.y, cuts, [primitive(list(map(int, row))) for row in inverse.tolist()])


def pooled(cut: Cut, frame: Frame, first_condition: int) -> Cut:
    """An exact cut on the pool's scale. The normal is rounded up, which y >= least makes valid."""
    if cut.rhs <= 0:
        raise Breakdown
    scale = shortened(mpq(frame.cut_scale, cut.rhs), 8)
    top, bottom = int(scale.numerator), int(scale.denominator)
    normal = [int(-(-scale * entry // 1)) for entry in cut.normal]
    added = [up * bottom - entry * top for up, entry in zip(normal, cut.normal)]
    multipliers = {k: u * top for k, u in cut.multipliers.items()}
    for k, extra in enumerate(added, first_condition):
        # A condition that the cut already uses is y >= 0, which y >= least implies.
        multipliers[k] = multipliers.get(k, 0) + extra * cut.over
    rhs = scale * cut.rhs + sum(extra * least for extra, least in zip(added, frame.least)) / mpq(bottom)
    return Cut(tuple(normal), int(rhs // 1), {k: u for k, u in multipliers.items() if u}, cut.over * bottom)


class RoughCuts:
    """Cuts from HiGHS's duals alone: rounded multipliers, and the right side that they really prove."""

    def __init__(self, separator: LinearSeparator, frame: Frame) -> None:
        self.separator, self.frame = separator, frame

    def cut(self, y: Array) -> Cut | None:
        separator, frame, space = self.separator, self.frame, self.separator.space
        target = [value * float(unit) for value, unit in zip(y.tolist(), frame.units)]
        guess = separator.guess_multipliers(target)
        if guess is None:
            return None
        normal, multipliers = guess
        height = float(np.dot(normal, target))
        if not 1e-200 < height < 1e200:
            return None
        scale = frame.cut_scale / height
        weights = [max(0, ceil(entry * scale)) for entry in normal]
        rest = [value << _SPARE_BITS for value in space.cost(weights)]
        rhs = sum(w * form.constant for w, form in zip(weights, space.objectives)) << _SPARE_BITS
        proof = {}
        for i, multiplier in multipliers.items():
            number, form, lower, upper = space.constraints[i]
            share = int(multiplier * scale * (1 << _SPARE_BITS))
            end = lower if share > 0 else upper
            if share and end is not None:
                proof[number] = share * form.over
                rhs += share * form.numerator_bound(end)
                for j, a in form.terms.items():
                    rest[j] -= share * a
        for left, (lower, upper) in zip(rest, space.bounds):
            end = lower if left > 0 else upper if left < 0 else 0
            if end is None:
                return None
            if end:
                rhs += left * end
        over = space.over << _SPARE_BITS
        return Cut(tuple(weights), int(rhs // over), proof, over)
