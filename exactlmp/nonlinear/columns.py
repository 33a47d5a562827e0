"""Columns that are products, quotients and roots of others, numbered as the certificate numbers them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import gcd, prod
from typing import TypeAlias

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, magnitude, rational
from ..arithmetic.vectors import Sparse, Vector
from ..branching.columns import Columns, OutcomeColumn, Terms
from ..oracles.formulation import Factors, Form, Formulation
from ..product.monomial import Monomial
from ..proof.steps import AddedColumn, BranchTree, TreeStep
from .evaluation import dense

# A column, the product of two in order, or the empty product.
Key: TypeAlias = int | tuple[int, ...]

# A product of more factors is bounded in logarithms, which is tighter and keeps the numbers small.
_MOST_MULTIPLIED = 3
_ROOT_DIGITS = 40


class NonlinearColumns(Columns):
    """Inner columns stand for the parts of nonlinear terms. They follow the rows, and use none of those."""

    def __init__(self, formulation: Formulation, objective: Monomial, *, has_cutoff: bool = True) -> None:
        """With no cutoff, the objective is the first outcome, and the others are rows within their ranges."""
        # The weight of a column in its own definition, if that is not 1; and what a quotient divides by.
        self.weights: dict[int, int] = {}
        self.divisors: dict[int, int] = {}
        self.roots: dict[int, tuple[int, Rational]] = {}
        # With a base and an exponent: the roots, and terms that are one whole power, other than a square.
        self.powers: dict[int, tuple[int, Rational]] = {}
        # Pairs of a column and a value that it cannot have.
        self.poles: set[tuple[int, Rational]] = set()
        self._operands: dict[int, list[int]] = {}
        self._known: dict[object, int] = {}
        super().__init__(formulation)
        self.objective, self.first_inner = objective, self.first_row + len(formulation.rows)
        exponents, over = objective.exponents, formulation.over
        self.poles |= {(o.column, o.zero) for o, a in zip(self.outcomes, exponents) if a < 0}
        self.has_cutoff = has_cutoff
        self.rows += [] if has_cutoff else [outcome.column for outcome in self.outcomes[1:]]
        self.limits = [
            (k, end) for k in (*range(self.width), *self.rows) for end in {*self[k]} if end is not None
        ]
        self.limits.sort()
        # `rows` may get added ones too.
        self.own_rows = list(self.rows)
        # The objective is slope * the value's column + offset, unless it is bounded in logarithms.
        self.value_column: int | None = None
        self.slope, self.offset = mpq(objective.coefficient), mpq(0)
        is_short = (
            all(a.denominator == 1 for a in exponents) and sum(map(magnitude, exponents)) <= _MOST_MULTIPLIED
        )
        if objective.is_plain:
            self.value_column, step, constant = self.outcomes[0]
            self.slope, self.offset = self.slope * step / over, self.slope * constant / over
        elif is_short and objective.coefficient:
            self.value_column = self._product(tuple(zip(formulation.objectives, exponents)))
        self.first_added = len(self.whole)
        # For a column whose quadratic has been rewritten, the column of the difference.
        self.rewritten: dict[int, int] = {}

    @property
    def sign(self) -> int:
        """1 if the objective rises with the value's column, and -1 if it falls."""
        return 1 if self.slope > 0 else -1

    @property
    def factors(self) -> list[OutcomeColumn]:
        """Those whose logarithms make the objective."""
        return self.outcomes if self.value_column is None else []

    @cached_property
    def has_affine_rows(self) -> bool:
        others = () if self.has_cutoff else self.formulation.objectives[1:]
        return all(form.is_affine for form in (*(row.form for row in self.formulation.rows), *others))

    @cached_property
    def is_quadratic_program(self) -> bool:
        """Whether it is one, but for any integer variables."""
        return (
            self.objective.is_plain and self.has_affine_rows and not self.formulation.objectives[0].nonlinear
        )

    def is_affine(self, k: int) -> bool:
        """In the variables."""
        is_simple = k not in self.divisors and k not in self.roots
        return is_simple and all(
            key == () or (type(key) is int and key < self.width) for key, _ in self.definitions[k]
        )

    def equation(self, k: int) -> Terms:
        """Terms whose sum is 0. A root has none."""
        if k in self.roots:
            return []
        own = pair(k, self.divisors[k]) if k in self.divisors else k
        return [(own, self.weights.get(k, 1)), *((key, -a) for key, a in self.definitions[k])]

    def operands(self, k: int) -> list[int]:
        if k not in self._operands:
            others = [self.divisors[k]] if k in self.divisors else self.roots.get(k, ())[:1]
            parts = (j for key, _ in self.definitions[k] for j in parts_of(key))
            self._operands[k] = list(dict.fromkeys([*parts, *others]))
        return self._operands[k]

    def needed_for(self, wanted: Iterable[int], *, as_rewritten: bool = False) -> list[int]:
        """The defined columns that these depend on, in an order in which they can be computed."""
        found, waiting = set(), list(wanted)
        while waiting:
            if (k := waiting.pop()) >= self.width and k not in found:
                found.add(k)
                waiting += [self.rewritten[k]] if as_rewritten and k in self.rewritten else self.operands(k)
        return sorted(found, key=lambda k: (not self.first_inner <= k < self.first_added, k))

    @property
    def of_objective(self) -> list[int]:
        return (
            [outcome.column for outcome in self.outcomes]
            if self.value_column is None
            else [self.value_column]
        )

    def values_at(self, x: Sequence[Rational]) -> list[Rational]:
        """Of every column, at a feasible point. An irrational root is rounded."""
        values, (entries, over) = [*x, *[0] * (len(self.whole) - self.width)], Vector.of(x)
        for k in self.needed_for(range(len(values))):
            if k in self.roots:
                values[k] = rounded_root(values[self.roots[k][0]], self.roots[k][1])
                continue
            # Terms in the variables alone are summed in integers, over one denominator.
            total, linear, curved = mpq(0), 0, 0
            for key, a in self.definitions[k]:
                if type(key) is int and key < self.width:
                    linear += a * entries[key]
                elif type(key) is tuple and key and key[1] < self.width:
                    curved += a * entries[key[0]] * entries[key[1]]
                else:
                    total += prod((values[j] for j in parts_of(key)), start=mpq(a))
            total += mpq(linear * over + curved, over * over)
            values[k] = (
                total / self.weights.get(k, 1) / (values[self.divisors[k]] if k in self.divisors else 1)
            )
        return values

    def outcomes_at(self, x: Sparse) -> list[Rational]:
        return list(map(rational, self.values_at(dense(x, self.width))[self.width : self.first_row]))

    def add_terms(self, terms: Terms) -> int:
        return self._define(self._new(), terms)

    def tree(self, steps: Sequence[TreeStep]) -> BranchTree:
        added = [
            AddedColumn(
                {key: a for key, a in terms if type(key) is int},
                [(key[0], key[1], a) for key, a in terms if type(key) is tuple],
            )
            for terms in self.definitions[self.first_added :]
        ]
        return BranchTree(added, steps, self.value_column is not None and not self.objective.is_plain)

    def _terms(self, form: Form) -> Terms:
        inner = [(self._product(factors), a) for a, factors in form.nonlinear]
        return [*form.terms.items(), *((pair(i, j), a) for i, j, a in form.products), *inner]

    def _define(self, k: int, terms: Terms) -> int:
        self.definitions[k] = terms
        is_plain = k not in self.weights and k not in self.divisors
        self.whole[k] = is_plain and all(self.whole[j] for key, a in terms if a for j in parts_of(key))
        return k

    def _inner(self, weight: int, terms: Terms, divisor: int | None = None) -> int:
        step = gcd(weight, *(a for _, a in terms))
        weight, terms = weight // step, [(key, a // step) for key, a in terms if a]
        if (
            divisor is None
            and weight == 1
            and len(terms) == 1
            and terms[0][1] == 1
            and type(terms[0][0]) is int
        ):
            return terms[0][0]
        if (name := (weight, divisor, *terms)) not in self._known:
            k = self._known[name] = self._new()
            if weight > 1:
                self.weights[k] = weight
            if divisor is not None:
                self.divisors[k] = divisor
            self._define(k, terms)
        return self._known[name]

    def _product(self, factors: Factors) -> int:
        top = bottom = None
        for form, a in factors:
            base = self._inner(form.over, [*self._terms(form), ((), form.constant)])
            if a < 0:
                self.poles.add((base, 0))
            if a < 0 and a.denominator == 1:
                bottom = self._times(bottom, self._power(base, -a))
            else:
                top = self._times(top, self._power(base, a))
        if bottom is not None:
            self.poles.add((bottom, 0))
        k = self._inner(1, [(() if top is None else top, 1)], bottom)
        if len(factors) == 1 and a not in (1, 2):
            self.powers[k] = base, a
        return k

    def _times(self, a: int | None, b: int) -> int:
        return b if a is None else self._inner(1, [(pair(a, b), 1)])

    def _power(self, base: int, a: Rational) -> int:
        if a.denominator > 1:
            if (base, a) not in self._known:
                k = self._known[base, a] = self._new()
                self.roots[k] = self.powers[k] = base, a
                self.lower[k], self.lower[base] = 0, max(self.lower[base] or 0, 0)
            return self._known[base, a]
        if a == 1:
            return base
        part = self._power(base, a - 1 if a % 2 else a // 2)
        return self._times(part, base if a % 2 else part)


def pair(a: int, b: int) -> tuple[int, int]:
    return (a, b) if a <= b else (b, a)


def parts_of(key: Key) -> tuple[int, ...]:
    return key if isinstance(key, tuple) else (key,)


def rounded_root(base: Rational, exponent: Rational) -> Rational:
    power = Power(1, [(base, exponent)])
    return power.enclose(_ROOT_DIGITS)[0] if (exact := power.exact()) is None else exact
