"""One share of the search: a fixed amount of work on some boxes, the same wherever it runs."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ....arithmetic.rationals import Rational
from ....lp.floats import Array
from ....oracles.facts import Cut, Point
from ....oracles.feasibility import feasibility_of_oracle_points
from ....oracles.formulation import Formulation
from ....oracles.linear import LinearOracle
from ....oracles.oracle import bounded
from ....proof.nodes import NormalCone
from ....run.control import Control
from ....run.counters import Counters
from ....search.incumbent import Incumbent
from ...monomial import Monomial
from ...outer_bound import Breakdown
from ...rough_cuts import rough_cut
from ...subproblem import Subproblem
from . import boxes as lp
from .boxes import Boxes
from .cuts import cell_at, holds, is_near, pooled
from .scaling import NORMAL_BITS, Scaling, rounded_down, with_rows

_BATCH = 1024
_MARGIN = 3e-12
_NEAR = 1e-6
_NARROWEST = 1e-8
_ON_CUT = 1e-10
_SPARE_BITS = 8
# The real LP is asked where the product at a box's point exceeds the level by less than this share
# of what the box's bound lacks. With more factors a cut spares more boxes, so the share grows.
_WEAK_POOL_FOR_A_FACTOR, _WEAK_POOL_FROM_FACTORS, _WEAKEST_POOL = 0.07, 4, 0.45


class OpenBoxes(NamedTuple):
    """Boxes that wait, each with a basis and the bound of its parent."""

    nodes: Array
    lower: Array
    upper: Array
    basis: Array
    bounds: Array

    def take(self, which: Array) -> OpenBoxes:
        return OpenBoxes(*(array[which] for array in self))

    def boxes(self, pool: Array) -> Boxes:
        try:
            edges = np.linalg.inv(pool[self.basis, :-1]).transpose(0, 2, 1).copy()
        except np.linalg.LinAlgError:
            raise Breakdown from None
        return Boxes(self.nodes, self.lower, self.upper, self.basis.copy(), edges)


class RoundStart(NamedTuple):
    """What all tasks of a round start from. Their new nodes are numbered from `nodes`."""

    formulation: Formulation
    objective: Monomial
    gap: Rational
    scaling: Scaling
    best_point: Point
    pool: Array
    cells: list[NormalCone]
    nodes: int
    most_ties: float


@dataclass
class Record:
    """Closed nodes, as lists of tuples of arrays. The halves of a split are its child and the next node."""

    splits: list[tuple[Array, Array, Array, Array]] = field(default_factory=list)  # node, axis, at, child
    secants: list[tuple[Array, Array, Array, Array]] = field(
        default_factory=list
    )  # node, rows, shares, shift
    in_cells: list[tuple[Array, Array]] = field(default_factory=list)  # node, cell


class TaskResult(NamedTuple):
    record: Record
    left: list[OpenBoxes]
    nodes: int
    cuts: list[Cut]
    rows: Array
    cells: list[NormalCone]
    best_point: Point
    counters: Counters


class Task:
    def __init__(self, start: RoundStart, poll: Callable[[], None]) -> None:
        self.start, self.scaling, self.poll = start, start.scaling, poll
        self.control = control = Control()
        self.oracle = oracle = LinearOracle(start.formulation, control)
        incumbent = Incumbent(feasibility_of_oracle_points(start.formulation), start.gap, control)
        self.subproblem = Subproblem(oracle, start.objective, incumbent)
        self.subproblem.offer(start.best_point)
        self.separator = oracle.separator(self.scaling.units)
        self.pool, self.cells, self.nodes = start.pool, list(start.cells), start.nodes
        self.cuts: list[Cut] = []
        self.record = Record()
        self._boxes_done = self._rough_solves = 0
        self.level = self.scaling.level(self.subproblem.incumbent.target())

    def run(self, waiting: OpenBoxes, budget: int) -> TaskResult:
        """The budget counts boxes, and each LP as the boxes that could be done in its time."""
        lp_cost = 20 + sum(len(row.form.terms) for row in self.start.formulation.rows) // 300
        queue = deque([(waiting.boxes(self.pool), waiting.bounds)])
        with np.errstate(all="ignore"):
            while queue and self._boxes_done + lp_cost * self._solves() < budget:
                self.poll()
                batch, bounds = queue.popleft()
                while queue and len(bounds) < _BATCH // 2:
                    more, more_bounds = queue.popleft()
                    batch = Boxes(*map(np.concatenate, zip(batch, more)))
                    bounds = np.concatenate([bounds, more_bounds])
                if len(bounds) > _BATCH:
                    queue.appendleft((batch.take(slice(_BATCH, None)), bounds[_BATCH:]))
                    batch = batch.take(slice(_BATCH))
                self._boxes_done += len(batch.nodes)
                self.control.count("boxes", len(batch.nodes))
                if children := self._process(batch):
                    queue.append(children)
        left = [OpenBoxes(*batch[:4], bounds) for batch, bounds in queue]
        rows, cells = self.pool[len(self.start.pool) :], self.cells[len(self.start.cells) :]
        return TaskResult(
            self.record,
            left,
            self.nodes,
            self.cuts,
            rows,
            cells,
            self.subproblem.best_point,
            self.control.counters,
        )

    def _solves(self) -> int:
        return self._rough_solves + self.oracle.solver.solves + self.separator.solver.solves

    def _process(self, batch: Boxes) -> tuple[Boxes, Array] | None:
        """Close what can be closed, and split the rest."""
        exponents = self.scaling.exponents
        enough = self.level + _MARGIN * exponents.sum()
        solved = lp.solve(batch, self.pool, exponents, enough)
        alive = np.ones(len(batch.nodes), bool)
        good = np.flatnonzero(solved.bounds >= enough)
        shares, shifts, bounds = lp.shorten(batch, solved, good, self.pool, exponents, self.level)
        sure = bounds >= self.level
        self.record.secants.append(
            (batch.nodes[good[sure]], solved.rows[good[sure]], shares[sure], shifts[sure])
        )
        alive[good[sure]] = False
        small = np.flatnonzero(alive & ((batch.upper / batch.lower).max(axis=1) < 1.5))
        for number, cell in enumerate(self.cells if len(small) else ()):
            inside = small[holds(cell, self.scaling, batch.lower[small], batch.upper[small]) & alive[small]]
            self.record.in_cells.append((batch.nodes[inside], np.full(len(inside), number)))
            alive[inside] = False
        if not alive.any():
            return None
        batch, bounds = batch.take(alive), solved.bounds[alive]
        points = np.clip(solved.points[alive], batch.lower, batch.upper)
        if not np.isfinite(points).all():
            raise Breakdown
        is_solved = ~solved.is_straggler[alive]
        self._strengthen(points[is_solved], bounds[is_solved])
        return self._split(batch, points), bounds.repeat(2)

    def _split(self, batch: Boxes, points: Array) -> Boxes:
        """Along the coordinate whose secant is furthest off at the LP's point."""
        exponents, each = self.scaling.exponents, np.arange(len(points))
        widths = np.log(batch.upper / batch.lower)
        if widths.max(axis=1).min() < _NARROWEST:
            raise Breakdown
        errors = exponents * np.log(points / batch.lower) - lp.secants(batch, exponents)[0] * (
            points - batch.lower
        )
        axes = (errors + 0.1 * exponents * np.minimum(widths, 1) ** 2).argmax(axis=1)
        lower, width = batch.lower[each, axes], widths[each, axes]
        share = 0.17 + 0.6 * np.log(points[each, axes] / lower) / width  # between the point and the middle
        at = rounded_down(lower * np.exp(share * width), np.minimum(width, 1) / 32)
        if not (at > lower).all():
            raise Breakdown
        self.record.splits.append((batch.nodes, axes, at, self.nodes + 2 * each))
        children = lp.halves(batch, exponents, axes, at, self.nodes)
        self.nodes += len(children.nodes)
        return children

    def _strengthen(self, points: Array, bounds: Array) -> None:
        """Ask the real LP where the pool is more to blame than the secants for a box that stays open."""
        excess = np.log(points) @ self.scaling.exponents - self.level
        near = _NEAR * self.scaling.exponents.sum()
        more = max(self.scaling.size - _WEAK_POOL_FROM_FACTORS, 2)
        share = min(_WEAK_POOL_FOR_A_FACTOR * more, _WEAKEST_POOL)
        weak = np.flatnonzero(excess < share * (self.level - bounds) + near)
        weak, level = weak[excess[weak].argsort()], self.level
        while len(weak):
            first, weak = weak[0], weak[1:]
            known = len(self.pool)
            self._separate(points[first], excess[first] + level - self.level)
            for row in self.pool[known:]:
                weak = weak[points[weak] @ row[:-1] + row[-1] > 0]

    def _separate(self, y: Array, excess: float) -> None:
        """A point whose product is at the level or below must be cut off, or lead to a vertex as good."""
        self.poll()
        self.control.count("lps")
        self._rough_solves += 1
        matters = excess < _NEAR * self.scaling.exponents.sum()
        target = [value * float(unit) for value, unit in zip(y.tolist(), self.scaling.units)]
        cut = rough_cut(self.separator, target, self.scaling.cut_scale, _SPARE_BITS)
        if cut is None or (matters and self._slack(cut, y) > _ON_CUT):
            exact = self.separator.separate(self.scaling.exact(y)).cut
            cut = pooled(exact, self.scaling)
        if self._slack(cut, y) < -_ON_CUT:
            self._admit([cut])
        elif matters and (
            excess < -_ON_CUT or not any(is_near(cell, self.scaling, y) for cell in self.cells)
        ):
            weights = self.subproblem.objective.gradient(self.scaling.exact(y), NORMAL_BITS)
            level = self.level
            self._close_in(bounded(self.subproblem.oracle.minimise(weights)).point)
            if excess < -_NEAR and self.level == level:
                raise Breakdown  # the point is well below the level, yet neither outside nor of any use

    def _slack(self, cut: Cut, y: Array) -> float:
        *normal, offset = self.scaling.row(cut)
        return float(y @ normal + offset)

    def _admit(self, cuts: list[Cut]) -> None:
        self.cuts += cuts
        self.pool = with_rows(self.pool, map(self.scaling.row, cuts))

    def _close_in(self, point: Point) -> None:
        """Go down to a locally optimal vertex, and give it a cell if it is about as good as the best."""
        subproblem, incumbent = self.subproblem, self.subproblem.incumbent
        found: NormalCone | Point = point
        while isinstance(found, Point):
            vertex = subproblem.descend(found).point
            self.level = self.scaling.level(incumbent.target())
            too_high = (
                self.scaling.level(subproblem.value(vertex.y))
                > self.level + 2 * _NEAR * self.scaling.exponents.sum()
            )
            if too_high or any(cell.apex.lifted() == vertex.y.lifted() for cell in self.cells):
                return
            found = cell_at(subproblem, vertex)
        self.cells.append(found)
        subproblem.limit_ties([cell.apex for cell in self.cells], self.start.most_ties)
        self._admit([pooled(cut, self.scaling) for cut in found.cuts])


def explore(
    start: RoundStart, waiting: OpenBoxes, budget: int, poll: Callable[[], None] = lambda: None
) -> TaskResult:
    """`poll` raises Stopped; a task on another worker has none, and ends with its budget."""
    return Task(start, poll).run(waiting, budget)
