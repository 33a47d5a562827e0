"""Falk and Soland's branch and bound for a separable concave function, here the product's logarithm.

On a box, each a ln y lies above its secant, so one LP bounds the product, and the box is split at that LP's
point. The secants' slopes are kept as exact logarithms. So a box closes even if it ties with the incumbent,
however many optima it holds.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ...arithmetic.powers import Power, coprime_basis, multiplicity
from ...arithmetic.rationals import Rational, finite, round_down
from ...arithmetic.vectors import Dense, Vector, direction_of, dot
from ...oracles.facts import Cut, Point, Support
from ...oracles.oracle import bounded
from ...proof.nodes import SecantNode
from ...run.control import Stopped
from ...search.box import Box
from ...search.branch_and_bound import BranchAndBound
from ...search.node import Node, Split
from ...search.objective import Leaf
from ..method import ProductMethod
from ..monomial import Monomial
from ..subproblem import Subproblem
from . import primal

_SLOPE_BITS = 48
# How far the normals of a tie's cuts lie from the slopes, and how near a bound must be to be taken for one.
_TILT = mpq(1, 1 << 24)
_NEARLY = mpq(1, 10**9)
# A certificate's nodes nest 200 deep at most, and some are needed for the signs.
_DEEPEST = 150


class _TooDeep(Exception):
    pass


class _Secants:
    """Over coprime bases q, the slopes are the sum of ln q * parts[q], and each part is rational."""

    def __init__(self, node: Node[Monomial]) -> None:
        self.node, self.exponents = node, node.objective.exponents
        self.ends = [
            (mpq(finite(lower)), mpq(finite(upper))) for lower, upper in zip(node.box.lower, node.box.upper)
        ]
        ratios = [upper / lower for lower, upper in self.ends]
        self.bases = coprime_basis(part for ratio in ratios for part in ratio.as_integer_ratio())
        steps = [
            a / (upper - lower) if lower < upper else 0
            for a, (lower, upper) in zip(self.exponents, self.ends)
        ]
        self.parts = [
            [step * multiplicity(q, [(ratio, 1)]) for step, ratio in zip(steps, ratios)] for q in self.bases
        ]
        # In units of the first logarithm, the others are rounded down.
        logarithms = [Power(q).log_range(2 * _SLOPE_BITS) for q in self.bases]
        grid = 1 << _SLOPE_BITS + max(self.bases).bit_length()
        self.rounded: list[Rational] = [
            1,
            *(mpq(round_down(low / logarithms[0][1] * grid), grid) for low, _ in logarithms[1:]),
        ]
        self.slopes = [dot(self.rounded, column) for column in zip(*self.parts)]
        self.point, self._cut, self._scale = self._minimise(self.slopes)

    def nearly(self) -> Leaf:
        """By one cut at the rounded slopes."""
        return self._leaf(self.bases[:1], [self._cut], [[self._scale]])

    def at_its_corner(self) -> Leaf:
        """By one cut with the slopes tilted so that the point's corner is the lowest, which loses nothing."""
        sides = (1 if y == upper else -1 for y, (_, upper) in zip(self.point.y.rationals(), self.ends))
        _, cut, scale = self._minimise([w + side * _TILT * w for w, side in zip(self.slopes, sides)])
        return self._leaf(self.bases[:1], [cut], [[scale]])

    def exactly(self) -> Leaf:
        """By one more cut for each other base, tilted by its part, so that together they have the slopes.

        The logarithms are independent over the rationals, so a tie at the slopes is one for each cut.
        """
        count = len(self.bases)
        cuts, shares, first = [], [], [mpq(1), *[mpq(0)] * (count - 1)]
        for k in range(1, count):
            _, cut, scale = self._minimise([w + _TILT * v for w, v in zip(self.slopes, self.parts[k])])
            share = [-self.rounded[k] / _TILT, *(int(k == b) / _TILT for b in range(1, count))]
            first = [a - b for a, b in zip(first, share)]
            cuts.append(cut)
            shares.append([scale * entry for entry in share])
        return self._leaf(self.bases, [self._cut, *cuts], [[self._scale * entry for entry in first], *shares])

    def worst_factor(self) -> int | None:
        """The one whose secant is furthest below its logarithm at the point, unless all touch."""
        errors = {
            i: Power(1, [(y / lower, a), (upper / lower, a * (lower - y) / (upper - lower))]).log_range(64)[0]
            for i, (y, a, (lower, upper)) in enumerate(
                zip(self.point.y.rationals(), self.exponents, self.ends)
            )
            if lower < y < upper
        }
        return max(errors, key=errors.__getitem__, default=None)

    def _minimise(self, weights: Sequence[Rational]) -> tuple[Point, Cut, mpq]:
        """The cut's normal times the last number is the weights."""
        point, cut, _ = bounded(self.node.oracle.minimise(direction_of(weights)))
        return point, cut, next(mpq(weight) / entry for weight, entry in zip(weights, cut.normal) if entry)

    def _leaf(self, bases: Sequence[int], cuts: list[Cut], shares: list[list[mpq]]) -> Leaf:
        columns = list(zip(*shares))
        levels = [dot(column, (cut.rhs for cut in cuts)) for column in columns]
        corner = []
        for i, (a, (lower, upper)) in enumerate(zip(self.exponents, self.ends)):
            weights = [dot(column, (cut.normal[i] for cut in cuts)) for column in columns]
            rise = Power(1, [(upper / lower, a), *((q, w * (lower - upper)) for q, w in zip(bases, weights))])
            end = upper if rise < Power(1) else lower
            levels = [level - weight * end for level, weight in zip(levels, weights)]
            corner.append((end, a))
        vectors: list[Dense] = list(map(Vector.of, shares))
        floor = Power(self.node.objective.coefficient, [*corner, *zip(bases, levels)])
        return Leaf(SecantNode(bases, cuts, vectors), floor)


