"""What a tree over columns is searched for. A goal is plain data, so that it can go to a worker."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Sparse
from ..proof.steps import TreeStep
from ..run.control import Control
from .columns import Columns


class NodeBound(NamedTuple):
    """A step that closes a node, and every node below it, for any claim that is no higher than the floor."""

    floor: Rational
    step: TreeStep
    work: int


class Goal(ABC):
    def __init__(self) -> None:
        # Feasible points, each better than the one before.
        self.points: list[Sparse] = []

    @property
    def is_settled(self) -> bool:
        """Whether the answer is known with no proof from the tree."""
        return False

    @abstractmethod
    def offer(self, columns: Columns, x: Sparse) -> bool:
        """Keep the point if it is feasible and better."""

    @abstractmethod
    def is_closed_by(self, floor: Rational) -> bool: ...

    def report(self, floor: Rational | None, control: Control) -> None:
        return

    def absorb(self, columns: Columns, other: Any) -> None:
        """What a copy has found on a worker."""
        for x in other.points:
            self.offer(columns, x)
