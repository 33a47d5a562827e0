"""The search in rounds of independent tasks. Their number and their work never depend on the workers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...control import PROMPT_SECONDS, Stopped
from ...outcome.corners import ideal_corner
from ...outcome.facts import Support
from ...parallel import run_all
from .. import primal
from ..outer import Breakdown
from ..search import Leaf, Part
from . import boxes as lp
from .cuts import Cell, pooled
from .frame import Array, Frame, first_rows, with_rows
from .task import Open, Record, Report, Shared, explore
from .writing import tree_node

_BUDGET = 200_000  # boxes times factors
_BOXES_OF_A_TASK = 2000
_MOST_TASKS = 64
# Trees grow less than threefold with each factor. One far past that is not converging.
_MOST_NODES_BEFORE_GROWTH = 300
# Starting workers takes about as long as this many boxes.
_SHARED_FROM_NODES = 60_000
_SECONDS_TO_PROVE_AN_ENTRY = 1.5e-6


class _State(NamedTuple):
    record: Record
    waiting: Open
    nodes: int

    @property
    def proving_seconds(self) -> float:
        """Boxes that still wait need their leaves made as well."""
        return (
            (self.nodes + 2 * len(self.waiting.nodes))
            * self.waiting.lower.shape[1]
            * _SECONDS_TO_PROVE_AN_ENTRY
        )


def minimise(part: Part, ideal: list[Support]) -> Leaf:
    try:
        return _Rounds(part, ideal).run()
    except (Breakdown, OverflowError):
        part.control.stats["exact_rebuilds"] += 1
        return primal.minimise(part, ideal)


class _Rounds:
    def __init__(self, part: Part, ideal: list[Support]) -> None:
        self.part, self.search, size = part, part.search, part.size
        # Every box is judged against the incumbent, so a good one is worth several descents.
        minima = [part.descend(support.point) for support in ideal]
        best = min(minima, key=lambda support: part.value(support.point.y)).point
        least = ideal_corner([support.cut for support in ideal])
        self.frame = Frame(best.y, part.exponents, part.coefficient, least)
        self.cuts = [pooled(support.cut, self.frame, len(part.oracle.space.rows)) for support in minima]
        self.pool = with_rows(first_rows(size), map(self.frame.row, self.cuts))
        self.cells: list[Cell] = []
        self.root = self.frame.root(self.frame.level(self.search.target(0)))
        lower, upper = (end[None, :] for end in self.root)
        corner = np.log(lower) @ self.frame.exponents
        root = Open(np.zeros(1, np.int64), lower, upper, np.arange(size, dtype=np.int32)[None, :], corner)
        # After a stop, the latest of these that can be proved in time is.
        self.state = self.planned = self.quick = _State(Record(), root, 1)

    def run(self) -> Leaf:
        try:
            while len(self.state.waiting.nodes):
                self._round()
        except Stopped:
            self.search.stopped = True
            states = (self.state, self.planned)
            return self._leaf(
                next((s for s in states if self.part.control.can_afford(s.proving_seconds)), self.quick)
            )
        return self._leaf(self.state)

    def _round(self) -> None:
        part, control, (record, waiting, nodes) = self.part, self.part.control, self.state
        if nodes > _MOST_NODES_BEFORE_GROWTH * 3**part.size:
            raise Breakdown
        self.search.report(lambda: self.frame.value(waiting.bounds.min()))
        count = min(_MOST_TASKS, -(-len(waiting.nodes) // _BOXES_OF_A_TASK))
        count += count % 2 if count > 1 else 0
        order = np.argsort(waiting.bounds, kind="stable")
        chosen, rest = np.split(order, [count * _BOXES_OF_A_TASK])
        problem = (part.oracle.space, part.coefficient, list(part.exponents), self.search.gap)
        shared = Shared(*problem, self.frame, part.incumbent, self.pool, list(self.cells), nodes)
        tasks = [
            (shared, waiting.take(share), _BUDGET // part.size)
            for share in np.array_split(np.sort(chosen), count)
        ]

        def poll() -> None:
            control.poll(self.state.proving_seconds)

        poll()
        self.planned = self.state
        if control.executor and nodes >= _SHARED_FROM_NODES and count > 1:
            reports = run_all(control.executor, explore, tasks, poll)
        else:
            reports = [explore(*task, poll) for task in tasks]
        record = Record(list(record.splits), list(record.secants), list(record.in_cells))
        left, total = [waiting.take(np.sort(rest))], nodes
        for report in reports:
            left += self._merge(shared, report, record, total)
            total += report.nodes - shared.nodes
        self.state = _State(record, Open(*map(np.concatenate, zip(*left))), total)
        if self.state.proving_seconds <= PROMPT_SECONDS:
            self.quick = self.state

    def _merge(self, shared: Shared, report: Report, record: Record, nodes: int) -> list[Open]:
        """Every task numbered its new nodes, cuts and cells from the same start; move them along."""

        def moved(numbers: Array, start: int, now: int) -> Array:
            result: Array = numbers + (numbers >= start) * numbers.dtype.type(now - start)
            return result

        def node(numbers: Array) -> Array:
            return moved(numbers, shared.nodes, nodes)

        def row(numbers: Array) -> Array:
            return moved(numbers, len(shared.pool), len(self.pool))

        own = report.record
        record.splits += [(node(n), axis, at, node(child)) for n, axis, at, child in own.splits]
        record.secants += [(node(n), row(rows), shares, shift) for n, rows, shares, shift in own.secants]
        record.in_cells += [(node(n), moved(k, len(shared.cells), len(self.cells))) for n, k in own.in_cells]
        left = [part._replace(nodes=node(part.nodes), basis=row(part.basis)) for part in report.left]
        self.cuts += report.cuts
        self.cells += report.cells
        self.pool = np.vstack([self.pool, report.rows])
        self.part.offer(report.incumbent)
        self.part.control.stats.update(report.stats)
        return left

    def _leaf(self, state: _State) -> Leaf:
        """Boxes that still wait are closed by their bases as they are, for a weaker bound."""
        record, floor = state.record, self.search.target()
        if len(state.waiting.nodes):
            exponents, boxes = self.frame.exponents, state.waiting.boxes(self.pool)
            with np.errstate(all="ignore"):
                solved = lp.solve(boxes, self.pool, exponents, np.inf, pivots=0)
                every, level = np.arange(len(boxes.nodes)), solved.bounds.min() - 1e-4
                shares, shifts, bounds = lp.shorten(boxes, solved, every, self.pool, exponents, level)
            if not np.isfinite(bounds).all():
                raise Breakdown
            record.secants.append((boxes.nodes, solved.rows, shares, shifts))
            floor = min(floor, self.frame.value(bounds.min()))
        self.part.control.stats["cuts"] += len(self.cuts)
        return Leaf(tree_node(self.frame, self.root, record, state.nodes, self.cuts, self.cells), floor)
