"""The logarithm of a product on a node where no factor changes sign, in floating point with a margin.

With the size m_i of each factor's numerator, the objective rises with the sum of sense * a_i ln m_i. That is
concave for a positive product, which secants bound, and convex for a negative one, which tangents bound.
"""

from __future__ import annotations

from math import exp, log
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, clip, finite, mirrored, round_down, shortened
from .columns import OutcomeColumn

# Far more than the rounding errors of the sums here, relative to their terms.
LOG_MARGIN = 1e-13
# The pieces of a curve start at this share of its centre, and grow by this factor.
_FINEST_PIECE = 2.0**-12
_GROWTH = mpq(1.35)
_COARSE_PIECES = 40
# Stands in for a size of zero, as a share of the next breakpoint's.
_NEARLY_ZERO = 0.01
# Wild multipliers can give a level whose exponential would not fit in memory.
_LARGEST_LEVEL = 1e7


class Curve(NamedTuple):
    """A convex, piecewise linear cost of one column."""

    column: int
    breakpoints: tuple[float, ...]
    heights: tuple[float, ...]


class SignedFactor(NamedTuple):
    """t = sign * column runs from near to far, and the size step * t + constant >= 0 rises with it."""

    column: int
    sign: int
    step: int
    constant: int
    near: Rational
    far: Bound
    is_whole: bool
    exponent: float

    @classmethod
    def of(
        cls, outcome: OutcomeColumn, ends: Range, is_whole: bool, exponent: Rational
    ) -> SignedFactor | None:
        for sign, (near, far) in ((1, ends), (-1, mirrored(*ends))):
            if near is not None and outcome.step * near + sign * outcome.constant >= 0:
                constant = sign * outcome.constant
                return cls(outcome.column, sign, outcome.step, constant, near, far, is_whole, float(exponent))
        return None

    def size(self, t: Rational) -> Rational:
        return self.step * t + self.constant

    def height(self, t: Rational) -> float:
        size = self.step * t + self.constant
        if type(size) is int:
            return self.exponent * log(size)
        return self.exponent * (log(int(size.numerator)) - log(int(size.denominator)))

    def secant_slope(self) -> float:
        """In t. With no far end, that of the tangent at the near one."""
        if self.far is None or self.far == self.near:
            return self.exponent * float(mpq(self.step, self.size(self.near)))
        return (self.height(self.far) - self.height(self.near)) / float(self.far - self.near)

    def secant_error(self, z: float) -> float:
        """How far the secant lies below the logarithm at a value of the column."""
        t = clip(mpq(self.sign * z), self.near, self.far)
        return self.height(t) - self.height(self.near) - self.secant_slope() * float(t - self.near)

    def least(self, sense: int, slope: mpq) -> tuple[float, float] | None:
        """The least of sense * a ln m - slope * t over the range, if finite, and the size of its terms."""
        if sense > 0:
            if self.far is None and slope > 0:
                return None
            candidates = [self.near] if self.far is None else [self.near, self.far]
        elif slope >= 0:
            if self.far is None:
                return None
            candidates = [self.far]
        else:
            # The function is flat at its least, so an error in this point moves the value by its square.
            best = mpq(self.exponent) / -slope - mpq(self.constant, self.step)
            around: list[Rational] = [round_down(best), round_down(best) + 1] if self.is_whole else [best]
            candidates = [clip(t, self.near, self.far) for t in around]
        terms = [(sense * self.height(t), float(slope * t), t) for t in candidates if self.size(t) > 0]
        if not terms:
            return None
        longest = max(int(self.size(t).numerator).bit_length() for _, _, t in terms)
        size = self.exponent * 2 * longest + max(abs(linear) for _, linear, _ in terms)
        return min(height - linear for height, linear, _ in terms), size

    def curve(self, centre: float | None) -> Curve:
        """Minus the logarithm by chords: even ones, or ones that are densest around a value of the column."""
        near, far = self.near, finite(self.far)
        if centre is None:
            unit = mpq(far - near, _COARSE_PIECES**2)
            inner = [near + unit * (k * k) for k in range(_COARSE_PIECES)]
        else:
            middle = clip(mpq(self.sign * centre), near, far)
            offset = max(mpq(self.size(middle), self.step), mpq(far - near, 1 << 20)) * mpq(_FINEST_PIECE)
            offset, inner = max(offset, mpq(self.is_whole)), [mpq(middle)]
            while 0 < offset < far - near:
                inner += [middle - offset, middle + offset]
                offset = shortened(offset * _GROWTH, 20)
        rounded = set(map(int, map(round, inner))) if self.is_whole else inner
        points = {float(self.sign * t): t for t in (*(t for t in rounded if near < t < far), near, far)}
        heights = {z: -self.height(t) for z, t in points.items() if self.size(t) > 0}
        at_zero = max(heights.values(), default=0) - self.exponent * log(_NEARLY_ZERO)
        return Curve(
            self.column, tuple(sorted(points)), tuple(heights.get(z, at_zero) for z in sorted(points))
        )


def value_below(sense: int, level: float, log_scale: float) -> mpq | None:
    """A rational below sense * exp(sense * level + log_scale), if the level is high enough to be of use."""
    if not level > -_LARGEST_LEVEL:
        return None
    level = min(level, _LARGEST_LEVEL)
    margin = LOG_MARGIN * (1 + abs(level) + abs(log_scale))
    halvings, rest = divmod(sense * level + log_scale - sense * margin, log(2))
    return sense * mpq(exp(rest)) * mpq(2) ** int(halvings)
