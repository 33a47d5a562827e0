"""A formulation as columns with ranges: its variables, outcomes and rows, then added forms."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from math import gcd
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, rational, round_down, round_up
from ..arithmetic.vectors import Entries, Sparse
from ..oracles.formulation import Form, Formulation
from ..proof.steps import AddedColumn, BranchTree, TreeStep
from ..search.box import Box

# Coefficients of variables; in a nonlinear model, also of other columns and of their products.
Terms: TypeAlias = list[tuple[Any, int]]


class OutcomeColumn(NamedTuple):
    """The outcome is (step * column + constant) / the formulation's denominator."""

    column: int
    step: int
    constant: int

    def numerator(self, z: Rational) -> Rational:
        return self.step * z + self.constant

    @property
    def zero(self) -> Rational:
        return rational(mpq(-self.constant, self.step))


class Columns:
    """A defined column is a form in the variables with coprime coefficients, so it is whole if they are."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self.width = formulation, len(formulation.bounds)
        self.integers = sorted(formulation.integers)
        self.first_row = self.width + formulation.size
        forms = [*formulation.objectives, *(row.form for row in formulation.rows)]
        size = self.width + len(forms)
        self.whole = [j in formulation.integers for j in range(size)]
        self.definitions: list[Terms] = [[] for _ in range(size)]
        self.lower: list[Bound] = [None] * size
        self.upper: list[Bound] = [None] * size
        for j, ends in enumerate(formulation.bounds):
            self._confine(j, *ends)
        box = Box.of(formulation)
        limits = [*zip(box.lower, box.upper), *((row.lower, row.upper) for row in formulation.rows)]
        steps = [self._define_given(*given) for given in zip(range(self.width, size), forms, limits)]
        self.outcomes = [
            OutcomeColumn(self.width + i, step, form.constant)
            for i, (step, form) in enumerate(zip(steps, formulation.objectives))
        ]
        self.first_added = len(self.whole)
        # The defined columns that relaxations have a row for, besides the outcomes.
        self.rows = [k for k in range(self.first_row, size) if self[k] != (None, None)]
        # Whole forms that are branched on before any variable.
        self.preferred: list[int] = []

    def __getitem__(self, k: int) -> Range:
        return self.lower[k], self.upper[k]

    @property
    def is_pure(self) -> bool:
        return len(self.integers) == self.width

    def copy(self) -> Columns:
        other = copy(self)
        other.whole, other.definitions = list(self.whole), list(self.definitions)
        other.lower, other.upper = list(self.lower), list(self.upper)
        other.rows, other.preferred = list(self.rows), list(self.preferred)
        return other

    def add(self, form: Entries) -> int:
        """A new column with no bound, exactly as it is given."""
        return self._define(self._new(), list(form.items()))

    def forget_from(self, k: int) -> None:
        """Take back the columns that were added last, which no step has used."""
        del self.whole[k:], self.definitions[k:], self.lower[k:], self.upper[k:]

    def tree(self, steps: Sequence[TreeStep]) -> BranchTree:
        return BranchTree([AddedColumn(dict(terms)) for terms in self.definitions[self.first_added :]], steps)

    def value(self, k: int, x: Sparse) -> Rational:
        entries, over = x
        terms = self.definitions[k] if k >= self.width else [(k, 1)]
        return rational(mpq(sum([a * entries[j] for j, a in terms if j in entries]), over))

    def outcomes_at(self, x: Sparse) -> list[Rational]:
        return [self.value(outcome.column, x) for outcome in self.outcomes]

    def rounded(self, k: int, lower: Bound, upper: Bound) -> Range:
        """Inwards, if the column is whole. An end that is an integer is an int either way."""
        whole = self.whole[k]
        return (
            None if lower is None else round_up(lower) if whole else rational(lower),
            None if upper is None else round_down(upper) if whole else rational(upper),
        )

    def _terms(self, form: Form) -> Terms:
        return list(form.terms.items())

    def _define_given(self, k: int, form: Form, ends: Range) -> int:
        """The column is the form's terms divided by the step that this returns."""
        terms = self._terms(form)
        step = gcd(*(a for _, a in terms)) or 1
        self._define(k, [(key, a // step) for key, a in terms] if step > 1 else terms)
        self._confine(
            k, *(None if end is None else mpq(end * form.over - form.constant, step) for end in ends)
        )
        return step

    def _new(self) -> int:
        self.whole.append(False)
        self.definitions.append([])
        self.lower.append(None)
        self.upper.append(None)
        return len(self.whole) - 1

    def _define(self, k: int, terms: Terms) -> int:
        self.definitions[k] = terms
        self.whole[k] = all(self.whole[j] for j, _ in terms)
        return k

    def _confine(self, k: int, lower: Bound, upper: Bound) -> None:
        self.lower[k], self.upper[k] = self.rounded(k, lower, upper)
