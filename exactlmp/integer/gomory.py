"""Gomory's mixed-integer cuts, found in floating point and proved by a branch.

Write a row of the tableau, or another sum of rows, as a . t = b, where t >= 0 holds each column's distance
from its nearer end. Split a into whole coefficients pi on the whole columns, and a rest. With f the fraction
of b, either pi . t <= floor(b) and rest . t >= f, or pi . t > floor(b) and -rest . t >= 1 - f. So g . t >= 1,
where g is the greater of rest / f and -rest / (1 - f). The proof branches on the cut, and refutes its low
side by branching on pi.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from math import floor, inf
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import round_up
from ..arithmetic.vectors import Entries
from ..branching.columns import Columns
from ..branching.pseudocosts import WHOLE_WITHIN
from ..branching.ranges import Ranges
from ..lp.floats import Array
from ..proof.steps import BranchStep, CloseStep, Multipliers, TreeStep
from .aggregation import Aggregator
from .float_lp import FloatLp
from .relaxations import Aim, Relaxations

_MOST_ENTRIES = 5_000_000
_MOST_ROWS_TRIED = 60
_MOST_SUMS_TRIED = 300
# A fraction nearer to a whole number than this gives a cut that rounding ruins.
_LEAST_FRACTION = 1e-4
_LEAST_VIOLATION = 0.01
_CUT_BITS = 24
_MULTIPLIER_BITS = 36
_LARGEST = 1e9
_LEAST_DEPTH = 1e-5
_MOST_PARALLEL = 0.95
# A row is taken for whole only if its coefficients are small, or pi would be long.
_LARGEST_WHOLE_ROW = 1000


class _Candidate(NamedTuple):
    """cut . x is bounded on both sides of split . x <= at; `sides` has the rows' weights for each."""

    depth: float
    cut: Array
    split: Array
    at: int
    sides: list[tuple[Array, int]]


def _depth(candidate: _Candidate) -> float:
    return candidate.depth


def add_gomory_cuts(
    columns: Columns, relaxations: Relaxations, aim: Aim, values: Sequence[float], steps: list[TreeStep]
) -> list[int]:
    """From the LP of that aim, as it was last solved. Gives the new columns, and adds their proofs."""
    if len(columns.rows) * columns.width > _MOST_ENTRIES:
        return []
    x, rows = np.array(values[: columns.width]), list(columns.rows)
    candidates = relaxations.ask(aim, lambda lp: _Tableau(columns, lp, x).candidates()) or []
    added, directions = [], list[Array]()
    for candidate in sorted(candidates, key=_depth, reverse=True):
        relaxations.control.poll()
        direction = candidate.cut / np.linalg.norm(candidate.cut)
        if all(direction @ other < _MOST_PARALLEL for other in directions) and (
            column := _proved(columns, rows, candidate, x, steps)
        ):
            added.append(column)
            directions.append(direction)
    return added


