"""The search in rounds of independent tasks. Their number and their work never depend on the workers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....lp.floats import Array
from ....oracles.facts import Support
from ....polyhedra.corners import ideal_corner
from ....proof.nodes import NormalCone
from ....run.control import PROMPT_SECONDS, Stopped
from ....run.workers import run_all
from ....search.objective import Leaf
from ...outer_bound import Breakdown
from ...subproblem import Subproblem
from .. import primal
from . import boxes as lp
from .cuts import pooled
from .proof import tree_node
from .scaling import Scaling, first_rows, with_rows
from .task import OpenBoxes, Record, RoundStart, TaskResult, explore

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
    waiting: OpenBoxes
    nodes: int

    @property
    def proving_seconds(self) -> float:
        """Boxes that still wait need their leaves made as well."""
        return (
            (self.nodes + 2 * len(self.waiting.nodes))
            * self.waiting.lower.shape[1]
            * _SECONDS_TO_PROVE_AN_ENTRY
        )


def search_in_rounds(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    try:
        return _Rounds(subproblem, ideal).run()
    except (Breakdown, OverflowError):
        subproblem.control.count("exact_rebuilds")
        return primal.minimise(subproblem, ideal)


class _Rounds:
    def __init__(self, subproblem: Subproblem, ideal: list[Support]) -> None:
        self.subproblem, self.incumbent, size = subproblem, subproblem.incumbent, subproblem.size
        # Every box is judged against the incumbent, so a good one is worth several descents.
        minima = [subproblem.descend(support.point) for support in ideal]
        subproblem.limit_ties([support.point.y for support in (*ideal, *minima)], subproblem.budget.ties)
        best = subproblem.lowest_of(minima)
        least = ideal_corner([support.cut for support in ideal])
        self.scaling = Scaling(best.y, subproblem.exponents, subproblem.objective.coefficient, least)
        self.cuts = [pooled(support.cut, self.scaling) for support in minima]
        self.pool = with_rows(first_rows(size), map(self.scaling.row, self.cuts))
        self.cells: list[NormalCone] = []
        self.root = self.scaling.root(self.scaling.level(self.incumbent.target(0)))
        lower, upper = (end[None, :] for end in self.root)
        corner = np.log(lower) @ self.scaling.exponents
        root = OpenBoxes(
            np.zeros(1, np.int64), lower, upper, np.arange(size, dtype=np.int32)[None, :], corner
        )
        # After a stop, the latest of these that can be proved in time is.
        self.state = self.planned = self.quick = _State(Record(), root, 1)

    def run(self) -> Leaf:
        try:
            while len(self.state.waiting.nodes):
                self._round()
        except Stopped:
            states = (self.state, self.planned)
            return self._leaf(
                next((s for s in states if self.subproblem.control.can_afford(s.proving_seconds)), self.quick)
            )
        return self._leaf(self.state)

    def _round(self) -> None:
        subproblem, control, (record, waiting, nodes) = self.subproblem, self.subproblem.control, self.state
        if nodes > _MOST_NODES_BEFORE_GROWTH * 3**subproblem.size:
            raise Breakdown
        self.incumbent.report(lambda: self.scaling.value(waiting.bounds.min()))
        count = min(_MOST_TASKS, -(-len(waiting.nodes) // _BOXES_OF_A_TASK))
        count += count % 2 if count > 1 else 0
        order = np.argsort(waiting.bounds, kind="stable")
        chosen, rest = np.split(order, [count * _BOXES_OF_A_TASK])
        problem = (subproblem.oracle.formulation, subproblem.objective, self.incumbent.gap)
        start = RoundStart(
            *problem,
            self.scaling,
            subproblem.best_point,
            self.pool,
            list(self.cells),
            nodes,
            subproblem.budget.ties,
        )
        tasks = [
            (start, waiting.take(share), _BUDGET // subproblem.size)
            for share in np.array_split(np.sort(chosen), count)
        ]

        def poll() -> None:
            control.poll(self.state.proving_seconds)

        poll()
        self.planned = self.state
        if control.executor and nodes >= _SHARED_FROM_NODES and count > 1:
            results = run_all(control.executor, explore, tasks, poll)
        else:
            results = [explore(*task, poll) for task in tasks]
        record = Record(list(record.splits), list(record.secants), list(record.in_cells))
        left, total = [waiting.take(np.sort(rest))], nodes
        for result in results:
            left += self._merge(start, result, record, total)
            total += result.nodes - start.nodes
        self.state = _State(record, OpenBoxes(*map(np.concatenate, zip(*left))), total)
        if self.state.proving_seconds <= PROMPT_SECONDS:
            self.quick = self.state

    def _merge(self, start: RoundStart, result: TaskResult, record: Record, nodes: int) -> list[OpenBoxes]:
        """Every task numbered its new nodes, cuts and cells from the same start; move them along."""

        def moved(numbers: Array, first: int, now: int) -> Array:
            shifted: Array = numbers + (numbers >= first) * numbers.dtype.type(now - first)
            return shifted

        def node(numbers: Array) -> Array:
            return moved(numbers, start.nodes, nodes)

        def row(numbers: Array) -> Array:
            return moved(numbers, len(start.pool), len(self.pool))

        own = result.record
        record.splits += [(node(n), axis, at, node(child)) for n, axis, at, child in own.splits]
        record.secants += [(node(n), row(rows), shares, shift) for n, rows, shares, shift in own.secants]
        record.in_cells += [(node(n), moved(k, len(start.cells), len(self.cells))) for n, k in own.in_cells]
        left = [boxes._replace(nodes=node(boxes.nodes), basis=row(boxes.basis)) for boxes in result.left]
        self.cuts += result.cuts
        self.cells += result.cells
        self.pool = np.vstack([self.pool, result.rows])
        self.subproblem.offer(result.best_point)
        self.subproblem.control.counters.absorb(result.counters)
        return left

    def _leaf(self, state: _State) -> Leaf:
        """Boxes that still wait are closed by their bases as they are, for a weaker bound."""
        record, floor = state.record, self.incumbent.target()
        if len(state.waiting.nodes):
            exponents, boxes = self.scaling.exponents, state.waiting.boxes(self.pool)
            with np.errstate(all="ignore"):
                solved = lp.solve(boxes, self.pool, exponents, np.inf, pivots=0)
                every, level = np.arange(len(boxes.nodes)), solved.bounds.min() - 1e-4
                shares, shifts, bounds = lp.shorten(boxes, solved, every, self.pool, exponents, level)
            if not np.isfinite(bounds).all():
                raise Breakdown
            record.secants.append((boxes.nodes, solved.rows, shares, shifts))
            floor = min(floor, self.scaling.value(bounds.min()))
        self.subproblem.control.count("cuts", len(self.cuts))
        return Leaf(tree_node(self.scaling, self.root, record, self.cuts, self.cells), floor)
