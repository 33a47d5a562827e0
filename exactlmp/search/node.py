"""A node of the search as plain data, and the ways in which one gets children."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Rational
from ..arithmetic.vectors import unit
from ..oracles.facts import Cut, Descent, Support
from ..oracles.oracle import Oracle
from ..proof.nodes import EmptyNode, FactorCut, ProofNode, Side, SplitNode
from .box import Box
from .incumbent import Incumbent
from .objective import Leaf, ObjectiveFunction

F = TypeVar("F", bound=ObjectiveFunction)


@dataclass(eq=False)
class Node(Generic[F]):
    """Minimise the objective over what the oracle sees. It is open until it has a `result`."""

    oracle: Oracle
    objective: F
    box: Box
    # The outcomes that may still be worth branching on.
    candidates: Sequence[int]
    # The cuts that have narrowed the box since the node was made.
    cuts: list[Cut | FactorCut] = field(default_factory=list)
    result: Leaf | EmptyNode | Branching[F] | None = None

    def extreme(self, i: int, sign: int, incumbent: Incumbent) -> Support | Descent:
        """Minimise sign * y_i, offer the point, and narrow the range."""
        found = self.oracle.minimise(unit(self.oracle.formulation.size, i, sign))
        incumbent.offer(found.point.x, self.objective.value(found.point.y))
        if isinstance(found, Support):
            end = mpq(found.cut.rhs, found.cut.normal[i])
            box = self.box.narrowed(i, end, None) if sign > 0 else self.box.narrowed(i, None, end)
            if box[i] != self.box[i]:
                self.box = box
                self.cuts.append(found.cut)
        return found

    def closing_leaf(self, incumbent: Incumbent) -> Leaf | None:
        """The bound of the box, if that is good enough."""
        leaf = self.objective.bound(self.box)
        return leaf if leaf is not None and incumbent.is_proved_by(leaf.floor) else None

    def restricted(self, i: int, lower: Bound, upper: Bound, candidates: Sequence[int]) -> Node[F]:
        """A child with outcome i in that range. Its LP is this node's, with other bounds."""
        formulation = self.oracle.formulation
        condition = Box.of(formulation).narrowed(i, lower, upper)[i]
        oracle = self.oracle.branch(formulation.restricted(i, *condition))
        return Node(oracle, self.objective, self.box.narrowed(i, lower, upper), candidates)


class Branching(Protocol[F]):
    """Children that together stand for a node."""

    @property
    def children(self) -> Sequence[Node[F]]:
        """In the order in which they are to be searched."""

    def proof(self, of_children: Sequence[ProofNode]) -> ProofNode: ...


@dataclass(frozen=True)
class Split(Generic[F]):
    """An outcome is at most a value on one side, and at least that on the other."""

    outcome: int
    at: Rational
    sides: Mapping[Side, Node[F]]

    @classmethod
    def of(cls, node: Node[F], i: int, at: Rational, first: Side, candidates: Sequence[int]) -> Split[F]:
        sides: dict[Side, Node[F]] = {
            "below": node.restricted(i, None, at, candidates),
            "above": node.restricted(i, at, None, candidates),
        }
        return cls(i, at, {first: sides[first]} | sides)

    @property
    def children(self) -> list[Node[F]]:
        return list(self.sides.values())

    def proof(self, of_children: Sequence[ProofNode]) -> ProofNode:
        return SplitNode(self.outcome, self.at, dict(zip(self.sides, of_children)))
