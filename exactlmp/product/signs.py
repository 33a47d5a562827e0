"""Branching on the signs of factors, down to subproblems that a method can take.

Each branch negates the factors that are negative on it. If the product is then negative, its size
is maximised. If it is positive, it is minimised, unless some point already reaches zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Rational
from ..oracles.facts import Support
from ..proof.nodes import FlipNode, ProofNode
from ..run.control import StopReason
from ..search.incumbent import Incumbent
from ..search.node import Branching, Node, Split
from ..search.objective import Leaf
from .choice import MANY_FACTORS, Chooser
from .means import pruned_by_means
from .monomial import Monomial
from .nonnegative import positive_somewhere, show_nonnegative
from .subproblem import Subproblem
from .zeros import growing_without_limit, zero_between


@dataclass(frozen=True)
class Negation:
    """One child, in which these factors have the other sign."""

    factors: Sequence[int]
    children: Sequence[Node[Monomial]]

    @classmethod
    def of(cls, node: Node[Monomial], factors: Sequence[int]) -> Negation:
        oracle = node.oracle.branch(node.oracle.formulation.flipped(factors))
        child = Node(oracle, node.objective.flipped(factors), node.box.flipped(factors), node.candidates)
        return cls(factors, [child])

    def proof(self, of_children: Sequence[ProofNode]) -> ProofNode:
        return FlipNode(self.factors, of_children[0])


class SignBranching:
    def __init__(self, chooser: Chooser, incumbent: Incumbent) -> None:
        self.chooser, self.incumbent, self.control = chooser, incumbent, incumbent.control

    def expand(self, node: Node[Monomial]) -> Leaf | Branching[Monomial]:
        """Find the signs of the candidates, and negate the negative ones."""
        subproblem = Subproblem(node.oracle, node.objective, self.incumbent)
        if subproblem.size >= MANY_FACTORS and (leaf := self._greatest_of_many(node, subproblem)):
            return leaf
        minima, negative = [], []
        for i in node.candidates:
            least = node.extreme(i, 1, self.incumbent)
            if isinstance(least, Support):
                minima.append(least)
            if i in node.box.maybe_negative():
                most, upper = node.extreme(i, -1, self.incumbent), node.box.upper[i]
                if upper is not None and upper <= 0:
                    negative.append(i)
                elif zero := zero_between(node.oracle.formulation, i, least, most):
                    subproblem.offer(zero)
        if negative:
            return Negation.of(node, negative)
        if leaf := node.closing_leaf(self.incumbent):
            return leaf
        if node.box.maybe_negative() or node.objective.coefficient < 0:
            return self._negative_somewhere(node, subproblem)
        self._require_resolved(0 not in node.box.lower)
        return self.chooser.minimise(subproblem, minima)

    def _greatest_of_many(self, node: Node[Monomial], subproblem: Subproblem) -> Leaf | None:
        is_affine = all(form.is_affine for form in node.oracle.formulation.objectives)
        if not (node.objective.coefficient < 0 and is_affine and show_nonnegative(node)):
            return None
        most = positive_somewhere(node, self.incumbent)
        return self.chooser.maximise(subproblem, most) if most else node.closing_leaf(self.incumbent)

    def _negative_somewhere(self, node: Node[Monomial], subproblem: Subproblem) -> Leaf | Branching[Monomial]:
        changing = node.box.maybe_negative()
        signed = [i for i in range(subproblem.size) if i not in changing]
        most = [node.extreme(i, -1, self.incumbent) for i in signed]
        if leaf := node.closing_leaf(self.incumbent):
            return leaf
        maxima = {i: found for i, found in zip(signed, most) if isinstance(found, Support)}
        self._require_resolved(all(found.point.y.values[i] > 0 for i, found in maxima.items()))
        is_bounded = len(maxima) == len(signed)
        if not changing:
            if not is_bounded:
                raise growing_without_limit(node.oracle.formulation, most)
            return self.chooser.maximise(subproblem, list(maxima.values()))
        if signed and is_bounded and (leaf := pruned_by_means(subproblem, node.box, list(maxima.values()))):
            self.control.count("pruned_branches")
            return leaf
        return self._split(node, changing)

    def _split(self, node: Node[Monomial], changing: list[int]) -> Split[Monomial]:
        self.control.count("sign_splits")
        self.incumbent.report(lambda: leaf.floor if (leaf := node.objective.bound(node.box)) else None)
        # Odd powers first: once they all have a sign, one side is closed by its sign alone.
        i = min(changing, key=lambda k: (node.objective.exponents[k] % 2 == 0, _imbalance(*node.box[k])))
        # The side that reaches further is the likelier to give an incumbent that prunes the other.
        lower, upper = node.box[i]
        is_deeper_below = lower is None or (upper is not None and -lower > upper)
        split = Split.of(node, i, 0, "below" if is_deeper_below else "above", [k for k in changing if k != i])
        split.sides["below"].result = Negation.of(split.sides["below"], [i])
        return split

    def _require_resolved(self, is_resolved: bool) -> None:
        """A convex oracle may be unable to tell a factor's extreme from zero."""
        if not is_resolved:
            raise self.control.halt(StopReason.PRECISION)


def _imbalance(lower: Bound, upper: Bound) -> Rational:
    """From 0 to 1: how far from the middle of its range a factor changes sign."""
    return 0 if lower is None or upper is None else abs(mpq(upper + lower)) / (upper - lower)
