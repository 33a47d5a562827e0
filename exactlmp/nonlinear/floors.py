"""From an inequality that leaves the objective apart to a floor for it, or to one with the cutoff in it."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, log1p

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Bound, Rational, finite, magnitude, round_up, shortened
from ..branching.goal import NodeBound
from ..branching.logarithms import LOG_MARGIN, SignedFactor, value_below
from ..proof.steps import CloseStep, CrossedStep, Multipliers
from .narrowing import NonlinearRanges
from .relaxation import LogObjective
from .weighing import CurvedWeighing

_FLOOR_BITS = 100
# Two sums of logarithms are told apart if they differ by this, and by this share of their terms.
_CLEAR, _CLEAR_SHARE = 1e-17, 1e-13
# Further from zero, the checker's logarithms cannot tell a whole value from its neighbour.
_MOST_STEPS = 2**26


class Floors:
    def __init__(self, ranges: NonlinearRanges) -> None:
        self.ranges, self.columns, objective = ranges, ranges.columns, ranges.columns.objective
        # The objective's size is this times the product of the sizes of the numerators.
        scale = Power(
            objective.coefficient, [(mpq(1, self.columns.formulation.over), sum(objective.exponents))]
        )
        self._log_scale = float(scale.log_range(64)[0])

    def factors(self) -> list[SignedFactor | None]:
        """None for one whose sign is not known."""
        columns = self.columns
        return [
            SignedFactor.of(outcome, self.ranges[outcome.column], columns.whole[outcome.column], magnitude(a))
            for outcome, a in zip(columns.factors, columns.objective.exponents)
        ]

    def logarithm(self) -> LogObjective | None:
        factors = [factor for factor in self.factors() if factor is not None]
        if not factors or len(factors) < len(self.columns.factors):
            return None
        flipped = self.columns.objective.flipped(i for i, factor in enumerate(factors) if factor.sign < 0)
        return LogObjective(factors, 1 if flipped.coefficient > 0 else -1)

    def of_ranges(self) -> NodeBound | None:
        """What the node's ranges show with no multiplier."""
        columns = self.columns
        if (k := columns.value_column) is not None:
            end = self.ranges[k][columns.sign < 0]
            return None if end is None else NodeBound(columns.slope * end + columns.offset, CrossedStep(k), 0)
        logarithm = self.logarithm()
        is_zero = any(self.ranges[o.column] == (o.zero, o.zero) for o in columns.factors)
        is_nonnegative = is_zero or (logarithm is not None and logarithm.sense > 0)
        return NodeBound(0, CloseStep(Multipliers((), (), 1)), 0) if is_nonnegative else None

    def of(self, inequality: CurvedWeighing) -> Bound:
        columns = self.columns
        if inequality.unbounded:
            return None
        if (k := columns.value_column) is None:
            level, logarithm = self._least_level(inequality), self.logarithm()
            return (
                None
                if level is None or logarithm is None
                else value_below(logarithm.sense, level, self._log_scale)
            )
        if (weight := -columns.sign * inequality.apart[k]) <= 0:
            return None
        least: Rational = mpq(inequality.least - inequality.side) / weight
        if (k, k) in inequality.curved:  # the checker then accepts no tie
            least -= (magnitude(least) + 1) / mpq(2) ** _FLOOR_BITS
        if columns.whole[k]:
            least = round_up(least)
        elif least.denominator.bit_length() > 2 * _FLOOR_BITS:
            least = shortened(least, _FLOOR_BITS)
        return magnitude(columns.slope) * least + columns.offset

    def level_of(self, value: Rational) -> float:
        """The sum of the logarithms where the objective has that value."""
        if (logarithm := self.logarithm()) is None or logarithm.sense * value <= 0:
            return inf
        return logarithm.sense * (float(Power(value).log_range(64)[0]) - self._log_scale)

    def cut_off(self, inequality: CurvedWeighing, upper: Bound) -> bool:
        """Move what was kept apart to the side, as that value bounds it. Says whether it does."""
        if upper is None:
            return False
        if (k := self.columns.value_column) is not None:
            inequality.side -= inequality.apart[k] * finite(self.ranges[k][inequality.apart[k] < 0])
            return True
        level, most = self._least_level(inequality), self.level_of(upper)
        if level is None or most == inf:
            return False
        gap = most + LOG_MARGIN * (abs(most) + abs(self._log_scale)) - level
        inequality.side = round_up(inequality.least + mpq(gap) * inequality.multipliers.scale)
        return True

    def log_gradient(self, anchor: Sequence[Rational]) -> dict[int, Rational] | None:
        """Of the sum of the logarithms, by the factors' columns. None if it has none there."""
        logarithm, gradient = self.logarithm(), dict[int, Rational]()
        if logarithm is None:
            return None if self.columns.factors else {}
        for factor, a in zip(logarithm.factors, self.columns.objective.exponents):
            if not (size := factor.size(factor.sign * anchor[factor.column])):
                return None
            gradient[factor.column] = mpq(logarithm.sense * a * factor.sign * factor.step) / size
        return gradient

    def is_least_at(self, inequality: CurvedWeighing, anchor: Sequence[Rational]) -> bool:
        """Whether it shows the sum of the logarithms to be at least what it is at the anchor."""
        gradient, scale = self.log_gradient(anchor), inequality.multipliers.scale
        side = inequality.side - sum(c * anchor[k] for k, c in inequality.apart.items())
        if not (gradient and scale) or inequality.unbounded or inequality.least < side:
            return False
        return all(
            _is_least_at(f, anchor[f.column], gradient[f.column], mpq(inequality.apart[f.column]) / scale)
            for f in filter(None, self.factors())
        )

    def _least_level(self, inequality: CurvedWeighing) -> float | None:
        """Of the sum of the logarithms, with a margin."""
        logarithm, scale = self.logarithm(), inequality.multipliers.scale
        if logarithm is None or not scale:
            return None
        level = float(mpq(inequality.least - inequality.side) / scale)
        size = abs(level)
        for factor, a in zip(logarithm.factors, self.columns.objective.exponents):
            sense = logarithm.sense * (1 if a > 0 else -1)
            if sense > 0 and not factor.size(factor.near):
                return None
            if (
                part := factor.least(sense, mpq(-factor.sign * inequality.apart[factor.column]) / scale)
            ) is None:
                return None
            level, size = level + part[0], size + part[1] + 1
        return level - LOG_MARGIN * size - 2 / scale


def _is_least_at(factor: SignedFactor, z: Rational, slope: Rational, tilt: Rational) -> bool:
    """Of the factor's term of the logarithm, which has that slope at z, plus tilt * its column."""
    t, rise, tilt = factor.sign * z, factor.sign * slope, factor.sign * tilt
    if factor.near == factor.far:
        return True
    if rise < 0:  # convex
        if factor.is_whole and factor.size(t) > factor.step * _MOST_STEPS:
            return False
        return rise + tilt == 0 or t == (factor.near if rise + tilt > 0 else factor.far)
    if t not in (factor.near, factor.far) or not factor.size(factor.near):
        return False
    other = factor.far if t == factor.near else factor.near
    if other is None:
        return tilt >= 0
    linear = float(tilt * (other - t))
    change = factor.exponent * log1p(float(mpq(factor.size(other)) / factor.size(t) - 1)) + linear
    return change > _CLEAR + _CLEAR_SHARE * abs(linear)
