"""The nondominated set, by one tree for each corner of what the points found so far leave uncovered.

A tree minimises one objective below its corner, so search and proof are one pass.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from math import inf
from operator import le, sub
from typing import TYPE_CHECKING

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, magnitude, round_up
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
from ..run.limit import LONGEST_SECONDS
from .coarse import SHRINKING, CoarseCover, EmptyBoxes, Ends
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
# Coarse covers take little from a search that has all the time it needs. A tree's work is taken to be the
# estimate of its check's seconds, which is the same on every machine.
_WORK_BEFORE_COARSE, _SHARE_OF_WORK = 0.1, 0.06
# From this share of a time limit on, they get at least that share of the time.
_PRESSED_FROM_SHARE, _COARSE_SHARE = 0.05, 0.2
# An open corner mostly holds more points, which have corners of their own.
_BOXES_FOR_A_CORNER = 3
_LEAST_SECONDS = 1e-3
# The checker compares each point with each other point, and each corner with the boxes.
_SECONDS_FOR_A_PAIR = 5e-7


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
        self._empty: EmptyBoxes = {}
        self._epsilon: Rational = 0
        self._shift, self._is_prepared, self._open_boxes = space.shift, False, 0
        self._last_found: Sparse | None = None
        # The finest coarse cover that is finished, and the one after it.
        self._proved: CoarseCover | None = None
        self._coarse: CoarseCover | None = None
        self._coarse_boxes, self._coarse_seconds = 0, 0.0
        self._fine_work = self._coarse_work = 0.0
        # The lead objective of a search that allows an error.
        self._rough_lead = 0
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

    def aim(self, epsilon: Rational, along: Sequence[Rational] | None = None) -> None:
        """From now on, allow an error of epsilon times that vector."""
        space, self._epsilon = self.space, epsilon
        space.along = along or space.along
        self._shift = space.shift = space.searched_shift(epsilon)
        self._staircase = Staircase(len(space.signs), (list(map(sub, w, space.shift)) for w in self.points))

    def least_first(self, box: Ends) -> Sparse | None:
        """A point in the box whose first objective is least, both to within the shift."""
        self._prepare_once()
        self._last_found = None
        self._emptied(box)
        return self._last_found

    def run(self, may_be_coarse: bool = False) -> None:
        """Raises InfiniteFrontier, or Stopped. Coarse covers are of use only to a stopped frontier."""
        self._prepare_once()
        self.space.lead = self._rough_lead if self._epsilon else 0
        while (box := self._next_box()) is not None:
            started = self.control.seconds
            if may_be_coarse and self._is_coarse_due() and self._refine_coarse():
                self._coarse_seconds += self.control.seconds - started
                self._coarse_boxes += 1
            else:
                box, tree, seconds = self._emptied(box)
                self._empty[box] = tree, seconds
                self._fine_work += seconds
                self.control.count("boxes")
                self._explore()
            self.control.report(None, len(self.points))

    def _is_coarse_due(self) -> bool:
        """Coarse covers get a share of the work, and all of it while the search cannot hope to finish."""
        limit, seconds, done = self.control.options.time_limit, self.control.seconds, len(self._empty)
        if limit is None or seconds / _PRESSED_FROM_SHARE <= limit:
            return self._coarse_work < _SHARE_OF_WORK * (self._fine_work - _WORK_BEFORE_COARSE)
        left: Rational = _BOXES_FOR_A_CORNER * self._open_boxes
        if self._proved is not None and self._epsilon and not all(self.space.whole):
            finer = (self._proved.epsilon / self._epsilon) ** (len(self._shift) - 1)
            left = max(left, len(self._proved.empty) * finer - done)
        pace = done / max(seconds - self._coarse_seconds, _LEAST_SECONDS)
        is_hopeless = left > int(min(limit - seconds, LONGEST_SECONDS) * pace)
        return is_hopeless or self._coarse_seconds < _COARSE_SHARE * seconds

    def _refine_coarse(self) -> bool:
        """Empty one box of a coarse cover, unless that would be about as fine as the search itself."""
        space = self.space
        if self._coarse is None and self.points:
            self._coarse = CoarseCover(space, self._reach())
        while (cover := self._coarse) is not None:
            gains = zip(cover.shift, self._shift, space.whole)
            if not any(by * SHRINKING > fine and (by >= 1 or not whole) for by, fine, whole in gains):
                break
            self.control.poll(self._proving_seconds)
            with space.aiming_at(cover.shift, self._rough_lead):
                if (box := cover.next_box(self.points, self._empty)) is None:
                    self._proved, self._coarse = cover, cover.finer(self._coarse_boxes_in_time())
                    continue
                box, tree, seconds = self._emptied(box)
            cover.empty[box] = tree, seconds
            self._coarse_work += seconds
            self.control.count("coarse_boxes")
            return True
        return False

    def _coarse_boxes_in_time(self) -> float | None:
        if self.control.options.time_limit is None or not self._coarse_seconds:
            return None
        return self.control.seconds_left * self._coarse_boxes / self._coarse_seconds

    def _reach(self) -> Rational:
        """The epsilon with which one point is near the ideal one, or if that is unknown, near the origin."""
        ideal = self._ideal if len(self._ideal) == len(self._shift) else [0] * len(self._shift)
        return min(
            max(
                self.space.epsilon_of(i, magnitude(w - least))
                for i, (w, least) in enumerate(zip(point, ideal))
            )
            for point in self.points
        )

    def _prepare_once(self) -> None:
        if not self._is_prepared:
            self._prepare()
            self._is_prepared = True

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
        point, self._last_found = self.space.measured(self.columns, x), x
        if not any(all(map(le, known, point)) for known in self.points):
            self.points = {w: known for w, known in self.points.items() if not all(map(le, point, w))}
            self.points[point] = x
            self._unexplored.append(point)
            self._staircase.add(list(map(sub, point, self._shift)))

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
        """After a stop, with its proof: a coarse cover, or else the best that the other boxes allow."""
        if (cover := self._proved) and self.control.can_afford(cover.proving_seconds):
            return cover.epsilon, [EmptyBox(box, tree) for box, (tree, _) in cover.empty.items()]
        if len(self._ideal) < len(self.space.signs) or not self.points:
            return None
        low, high, best = mpq(0), mpq(Power(self._reach()).enclose(2)[1]), None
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
        """Of the one cover that will be checked."""
        covers = [self._empty, *(cover.empty for cover in (self._proved, self._coarse) if cover)]
        pairs = len(self.points) * (len(self.points) + max(map(len, covers)))
        return (
            max(sum(seconds for _, seconds in boxes.values()) for boxes in covers)
            + pairs * _SECONDS_FOR_A_PAIR
        )

    def _bound_each_objective(self, root: Root, diver: IntegerDiver) -> None:
        """The box below each objective's least value on the relaxation is empty."""
        ranges, relaxations, size = diver.ranges, diver.relaxations, len(self.space.signs)
        optima = []
        for i, sign in enumerate(self.space.signs):
            try:
                found = relaxations.oracle(ranges, range(self.columns.first_row)).minimise(
                    unit(size, i, sign)
                )
            except Empty:
                return
            if isinstance(found, Descent):
                raise InfiniteFrontier(i)
            optima.append(self.space.measured(self.columns, found.point.x))
            least = optima[i][i]
            end = round_up(least) - 1 if self.space.whole[i] else least - mpq(self.space.shift[i], 2)
            steps = [*root.steps, CloseStep(relaxations.multipliers_of(found.cut))]
            box = tuple(end if k == i else None for k in range(size))
            self._empty[box] = root.columns.tree(steps), 0.0
            self._ideal.append(end)
        self._rough_lead = self.space.finest([max(values) - min(values) for values in zip(*optima)])

    def _next_box(self) -> Ends | None:
        boxes = [
            box for box in map(self.space.box_below, self._staircase.corners()) if box not in self._covered
        ]
        self._open_boxes = len(boxes)
        for box in sorted(boxes, key=self.space.lead_last, reverse=True):
            if not any(lies_within(box, other) for other in reversed(self._empty)):
                return box
            self._covered.add(box)
        return None
