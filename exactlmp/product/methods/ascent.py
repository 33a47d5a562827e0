"""The greatest product of nonnegative factors, by simplicial decomposition in outcome space.

The logarithm of the product is concave, so the best mix of a few vertices is found by Newton's method,
and one LP at its gradient gives both the next vertex and an upper bound by the inequality of the means.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from ...arithmetic.powers import Power
from ...arithmetic.rationals import Rational, closest_fraction, rational
from ...arithmetic.vectors import Dense
from ...lp.combination import nonnegative_combination
from ...oracles.facts import Point, Support
from ...run.control import Stopped
from ...run.tolerances import LINEAR_GAP
from ...search.objective import Leaf
from ..means import mean_leaf, steps_up, tangent_leaf
from ..method import ProductMethod
from ..subproblem import Subproblem

IRRATIONAL_GAP = mpq(LINEAR_GAP)
MOST_RECOVERY_BITS = 1 << 14


class _Climb:
    def __init__(self, subproblem: Subproblem, most: list[Support]) -> None:
        self.subproblem, self.incumbent = subproblem, subproblem.incumbent
        self.steps = steps_up(subproblem.oracle, subproblem.exponents, most)
        self.step = next(self.steps)
        self.leaf = self._leaf_of_step()
        self._take()

    def run(self) -> Leaf:
        with suppress(Stopped):
            self._advance_to(max(self.incumbent.gap, IRRATIONAL_GAP))
        return replace(self.leaf, sharpener=self)

    def sharpened(self) -> Leaf:
        with suppress(Stopped):
            self._sharpen()
        return self.leaf

    def _leaf_of_step(self) -> Leaf:
        objective = self.subproblem.objective
        return mean_leaf(self.step.cut, objective.exponents, Power(objective.coefficient))

    def _take(self) -> None:
        self.subproblem.offer(self.step.vertex)
        self.subproblem.offer(self.step.point)
        if self.leaf.floor < (leaf := self._leaf_of_step()).floor:
            self.leaf = leaf

    def _advance_to(self, gap: Rational) -> None:
        while self.leaf.floor < self.incumbent.target(gap):
            self.incumbent.report(lambda: self.leaf.floor)
            self.step = next(self.steps)
            self._take()

    def _sharpen(self) -> None:
        """Close the gap exactly if a rational point is optimal, and as far as asked if not."""
        if self.incumbent.gap > IRRATIONAL_GAP or not self.leaf.floor < self.incumbent.target(0):
            return
        self._advance_to(self.incumbent.gap or IRRATIONAL_GAP)
        while self.subproblem.oracle.formulation.is_linear and self.leaf.floor < self.incumbent.target(0):
            # These steps are not kept, since their long numbers would only swell the certificate.
            while not self.step.settled:
                self.step = next(self.steps)
            mixture = self.step.mixture
            if not self._leaf_of_step().floor < self.incumbent.target(0):
                self._take()
            elif (point := self._rational_peak()) and (
                leaf := tangent_leaf(self.subproblem, point.y)
            ).floor == (self.subproblem.value(point.y)):
                self.subproblem.offer(point)
                self.leaf = leaf
            elif mixture.bits > min(4 * mixture.data_bits() + 512, MOST_RECOVERY_BITS):
                return
            else:
                self.step = next(self.steps)

    def _rational_peak(self) -> Point | None:
        """The mix whose outcome is the short rational vector next to the present one, if there is one."""
        points, bits = self.step.mixture.points, self.step.mixture.bits
        if (guess := short_outcome(self.step.point.y, bits - 16)) is None:
            return None
        lifted = [(*point.y.values, point.y.over) for point in points]
        weights = nonnegative_combination(lifted, [*guess, 1], self.subproblem.control)
        if weights is None:
            return None
        return self.subproblem.oracle.formulation.mix(
            points, [w * point.y.over for w, point in zip(weights, points)]
        )


def short_outcome(y: Dense, bits: int) -> list[Rational] | None:
    """Of a positive outcome: the short fraction next to each entry, if all have one."""
    short = []
    for value in y.rationals():
        if (nearby := _nearby(value, bits)) is None:
            return None
        short.append(nearby)
    return short


def _nearby(value: mpq, bits: int) -> Rational | None:
    """A fraction within 2**-bits of the value, relatively, that is too short to be there by chance."""
    larger = max(value, 1 / value)
    room = (bits - int(larger.numerator // larger.denominator).bit_length()) // 2 - 6
    if room < 0:
        return None
    short = closest_fraction(larger, 1 << room)
    if abs(short - larger) > larger / (1 << bits):
        return None
    return rational(short if value >= 1 else 1 / short)


def maximise(subproblem: Subproblem, most: list[Support]) -> Leaf:
    return _Climb(subproblem, most).run()


METHOD = ProductMethod(name="ascent", maximise=maximise, takes_quadratics=True)