class SecantSearch:
    """It can be left and taken up again."""

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem, self.incumbent = subproblem, subproblem.incumbent
        box = Box.of(subproblem.oracle.formulation)
        self._root = Node(subproblem.oracle, subproblem.objective, box, range(subproblem.size))
        self._search = BranchAndBound(self._root, self, self.incumbent)
        # For each open node: its depth, and an ancestor's bound, which is all that a stop leaves it.
        self._inherited: dict[Node[Monomial], tuple[int, Leaf | None]] = {self._root: (0, None)}
        self._is_hopeless = False

    def run(self, most_nodes: float) -> Leaf | None:
        """None if that many nodes in all are not enough."""
        search, control = self._search, self.subproblem.control
        try:
            while (
                search.open
                and not self._is_hopeless
                and (len(search.visited) < most_nodes or control.stopped)
            ):
                self._is_hopeless = not search.step()
        except _TooDeep:
            self._is_hopeless = True
        return None if search.open else search.run()

    def expand(self, node: Node[Monomial]) -> Leaf | Split[Monomial]:
        depth, leaf = self._inherited.pop(node)
        if depth > _DEEPEST:
            raise _TooDeep
        try:
            if node is self._root:
                for i in node.candidates:
                    node.extreme(i, 1, self.incumbent)
                    node.extreme(i, -1, self.incumbent)
            if closing := node.closing_leaf(self.incumbent):
                return closing
            if None in node.box.upper:
                i = node.box.upper.index(None)
                at = self._hopeless_from(node, i)
            else:
                secants = _Secants(node)
                if self.incumbent.is_proved_by((leaf := self._bound(secants)).floor):
                    return leaf
                if (worst := secants.worst_factor()) is None:
                    raise _TooDeep
                i, at = worst, secants.point.y.rationals()[worst]
        except Stopped:
            if leaf is None:
                raise
            return leaf
        split = Split.of(node, i, at, "below", ())
        self._inherited |= dict.fromkeys(split.children, (depth + 1, leaf))
        return split

    def _bound(self, secants: _Secants) -> Leaf:
        self.subproblem.control.count("secant_boxes")
        self.subproblem.offer(secants.point)
        leaf, target = secants.nearly(), self.incumbent.target()
        if not target.times(1 - _NEARLY) < leaf.floor < target:
            return leaf
        # Only a box with several optima needs the slopes exactly.
        return secants.exactly() if (leaf := secants.at_its_corner()).floor < target else leaf

    def _hopeless_from(self, node: Node[Monomial], i: int) -> Rational:
        """From this value of the factor on, the box's corner is no better than the incumbent."""
        corner, root = node.objective.bound(node.box), 1 / mpq(node.objective.exponents[i])
        assert corner is not None
        terms = [(base, a * root) for base, a in self.incumbent.target().over(corner.floor).terms]
        return Power(finite(node.box.lower[i]), terms).enclose(2)[1]


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    subproblem.descend(subproblem.lowest_of(ideal))
    return SecantSearch(subproblem).run(float("inf")) or primal.minimise(subproblem, ideal)


METHOD = ProductMethod(name="secant", minimise=minimise)
