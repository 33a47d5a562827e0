"""The rules that prove a lower bound on a product over a region (SPEC section 6)."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from .facts import Region, fractions
from .fan import apex_test, check_fan
from .powers import Powers, Real, at_least, product
from .reading import (
    Rational,
    Rejected,
    choice,
    dense,
    each,
    fields,
    has,
    index,
    indices,
    items,
    positive,
    rational,
    require,
    size_of,
    within,
)
from .tree import Tree

MAX_DEPTH = 200


class Goal:
    """To show: coefficient * the product of y_i ** a_i is at least `floor` on the region."""

    def __init__(self, region: Region, coefficient: Rational, floor: Real, depth: int = 0) -> None:
        require(depth <= MAX_DEPTH, "the proof is past the limit on nesting")
        require(region.model.is_classic, "a nonlinear model needs a tree of branches")
        self.region, self.coefficient, self.floor, self.depth = region, coefficient, floor, depth
        self.exponents = region.model.exponents
        self.size = len(self.exponents)

    def prove(self, node: Any) -> None:
        rules: dict[str, Any] = {
            "split": (self._split, "factor", "at", "below", "above"),
            "narrow": (self._narrow, "cuts", "then"),
            "flip": (self._flip, "factors", "then"),
            "empty": (self.region.empty, "cut"),
            "zero": (self._zero,),
            "corner": (self._corner,),
            "linear": (self._linear, "cut"),
            "mean": (self._mean, "cut"),
            "fan": (self._fan, "cuts", "apexes", "cells"),
            "tree": (self._tree, "tree"),
        }
        if self.region.model.version > 1 and has(node, "shares"):
            rules = {"secants": (self._secants, "bases", "cuts", "shares")}
        name = choice(node, "rule", tuple(rules))
        rule = rules[name]
        within(name, rule[0], *fields(node, "rule", *rule[1:])[1:])

    def _on(self, region: Region, sign: int = 1) -> Goal:
        return Goal(region, sign * self.coefficient, self.floor, self.depth + 1)

    def _split(self, factor: Any, at: Any, below: Any, above: Any) -> None:
        i, value = index(factor, self.size), rational(at)
        within("below", self._on(self.region.restricted(i, None, value)).prove, below)
        within("above", self._on(self.region.restricted(i, value, None)).prove, above)

    def _narrow(self, cuts: Any, then: Any) -> None:
        region = self.region
        for used, rhs in each("cut", cuts, self._entries):
            require(len(used) == 1, "a cut bounds more or less than one factor")
            i, entry = used[0]
            end = Fraction(rhs, entry)
            region = region.restricted(i, end, None) if entry > 0 else region.restricted(i, None, end)
        self._on(region).prove(then)

    def _entries(self, data: Any) -> tuple[list[tuple[int, int]], int]:
        """The nonzeros of a verified cut's normal, and its right side. It may name its one factor."""
        factor = None
        if self.region.model.version > 1 and has(data, "factor"):
            data = dict(data)
            factor = index(data.pop("factor"), self.size)
        normal, rhs = self.region.cut(data, factor)
        return [(i, entry) for i, entry in enumerate(normal, factor or 0) if entry], rhs

    def _flip(self, factors: Any, then: Any) -> None:
        region, sign = self.region, 1
        for i in indices(factors, self.size):
            require(self.exponents[i].denominator == 1, "a factor with a fractional exponent cannot flip")
            region, sign = region.flipped(i), -sign if self.exponents[i] % 2 else sign
        self._on(region, sign).prove(then)

    def _zero(self) -> None:
        require(self.coefficient == 0 or (0, 0) in self.region.box, "no factor is known to be zero")
        self._reaches(0, [])

    def _corner(self) -> None:
        require(self.coefficient >= 0, "the coefficient is negative")
        powers: list[tuple[Rational, Rational]] = []
        for (lower, _), exponent in zip(self.region.box, self.exponents):
            if lower is None or lower < 0:
                require(exponent % 2 == 0, "a factor can be negative")
                lower = 0
            powers.append((lower, exponent))
        self._reaches(self.coefficient, powers)

    def _linear(self, data: Any) -> None:
        require(self.exponents == [1], "the objective is not one plain factor")
        cut = self.region.cut(data)
        require(cut.normal[0] * self.coefficient > 0, "the cut bounds the wrong side")
        self._reaches(self.coefficient * Fraction(cut.rhs, cut.normal[0]), [])

    def _mean(self, data: Any) -> None:
        """Bound the product's size from above: by the means where the cut has weight, else by the box."""
        normal, rhs = ([0] * self.size, 0) if data is None else self.region.cut(data)
        require(max(normal) <= 0, "the cut is not of the form w . y <= g with w >= 0")
        total = sum(exponent for entry, exponent in zip(normal, self.exponents) if entry)
        powers: list[tuple[Rational, Rational]] = []
        for entry, exponent, (lower, upper) in zip(normal, self.exponents, self.region.box):
            if entry:
                require(lower is not None and lower >= 0, "a factor under the cut can be negative")
                powers.append((abs(Fraction(rhs * exponent, entry * total)), exponent))
            else:
                require(None not in (lower, upper), "a factor outside the cut is not bounded")
                powers.append((max(size_of(lower or 0), size_of(upper or 0)), exponent))
        self._reaches(-size_of(self.coefficient), powers)

    def _secants(self, bases: Any, cuts: Any, shares: Any) -> None:
        """Cuts times logarithms give w . y >= g. Each a ln y - w y is concave, and so least at an end."""
        numbers, valid = each("base", bases, positive), each("cut", cuts, self.region.cut)
        logarithms = [fractions(dense(share, len(numbers))) for share in items(shares, len(valid))]
        is_signed = all(at_least(product(1, list(zip(numbers, u))), product(1, [])) for u in logarithms)
        require(
            is_signed and self.coefficient > 0, "a cut's multiplier or the coefficient has the wrong sign"
        )

        def exponential(entries: list[Rational]) -> Powers:
            return [
                (q, sum(u[b] * entry for u, entry in zip(logarithms, entries))) for b, q in enumerate(numbers)
            ]

        corner, slacks = [], list[Rational](cut.rhs for cut in valid)
        for i, ((lower, upper), a) in enumerate(zip(self.region.box, self.exponents)):
            if lower is None or upper is None or min(lower, upper) <= 0:
                raise Rejected("a factor's range is not positive and finite")
            line = product(1, exponential([cut.normal[i] * (upper - lower) for cut in valid]))
            end = lower if at_least(product(1, [(Fraction(upper, lower), a)]), line) else upper
            corner.append((end, a))
            slacks = [slack - cut.normal[i] * end for slack, cut in zip(slacks, valid)]
        self._reaches(self.coefficient, [*corner, *exponential(slacks)])

    def _fan(self, cuts: Any, apexes: Any, cells: Any) -> None:
        test = apex_test(self.exponents, self._positive_floor())
        points = each("apex", apexes, lambda apex: test(dense(apex, self.size)))
        check_fan(each("cut", cuts, self.region.cut), points, cells, self.size)

    def _tree(self, tree: Any) -> None:
        Tree(self.region, self._positive_floor(), tree).walk()

    def _positive_floor(self) -> Real:
        """What the product of the powers alone must reach. A fan or a tree itself shows that y > 0."""
        require(self.coefficient > 0, "the coefficient is not positive")
        return Real(self.floor.sign, [*self.floor.powers, (self.coefficient, -1)])

    def _reaches(self, coefficient: Rational, powers: Powers) -> None:
        require(at_least(product(coefficient, powers), self.floor), "this gives less than the claimed bound")
