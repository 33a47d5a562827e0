"""The objective of a multiplicative program: a coefficient times a product of powers of the outcomes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, magnitude, rational, shortened
from ..arithmetic.vectors import Dense, Integers, direction_of
from ..oracles.facts import Origin
from ..oracles.formulation import Constraint, Formulation
from ..program import Program
from ..proof.nodes import CornerNode, MeanNode, ZeroNode
from ..search.box import Box
from ..search.objective import Leaf


@dataclass(frozen=True)
class Monomial:
    coefficient: Rational
    exponents: Sequence[Rational]

    @property
    def is_plain(self) -> bool:
        """Whether it is a multiple of one outcome, and so no product at all."""
        return list(self.exponents) == [1] and self.coefficient != 0

    def on_its_domain(self, formulation: Formulation) -> Formulation:
        """A fractional power confines its factor."""
        roots = {Origin("outcome", i): i for i, a in enumerate(self.exponents) if a.denominator > 1}
        if not roots:
            return formulation
        others = [condition for condition in formulation.conditions if condition.origin not in roots]
        added = [Constraint(origin, formulation.objectives[i], 0, None) for origin, i in roots.items()]
        return replace(formulation, conditions=(*others, *added))

    def value(self, y: Dense) -> Power:
        return Power(self.coefficient, zip(y.rationals(), self.exponents))

    def gradient(self, y: Dense, bits: int | None = None) -> Integers:
        """Of the logarithm: the weights a / y, exactly or rounded to that many bits."""
        weights = [mpq(a) * y.over / value if a else 0 for a, value in zip(self.exponents, y.values)]
        return direction_of(weights if bits is None else (shortened(weight, bits) for weight in weights))

    def flipped(self, factors: Iterable[int]) -> Monomial:
        """The same function of outcomes of which these are negated."""
        is_odd = sum(self.exponents[i] for i in factors) % 2
        return replace(self, coefficient=-self.coefficient if is_odd else self.coefficient)

    def bound(self, box: Box) -> Leaf | None:
        if self.coefficient == 0 or (0, 0) in zip(box.lower, box.upper):
            return Leaf(ZeroNode(), Power(0))
        if self.coefficient >= 0 and all(self.exponents[i] % 2 == 0 for i in box.maybe_negative()):
            corner = [max(lower or 0, 0) for lower in box.lower]
            return Leaf(CornerNode(), Power(self.coefficient, zip(corner, self.exponents)))
        floor = self.least_by_size(box, range(len(self.exponents)))
        return None if floor is None else Leaf(MeanNode(None), floor)

    def least_by_size(self, box: Box, factors: Iterable[int]) -> Power | None:
        """Minus the greatest size of the coefficient times these factors, if their ranges are finite."""
        powers = []
        for i in factors:
            if (size := box.greatest_size(i)) is None:
                return None
            powers.append((size, self.exponents[i]))
        return Power(-magnitude(self.coefficient), powers)


def objective_of(program: Program) -> tuple[Monomial, int]:
    """What is to be minimised, and the sign by which the user's objective differs from it."""
    sense = 1 if program.terms[0].sense == "min" else -1
    return Monomial(
        sense * rational(program.coefficient), [rational(t.exponent) for t in program.terms]
    ), sense
