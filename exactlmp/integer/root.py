"""What is done once, before a tree branches: finite ranges where there are any, and then cuts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..branching.columns import Columns
from ..branching.ranges import NodeClosed, Ranges
from ..branching.tree import Root
from ..proof.steps import TreeStep
from ..run.control import Control
from .goal import IntegerGoal
from .lattice import add_bounded_forms
from .probing import add_implications
from .propagation import Propagator
from .relaxations import Aim, Relaxations

_MOST_CUT_ROUNDS, _MOST_SHARED_ROUNDS = 15, 4


class _Preparation:
    def __init__(self, columns: Columns, control: Control) -> None:
        self.columns, self.control = columns, control
        self.steps: list[TreeStep] = []

    @contextmanager
    def stage(self) -> Iterator[tuple[Ranges, Relaxations]]:
        """What the block does to the ranges becomes the columns' own."""
        ranges = Ranges(self.columns)
        try:
            yield ranges, Relaxations(self.columns, self.control)
        finally:
            self.steps += ranges.steps
        for k, ends in ranges.changed.items():
            self.columns.lower[k], self.columns.upper[k] = ends


def prepared_root(given: Columns, goal: IntegerGoal, control: Control, is_thorough: bool = False) -> Root:
    """The goal's cutoff is used, so the root serves that goal alone, unless it has none."""
    columns = given.copy()
    work = _Preparation(columns, control)
    try:
        if is_thorough:
            goal.add_columns(columns)
        with work.stage() as (ranges, relaxations):
            for k in range(len(columns.whole)):
                ranges.narrow(k, None, None)
            goal.confine(ranges)
            _propagate(ranges)
            _bound_by_one_lp(ranges, relaxations)
        with work.stage() as (ranges, relaxations):
            goal.prepare_root(ranges, relaxations)
        if is_thorough:
            add_bounded_forms(columns, goal.falling_forms(columns), control)
        if is_thorough and not columns.is_pure:
            add_implications(columns, work.steps, control)
        if is_thorough and goal.is_linear_optimum and not control.pure:
            _cut(work, goal)
    except NodeClosed:
        return Root(columns, work.steps, is_closed=True)
    return Root(columns, work.steps)


def with_more_cuts(root: Root, goal: IntegerGoal, control: Control) -> Root:
    """Cuts that help this goal, and hold for every other."""
    work = _Preparation(root.columns.copy(), control)
    with suppress(NodeClosed):
        _cut(work, goal, is_shared=True)
    return Root(work.columns, [*root.steps, *work.steps])


def _unbounded_variables(ranges: Ranges) -> list[int]:
    return [j for j in range(ranges.columns.width) if None in ranges[j]]


def _propagate(ranges: Ranges) -> None:
    columns = ranges.columns
    rows = [*range(columns.width, columns.first_row), *columns.rows]
    propagator = Propagator(columns, rows)
    propagator.propagate(ranges, rows, _StillUnbounded(ranges))


class _StillUnbounded:
    """The variables and outcomes that lack an end. Narrowing a continuous one further would gain little."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges

    def __contains__(self, k: object) -> bool:
        return isinstance(k, int) and k < self._ranges.columns.first_row and None in self._ranges[k]


def _bound_by_one_lp(ranges: Ranges, relaxations: Relaxations) -> None:
    """If the sum of the variables that have one end is bounded, each of them is."""
    loose = _unbounded_variables(ranges)
    costs = {j: -1.0 if ranges.upper[j] is None else 1.0 for j in loose if ranges[j] != (None, None)}
    if costs and (solution := relaxations.suggest(ranges, Aim(costs))):
        ranges.deduce(ranges.weigh(solution.multipliers._replace(scale=0)), also=set(loose))


def _cut(work: _Preparation, goal: IntegerGoal, *, is_shared: bool = False) -> None:
    """A shared root keeps nothing that follows from the goal."""
    from .gomory import add_gomory_cuts

    columns, rounds = work.columns, _MOST_SHARED_ROUNDS if is_shared else _MOST_CUT_ROUNDS
    lasting = set(columns.rows)
    for round_number in range(rounds + 1):
        with (_Preparation(columns.copy(), work.control) if is_shared else work).stage() as (
            ranges,
            relaxations,
        ):
            aim = goal.aim(ranges, relaxations)
            solution = relaxations.suggest(ranges, aim) if isinstance(aim, Aim) else None
            if solution is None or not isinstance(aim, Aim):
                return
            goal.bound(ranges, aim, solution)
        used, is_last = lasting | set(solution.multipliers.columns), round_number == rounds
        if is_shared:  # a cut that has once been needed will be again, as the goals move about
            lasting = used
        cuts = [] if is_last else add_gomory_cuts(columns, relaxations, aim, solution.values, work.steps)
        columns.rows = [k for k in columns.rows if k in used] + cuts
        work.control.count("cuts", len(cuts))
        if not cuts:
            return
