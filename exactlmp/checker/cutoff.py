"""What is known of the points that beat a claim about a product (SPEC section 13.4)."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor, gcd, prod

from .columns import Columns, Outcome
from .powers import Real, as_fraction, at_least, log_range
from .reading import Rational, Rejected, require, size_of

LOG_BITS = 68
_ONE = 1 << LOG_BITS
# Further from the enclosure than this, the exact case cannot hold, and is not worth a comparison.
_NEAR_BITS = 40


class Cutoff:
    """The points in question have coefficient * the product of y_i ** a_i < `level`."""

    def __init__(self, columns: Columns, coefficient: Rational, level: Real) -> None:
        self.columns, self.coefficient, self.level = columns, coefficient, level
        self.exponents = columns.region.model.exponents
        self._is_strict = True
        if coefficient:
            self._limit = self._limit_of_numerators()
            self._log_limit = log_range(self._limit.powers, LOG_BITS)
        if columns.value and coefficient:
            self._confine(columns.value.column, 1 if coefficient > 0 else -1, self.level_of(columns.value))

    def level_of(self, value: Outcome) -> Rational:
        """What a column that holds the whole product is at the level."""
        level = prod((Fraction(base) ** int(a) for base, a in self.level.powers), start=self.level.sign)
        return value.column_at(Fraction(level) / self.coefficient)

    def _confine(self, k: int, side: int, end: Rational) -> None:
        self.columns.avoid(k, end)
        if self.columns.whole[k]:
            end = side * (ceil(side * end) - 1)
        self.columns.narrow(k, *((None, end) if side > 0 else (end, None)))

    def _limit_of_numerators(self) -> Real:
        """Those points have at most this as their product of numerators, times the coefficient's sign."""
        pairs = list(zip(self.columns.outcomes, self.exponents))
        powers = [*self.level.powers, (size_of(self.coefficient), -1), *((o.over, a) for o, a in pairs)]
        if all(self.columns.whole[o.column] and a > 0 and a.denominator == 1 for o, a in pairs):
            # The product is a multiple of the unit, so to be less is to be less by one unit.
            unit = [(gcd(o.step, o.constant), a) for o, a in pairs]
            units = as_fraction(Real(self.level.sign, [*powers, *((base, -a) for base, a in unit)]))
            if units is not None:
                count, self._is_strict = ceil(units) - 1, False
                return Real((count > 0) - (count < 0), [(abs(count) or 1, 1), *unit])
        return Real(self.level.sign, powers)

    def ceiling(self, weights: list[Rational], scale: int) -> tuple[Rational, bool] | None:
        """A bound from above on weights . the objectives' columns there, and whether it is strict.

        None if there is no such point.
        """
        require(self.coefficient, "the objective is zero, and has no logarithm")
        columns = self.columns
        if self.level.sign <= 0 and any(map(self._is_zero, columns.outcomes)):
            return None
        signs = list(map(self._sign, columns.outcomes))
        sense = prod(s for s, a in zip(signs, self.exponents) if a % 2) * (1 if self.coefficient > 0 else -1)
        if sense > 0 and self.level.sign <= 0:
            return None
        require(sense > 0 or self._limit.sign < 0, "every negative product beats the claim")
        # There, the sum of sense * a ln |numerator| is at most sense * ln |limit|.
        total: Rational = scale * sense * self._log_limit[sense > 0]
        least, is_clear = [], True
        for outcome, sign, a, weight in zip(columns.outcomes, signs, self.exponents, weights):
            candidates = self._least_at(outcome, sign, sense * a * scale, weight)
            sizes = [(sign * (outcome.step * z + outcome.constant), z) for z in candidates]
            require(sense * a < 0 or sizes[0][0] > 0, "a factor whose logarithm is to be small can be zero")
            terms = []
            for size, z in set(sizes):
                if size > 0:
                    (low, high), cost = log_range([(size, sense * a)], LOG_BITS), weight * z * _ONE
                    terms.append((scale * low - cost, scale * high - cost, size, z))
            if not terms:
                return None
            first, *others = sorted(terms)
            total -= first[0]
            least.append(first[2:])
            is_clear = is_clear and all(first[1] <= other[0] for other in others)
        if sense > 0 and self._limit.sign <= 0:
            return None
        side = -(-total // _ONE)
        exact = sum(weight * z for weight, (_, z) in zip(weights, least))
        if is_clear and exact <= side <= exact + 2 + (scale >> _NEAR_BITS):
            # If the product is at the limit where each term is least, the logarithms cancel.
            there = Real(sense, [(size, a) for (size, _), a in zip(least, self.exponents)])
            if at_least(there, self._limit):
                return exact, self._is_strict
        return side, False

    def _is_zero(self, outcome: Outcome) -> bool:
        return (
            self.columns.lower[outcome.column] == self.columns.upper[outcome.column] == outcome.column_at(0)
        )

    def _sign(self, outcome: Outcome) -> int:
        for sign, ends in ((1, self.columns.lower), (-1, self.columns.upper)):
            end = ends[outcome.column]
            if end is not None and sign * (outcome.step * end + outcome.constant) >= 0:
                return sign
        raise Rejected("a factor can have either sign")

    def _least_at(self, outcome: Outcome, sign: int, power: Rational, weight: Rational) -> list[Rational]:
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
        best: Rational = Fraction(power * outcome.step - weight * outcome.constant, weight * outcome.step)
        around = [below := floor(best), below + 1] if self.columns.whole[outcome.column] else [best]
        inside = [max(sign * z, sign * near) for z in around]
        return [sign * (z if far is None else min(z, sign * far)) for z in inside]
