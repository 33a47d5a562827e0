"""Covers of a nondominated set with ever smaller epsilons, so that a stopped search has one that is even."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from operator import sub
from typing import TypeAlias

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Bound, Rational
from ..polyhedra.staircase import Staircase, lies_within
from ..proof.steps import BranchTree
from .outcome_space import Measured, OutcomeSpace

Ends: TypeAlias = tuple[Bound, ...]
# Boxes that hold no outcome, each with its tree and the time that its check will take.
EmptyBoxes: TypeAlias = dict[Ends, tuple[BranchTree, float]]

# The usual ratio of an epsilon to the last, and its limits when time is short.
SHRINKING, _BOLDEST, _MILDEST = mpq(2, 3), 0.4, 0.9
_SAFE_SHARE = 0.7


class CoarseCover:
    """Its staircase takes only the points that it needs, so that it has few corners."""

    def __init__(self, space: OutcomeSpace, epsilon: Rational) -> None:
        self.space, self.epsilon = space, mpq(Power(epsilon).enclose(2)[1])
        self.shift = space.searched_shift(self.epsilon)
        self.empty: EmptyBoxes = {}
        self._staircase = Staircase(len(self.shift))
        self._covered: set[Ends] = set()

    def finer(self, boxes: float | None) -> CoarseCover:
        """If there is time for only that many more boxes, it is one that should just about fit."""
        if boxes is None:
            return CoarseCover(self.space, self.epsilon * SHRINKING)
        # The boxes tile a surface of one dimension less than there are objectives.
        fitting = (len(self.empty) / max(boxes * _SAFE_SHARE, 1)) ** (1 / max(len(self.shift) - 1, 1))
        return CoarseCover(self.space, self.epsilon * mpq(min(max(fitting, _BOLDEST), _MILDEST)))

    @property
    def proving_seconds(self) -> float:
        return sum(seconds for _, seconds in self.empty.values())

    def next_box(
        self, points: Collection[Measured], others: Mapping[Ends, tuple[BranchTree, float]]
    ) -> Ends | None:
        """One that needs a tree. None if `empty` covers all; it borrows from the other empty boxes."""
        while boxes := set(map(self.space.box_below, self._staircase.corners())) - self._covered:
            box = max(boxes, key=self.space.lead_last)
            if holder := next((b for b in (*reversed(self.empty), *others) if lies_within(box, b)), None):
                self.empty[holder] = self.empty.get(holder) or others[holder]
                self._covered.add(box)
                continue
            # As in a tree, a point counts if it misses the box by at most half the shift.
            reach = [None if end is None else end + mpq(by, 2) for end, by in zip(box, self.shift)]
            near = (point for point in points if lies_within(point, reach))
            point = min(near, key=lambda point: (point[self.space.lead], point), default=None)
            if point is None:
                return box
            self._staircase.add(list(map(sub, point, self.shift)))
        return None
