"""The vertices and facets of a survey, exactly.

Each vertex must have its basic variables strictly within their bounds, and each facet strict prices.
The survey's rays and pivots are then true ones, since nothing else has those statuses. So nothing is missing.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

import numpy as np

from ....arithmetic.vectors import Vector, dot
from ....lp.block import Singular, solve_once
from ....lp.floats import ROUNDOFF, UNDERFLOW, Array
from ....oracles.facts import Cut, Point
from ....oracles.formulation import Formulation
from ....oracles.shared_lp import multipliers_of
from ....run.collector import rare_collections
from ....run.control import Control
from ....run.workers import run_all
from ...description import Description
from .survey import DenseModel, EfficientBases, statuses

_VERTICES_OF_A_TASK = 500
# Below this, starting workers takes longer than the work.
SHARED_FROM_VERTICES = 5000


def proved(formulation: Formulation, found: EfficientBases, control: Control) -> Description | None:
    """None if floats have erred, or are not sure."""
    firsts: list[list[tuple[int, bytes]]] = [[] for _ in range(0, len(found.vertices), _VERTICES_OF_A_TASK)]
    # Facets are numbered as they first appear, and each is proved beside the vertex where it does.
    count = 0
    for k, tight in enumerate(found.incidence):
        while count in tight:
            firsts[k // _VERTICES_OF_A_TASK].append((k % _VERTICES_OF_A_TASK, found.facets[count]))
            count += 1
    tasks = [
        (formulation, found.vertices[k * _VERTICES_OF_A_TASK : (k + 1) * _VERTICES_OF_A_TASK], facets)
        for k, facets in enumerate(firsts)
    ]
    executor = control.executor if len(found.vertices) >= SHARED_FROM_VERTICES else None
    points: list[Point] = []
    cuts: list[Cut] = []
    for done in run_all(executor, prove_batch, tasks, control.poll):
        if done is None:
            return None
        points += done[0]
        cuts += done[1]
    control.count("bases", len(points))
    return Description(points, cuts, corners=list(enumerate(found.incidence)))


def prove_batch(
    formulation: Formulation, vertices: list[bytes], facets: list[tuple[int, bytes]]
) -> tuple[list[Point], list[Cut]] | None:
    """Each facet comes with the position of a vertex on it."""
    prover = _Prover(formulation)
    try:
        with rare_collections(), np.errstate(all="ignore"):
            points = prover.points(statuses(vertices))
            on = [points[k] for k, _ in facets]
            return points, prover.cuts(statuses([key for _, key in facets]), on) if facets else []
    except (_InDoubt, Singular, OverflowError):
        return None


class _InDoubt(Exception):
    """Some inequality that should be strict is not sure to be."""


class _Prover:
    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self.model = formulation, DenseModel(formulation)
        system, self.width = self.model.system, self.model.width
        self.lines = [
            [line.get(j, 0) for j in range(self.width)] for line in (*system.rows, *self.model.costs)
        ]
        # All bounds over one denominator, by the status that rests on them.
        self.over = lcm(*(int(end.denominator) for end in (*system.lower, *system.upper) if end))
        self.ends = {
            way: [int((end or 0) * self.over) for end in ends]
            for way, ends in ((1, system.lower), (-1, system.upper))
        }

    def points(self, status: Array) -> list[Point]:
        model, width, ends = self.model, self.width, self.ends
        points, rounded = [], np.zeros((len(status), width))
        is_off_zero = np.where(status > 0, np.array(list(map(bool, ends[1]))), status < 0)[:, :width]
        parts = map(_positions, (status[:, :width] == 0, status[:, width:] != 0, is_off_zero))
        for line, ways, columns, rows, resting in zip(rounded, status.tolist(), *parts):
            given = [ends[ways[j]][j] for j in resting]
            rhs = [
                ends[ways[width + i]][width + i] - dot(map(self.lines[i].__getitem__, resting), given)
                for i in rows
            ]
            values, scale = solve_once([[self.lines[i][j] for j in columns] for i in rows], rhs)
            x = {
                j: value
                for j, value in zip(columns + resting, [*values, *(v * scale for v in given)])
                if value
            }
            over = scale * self.over
            line[list(x)] = [value / over for value in x.values()]
            points.append(self.formulation.point(Vector(x, over)))
        activity, error = np.hstack([rounded, rounded @ model.matrix.T]), _error(rounded)
        is_inside = (activity - error > model.lower) & (activity + error < model.upper)
        if not is_inside[status == 0].all():
            raise _InDoubt
        return points

    def cuts(self, status: Array, on: Sequence[Point]) -> list[Cut]:
        """The unknowns are the rows' negated multipliers, and the weights; the last weight is taken as 1."""
        model, width, height = self.model, self.width, len(self.model.matrix)
        sizes = [
            *model.floats.row_scales,
            *(max(map(abs, cost.values()), default=1) or 1 for cost in model.costs),
        ]
        cuts, rounded = [], np.zeros((len(status), len(sizes)))
        parts = map(_positions, (status[:, :width] == 0, status[:, width:] != 0))
        for line, point, columns, used in zip(rounded, on, *parts):
            *others, last = (self.lines[i] for i in used)
            block = [[other[j] for other in others] for j in columns]
            values, over = solve_once(block, [-last[j] for j in columns])
            shares, scale = dict(zip(used, (*values, over))), over * sizes[used[-1]]
            line[used] = [share * sizes[i] / scale for i, share in shares.items()]
            weights = [shares.get(i, 0) for i in range(height, len(sizes))]
            duals = multipliers_of(self.formulation, {i: -share for i, share in shares.items() if i < height})
            cuts.append(Cut.of(weights, point.y.weighted(weights), Vector(duals, self.formulation.over)))
        of_columns = rounded @ np.vstack([model.matrix, model.functions])
        prices = np.hstack([of_columns, -rounded[:, :height], rounded[:, height:]])
        counts = (status != 0) & np.append(model.is_movable, [True] * len(model.costs))
        if not (prices * status > _error(rounded))[counts].all():
            raise _InDoubt
        return cuts


def _positions(chosen: Array) -> list[list[int]]:
    """For each line."""
    listed, ends = chosen.nonzero()[1].tolist(), chosen.sum(axis=1).cumsum().tolist()
    return [listed[start:end] for start, end in zip([0, *ends], ends)]


def _error(rounded: Array) -> Array:
    """For each line, a bound on the error of its products with rounded entries of at most 1."""
    terms = np.count_nonzero(rounded, axis=1) + 4
    return (2 * ROUNDOFF * terms * np.abs(rounded).sum(axis=1) + UNDERFLOW)[:, None]
