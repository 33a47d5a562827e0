"""The greatest product of nonnegative factors, by simplicial decomposition in outcome space.

The logarithm of the product is concave, so the best mix of a few vertices is found by Newton's method,
and one LP at its gradient gives both the next vertex and an upper bound by the inequality of the means.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from ..control import Stopped
from ..lp.combination import nonnegative_combination
from ..lp.system import Q, rational
from ..outcome.facts import Cut, Point, Support, Vector, direction_of, shortened
from ..outcome.oracle import Oracle, ask_for_precision, bounded
from ..outcome.power import Power
from ..proof import encode
from .mixture import Mixture
from .search import Leaf, Part

IRRATIONAL_GAP = mpq(1, 10**9)
_FIRST_BITS = 64
_MOST_RECOVERY_BITS = 1 << 14


class Step(NamedTuple):
    """The best mix so far, the LP's answer at its gradient, and whether this precision is used up."""

    point: Point
    vertex: Point
    cut: Cut
    mixture: Mixture
    settled: bool


def steps_up(oracle: Oracle, exponents: Sequence[Q], most: list[Support]) -> Iterator[Step]:
    """Ever better mixes, for ever; the precision doubles each time that it is used up."""
    mixture = Mixture(exponents, [support.point for support in most], _FIRST_BITS, oracle.control)
    tolerance = mpq(1, 4)
    while True:
        mixture.improve(tolerance)
        point = oracle.space.mix(mixture.points, mixture.shares())
        slopes = [shortened(a / y, mixture.bits) if a else 0 for a, y in zip(exponents, point.y.rationals())]
        weights = direction_of(slopes)
        vertex, cut, _ = bounded(oracle.minimise(tuple(-weight for weight in weights)))
        gain = vertex.y.weighted(weights) / point.y.weighted(weights) - 1
        finest = mpq(1, 1 << (mixture.bits - 12))
        is_new = gain > 16 * finest and mixture.add(vertex)
        settled = not is_new and tolerance <= finest
        yield Step(point, vertex, cut, mixture, settled)
        if settled:
            mixture.bits *= 2
            if not oracle.space.is_linear and mixture.bits > 4 * oracle.control.bits:
                ask_for_precision(oracle.control)
        tolerance = min(tolerance, gain / 4) if is_new else mpq(1, 1 << (mixture.bits - 12))


def mean_floor(cut: Cut, exponents: Sequence[Q], scale: Power) -> Power:
    """scale, which is negative, times the greatest product that the cut allows."""
    total = sum(exponents)
    peak = [(mpq(cut.rhs) * a / (entry * total), a) for entry, a in zip(cut.normal, exponents) if a]
    return Power(scale.sign, [*scale.terms, *peak])


def mean_leaf(cut: Cut, floor: Power) -> Leaf:
    return Leaf({"rule": "mean", "cut": encode.cut(cut)}, floor)


def tangent_leaf(part: Part, y: Vector) -> Leaf:
    """The bound at the exact gradient, which is tight if y is optimal."""
    cut = bounded(part.oracle.minimise(tuple(-weight for weight in part.gradient(y)))).cut
    return mean_leaf(cut, mean_floor(cut, part.exponents, Power(part.coefficient)))


class _Climb:
    def __init__(self, part: Part, most: list[Support]) -> None:
        self.part, self.search = part, part.search
        self.steps = steps_up(part.oracle, part.exponents, most)
        self.step = next(self.steps)
        self.leaf = mean_leaf(self.step.cut, self._floor())
        self.leaf.sharpen = self._sharpen
        self._take()

    def run(self) -> Leaf:
        try:
            self._advance_to(max(self.search.gap, IRRATIONAL_GAP))
        except Stopped:
            self.search.stopped = True
        return self.leaf

    def _floor(self) -> Power:
        return mean_floor(self.step.cut, self.part.exponents, Power(self.part.coefficient))

    def _take(self) -> None:
        self.part.offer(self.step.vertex)
        self.part.offer(self.step.point)
        if self.leaf.floor < (floor := self._floor()):
            self._replace(mean_leaf(self.step.cut, floor))

    def _replace(self, leaf: Leaf) -> None:
        self.leaf.floor = leaf.floor
        self.leaf.node.update(leaf.node)

    def _advance_to(self, gap: Q) -> None:
        while self.leaf.floor < self.search.target(gap):
            self.search.report(lambda: self.leaf.floor)
            self.step = next(self.steps)
            self._take()

    def _sharpen(self) -> None:
        """Close the gap exactly if a rational point is optimal, and as far as asked if not."""
        if self.search.gap > IRRATIONAL_GAP or not self.leaf.floor < self.search.target(0):
            return
        self._advance_to(self.search.gap or IRRATIONAL_GAP)
        while self.part.oracle.space.is_linear and self.leaf.floor < self.search.target(0):
            # These steps are not kept, since their long numbers would only swell the certificate.
            while not self.step.settled:
                self.step = next(self.steps)
            mixture = self.step.mixture
            if not self._floor() < self.search.target(0):
                self._take()
            elif (point := self._rational_peak()) and (leaf := tangent_leaf(self.part, point.y)).floor == (
                self.part.value(point.y)
            ):
                self.part.offer(point)
                self._replace(leaf)
            elif mixture.bits > min(4 * mixture.data_bits() + 512, _MOST_RECOVERY_BITS):
                return
            else:
                self.step = next(self.steps)

    def _rational_peak(self) -> Point | None:
        """The mix whose outcome is the short rational vector next to the present one, if there is one."""
        points, bits = self.step.mixture.points, self.step.mixture.bits
        guess = [_nearby(y, bits - 16) for y in self.step.point.y.rationals()]
        if None in guess:
            return None
        lifted = [(*point.y.values, point.y.over) for point in points]
        weights = nonnegative_combination(lifted, [*guess, 1], self.part.control)
        if weights is None:
            return None
        return self.part.oracle.space.mix(points, [w * point.y.over for w, point in zip(weights, points)])


def _nearby(value: Q, bits: int) -> Q | None:
    """A fraction within 2**-bits of the value, relatively, that is too short to be there by chance."""
    larger = max(value, 1 / value)
    room = (bits - int(larger.numerator // larger.denominator).bit_length()) // 2 - 6
    if room < 0:
        return None
    short = mpq(Fraction(int(larger.numerator), int(larger.denominator)).limit_denominator(1 << room))
    if abs(short - larger) > larger / (1 << bits):
        return None
    return rational(short if value >= 1 else 1 / short)


def maximise(part: Part, most: list[Support]) -> Leaf:
    return _Climb(part, most).run()
