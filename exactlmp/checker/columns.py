"""The columns of a model, and their ranges in one node of a tree (SPEC section 13.1)."""

from __future__ import annotations

from collections import defaultdict
from copy import copy
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, gcd
from typing import Any, NamedTuple

from .facts import Region
from .model import Factors, Function, Range, has_root
from .reading import Rational, each, fields, has, index, indices, integer, integers, items, require, size_of

MAX_OBJECTIVE_DEGREE = 64

# A product of at most two columns in order, or one column by itself. The empty product is 1.
Key = int | tuple[int, ...]
Terms = list[tuple[Key, int]]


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


class Definition(NamedTuple):
    """weight * own is the sum of the terms. `own` is the column, or a quotient's product with its divisor."""

    own: Key
    weight: int
    terms: Terms


class Columns:
    """The variables, the objectives, the rows, their inner parts, and the added forms. Signs are not used."""

    def __init__(self, region: Region, added: Any) -> None:
        model, first = region.model, len(region.model.row_ranges)
        self.region, self.width = region, len(model.bounds)
        given = [*model.functions[first:], *model.functions[:first]]
        self.whole = [j in model.integers for j in range(self.width)] + [False] * len(given)
        self.lower: list[Rational | None] = [None] * len(self.whole)
        self.upper = list(self.lower)
        # Each entry holds a column and the range that it had.
        self.trail: list[tuple[int, Rational | None, Rational | None]] = []
        # Pairs of a column and a value that it does not have, in the order in which they came.
        self.avoided: dict[tuple[int, Rational], None] = {}
        self.definitions: dict[int, Definition] = {}
        # The columns that are powers, each with its base and exponent.
        self.powers: dict[int, tuple[int, Rational]] = {}
        self._known: dict[object, int] = {}
        steps = [self._define_given(k, f) for k, f in enumerate(given, self.width)]
        objectives = zip(range(self.width, self.width + len(model.signs)), steps, given)
        self.outcomes = [Outcome(k, step, f.constant, f.over) for k, step, f in objectives]
        self.first_row = self.width + len(self.outcomes)
        for j, bounds in enumerate(model.bounds):
            self.narrow(j, *bounds)
        for outcome, bounds, a in zip(self.outcomes, region.box, model.exponents):
            self.narrow(outcome.column, *(None if y is None else outcome.column_at(y) for y in bounds))
            if a < 0:
                self.avoid(outcome.column, outcome.column_at(0))
        for k, bounds in enumerate(model.row_ranges, self.first_row):
            self.narrow(k, *(None if end is None else Fraction(end, steps[k - self.width]) for end in bounds))
        # The model's own bounds, each with its column.
        ranges = enumerate(zip(self.lower, self.upper))
        self.limits = [(k, end) for k, ends in ranges for end in ends if end is not None]
        # The product of the factors, where one column holds it.
        self.value = self.outcomes[0] if model.exponents == [1] else None
        each("column", added, self._add)
        self.is_linear = model.is_classic and all(map(self.is_form, self.definitions))

    def is_form(self, k: int) -> bool:
        """Whether the column is defined as a sum of whole multiples of variables."""
        own, weight, terms = self.definitions.get(k, (k, 0, []))
        return (own, weight) == (k, 1) and all(type(j) is int and j < self.width for j, _ in terms)

    def avoid(self, k: int, value: Rational) -> None:
        self.avoided[k, value] = None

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

    def identity(self, columns: list[int], multipliers: list[int]) -> dict[Any, Rational]:
        """The coefficients of the sum of u * (weight * own - terms), which is 0 at every point."""
        sums: dict[Key, Rational] = defaultdict(int)
        for k, u in zip(columns, multipliers):
            require(k in self.definitions, "a multiplier belongs to no defined column")
            own, weight, terms = self.definitions[k]
            sums[own] += u * weight
            for key, a in terms:
                sums[key] -= u * a
        return sums

    def as_region(self) -> Region:
        """The points that obey the present ranges, whole or not. Added forms follow the model's rows."""
        require(self.is_linear, "the rules of version 1 are for linear columns")
        model = copy(self.region.model)
        ranges: list[Range] = list(zip(self.lower, self.upper))
        forms: list[Any] = [self.definitions[k].terms for k in range(self.first_row, len(ranges))]
        model.functions = [Function(terms, [], 0, 1) for terms in forms] + model.objectives
        model.bounds, model.row_ranges = ranges[: self.width], ranges[self.first_row :]
        box = [
            (outcome.objective_at(lower), outcome.objective_at(upper))
            for outcome, (lower, upper) in zip(self.outcomes, ranges[self.width :])
        ]
        return replace(self.region, model=model, box=box)

    def _define_given(self, k: int, f: Function) -> int:
        """Its column is the numerator less the constant, divided by the step that this returns."""
        terms = self._terms(f)
        step = gcd(*(a for _, a in terms)) or 1
        self._define(k, Definition(k, 1, [(key, a // step) for key, a in terms] if step > 1 else terms))
        return step

    def _define(self, k: int, definition: Definition) -> int:
        self.definitions[k] = own, weight, terms = definition
        parts = (j for key, a in terms if a for j in columns_of(key))
        self.whole[k] = own == k and weight == 1 and all(map(self.whole.__getitem__, parts))
        return k

    def _new(self) -> int:
        self.whole.append(False)
        self.lower.append(None)
        self.upper.append(None)
        return len(self.whole) - 1

    def _add(self, data: Any) -> None:
        model, size = self.region.model, len(self.whole)
        if type(data) is str and data == "objective":
            factors = list(zip(model.objectives, model.exponents))
            is_small = sum(map(size_of, model.exponents)) <= MAX_OBJECTIVE_DEGREE
            require(is_small and not has_root(factors), "the objective has a root, or too high a degree")
            self.value = Outcome(self._product(factors), 1, 0, 1)
            return
        keys = ("products",) if has(data, "products") else ()
        at, values, *more = fields(data, "at", "values", *keys)
        terms: Terms = list(zip(indices(at, size), integers(values, len(at))))
        for i, j, a in (items(triple, 3) for triple in items(more[0] if more else [])):
            terms.append((pair(index(i, size), index(j, size)), integer(a)))
        self._define(self._new(), Definition(size, 1, terms))

    def _terms(self, f: Function) -> Terms:
        inner = [(self._product(factors), a) for a, factors in f.nonlinear]
        return [*f.terms, *((pair(i, j), a) for i, j, a in f.products), *inner]

    def _inner(self, weight: int, terms: Terms, divisor: int | None = None) -> int:
        """A column that is the sum over the weight, or over the divisor. Equal ones are made once."""
        step = gcd(weight, *(a for _, a in terms))
        weight, terms = weight // step, [(key, a // step) for key, a in terms if a]
        match weight, divisor, terms:
            case 1, None, [(int(column), 1)]:
                return column
        if (name := (weight, divisor, *terms)) not in self._known:
            k = self._known[name] = self._new()
            self._define(k, Definition(k if divisor is None else pair(k, divisor), weight, terms))
        return self._known[name]

    def _product(self, factors: Factors) -> int:
        """The factors with a negative whole exponent make a divisor, and the others what is divided."""
        sides: dict[bool, int] = {}
        for f, a in factors:
            base = self._inner(f.over, [*self._terms(f), ((), f.constant)])
            divides = a < 0 and a.denominator == 1
            if a < 0:
                self.avoid(base, 0)
            k = self._power(base, -a if divides else a)
            sides[divides] = self._inner(1, [(pair(sides[divides], k), 1)]) if divides in sides else k
        if True in sides:
            self.avoid(sides[True], 0)
        k = self._inner(1, [(sides.get(False, ()), 1)], sides.get(True))
        if len(factors) == 1 and a != 1:
            self.powers[k] = base, a
        return k

    def _power(self, base: int, a: Rational) -> int:
        if a.denominator > 1:
            if (base, a) not in self._known:
                k = self._known[base, a] = self._new()
                self.powers[k] = base, a
                self.narrow(base, 0, None)
                self.narrow(k, 0, None)
            return self._known[base, a]
        if a == 1:
            return base
        part = self._power(base, a - 1 if a % 2 else a // 2)
        return self._inner(1, [(pair(part, base if a % 2 else part), 1)])


def columns_of(key: Key) -> tuple[int, ...]:
    return key if isinstance(key, tuple) else (key,)


def pair(i: int, j: int) -> tuple[int, int]:
    return (i, j) if i <= j else (j, i)
