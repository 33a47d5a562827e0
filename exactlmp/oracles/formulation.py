"""A program in integers, with the sign changes and conditions of one branch of a search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, as_bound, mirrored, rational
from ..arithmetic.vectors import Entries, Integers, Sparse, Vector, direction_of, dot, inner, primitive, unit
from ..lp.system import Cost, LpRow
from ..model import Function
from ..program import Program
from .facts import THRESHOLD, Origin, Point, Ray

Factors: TypeAlias = tuple[tuple["Form", Rational], ...]


class Form(NamedTuple):
    """The function (constant + terms + products + nonlinear) / over."""

    terms: Entries
    constant: int
    over: int
    products: tuple[tuple[int, int, int], ...] = ()
    # Coefficients of products of powers. Oracles never see a form that has any.
    nonlinear: tuple[tuple[int, Factors], ...] = ()

    @classmethod
    def of(cls, function: Function, bounds: Iterable[Fraction | None] = ()) -> Form:
        """The denominator covers the bounds too, so that the row in an LP is all integers."""
        linear, quadratic = function.linear, function.quadratic
        columns, coefficients = zip(*linear) if linear else ((), ())
        curved = [c for _, _, c in quadratic] + [term.coefficient for term in function.nonlinear]
        numbers = [*coefficients, *curved, function.constant]
        values, over = Vector.of_fractions(numbers + [bound for bound in bounds if bound is not None])
        terms, constant = dict(zip(columns, values)), values[len(numbers) - 1]
        if not curved:
            return cls(terms, constant, over)
        products = tuple((i, j, a) for (i, j, _), a in zip(quadratic, values[len(linear) :]))
        nonlinear = tuple(
            (a, tuple((cls.of(factor.function), rational(factor.exponent)) for factor in term.factors))
            for term, a in zip(function.nonlinear, values[len(linear) + len(quadratic) :])
        )
        return cls(terms, constant, over, products, nonlinear)

    def scaled(self, factor: int, over: int) -> Form:
        """The numerator times the factor, over a new denominator."""
        if factor == 1:
            return self._replace(over=over)
        terms = {j: factor * a for j, a in self.terms.items()}
        products = tuple((i, j, factor * a) for i, j, a in self.products)
        nonlinear = tuple((factor * a, factors) for a, factors in self.nonlinear)
        return Form(terms, factor * self.constant, over, products, nonlinear)

    @property
    def is_affine(self) -> bool:
        return not (self.products or self.nonlinear)

    @property
    def curvature(self) -> int:
        """1 for a convex form, -1 for a concave one, 0 for an affine one. Its proof is made elsewhere."""
        return next((1 if a > 0 else -1 for i, j, a in self.products if i == j), 0)

    def linear_part(self, x: Entries) -> int:
        return inner(self.terms, x)

    def quadratic_part(self, x: Entries) -> int:
        """By rows, so that two long entries are multiplied only once for each variable."""
        rows: Entries = {}
        for i, j, a in self.products:
            if i in x and j in x:
                rows[i] = rows.get(i, 0) + a * x[j]
        return inner(rows, x)

    def numerator_bound(self, bound: Bound) -> Bound:
        """A bound on the function as a bound on its terms and products."""
        return None if bound is None else rational(bound * self.over - self.constant)


class Constraint(NamedTuple):
    """lower <= form <= upper."""

    origin: Origin
    form: Form
    lower: Bound
    upper: Bound

    def lp_row(self) -> LpRow:
        """Of an affine constraint: the same on the integer terms of its form."""
        return self.form.terms, self.form.numerator_bound(self.lower), self.form.numerator_bound(self.upper)


@dataclass(frozen=True)
class Formulation:
    bounds: tuple[Range, ...]
    rows: tuple[Constraint, ...]
    # All over one denominator.
    objectives: tuple[Form, ...]
    # What a search has added: ranges of outcomes, and a threshold.
    conditions: tuple[Constraint, ...] = ()
    # The outcomes that are the negatives of the program's own.
    negated: frozenset[int] = frozenset()
    # The variables that must be whole. Oracles ignore that, and so answer for the relaxation.
    integers: frozenset[int] = frozenset()
    # For each convex function that stands for a nearly convex one: how far apart they can be.
    losses: tuple[tuple[Origin, Rational], ...] = ()

    @classmethod
    def of(cls, program: Program) -> Formulation:
        model = program.model
        rows = tuple(
            Constraint(
                Origin("row", k),
                Form.of(row.function, (row.lower, row.upper)),
                as_bound(row.lower),
                as_bound(row.upper),
            )
            for k, row in enumerate(model.rows)
        )
        bounds = tuple((as_bound(variable.lower), as_bound(variable.upper)) for variable in model.variables)
        objectives = over_one_denominator([Form.of(term.function) for term in program.terms])
        integers = frozenset(j for j, variable in enumerate(model.variables) if variable.integer)
        return cls(bounds, rows, objectives, integers=integers)

    @property
    def size(self) -> int:
        return len(self.objectives)

    @property
    def over(self) -> int:
        return self.objectives[0].over

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        return self.rows + self.conditions

    @cached_property
    def is_linear(self) -> bool:
        return all(form.is_affine for form in (*self.objectives, *(row.form for row in self.rows)))

    def flipped(self, factors: Iterable[int]) -> Formulation:
        """With these outcomes negated."""
        chosen = frozenset(factors)
        objectives = tuple(f.scaled(-1, f.over) if i in chosen else f for i, f in enumerate(self.objectives))
        conditions = tuple(
            Constraint(c.origin, objectives[c.origin.position], *mirrored(c.lower, c.upper))
            if c.origin.kind == "outcome" and c.origin.position in chosen
            else c
            for c in self.conditions
        )
        return replace(self, objectives=objectives, conditions=conditions, negated=self.negated ^ chosen)

    def restricted(self, i: int, lower: Bound, upper: Bound) -> Formulation:
        """With lower <= y_i <= upper, in place of any earlier condition on y_i."""
        origin = Origin("outcome", i)
        others = tuple(condition for condition in self.conditions if condition.origin != origin)
        return replace(self, conditions=(*others, Constraint(origin, self.objectives[i], lower, upper)))

    def with_threshold(self, weights: Integers, level: Rational) -> Formulation:
        """With weights . y >= level."""
        condition = Constraint(THRESHOLD, self.combination(weights), level, None)
        return replace(self, conditions=(*self.conditions, condition))

    def recession(self) -> Formulation:
        """The formulation whose points are this one's rays."""

        def homogeneous(c: Constraint) -> Constraint:
            return Constraint(c.origin, c.form._replace(constant=0), _zeroed(c.lower), _zeroed(c.upper))

        return Formulation(
            tuple((_zeroed(lower), _zeroed(upper)) for lower, upper in self.bounds),
            tuple(map(homogeneous, self.rows)),
            tuple(form._replace(constant=0) for form in self.objectives),
            tuple(map(homogeneous, self.conditions)),
            self.negated,
        )

    def cost(self, weights: Sequence[int]) -> list[int]:
        """The linear terms of over * weights . y, for every column."""
        return Cost(weights, [form.terms for form in self.objectives]).dense(len(self.bounds))

    def combination(self, weights: Sequence[int]) -> Form:
        """weights . y as one function."""
        pairs = list(zip(weights, self.objectives))
        return Form(
            {j: a for j, a in enumerate(self.cost(weights)) if a},
            sum(weight * form.constant for weight, form in pairs),
            self.over,
            tuple((i, j, weight * a) for weight, form in pairs if weight for i, j, a in form.products),
        )

    def point(self, x: Sparse) -> Point:
        entries, over = x
        values = [form.linear_part(entries) + form.constant * over for form in self.objectives]
        if not any(form.products for form in self.objectives):
            return Point(x, Vector(tuple(values), over * self.over))
        values = [value * over + form.quadratic_part(entries) for value, form in zip(values, self.objectives)]
        return Point(x, Vector(tuple(values), over * over * self.over))

    def ray(self, r: Entries) -> Ray:
        short = dict(zip(r, primitive(list(r.values()))))
        return Ray(short, tuple(form.linear_part(short) for form in self.objectives))

    def mix(self, points: Sequence[Point], shares: Sequence[Rational]) -> Point:
        """The mean of the points, each weighted by its share."""
        weights = direction_of(mpq(share) / point.x.over for point, share in zip(points, shares))
        x: Entries = {}
        for point, weight in zip(points, weights):
            for j, value in point.x.values.items():
                x[j] = x.get(j, 0) + weight * value
        over = dot(weights, (point.x.over for point in points))
        return self.point(Vector({j: value for j, value in x.items() if value}, over))

    def advanced(self, point: Point, ray: Ray, length: Rational) -> Point:
        start, over = point.x
        top, bottom = int(length.numerator) * over, int(length.denominator)
        x = {j: start.get(j, 0) * bottom + ray.r.get(j, 0) * top for j in start | ray.r}
        return self.point(Vector({j: value for j, value in x.items() if value}, over * bottom))

    def units(self) -> list[Integers]:
        return [unit(self.size, i) for i in range(self.size)]


def over_one_denominator(forms: Sequence[Form]) -> tuple[Form, ...]:
    over = lcm(*(form.over for form in forms))
    return tuple(form.scaled(over // form.over, over) for form in forms)


def _zeroed(bound: Bound) -> Bound:
    return None if bound is None else 0
