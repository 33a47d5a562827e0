"""The nondominated set, by one tree for each corner of what the points found so far leave uncovered.

A tree minimises the first objective below its corner, so search and proof are one pass.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from math import inf
from operator import le, sub
from typing import TYPE_CHECKING, TypeAlias

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Bound, Rational, round_up
from ..arithmetic.vectors import Sparse, unit
from ..branching.columns import Columns
from ..branching.pseudocosts import Pseudocosts
from ..branching.tree import ColumnTree, Root
from ..oracles.facts import Descent, Empty
from ..oracles.feasibility import Feasibility
from ..oracles.formulation import Formulation
from ..polyhedra.staircase import Staircase, lies_within
from ..proof.conclusion import EmptyBox
from ..proof.steps import BranchTree, CloseStep
from ..run.control import Control, Stopped
from .diving import IntegerDiver
from .goal import IntegerGoal
from .linear_goals import EmptyBoxGoal
from .outcome_space import Measured, OutcomeSpace
from .pruning import without_unused_cuts
from .root import prepared_root, with_more_cuts

if TYPE_CHECKING:
    from .neighbours import Neighbourhood

# Exchanges are quadratic in the variables, and unit steps would crawl for ever over wide ranges.
_MOST_EXCHANGED = 500
_MOST_EXPLORED_FOR_A_BOX = 100
# A mixed model's box that takes more nodes than this gets cuts, which later boxes keep.
_UNCUT_NODES = 30
_BISECTIONS = 10
_BISECTING_SECONDS = 0.3
Ends: TypeAlias = tuple[Bound, ...]


class InfiniteFrontier(Exception):
    """Some objective of the relaxation falls without limit."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self.position = position


