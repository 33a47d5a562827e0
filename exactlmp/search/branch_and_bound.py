"""Depth-first branch and bound. All its state is in two lists of nodes and the incumbent."""

from __future__ import annotations

from typing import Generic, Protocol

from ..oracles.facts import Empty
from ..proof.nodes import EmptyNode, NarrowNode, ProofNode
from ..run.control import Stopped
from .incumbent import Incumbent
from .node import Branching, F, Node
from .objective import Leaf


class BranchingRule(Protocol[F]):
    def expand(self, node: Node[F]) -> Leaf | Branching[F]:
        """Close the node, or give it children.

        It may narrow the box on the way, and raise Empty, Stopped or UnboundedObjective.
        """


class BranchAndBound(Generic[F]):
    def __init__(self, root: Node[F], rule: BranchingRule[F], incumbent: Incumbent) -> None:
        self.root, self.rule, self.incumbent = root, rule, incumbent
        self.open = [root]
        # A parent comes before its children.
        self.visited: list[Node[F]] = []

    def run(self) -> Leaf | None:
        """A bound for the whole root, or None if a stop left some node with no finite one.

        Raises Empty if no point is feasible, or UnboundedObjective.
        """
        while self.open:
            if not self.step():
                return None
        self._sharpen()
        floors = [node.result.floor for node in self.visited if isinstance(node.result, Leaf)]
        return Leaf(self._proof(), min(floors)) if floors else None

    def step(self) -> bool:
        """Settle the next open node. It stays open, and the answer is no, if that cannot be done."""
        node = self.open[-1]
        node.result = node.result or self._settle(node)
        if node.result is None:
            return False
        self.visited.append(self.open.pop())
        if not isinstance(node.result, Leaf | EmptyNode):
            self.open += reversed(node.result.children)
        return True

    def _settle(self, node: Node[F]) -> Leaf | EmptyNode | Branching[F] | None:
        try:
            return node.closing_leaf(self.incumbent) or self.rule.expand(node)
        except Stopped:
            return node.objective.bound(node.box)
        except Empty as empty:
            if node is self.root:
                raise
            return EmptyNode(empty.cut)

    def _sharpen(self) -> None:
        """Lowest first, since a better point found there spares work on the others."""
        leaves = [(node.result, node) for node in self.visited if isinstance(node.result, Leaf)]
        for leaf, node in sorted(leaves, key=lambda pair: pair[0].floor):
            if leaf.sharpener is not None and not self.incumbent.control.stopped:
                node.result = leaf.sharpener.sharpened()

    def _proof(self) -> ProofNode:
        proofs: dict[Node[F], ProofNode] = {}
        for node in reversed(self.visited):
            result = node.result
            assert result is not None
            if isinstance(result, Leaf | EmptyNode):
                proof = result.proof if isinstance(result, Leaf) else result
            else:
                proof = result.proof([proofs.pop(child) for child in result.children])
            proofs[node] = NarrowNode(node.cuts, proof) if node.cuts else proof
        return proofs[self.root]
