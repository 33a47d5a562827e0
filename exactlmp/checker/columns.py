"""The columns of a linear model, and their ranges in one node of a tree (SPEC section 13.1)."""

from __future__ import annotations

from collections import defaultdict
from copy import copy
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, gcd
from typing import Any, NamedTuple

from .facts import Region
from .model import Function, Range
from .reading import Rational, each, fields, indices, integers, require

Terms = list[tuple[int, int]]


class Outcome(NamedTuple):
    """An objective is (step * its column + constant) / over."""

    column: int
    step: int
    constant: int
    over: int

    def column_at(self, y: Rational) -> Rational:
        return Fraction(y * self.over - self.constant, self.step)

    def objective_at(self, z: Rational | None) -> Rational | None:
        return None if z is None else Fraction(self.step * z + self.constant, self.over)


def outcomes_of(region: Region) -> list[Outcome]:
    model = region.model
    objectives = enumerate(model.functions[len(model.row_ranges) :], len(model.bounds))
    return [Outcome(k, _step(f.terms), f.constant, f.over) for k, f in objectives]


def is_whole(region: Region, terms: Terms) -> bool:
    return all(j in region.model.integers for j, a in terms if a)


class Columns:
    """The variables, then the objectives, the rows and the added forms. The region's signs are not used."""

    def __init__(self, region: Region, added: Any) -> None:
        model, first = region.model, len(region.model.row_ranges)
        require(not model.quadratics, "columns are for linear models")
        self.region, self.width, self.outcomes = region, len(model.bounds), outcomes_of(region)
        given = [f.terms for f in (*model.functions[first:], *model.functions[:first])]
        self.definitions = list(map(_primitive, given))
        self.definitions += each("column", added, self._form)
        self.whole = [j in model.integers for j in range(self.width)]
        self.whole += [is_whole(region, terms) for terms in self.definitions]
        self.lower: list[Rational | None] = [None] * len(self.whole)
        self.upper = list(self.lower)
        # Each entry holds a column and the range that it had.
        self.trail: list[tuple[int, Rational | None, Rational | None]] = []
        for j, bounds in enumerate(model.bounds):
            self.narrow(j, *bounds)
        for outcome, bounds in zip(self.outcomes, region.box):
            self.narrow(outcome.column, *(None if y is None else outcome.column_at(y) for y in bounds))
        first_row = self.width + len(self.outcomes)
        for k, (row, bounds) in enumerate(zip(model.functions, model.row_ranges), first_row):
            self.narrow(k, *(None if end is None else Fraction(end, _step(row.terms)) for end in bounds))
        rows = [Function(terms, [], 0, 1) for terms in self.definitions[len(self.outcomes) :]]
        self._functions = rows + model.functions[first:]

    def _form(self, data: Any) -> Terms:
        at, values = fields(data, "at", "values")
        return list(zip(indices(at, self.width), integers(values, len(at))))

    def narrow(self, k: int, lower: Rational | None, upper: Rational | None) -> None:
        """Intersect a column's range with this one, whose ends are rounded inwards if the column is whole."""
        old_lower, old_upper = self.lower[k], self.upper[k]
        self.trail.append((k, old_lower, old_upper))
        if lower is not None and (old_lower is None or lower > old_lower):
            self.lower[k] = ceil(lower) if self.whole[k] or lower.denominator == 1 else lower
        if upper is not None and (old_upper is None or upper < old_upper):
            self.upper[k] = floor(upper) if self.whole[k] or upper.denominator == 1 else upper

    def undo(self, length: int) -> None:
        while len(self.trail) > length:
            k, lower, upper = self.trail.pop()
            self.lower[k], self.upper[k] = lower, upper

    def identity(self, columns: list[int], multipliers: list[int]) -> dict[int, int]:
        """The coefficients of the sum of u * (column - its definition), which is 0 at every point."""
        sums: dict[int, int] = defaultdict(int)
        for k, u in zip(columns, multipliers):
            require(self.width <= k < len(self.whole), "a multiplier belongs to no defined column")
            sums[k] += u
            for j, a in self.definitions[k - self.width]:
                sums[j] -= u * a
        return sums

    def as_region(self) -> Region:
        """The points that obey the present ranges, whole or not. Added forms follow the model's rows."""
        model, size = copy(self.region.model), self.width + len(self.outcomes)
        ranges: list[Range] = list(zip(self.lower, self.upper))
        model.bounds, model.row_ranges, model.functions = ranges[: self.width], ranges[size:], self._functions
        box = [
            (outcome.objective_at(lower), outcome.objective_at(upper))
            for outcome, (lower, upper) in zip(self.outcomes, ranges[self.width :])
        ]
        return replace(self.region, model=model, box=box)


def _primitive(terms: Terms) -> Terms:
    step = _step(terms)
    return [(j, a // step) for j, a in terms]


def _step(terms: Terms) -> int:
    return gcd(*(a for _, a in terms)) or 1