class _Tableau:
    def __init__(self, columns: Columns, lp: FloatLp, x: Array) -> None:
        self.columns, self.lp, self.x, rows = columns, lp, x, columns.rows
        self.matrix = np.zeros((len(rows), columns.width))
        for row, k in zip(self.matrix, rows):
            for j, a in columns.definitions[k]:
                row[j] = a
        # The model's own rows come first, and then the cuts.
        self.given = sum(k < columns.first_added for k in rows)
        listed = [*range(columns.width), *rows]
        self.lower = np.array([-inf if (end := columns.lower[k]) is None else float(end) for k in listed])
        self.upper = np.array([inf if (end := columns.upper[k]) is None else float(end) for k in listed])
        values = np.concatenate([x, self.matrix @ x])
        self.signs = np.where(values - self.lower <= self.upper - values, 1.0, -1.0)
        self.ends = np.nan_to_num(np.where(self.signs > 0, self.lower, self.upper), posinf=0, neginf=0)
        self.distances = np.maximum(self.signs * (values - self.ends), 0)
        self.scales = np.array(lp.scales[len(columns.outcomes) :])
        self.whole = np.array([columns.whole[k] for k in listed])
        self.whole[columns.width :] &= (self.scales < _LARGEST_WHOLE_ROW) & (self.lower < self.upper)[
            columns.width :
        ]

    def candidates(self) -> list[_Candidate]:
        columns, x = self.columns, self.x
        if not self.matrix.any():
            return []
        basic = self.lp.solver.getBasicVariables()[1].tolist()
        fractional = [
            (abs(x[j] % 1 - 0.5), position)
            for position, j in enumerate(basic)
            if 0 <= j < columns.width
            and columns.whole[j]
            and _LEAST_FRACTION < x[j] % 1 < 1 - _LEAST_FRACTION
        ]
        width = columns.width
        is_fractional = self.whole[:width] & (abs(x - np.rint(x)) > WHOLE_WITHIN)
        with np.errstate(all="ignore"):
            found = [self._from_sum(self._row(place)) for _, place in sorted(fractional)[:_MOST_ROWS_TRIED]]
            aggregator = Aggregator(
                self.matrix[: self.given],
                self.whole[:width],
                self.distances[: width + self.given],
                is_fractional,
            )
            for multiples in islice(aggregator.multiples(), _MOST_SUMS_TRIED):
                padded = (np.pad(weights, (0, len(self.matrix) - self.given)) for weights in multiples)
                found.append(max(filter(None, map(self._from_sum, padded)), key=_depth, default=None))
        return [candidate for candidate in found if candidate is not None]

    def _row(self, position: int) -> Array:
        inverse = np.array(self.lp.solver.getBasisInverseRow(position)[1])[len(self.columns.outcomes) :]
        return np.where(abs(inverse) > 1e-11, inverse, 0) / self.scales

    def _from_sum(self, weights: Array) -> _Candidate | None:
        width, signs, used = self.columns.width, self.signs, np.flatnonzero(weights)
        matrix = self.matrix[used]
        a = np.concatenate([weights[used] @ matrix, -weights])
        a[:width][abs(a[:width]) < 1e-10] = 0
        b, a = -a @ self.ends, a * signs
        fraction = b % 1
        if not (abs(b) < _LARGEST and _LEAST_FRACTION < fraction < 1 - _LEAST_FRACTION):
            return None
        pi = np.where(self.whole, np.floor(a) + (a % 1 > fraction), 0)
        rest, pi = a - pi, pi * signs
        g = np.maximum(rest / fraction, -rest / (1 - fraction)) * (self.lower < self.upper) * signs
        if not (violation := 1 - (g * signs) @ self.distances) > _LEAST_VIOLATION:
            return None
        cut, split = (part[:width] + part[width:][used] @ matrix for part in (g, pi))
        if not (abs(cut).max() > 1e-9 and 0 < abs(split).max() < _LARGEST):
            return None
        scale = 2.0**_CUT_BITS / abs(cut).max()
        depth = violation / np.linalg.norm(cut)
        # Rounded so that what is left over leans on each variable's nearer end.
        cut = np.where(abs(cut * scale) < 1e-3, 0, signs[:width] * np.ceil(signs[:width] * cut * scale))
        if not 1 < np.count_nonzero(cut) <= 100 + 0.15 * width:
            return None
        scale *= 2.0**_MULTIPLIER_BITS
        sides = [
            (np.rint((g - share * rest * signs)[width:] * scale), round(-share * scale))
            for share in (1 / fraction, -1 / (1 - fraction))
        ]
        return _Candidate(float(depth), cut, split, round(floor(b) + pi @ self.ends), sides)


def _proved(
    columns: Columns, rows: list[int], candidate: _Candidate, x: Array, steps: list[TreeStep]
) -> int | None:
    """The cut's column, with the lower end that the multipliers really prove, if that cuts the point off."""
    cut = columns.add(_entries(candidate.cut))
    split = columns.add(_entries(candidate.split))
    ranges, weighings = Ranges(columns), []
    for ends, (weights, own) in zip([(None, candidate.at), (candidate.at + 1, None)], candidate.sides):
        ranges.lower[split], ranges.upper[split] = ends
        used = {rows[i]: u for i, u in _entries(weights).items() if columns[rows[i]][u < 0] is not None}
        used |= {split: own, cut: -1 << _MULTIPLIER_BITS}
        weighings.append(ranges.weigh(Multipliers(list(used), list(used.values())), without=[cut]))
    at = round_up(mpq(min(weighing.least for weighing in weighings), 1 << _MULTIPLIER_BITS)) - 1
    lower = at + columns.whole[cut]
    is_deep = (lower - candidate.cut @ x) > _LEAST_DEPTH * np.linalg.norm(candidate.cut)
    if any(weighing.unbounded for weighing in weighings) or not is_deep:
        columns.forget_from(cut)
        return None
    steps += [BranchStep(cut, at), BranchStep(split, candidate.at)]
    steps += [CloseStep(weighing.multipliers) for weighing in weighings]
    columns.lower[cut] = lower
    return cut


def _entries(vector: Array) -> Entries:
    at = np.flatnonzero(vector)
    return dict(zip(at.tolist(), map(int, vector[at].tolist())))
