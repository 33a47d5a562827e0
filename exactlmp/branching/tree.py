"""One tree over columns: which nodes are searched next and by whom, and the proof at the end."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import deepcopy
from heapq import heappop, heappush
from math import inf
from typing import Any, Generic, NamedTuple

from ..arithmetic.rationals import Rational
from ..proof.steps import BranchTree, TreeStep
from ..run.control import Control, Stopped
from ..run.counters import Counters
from ..run.options import Options
from ..run.workers import run_all
from .columns import Columns
from .diving import Diver, G, OpenNode, Visit
from .goal import Goal
from .pseudocosts import Pseudocosts

# From this size on the search goes in rounds of tasks. They never depend on the number of workers.
_ROUNDS_FROM_NODES = 20_000
_TASKS = 8
_TASK_NODES = 1500
_OPEN_NODES_OF_A_TASK = 40
# Each task numbers its nodes from its own multiple of this.
_NUMBERS_OF_A_TASK = 1 << 40
# Writing and checking.
_SECONDS_FOR_A_STEP = 6e-5
_COLUMNS_FOR_A_STEP = 4
_SECONDS_FOR_A_PRODUCT = 1.5e-7


class Root(NamedTuple):
    """Columns, and the steps that have made their ranges what they are. With no node, those closed it."""

    columns: Columns
    steps: Sequence[TreeStep]
    is_closed: bool = False


class TreeProof(NamedTuple):
    """It holds for claims up to the floor of the nodes that were still open, if there were any."""

    tree: BranchTree
    least_open: Rational | None = None


class _Task(NamedTuple):
    diver: type[Diver[Any]]
    columns: Columns
    goal: Goal
    pseudocosts: Pseudocosts
    nodes: list[OpenNode]
    first_number: int
    is_pure: bool


class _TaskResult(NamedTuple):
    goal: Goal
    pseudocosts: Pseudocosts
    visits: dict[int, Visit]
    left: list[OpenNode]
    work: int
    counters: Counters | None


class _OpenNodes:
    """Open nodes, least bound first. Among equals the oldest comes first, so that no node waits for ever."""

    def __init__(self, nodes: Iterable[OpenNode] = ()) -> None:
        self._heap: list[tuple[bool, Rational, int, OpenNode]] = []
        self._count = 0
        self.extend(nodes)

    def __len__(self) -> int:
        return len(self._heap)

    def extend(self, nodes: Iterable[OpenNode]) -> None:
        for node in nodes:
            self._count += 1
            heappush(
                self._heap, (node.bound is not None, node.bound.floor if node.bound else 0, self._count, node)
            )

    def pop(self) -> OpenNode:
        return heappop(self._heap)[-1]

    def nodes(self) -> list[OpenNode]:
        return [entry[-1] for entry in self._heap]

    @property
    def least(self) -> Rational | None:
        """None if some node has no bound."""
        return self._heap[0][1] if self._heap and self._heap[0][0] else None


class ColumnTree(Generic[G]):
    def __init__(self, root: Root, goal: G, diver: Diver[G], reserve: float = 0.0) -> None:
        """`reserve` is the time that other proofs of the run will take."""
        self.root, self.goal, self.diver, self.control = root, goal, diver, diver.control
        self._open = _OpenNodes([] if root.is_closed else [OpenNode(0, {})])
        self._visits: dict[int, Visit] = {}
        self._reserve, self._work, self._tasks = reserve, 0, 0

    @property
    def is_finished(self) -> bool:
        return not self._open or self.goal.is_settled

    @property
    def size(self) -> int:
        return len(self._visits) + len(self._open)

    @property
    def proving_seconds(self) -> float:
        size = self.size
        work = self._work * size / max(len(self._visits), 1)
        steps = size + len(self.root.steps) + len(self.root.columns.whole) // _COLUMNS_FOR_A_STEP
        return steps * _SECONDS_FOR_A_STEP + work * _SECONDS_FOR_A_PRODUCT

    def search(self, most_nodes: float = inf) -> None:
        """Raises Stopped, and leaves a tree that still has a proof."""
        while not self.is_finished and len(self._visits) < most_nodes:
            self._poll()
            self.goal.report(self._open.least, self.control)
            if len(self._visits) >= _ROUNDS_FROM_NODES and len(self._open) >= _TASKS:
                self._round()
            else:
                stack, before = [self._open.pop()], self.diver.ranges.work
                try:
                    self.diver.dive(self.goal, stack, self.diver.dive_nodes, self._visits)
                finally:
                    self._open.extend(stack)
                    self._work += self.diver.ranges.work - before

    def proof(self) -> TreeProof | None:
        """None if some open node has no bound. After a stop, it is cut back to what time allows."""
        least = self._open.least
        if self._open and least is None:
            return None if self._visits else self._proof_of_unfinished_root()
        if least is not None and not self.control.can_afford(self.proving_seconds):
            floors = sorted(visit.bound.floor for visit in self._visits.values() if visit.bound)
            share = self.control.affordable_seconds / self.proving_seconds
            least = min([least, *floors[int(share * len(floors)) :][:1]])
        steps, stack = list(self.root.steps), [] if self.root.is_closed else [0]
        waiting = {node.number: Visit((), node.bound) for node in self._open.nodes()}
        while stack:
            number = stack.pop()
            visit = self._visits.get(number) or waiting[number]
            if least is not None and visit.bound is not None and visit.bound.floor >= least:
                steps.append(visit.bound.step)
                continue
            steps += visit.steps
            if visit.below is not None:
                stack += (visit.below + 1, visit.below)
        return TreeProof(self.root.columns.tree(steps), least)

    def _proof_of_unfinished_root(self) -> TreeProof | None:
        if (visit := self.diver.unfinished_root) is None or visit.bound is None:
            return None
        steps = [*self.root.steps, *visit.steps, visit.bound.step]
        return TreeProof(self.root.columns.tree(steps), visit.bound.floor)

    def _poll(self) -> None:
        self.control.poll(self._reserve + self.proving_seconds)

    def _round(self) -> None:
        control, columns = self.control, self.root.columns
        taken = [self._open.pop() for _ in range(min(len(self._open), _TASKS * _OPEN_NODES_OF_A_TASK))]
        self.diver.pseudocosts.news.clear()
        tasks = [
            _Task(
                type(self.diver),
                columns,
                self.goal,
                self.diver.pseudocosts,
                taken[k::_TASKS],
                self._first_number(),
                control.pure,
            )
            for k in range(_TASKS)
        ]
        try:
            if control.executor:
                results = run_all(control.executor, search_task, [(task,) for task in tasks], self._poll)
            else:
                results = [search_task(task, control) for task in tasks]
        except Stopped:
            self._open.extend(taken)
            raise
        for result in results:
            self.goal.absorb(columns, result.goal)
            for observation in result.pseudocosts.news:
                self.diver.pseudocosts.record(*observation)
            self._visits |= result.visits
            self._open.extend(result.left)
            self._work += result.work
            if result.counters is not None:
                control.counters.absorb(result.counters)

    def _first_number(self) -> int:
        self._tasks += 1
        return -self._tasks * _NUMBERS_OF_A_TASK


def search_task(task: _Task, control: Control | None = None) -> _TaskResult:
    """A fixed number of nodes, with a new LP and copies of all that changes: the same wherever it runs."""
    own = control or Control(Options(pure=task.is_pure))
    goal, pseudocosts = deepcopy((task.goal, task.pseudocosts))
    diver = task.diver(task.columns, own, pseudocosts, task.first_number)
    goal.points.clear()
    waiting, visits = _OpenNodes(task.nodes), dict[int, Visit]()
    with suppress(Stopped):
        while waiting and len(visits) < _TASK_NODES and not goal.is_settled:
            stack = [waiting.pop()]
            try:
                diver.dive(goal, stack, diver.dive_nodes, visits)
            finally:
                waiting.extend(stack)
    return _TaskResult(
        goal, pseudocosts, visits, waiting.nodes(), diver.ranges.work, None if control else own.counters
    )
