"""Branching on the signs of factors, down to parts that a minimiser or a maximiser can take.

Each branch negates the factors that are negative on it. If the product is then negative, its size
is maximised. If it is positive, it is minimised, unless some point already reaches zero.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from gmpy2 import mpq

from ..control import Stopped
from ..lp.system import Q
from ..outcome.facts import Cut, Descent, Empty, Point, Support, unit
from ..outcome.oracle import oracle_for
from ..outcome.power import Power
from ..outcome.space import Space
from ..proof import encode
from ..proof.encode import Json
from .ascent import mean_floor, mean_leaf, steps_up
from .search import Leaf, Maximiser, Minimiser, Part, Runaway

_PRUNING_STEPS = 4


class Unproved(Exception):
    """The search stopped while some branch had no finite bound."""


@dataclass
class _Branch:
    """A part, with the range of each factor as the checker will know it there."""

    part: Part
    lower: list[Q]
    upper: list[Q]
    cuts: list[Cut] = field(default_factory=list)

    def child(self, space: Space, sign: int = 1) -> _Branch:
        oracle = oracle_for(space, self.part.control)
        part = replace(self.part, oracle=oracle, coefficient=sign * self.part.coefficient)
        return _Branch(part, list(self.lower), list(self.upper))

    def extreme(self, i: int, sign: int) -> Support | Descent:
        """Minimise sign * y_i, and narrow its range."""
        found = self.part.oracle.minimise(unit(self.part.size, i, sign))
        self.part.offer(found.point)
        if isinstance(found, Support):
            end, ends = mpq(found.cut.rhs, found.cut.normal[i]), self.lower if sign > 0 else self.upper
            if ends[i] is None or sign * end > sign * ends[i]:
                ends[i] = end
                self.cuts.append(found.cut)
        return found

    def unsigned(self) -> list[int]:
        return [i for i, lower in enumerate(self.lower) if lower is None or lower < 0]

    def imbalance(self, i: int) -> Q:
        """From 0 to 1: how far from the middle of its range a factor changes sign."""
        lower, upper = self.lower[i], self.upper[i]
        return 0 if lower is None or upper is None else abs(mpq(upper + lower)) / (upper - lower)

    def is_nonnegative(self) -> bool:
        return self.part.coefficient >= 0 and all(self.part.exponents[i] % 2 == 0 for i in self.unsigned())

    def sizes(self, factors: list[int]) -> list[tuple[Q, Q]] | None:
        """The greatest size of each of these factors, with its exponent, if all are finite."""
        if any(self.lower[i] is None or self.upper[i] is None for i in factors):
            return None
        return [(max(abs(self.lower[i]), abs(self.upper[i])), self.part.exponents[i]) for i in factors]

    def box_leaf(self) -> Leaf | None:
        """What the ranges alone prove."""
        part = self.part
        if part.coefficient == 0 or (0, 0) in zip(self.lower, self.upper):
            return Leaf({"rule": "zero"}, Power(0))
        if self.is_nonnegative():
            corner = [max(lower or 0, 0) for lower in self.lower]
            return Leaf({"rule": "corner"}, Power(part.coefficient, zip(corner, part.exponents)))
        sizes = self.sizes(list(range(part.size)))
        return (
            None
            if sizes is None
            else Leaf({"rule": "mean", "cut": None}, Power(-abs(part.coefficient), sizes))
        )


class SignSearch:
    def __init__(self, minimiser: Minimiser, maximiser: Maximiser) -> None:
        self.minimiser, self.maximiser = minimiser, maximiser
        self.leaves: list[Leaf] = []

    def prove(self, part: Part) -> Json:
        """The proof for the whole model. Raises Empty, Runaway or Unproved."""
        lower = [0 if a.denominator > 1 else None for a in part.exponents]
        node = self._explore(_Branch(part, lower, [None] * part.size), list(range(part.size)))
        try:
            for leaf in sorted(self.leaves, key=lambda leaf: leaf.floor):
                if leaf.sharpen and not part.search.stopped:
                    leaf.sharpen()
        except Stopped:
            part.search.stopped = True
        return node

    def _explore(self, branch: _Branch, doubtful: list[int]) -> Json:
        """Find the signs of the doubtful factors, negate the negative ones, and go on."""
        least: dict[int, Support | Descent] = {}
        negative = []
        try:
            if self._closes(branch, branch.box_leaf()):
                return self._box(branch)
            for i in doubtful:
                least[i] = branch.extreme(i, 1)
                if i in branch.unsigned():
                    most = branch.extreme(i, -1)
                    if branch.upper[i] is not None and branch.upper[i] <= 0:
                        negative.append(i)
                    else:
                        self._offer_zero(branch.part, i, least[i], most)
            node = self._flip(branch, negative, doubtful) if negative else self._settle(branch, least)
        except Stopped:
            branch.part.search.stopped = True
            node = self._box(branch)
        return encode.narrowed(branch.cuts, node)

    def _flip(self, branch: _Branch, factors: list[int], doubtful: list[int]) -> Json:
        odd = sum(branch.part.exponents[i] for i in factors) % 2
        child = branch.child(branch.part.oracle.space.flipped(factors), -1 if odd else 1)
        for i in factors:
            child.lower[i] = -branch.upper[i]
            child.upper[i] = None if branch.lower[i] is None else -branch.lower[i]
        return {"rule": "flip", "factors": factors, "then": self._explore(child, doubtful)}

    def _settle(self, branch: _Branch, least: dict[int, Support | Descent]) -> Json:
        part, changing = branch.part, branch.unsigned()
        if self._closes(branch, branch.box_leaf()):
            return self._box(branch)
        if not changing and part.coefficient > 0:
            if 0 in branch.lower:
                return self._unresolved(branch)
            return self._keep(self.minimiser(part, [s for s in least.values() if isinstance(s, Support)]))
        signed = [i for i in range(part.size) if i not in changing]
        most = [branch.extreme(i, -1) for i in signed]
        if self._closes(branch, branch.box_leaf()):
            return self._box(branch)
        finite = [found for found in most if isinstance(found, Support)]
        if any(isinstance(found, Support) and found.point.y.values[i] <= 0 for i, found in zip(signed, most)):
            return self._unresolved(branch)
        if not changing:
            if len(finite) < len(most):
                raise self._runaway(part, most)
            return self._keep(self.maximiser(part, finite))
        if signed and len(finite) == len(most) and (leaf := self._prune(branch, finite)):
            return self._keep(leaf)
        # Odd powers first: once they all have a sign, one side is closed by its sign alone.
        return self._split(
            branch, min(changing, key=lambda i: (part.exponents[i] % 2 == 0, branch.imbalance(i)))
        )

    def _split(self, branch: _Branch, i: int) -> Json:
        branch.part.control.stats["sign_splits"] += 1
        branch.part.search.report(lambda: leaf.floor if (leaf := branch.box_leaf()) else None)
        space, others = branch.part.oracle.space, [k for k in branch.unsigned() if k != i]
        above, below = branch.child(space.restricted(i, 0, None)), branch.child(space.restricted(i, None, 0))
        above.lower[i] = below.upper[i] = 0
        sides = {
            "above": lambda: self._explore(above, others),
            "below": lambda: self._flip(below, [i], others),
        }
        node: Json = {"rule": "split", "factor": i, "at": "0"}
        # The side that reaches further is the likelier to give an incumbent that prunes the other.
        lower, upper = branch.lower[i], branch.upper[i]
        for side in sorted(sides, reverse=lower is None or (upper is not None and -lower > upper)):
            known = len(self.leaves)
            try:
                node[side] = sides[side]()
            except Empty as empty:
                del self.leaves[known:]
                node[side] = {"rule": "empty", "cut": encode.cut(empty.cut)}
                if side == "below":
                    node[side] = {"rule": "flip", "factors": [i], "then": node[side]}
        return node

    def _prune(self, branch: _Branch, most: list[Support]) -> Leaf | None:
        """Bound the signed factors by the means, and the others by their ranges."""
        part, changing = branch.part, branch.unsigned()
        sizes = branch.sizes(changing)
        if sizes is None:
            return None
        exponents = [0 if i in changing else a for i, a in enumerate(part.exponents)]
        rest = Power(-abs(part.coefficient), sizes)
        for _, step in zip(range(_PRUNING_STEPS), steps_up(part.oracle, exponents, most)):
            part.offer(step.vertex)
            leaf = mean_leaf(step.cut, mean_floor(step.cut, exponents, rest))
            if self._closes(branch, leaf):
                part.control.stats["pruned_branches"] += 1
                return leaf
            reached = Power(
                -1, [*rest.terms, *((y, a) for y, a in zip(step.point.y.rationals(), exponents) if a)]
            )
            if reached < part.search.target():
                break
        return None

    @staticmethod
    def _offer_zero(part: Part, i: int, least: Support | Descent, most: Support | Descent) -> None:
        """A factor that changes sign is zero somewhere between its extremes."""
        low, high = _beyond_zero(part, i, least, -1), _beyond_zero(part, i, most, 1)
        depth, height = -low.y.rationals()[i], high.y.rationals()[i]
        if depth > 0 and height > 0:
            part.offer(part.oracle.space.mix([low, high], [height, depth]))

    @staticmethod
    def _runaway(part: Part, most: list[Support | Descent]) -> Runaway:
        points = [_beyond_zero(part, i, found, 1) for i, found in enumerate(most)]
        ray = next(found.ray for found in most if isinstance(found, Descent))
        return Runaway(part.oracle.space.mix(points, [1] * len(points)), ray)

    @staticmethod
    def _closes(branch: _Branch, leaf: Leaf | None) -> bool:
        search = branch.part.search
        return leaf is not None and search.value is not None and not leaf.floor < search.target()

    def _unresolved(self, branch: _Branch) -> Json:
        """A convex oracle could not tell a factor's extreme from zero."""
        branch.part.control.stats["out_of_precision"] += 1
        branch.part.search.stopped = True
        return self._box(branch)

    def _box(self, branch: _Branch) -> Json:
        leaf = branch.box_leaf()
        if leaf is None:
            raise Unproved
        return self._keep(leaf)

    def _keep(self, leaf: Leaf) -> Json:
        self.leaves.append(leaf)
        return leaf.node


def _beyond_zero(part: Part, i: int, found: Support | Descent, sign: int) -> Point:
    """The extreme point, or one far enough along the ray that y_i has this sign."""
    if isinstance(found, Support) or sign * found.point.y.values[i] > 0:
        return found.point
    space = part.oracle.space
    length = (abs(found.point.y.rationals()[i]) + 1) * space.over / abs(found.ray.change[i])
    return space.advanced(found.point, found.ray, length)
