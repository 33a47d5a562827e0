"""A depth-first search from a few open nodes, for a given number of nodes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from ..arithmetic.rationals import Bound, Range, Rational, round_down
from ..proof.steps import BranchStep, TreeStep
from ..run.control import Control, Stopped
from .columns import Columns
from .goal import Goal, NodeBound
from .pseudocosts import Pseudocosts, distance
from .ranges import NodeClosed, Ranges

G = TypeVar("G", bound=Goal)


class Branch(NamedTuple):
    column: int
    at: Rational
    # Whether the side above is searched first.
    is_up_first: bool
    # If an LP's point has that variable fractional: the variable's value, and the LP's.
    observed: tuple[float, float] | None = None


class Observation(NamedTuple):
    """The branch that made a node, for its pseudocost."""

    variable: int
    is_up: bool
    distance: float
    parent_value: float


class OpenNode(NamedTuple):
    """Its parent's ranges, and one more for one column. The bound is an ancestor's."""

    number: int
    ranges: Mapping[int, Range]
    branch: tuple[int, Bound, Bound] | None = None
    bound: NodeBound | None = None
    observation: Observation | None = None
    # What the diver hands down besides.
    heritage: Any = None


class Visit(NamedTuple):
    """If the last step is a branch, its sides are the node `below` and the next."""

    steps: Sequence[TreeStep]
    bound: NodeBound | None
    below: int | None = None


class Diver(ABC, Generic[G]):
    # A dive ends after this many nodes, and the next starts from the least bound.
    dive_nodes = 60

    def __init__(
        self, columns: Columns, control: Control, pseudocosts: Pseudocosts, first_number: int
    ) -> None:
        self.columns, self.control, self.pseudocosts = columns, control, pseudocosts
        self.ranges = Ranges(columns)
        self._next_number, self._visited = first_number, 0
        self._bound: NodeBound | None = None
        # If a stop has interrupted the root: its steps so far, and the bound that holds after them.
        self.unfinished_root: Visit | None = None

    def dive(self, goal: G, stack: list[OpenNode], budget: int, visits: dict[int, Visit]) -> None:
        """Visit nodes from the top of the stack. A node that a stop interrupts stays on it."""
        for _ in range(budget):
            if not stack or goal.is_settled:
                return
            self.control.poll()
            node = stack[-1]
            try:
                self._enter(goal, node)
                children = self._expand(goal, node)
            except NodeClosed:
                visits[stack.pop().number] = Visit(tuple(self.ranges.steps), node.bound)
            except Stopped:
                if node.number == 0:
                    self.unfinished_root = Visit(tuple(self.ranges.steps), self._bound)
                raise
            else:
                if not children:
                    return
                below = min(child.number for child in children)
                visits[node.number] = Visit(tuple(self.ranges.steps), node.bound, below)
                stack[-1:] = children
            self._visited += 1
            self.control.count("nodes")

    @abstractmethod
    def _expand(self, goal: G, node: OpenNode) -> list[OpenNode]:
        """Two children, the more promising last; or none if the goal is settled. Raises NodeClosed."""

    def _enter(self, goal: G, node: OpenNode) -> None:
        self.ranges.load(node.ranges)
        self._bound = node.bound
        if node.bound is not None and goal.is_closed_by(node.bound.floor):
            self.ranges.close(node.bound.step, node.bound.work)
        if node.branch is not None:
            self.ranges.narrow(*node.branch)

    def _sides(self, branch: Branch, heritage: Any = None) -> list[OpenNode]:
        k, at, is_up_first, observed = branch
        at = round_down(at) if self.columns.whole[k] else at
        self.ranges.steps.append(BranchStep(k, at))
        children = []
        for is_up, side in enumerate([(k, None, at), (k, at + self.columns.whole[k], None)]):
            seen = observed and Observation(k, bool(is_up), distance(observed[0], bool(is_up)), observed[1])
            children.append(self._child(side, heritage, seen))
        return children if is_up_first else children[::-1]

    def _child(
        self, branch: tuple[int, Bound, Bound] | None, heritage: Any, seen: Observation | None = None
    ) -> OpenNode:
        self._next_number += 1
        return OpenNode(self._next_number - 1, self.ranges.changed, branch, self._bound, seen, heritage)

    def _keep_bound(self, bound: NodeBound | None) -> None:
        if bound is not None and (self._bound is None or bound.floor > self._bound.floor):
            self._bound = bound
