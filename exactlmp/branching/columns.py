"""A linear formulation as columns with ranges: its variables, outcomes and rows, then added forms."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from math import gcd
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, rational, round_down, round_up
from ..arithmetic.vectors import Entries, Sparse
from ..oracles.formulation import Formulation
from ..proof.steps import AddedColumn, BranchTree, TreeStep
from ..search.box import Box

Terms: TypeAlias = list[tuple[int, int]]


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
        self.whole = [j in formulation.integers for j in range(self.width)]
        self.definitions: list[Terms] = [[] for _ in formulation.bounds]
        self.lower: list[Bound] = []
        self.upper: list[Bound] = []
        for j, ends in enumerate(formulation.bounds):
            self._append_range(j, *ends)
        self.outcomes = [self._add_outcome(i) for i in range(formulation.size)]
        self.first_row = len(self.whole)
        for row in formulation.rows:
            terms, lower, upper = row.lp_row()
            step = _step(terms)
            self._define(terms, step, *(None if end is None else mpq(end, step) for end in (lower, upper)))
        self.first_added = len(self.whole)
        # The defined columns that relaxations have a row for, besides the outcomes.
        self.rows = [k for k in range(self.first_row, len(self.whole)) if self[k] != (None, None)]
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
        return self._define(form, 1, None, None)

    def forget_from(self, k: int) -> None:
        """Take back the columns that were added last, which no step has used."""
        del self.whole[k:], self.definitions[k:], self.lower[k:], self.upper[k:]

    def tree(self, steps: Sequence[TreeStep]) -> BranchTree:
        return BranchTree([AddedColumn(dict(terms)) for terms in self.definitions[self.first_added :]], steps)

    def value(self, k: int, x: Sparse) -> Rational:
        entries, over = x
        terms = self.definitions[k] if k >= self.width else [(k, 1)]
        return rational(mpq(sum([a * entries[j] for j, a in terms if j in entries]), over))

    def rounded(self, k: int, lower: Bound, upper: Bound) -> Range:
        """Inwards, if the column is whole. An end that is an integer is an int either way."""
        whole = self.whole[k]
        return (
            None if lower is None else round_up(lower) if whole else rational(lower),
            None if upper is None else round_down(upper) if whole else rational(upper),
        )

    def _add_outcome(self, i: int) -> OutcomeColumn:
        form = self.formulation.objectives[i]
        step = _step(form.terms)
        ends = (form.numerator_bound(end) for end in Box.of(self.formulation)[i])
        column = self._define(form.terms, step, *(None if end is None else mpq(end, step) for end in ends))
        return OutcomeColumn(column, step, form.constant)

    def _define(self, terms: Entries, step: int, *ends: Bound) -> int:
        k = len(self.whole)
        self.definitions.append([(j, a // step) for j, a in terms.items()])
        self.whole.append(all(self.whole[j] for j in terms))
        self._append_range(k, *ends)
        return k

    def _append_range(self, k: int, *ends: Bound) -> None:
        lower, upper = self.rounded(k, *ends)
        self.lower.append(lower)
        self.upper.append(upper)


def _step(terms: Entries) -> int:
    return gcd(*terms.values()) or 1