class NondominatedSearch:
    def __init__(self, columns: Columns, space: OutcomeSpace, control: Control) -> None:
        self.columns, self.space, self.control = columns, space, control
        # None of them is as good as another.
        self.points: dict[Measured, Sparse] = {}
        # Each with the time that its check will take.
        self._empty: dict[Ends, tuple[BranchTree, float]] = {}
        self._staircase = Staircase(len(space.signs))
        self._covered: set[Ends] = set()
        self._ideal: list[Rational] = []
        self._uncut_nodes = _UNCUT_NODES
        self._unexplored: list[Measured] = []

    @classmethod
    def of(
        cls, formulation: Formulation, signs: Sequence[int], epsilon: Rational, control: Control
    ) -> NondominatedSearch:
        columns = Columns(formulation)
        return cls(columns, OutcomeSpace(columns, signs, epsilon, Feasibility(formulation)), control)

    def run(self) -> None:
        """Raises InfiniteFrontier, or Stopped."""
        self._prepare()
        while (box := self._next_box()) is not None:
            box, tree, seconds = self._emptied(box)
            self._empty[box] = tree, seconds
            self.control.count("boxes")
            self._explore()
            self.control.report(None, len(self.points))

    def _prepare(self) -> None:
        everything = EmptyBoxGoal(self.space, (None,) * len(self.space.signs))
        self._root = prepared_root(self.columns, everything, self.control, is_thorough=True)
        self._diver = IntegerDiver(self._root.columns, self.control, Pseudocosts(), 1)
        if not self._root.is_closed:
            self._bound_each_objective(self._root, self._diver)

    def _emptied(self, box: Ends) -> tuple[Ends, BranchTree, float]:
        """What is left of the box once its points are listed, its tree, and the time to check that."""
        goal = EmptyBoxGoal(self.space, box)
        is_mixed = not (self.columns.is_pure or self.control.pure or self._root.is_closed)
        try:
            if is_mixed:
                self._offer_neighbour(goal)
            tree = self._searched(goal, self._uncut_nodes if is_mixed else inf)
            if not tree.is_finished:
                self._root = with_more_cuts(self._root, goal, self.control)
                self._diver = IntegerDiver(self._root.columns, self.control, self._diver.pseudocosts, 1)
                tree = self._searched(goal, inf)
                # Where cuts do not help, they are tried ever more rarely.
                self._uncut_nodes = max(_UNCUT_NODES, 2 * tree.size)
        finally:
            for x in goal.points:
                self.keep(x)
        proof = tree.proof()
        assert proof is not None
        pruned = (
            without_unused_cuts(proof.tree, self.columns.first_added, len(self._root.steps))
            if is_mixed
            else proof.tree
        )
        return goal.upper, pruned, tree.proving_seconds

    def _searched(self, goal: EmptyBoxGoal, most_nodes: float) -> ColumnTree[IntegerGoal]:
        tree = ColumnTree[IntegerGoal](self._root, goal, self._diver, self._proving_seconds)
        tree.search(most_nodes)
        return tree

    def _offer_neighbour(self, goal: EmptyBoxGoal) -> None:
        """Neighbouring points of a mixed model mostly share their integer values."""
        self._diver.ranges.load({})
        for entries, over in list(self.points.values())[-1:]:
            self._diver.offer_rounded(goal, [entries.get(j, 0) // over for j in range(self.columns.width)])

    def keep(self, x: Sparse) -> None:
        point = self.space.measured(self.columns, x)
        if not any(all(map(le, known, point)) for known in self.points):
            self.points = {w: known for w, known in self.points.items() if not all(map(le, point, w))}
            self.points[point] = x
            self._unexplored.append(point)
            self._staircase.add(list(map(sub, point, self.space.shift)))

    def boxes_below(self, corners: Iterable[Ends]) -> list[EmptyBox] | None:
        """Empty boxes that hold these, if there are any."""
        chosen = {}
        for corner in corners:
            box = (
                corner
                if corner in self._empty
                else next((b for b in self._empty if lies_within(corner, b)), None)
            )
            if box is None:
                return None
            chosen[box] = EmptyBox(box, self._empty[box][0])
        return list(chosen.values())

    def cover(self, epsilon: Rational) -> list[EmptyBox] | None:
        """The proof that every outcome is within epsilon of a point, if there is one."""
        shift = self.space.shift_of(epsilon)
        staircase = self._staircase
        if shift != self.space.shift:
            staircase = Staircase(len(shift))
            for point in sorted(self.points):
                self.control.poll()
                staircase.add(list(map(sub, point, shift)))
        return self.boxes_below(map(self.space.box_below, staircase.corners()))

    def proof_of_nondominance(self, point: Measured) -> list[EmptyBox] | None:
        just_below = self.space.just_below
        return self.boxes_below((*point[:i], just_below(i, w), *point[i + 1 :]) for i, w in enumerate(point))

    def forget_what_time_does_not_allow(self) -> None:
        """After a stop: the later trees, if their check would take too long."""
        total = 0.0
        for box, (_, seconds) in list(self._empty.items()):
            if self.control.can_afford(total + seconds):
                total += seconds
            else:
                del self._empty[box]

    def least_proved_epsilon(self) -> tuple[Rational, list[EmptyBox]] | None:
        """After a stop, with its proof. One point that is that near the ideal one is a start."""
        if len(self._ideal) < len(self.space.signs) or not self.points:
            return None
        distances = [map(sub, point, self._ideal) for point in self.points]
        reach = min(max(self.space.epsilon_of(i, shift) for i, shift in enumerate(d)) for d in distances)
        low, high, best = mpq(0), mpq(Power(reach).enclose(2)[1]), None
        with self.control.grace(_BISECTING_SECONDS + self.control.seconds_left / 4), suppress(Stopped):
            epsilon = high
            for _ in range(_BISECTIONS):
                if (boxes := self.cover(epsilon)) is None:
                    low = epsilon
                else:
                    high, best = epsilon, (epsilon, boxes)
                epsilon = mpq(Power((low + high) / 2).enclose(2)[1])
        return best

    @cached_property
    def _neighbourhood(self) -> Neighbourhood | None:
        if self.control.pure or not self.columns.is_pure or self.columns.width > _MOST_EXCHANGED:
            return None
        with suppress(ImportError, OverflowError):
            from .neighbours import Neighbourhood

            return Neighbourhood(self.columns, self.space)
        return None

    def _explore(self) -> None:
        for _ in range(_MOST_EXPLORED_FOR_A_BOX):
            self._unexplored = [point for point in self._unexplored if point in self.points]
            if not self._unexplored or self._neighbourhood is None:
                return
            self.control.poll(self._proving_seconds)
            with suppress(OverflowError):
                for x in self._neighbourhood.uncovered(self.points[self._unexplored.pop()], self.points):
                    if self.space.is_feasible(x):
                        self.keep(x)

    @property
    def _proving_seconds(self) -> float:
        return sum(seconds for _, seconds in self._empty.values())

    def _bound_each_objective(self, root: Root, diver: IntegerDiver) -> None:
        """The box below each objective's least value on the relaxation is empty."""
        ranges, relaxations, size = diver.ranges, diver.relaxations, len(self.space.signs)
        for i, sign in enumerate(self.space.signs):
            try:
                found = relaxations.oracle(ranges, range(self.columns.first_row)).minimise(
                    unit(size, i, sign)
                )
            except Empty:
                return
            if isinstance(found, Descent):
                raise InfiniteFrontier(i)
            least = self.space.measured(self.columns, found.point.x)[i]
            end = round_up(least) - 1 if self.space.whole[i] else least - mpq(self.space.shift[i], 2)
            steps = [*root.steps, CloseStep(relaxations.multipliers_of(found.cut))]
            box = tuple(end if k == i else None for k in range(size))
            self._empty[box] = root.columns.tree(steps), 0.0
            self._ideal.append(end)

    def _next_box(self) -> Ends | None:
        """The largest in the later objectives, since its tree may well settle others too."""
        boxes = [
            box for box in map(self.space.box_below, self._staircase.corners()) if box not in self._covered
        ]
        for box in sorted(
            boxes, key=lambda box: [(end is None, end or 0) for end in reversed(box)], reverse=True
        ):
            if not any(lies_within(box, other) for other in reversed(self._empty)):
                return box
            self._covered.add(box)
        return None
