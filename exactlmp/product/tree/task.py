"""One share of the search: a fixed amount of work on some boxes, the same wherever it runs."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...control import Control
from ...lp.system import Q
from ...outcome.facts import Cut, Point
from ...outcome.linear import LinearOracle
from ...outcome.oracle import bounded
from ...outcome.space import Space
from ..outer import Breakdown
from ..search import Part, Search
from . import boxes as lp
from .boxes import Boxes
from .cuts import Cell, RoughCuts, cell_at, pooled
from .frame import NORMAL_BITS, Array, Frame, rounded_down, with_rows

_BATCH = 1024
_MARGIN = 3e-12
_NEAR = 1e-6
_NARROWEST = 1e-8
_ON_CUT = 1e-10
# The real LP is asked where the product at a box's point exceeds the level by less than this share
# of what the box's bound lacks.
_WEAK_POOL = 0.2


class Open(NamedTuple):
    """Boxes that wait, each with a basis and the bound of its parent."""

    nodes: Array
    lower: Array
    upper: Array
    basis: Array
    bounds: Array

    def take(self, which: Array) -> Open:
        return Open(*(array[which] for array in self))

    def boxes(self, pool: Array) -> Boxes:
        try:
            edges = np.linalg.inv(pool[self.basis, :-1]).transpose(0, 2, 1).copy()
        except np.linalg.LinAlgError:
            raise Breakdown from None
        return Boxes(self.nodes, self.lower, self.upper, self.basis.copy(), edges)


class Shared(NamedTuple):
    """What all tasks of a round start from. Their new nodes are numbered from `nodes`."""

    space: Space
    coefficient: Q
    exponents: list[Q]
    gap: Q
    frame: Frame
    incumbent: Point
    pool: Array
    cells: list[Cell]
    nodes: int


@dataclass
class Record:
    """Closed nodes, as lists of tuples of arrays. The halves of a split are its child and the next node."""

    splits: list[tuple[Array, Array, Array, Array]] = field(default_factory=list)  # node, axis, at, child
    secants: list[tuple[Array, Array, Array, Array]] = field(
        default_factory=list
    )  # node, rows, shares, shift
    in_cells: list[tuple[Array, Array]] = field(default_factory=list)  # node, cell


class Report(NamedTuple):
    record: Record
    left: list[Open]
    nodes: int
    cuts: list[Cut]
    rows: Array
    cells: list[Cell]
    incumbent: Point
    stats: Counter[str]


class Task:
    def __init__(self, shared: Shared, poll: Callable[[], None]) -> None:
        self.shared, self.frame, self.poll = shared, shared.frame, poll
        self.control = control = Control()
        oracle = LinearOracle(shared.space, control)
        self.part = Part(Search(shared.exponents, 1, shared.gap, control), oracle, shared.coefficient)
        self.part.offer(shared.incumbent)
        self.separator = oracle.separator(self.frame.units)
        self.rough = RoughCuts(self.separator, self.frame)
        self.pool, self.cells, self.nodes = shared.pool, list(shared.cells), shared.nodes
        self.cuts: list[Cut] = []
        self.record = Record()
        self.level = self.frame.level(self.part.search.target())

    def run(self, waiting: Open, budget: int) -> Report:
        """The budget counts boxes, and each LP as the boxes that could be done in its time."""
        lp_cost = 20 + sum(len(row.form.terms) for row in self.shared.space.rows) // 300
        queue, stats = deque([(waiting.boxes(self.pool), waiting.bounds)]), self.control.stats
        with np.errstate(all="ignore"):
            while queue and stats["boxes"] + lp_cost * stats["lps"] < budget:
                self.poll()
                batch, bounds = queue.popleft()
                while queue and len(bounds) < _BATCH // 2:
                    more, more_bounds = queue.popleft()
                    batch = Boxes(*map(np.concatenate, zip(batch, more)))
                    bounds = np.concatenate([bounds, more_bounds])
                if len(bounds) > _BATCH:
                    queue.appendleft((batch.take(slice(_BATCH, None)), bounds[_BATCH:]))
                    batch = batch.take(slice(_BATCH))
                stats["boxes"] += len(batch.nodes)
                if children := self._process(batch):
                    queue.append(children)
        left = [Open(*batch[:4], bounds) for batch, bounds in queue]
        rows, cells = self.pool[len(self.shared.pool) :], self.cells[len(self.shared.cells) :]
        return Report(self.record, left, self.nodes, self.cuts, rows, cells, self.part.incumbent, stats)

    def _process(self, batch: Boxes) -> tuple[Boxes, Array] | None:
        """Close what can be closed, and split the rest."""
        exponents = self.frame.exponents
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
            inside = small[cell.holds(self.frame, batch.lower[small], batch.upper[small]) & alive[small]]
            self.record.in_cells.append((batch.nodes[inside], np.full(len(inside), number)))
            alive[inside] = False
        if not alive.any():
            return None
        batch, bounds = batch.take(alive), solved.bounds[alive]
        points = np.clip(solved.points[alive], batch.lower, batch.upper)
        if not np.isfinite(points).all():
            raise Breakdown
        self._strengthen(points, bounds)
        return self._split(batch, points), bounds.repeat(2)

    def _split(self, batch: Boxes, points: Array) -> Boxes:
        """Along the coordinate whose secant is furthest off at the LP's point."""
        exponents, each = self.frame.exponents, np.arange(len(points))
        widths = np.log(batch.upper / batch.lower)
        if widths.max(axis=1).min() < _NARROWEST:
            raise Breakdown
        errors = exponents * np.log(points / batch.lower) - lp.secants(batch, exponents)[0] * (
            points - batch.lower
        )
        axes = (errors + 0.1 * exponents * np.minimum(widths, 1) ** 2).argmax(axis=1)
        lower, width = batch.lower[each, axes], widths[each, axes]
        share = (np.log(points[each, axes] / lower) / width + 0.5) / 2  # between the point and the middle
        at = rounded_down(lower * np.exp(share * width), np.minimum(width, 1) / 32)
        if not (at > lower).all():
            raise Breakdown
        self.record.splits.append((batch.nodes, axes, at, self.nodes + 2 * each))
        children = lp.halves(batch, exponents, axes, at, self.nodes)
        self.nodes += len(children.nodes)
        return children

    def _strengthen(self, points: Array, bounds: Array) -> None:
        """Ask the real LP where the pool is more to blame than the secants for a box that stays open."""
        excess = np.log(points) @ self.frame.exponents - self.level
        near = _NEAR * self.frame.exponents.sum()
        weak = np.flatnonzero(excess < _WEAK_POOL * (self.level - bounds) + near)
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
        self.control.stats["lps"] += 1
        matters = excess < _NEAR * self.frame.exponents.sum()
        cut = self.rough.cut(y)
        if cut is None or (matters and self._slack(cut, y) > _ON_CUT):
            exact = self.separator.separate(self.frame.exact(y)).cut
            cut = pooled(exact, self.frame, len(self.shared.space.rows))
        if self._slack(cut, y) < -_ON_CUT:
            self._admit([cut])
        elif matters and (excess < -_ON_CUT or not any(cell.is_near(self.frame, y) for cell in self.cells)):
            weights = self.part.gradient(self.frame.exact(y), NORMAL_BITS)
            level = self.level
            self._close_in(bounded(self.part.oracle.minimise(weights)).point)
            if excess < -_NEAR and self.level == level:
                raise Breakdown  # the point is well below the level, yet neither outside nor of any use

    def _slack(self, cut: Cut, y: Array) -> float:
        *normal, offset = self.frame.row(cut)
        return float(y @ normal + offset)

    def _admit(self, cuts: list[Cut]) -> None:
        self.cuts += cuts
        self.pool = with_rows(self.pool, map(self.frame.row, cuts))

    def _close_in(self, point: Point) -> None:
        """Go down to a locally optimal vertex, and give it a cell if it is about as good as the best."""
        part, search = self.part, self.part.search
        found: Cell | Point = point
        while isinstance(found, Point):
            vertex = part.descend(found).point
            self.level = self.frame.level(search.target())
            too_high = (
                self.frame.level(part.value(vertex.y)) > self.level + 2 * _NEAR * self.frame.exponents.sum()
            )
            if too_high or any(cell.apex.lifted() == vertex.y.lifted() for cell in self.cells):
                return
            found = cell_at(part, vertex)
        self.cells.append(found)
        self._admit([pooled(cut, self.frame, len(self.shared.space.rows)) for cut in found.cuts])


def explore(shared: Shared, waiting: Open, budget: int, poll: Callable[[], None] = lambda: None) -> Report:
    """`poll` raises Stopped; a task on another worker has none, and ends with its budget."""
    return Task(shared, poll).run(waiting, budget)
