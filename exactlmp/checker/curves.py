"""Nonlinear functions far along a curve, or at a point, which is a curve that stays (SPEC section 15)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from .model import Factors, Function, Model, Range, has_root
from .powers import at_least, length_of, product
from .reading import Rational, require

MAX_GERM_TERMS = 100_000
MAX_GERM_BITS = 1 << 22

# Coefficients that are not zero, by the power of s.
Polynomial = dict[int, Rational]


class Germ(NamedTuple):
    """top / bottom as a function of s, which grows without limit."""

    top: Polynomial
    bottom: Polynomial

    @property
    def leading(self) -> tuple[Rational, int]:
        """c and k such that this comes ever nearer to c * s ** k, in ratio."""
        high, low = max(self.top, default=0), max(self.bottom)
        return Fraction(self.top.get(high, 0), self.bottom[low]), high - low

    def plus(self, other: Germ) -> Germ:
        parts = [(1, _times(self.top, other.bottom)), (1, _times(other.top, self.bottom))]
        return Germ(weighted_sum(parts), _times(self.bottom, other.bottom))

    def times(self, other: Germ) -> Germ:
        return Germ(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def power(self, a: int) -> Germ:
        if a < 0:
            return Germ(self.bottom, self.top).power(-a)
        return self if a == 1 else (half := self.power(a // 2)).times(half.times(self) if a % 2 else half)


def constant(value: Rational) -> Germ:
    return Germ({0: value} if value else {}, {0: 1})


def weighted_sum(parts: Iterable[tuple[Rational, Polynomial]]) -> Polynomial:
    total: Polynomial = {}
    for weight, polynomial in parts:
        for k, c in polynomial.items():
            total[k] = total.get(k, 0) + weight * c
    return {k: c for k, c in total.items() if c}


def _times(p: Polynomial, q: Polynomial) -> Polynomial:
    bits = len(q) * sum(map(length_of, p.values())) + len(p) * sum(map(length_of, q.values()))
    require(bits <= MAX_GERM_BITS and len(p) * len(q) <= MAX_GERM_TERMS, "a value is past the limit on size")
    return weighted_sum((c, {i + k: d for k, d in q.items()}) for i, c in p.items())


class Curve:
    """Each variable is a sum of powers of s."""

    def __init__(self, x: Mapping[int, Polynomial]) -> None:
        self.x = {j: weighted_sum([(1, entry)]) for j, entry in x.items()}

    def outcome(self, model: Model) -> list[tuple[Rational, int]]:
        """Verify the bounds and the rows for all large s, and give each objective's leading term."""
        for j, bounds in enumerate(model.bounds):
            inside = _is_inside(Germ(self.x.get(j, {}), {0: 1}), bounds, [])
            require(inside, "a variable leaves its bounds")
        for k, (row, bounds) in enumerate(zip(model.functions, model.row_ranges)):
            roots = [(c, self._bases(factors)) for c, factors in row.nonlinear if has_root(factors)]
            require(_is_inside(self._numerator(row), bounds, roots), f"row {k} is broken")
        return [base.leading for base, _ in self._bases(list(zip(model.objectives, model.exponents)))]

    def _bases(self, factors: Factors) -> list[tuple[Germ, Rational]]:
        bases = []
        for f, a in factors:
            base = self._numerator(f).plus(constant(f.constant)).times(constant(Fraction(1, f.over)))
            require(a > 0 or base.top, "a factor with a negative exponent is zero")
            require(a.denominator == 1 or base.leading[0] >= 0, "the base of a root is negative")
            bases.append((base, a))
        return bases

    def _numerator(self, f: Function) -> Germ:
        """Without the constant, and without a term that has a root."""
        x = self.x
        parts = [(a, x[j]) for j, a in f.terms if j in x]
        parts += [(a, _times(x[i], x[j])) for i, j, a in f.products if i in x and j in x]
        total = Germ(weighted_sum(parts), {0: 1})
        for coefficient, factors in f.nonlinear:
            if not has_root(factors):
                term = constant(coefficient)
                for base, a in self._bases(factors):
                    term = term.times(base.power(int(a)))
                total = total.plus(term)
        return total


def _is_inside(rest: Germ, bounds: Range, roots: list[tuple[int, list[tuple[Germ, Rational]]]]) -> bool:
    """Whether the rest, plus the one term with roots if there is one, ends up within the bounds."""
    coefficient, bases = roots[0] if roots else (0, [])
    moving = any({*part.top, *part.bottom} != {0} for part in (rest, *(base for base, _ in bases)))
    require(not (roots and moving), "a row with a root changes along the curve")
    powers = [(base.leading[0], a) for base, a in bases]
    return all(
        end is None
        or at_least(
            product(sign * coefficient, powers), product(-sign * rest.plus(constant(-end)).leading[0], [])
        )
        for sign, end in zip((1, -1), bounds)
    )
