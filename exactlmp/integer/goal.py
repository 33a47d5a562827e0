"""A goal of a linear model with integer variables: which LPs it solves, and what it draws from them."""

from __future__ import annotations

from abc import abstractmethod
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.vectors import Entries, Sparse
from ..branching.columns import Columns
from ..branching.diving import Branch
from ..branching.goal import Goal, NodeBound
from ..branching.ranges import Ranges
from .relaxations import Aim, FloatSolution, Relaxations


class Relaxed(NamedTuple):
    """A point of the relaxation that is worth having, and a bound if there is one."""

    x: Sparse
    bound: NodeBound | None


class IntegerGoal(Goal):
    """Its methods raise NodeClosed once they have closed the node whose ranges they are given."""

    # Whether rows are propagated in every node, and cuts are made at the root.
    is_linear_optimum = False

    @abstractmethod
    def aim(self, ranges: Ranges, relaxations: Relaxations) -> Aim | Branch | None:
        """What to do first in a node: an LP to solve, a branch, or else the exact relaxation."""

    @abstractmethod
    def bound(self, ranges: Ranges, aim: Aim, solution: FloatSolution) -> NodeBound | None:
        """Draw what follows from the LP's multipliers. That may narrow the ranges."""

    @abstractmethod
    def relax_exactly(self, ranges: Ranges, relaxations: Relaxations) -> Relaxed:
        """The relaxation's best point. If it is whole where it must be, it closes the node instead."""

    @abstractmethod
    def complete(self, ranges: Ranges, relaxations: Relaxations) -> None:
        """All integer variables are fixed; offer a good point with those values."""

    def confine(self, ranges: Ranges) -> None:
        """Narrow the ranges to what the claim itself leaves."""
        return

    def falling_forms(self, columns: Columns) -> list[Entries]:
        """Forms of the variables that are bounded above on the points worth having."""
        return []

    def prepare_root(self, ranges: Ranges, relaxations: Relaxations) -> None:
        """Work that is done once, before the first branch."""
        return

    def gains_by_restart(self, columns: Columns) -> bool:
        """Whether a search that is not soon done should start again, thoroughly."""
        return True

    def add_columns(self, columns: Columns) -> None:
        """Forms that help a search that has turned out long."""
        return

    def branch_on_outcome(
        self, ranges: Ranges, aim: Aim, solution: FloatSolution, is_whole: bool
    ) -> Branch | None:
        """If that promises more than a branch on a variable. `is_whole` says that there is none of those."""
        return None


def first_fraction(columns: Columns, x: Sparse) -> Branch | None:
    """A branch that cuts the point off, on a preferred column, or else on the least whole variable."""
    for k in columns.preferred:
        if (value := columns.value(k, x)).denominator > 1:
            return Branch(k, value, value % 1 > mpq(1, 2))
    entries, over = x
    parts = {j: entries[j] % over for j in columns.integers if entries.get(j, 0) % over}
    if not parts:
        return None
    j = min(parts, key=lambda j: abs(2 * parts[j] - over))
    return Branch(j, mpq(entries[j], over), 2 * parts[j] > over)
