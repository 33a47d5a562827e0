"""What is known of the points that beat a claim about a product (SPEC section 13.3)."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, gcd, prod

from .columns import Columns, Outcome
from .powers import Real, as_fraction, log_range
from .reading import Rational, Rejected, require, size_of

LOG_BITS = 68


class Cutoff:
    """The points in question have coefficient * the product of y_i ** a_i < `level`."""

    def __init__(self, columns: Columns, coefficient: Rational, level: Real) -> None:
        self.columns, self.coefficient, self.level = columns, coefficient, level
        self.exponents = columns.region.model.exponents
        # An end of a linear objective's column that those points do not reach: the side, 1 for upper, and it.
        self.open_end: tuple[int, Rational] | None = None
        if coefficient:
            self._limit = self._limit_of_numerators()
            self._log_limit = log_range(self._limit.powers, LOG_BITS)
        if self.exponents == [1] and coefficient:
            self._confine_linear()

    def _confine_linear(self) -> None:
        (outcome,), side = self.columns.outcomes, 1 if self.coefficient > 0 else -1
        value = prod((base for base, _ in self.level.powers), start=Fraction(self.level.sign))
        end = outcome.column_at(Fraction(value) / self.coefficient)
        if self.columns.whole[outcome.column]:
            end = side * (ceil(side * end) - 1)
        else:
            self.open_end = side, end
        self.columns.narrow(outcome.column, *((None, end) if side > 0 else (end, None)))

    def _limit_of_numerators(self) -> Real:
        """Those points have at most this as their product of numerators, times the coefficient's sign."""
        pairs = list(zip(self.columns.outcomes, self.exponents))
        powers = [*self.level.powers, (size_of(self.coefficient), -1), *((o.over, a) for o, a in pairs)]
        if all(self.columns.whole[o.column] and a.denominator == 1 for o, a in pairs):
            # The product is a multiple of the unit, so to be less is to be less by one unit.
            unit = [(gcd(o.step, o.constant), a) for o, a in pairs]
            units = as_fraction(Real(self.level.sign, [*powers, *((base, -a) for base, a in unit)]))
            if units is not None:
                count = ceil(units) - 1
                return Real((count > 0) - (count < 0), [(abs(count) or 1, 1), *unit])
        return Real(self.level.sign, powers)

    def ceiling(self, weights: list[int], scale: int) -> int | None:
        """A bound from above on weights . the objectives' columns there. None if there is no point."""
        require(self.coefficient, "the objective is zero, and has no logarithm")
        signs = list(map(self._sign, self.columns.outcomes))
        sense = prod(s for s, a in zip(signs, self.exponents) if a % 2) * (1 if self.coefficient > 0 else -1)
        require(sense > 0 or self._limit.sign < 0, "every negative product beats the claim")
        # There, the sum of sense * a ln |numerator| is at most sense * ln |limit|.
        total: Rational = scale * sense * self._log_limit[sense > 0]
        for outcome, sign, a, weight in zip(self.columns.outcomes, signs, self.exponents, weights):
            candidates = self._least_at(outcome, sign, sense * a * scale, weight)
            sizes = [(sign * (outcome.step * z + outcome.constant), z) for z in candidates]
            require(sense < 0 or sizes[0][0] > 0, "a factor of a positive product can be zero")
            terms = [
                scale * log_range([(size, sense * a)], LOG_BITS)[0] - (weight << LOG_BITS) * z
                for size, z in sizes
                if size > 0
            ]
            if not terms:
                return None
            total -= min(terms)
        return None if sense > 0 and self._limit.sign <= 0 else -(-total // (1 << LOG_BITS))

    def _sign(self, outcome: Outcome) -> int:
        for sign, ends in ((1, self.columns.lower), (-1, self.columns.upper)):
            end = ends[outcome.column]
            if end is not None and sign * (outcome.step * end + outcome.constant) >= 0:
                return sign
        raise Rejected("a factor can have either sign")

    def _least_at(self, outcome: Outcome, sign: int, power: Rational, weight: int) -> list[Rational]:
        """Values of the column, one of which makes power * ln |numerator| - weight * column least."""
        ends = [self.columns.lower[outcome.column], self.columns.upper[outcome.column]][::sign]
        near, far = ends
        assert near is not None
        if power > 0:  # concave
            require(far is not None or sign * weight <= 0, "a factor can outgrow its logarithm")
            return [end for end in ends if end is not None]
        if sign * weight >= 0:  # falling
            require(far is not None, "a factor with no cost is not bounded")
            return [far or 0]
        best: Rational = Fraction(power, weight) - Fraction(outcome.constant, outcome.step)
        around = [floor(best), floor(best) + 1] if self.columns.whole[outcome.column] else [best]
        inside = [max(sign * z, sign * near) for z in around]
        return [sign * (z if far is None else min(z, sign * far)) for z in inside]
