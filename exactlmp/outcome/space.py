"""A program in integers, with the sign changes and conditions of one branch of a search."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

from gmpy2 import mpq

from ..lp.system import Cost, Entries, Q, inner, integral, rational
from ..model import Function
from ..program import Program
from .facts import Integers, Point, Ray, Vector, primitive, unit


class Form(NamedTuple):
    """The function (constant + terms + products) / over."""

    terms: Entries
    constant: int
    over: int
    products: tuple[tuple[int, int, int], ...] = ()

    @classmethod
    def of(cls, function: Function, bounds: Iterable[Fraction | None] = ()) -> Form:
        """The denominator covers the bounds too, so that the row in an LP is all integers."""
        linear, quadratic = function.linear, function.quadratic
        numbers = [c for _, c in linear] + [c for _, _, c in quadratic] + [function.constant]
        values, over = integral(numbers + [bound for bound in bounds if bound is not None])
        products = tuple((i, j, a) for (i, j, _), a in zip(quadratic, values[len(linear) :]))
        return cls({j: a for (j, _), a in zip(linear, values)}, values[len(numbers) - 1], over, products)

    def scaled(self, factor: int, over: int) -> Form:
        """The numerator times the factor, over a new denominator."""
        if factor == 1:
            return self._replace(over=over)
        products = tuple((i, j, factor * a) for i, j, a in self.products)
        return Form({j: factor * a for j, a in self.terms.items()}, factor * self.constant, over, products)

    def linear_part(self, x: Entries) -> int:
        return inner(self.terms, x)

    def quadratic_part(self, x: Entries) -> int:
        return sum(a * x.get(i, 0) * x.get(j, 0) for i, j, a in self.products)

    def numerator_bound(self, bound: Q) -> Q:
        """A bound on the function as a bound on its terms and products."""
        return None if bound is None else rational(bound * self.over - self.constant)


class Constraint(NamedTuple):
    """lower <= form <= upper. Cuts refer to it by its number."""

    number: int
    form: Form
    lower: Q
    upper: Q


@dataclass(frozen=True)
class Space:
    """Rows are numbered from 0; a bound on outcome i has number m + i, and a threshold m + p."""

    bounds: tuple[tuple[Q, Q], ...]
    rows: tuple[Constraint, ...]
    # All over one denominator.
    objectives: tuple[Form, ...]
    conditions: tuple[Constraint, ...] = ()

    @classmethod
    def of(cls, program: Program) -> Space:
        model = program.model
        rows = tuple(
            Constraint(
                k, Form.of(row.function, (row.lower, row.upper)), rational(row.lower), rational(row.upper)
            )
            for k, row in enumerate(model.rows)
        )
        forms = [Form.of(term.function) for term in program.terms]
        over = lcm(*(form.over for form in forms))
        bounds = tuple((rational(variable.lower), rational(variable.upper)) for variable in model.variables)
        return cls(bounds, rows, tuple(form.scaled(over // form.over, over) for form in forms))

    @property
    def size(self) -> int:
        return len(self.objectives)

    @property
    def over(self) -> int:
        return self.objectives[0].over

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        return self.rows + self.conditions

    @property
    def threshold_number(self) -> int:
        return len(self.rows) + self.size

    @cached_property
    def is_linear(self) -> bool:
        return not any(form.products for form in (*self.objectives, *(row.form for row in self.rows)))

    def flipped(self, factors: Iterable[int]) -> Space:
        """With these outcomes negated."""
        chosen, first = set(factors), len(self.rows)
        objectives = tuple(f.scaled(-1, f.over) if i in chosen else f for i, f in enumerate(self.objectives))
        conditions = tuple(
            Constraint(number, objectives[number - first], _negated(upper), _negated(lower))
            if number - first in chosen
            else Constraint(number, form, lower, upper)
            for number, form, lower, upper in self.conditions
        )
        return replace(self, objectives=objectives, conditions=conditions)

    def restricted(self, i: int, lower: Q, upper: Q) -> Space:
        """With lower <= y_i <= upper, in place of any earlier condition on y_i."""
        number = len(self.rows) + i
        others = tuple(condition for condition in self.conditions if condition.number != number)
        return replace(self, conditions=(*others, Constraint(number, self.objectives[i], lower, upper)))

    def with_threshold(self, weights: Integers, level: Q) -> Space:
        """With weights . y >= level."""
        condition = Constraint(self.threshold_number, self.combination(weights), level, None)
        return replace(self, conditions=(*self.conditions, condition))

    def recession(self) -> Space:
        """The space whose points are this one's rays."""

        def homogeneous(c: Constraint) -> Constraint:
            return Constraint(c.number, c.form._replace(constant=0), _zeroed(c.lower), _zeroed(c.upper))

        return Space(
            tuple((_zeroed(lower), _zeroed(upper)) for lower, upper in self.bounds),
            tuple(map(homogeneous, self.rows)),
            tuple(form._replace(constant=0) for form in self.objectives),
            tuple(map(homogeneous, self.conditions)),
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

    def point(self, x: Entries, over: int) -> Point:
        values = [form.linear_part(x) + form.constant * over for form in self.objectives]
        if not any(form.products for form in self.objectives):
            return Point(x, over, Vector(tuple(values), over * self.over))
        values = [value * over + form.quadratic_part(x) for value, form in zip(values, self.objectives)]
        return Point(x, over, Vector(tuple(values), over * over * self.over))

    def ray(self, r: Entries) -> Ray:
        short = dict(zip(r, primitive(list(r.values()))))
        return Ray(short, tuple(form.linear_part(short) for form in self.objectives))

    def mix(self, points: Sequence[Point], shares: Sequence[Q]) -> Point:
        """The mean of the points, each weighted by its share."""
        weights = primitive(integral(mpq(share) / p.over for p, share in zip(points, shares))[0])
        x: Entries = {}
        for point, weight in zip(points, weights):
            for j, value in point.x.items():
                x[j] = x.get(j, 0) + weight * value
        return self.point({j: v for j, v in x.items() if v}, sum(w * p.over for w, p in zip(weights, points)))

    def advanced(self, point: Point, ray: Ray, length: Q) -> Point:
        top, bottom = int(length.numerator) * point.over, int(length.denominator)
        x = {j: point.x.get(j, 0) * bottom + ray.r.get(j, 0) * top for j in point.x | ray.r}
        return self.point({j: value for j, value in x.items() if value}, point.over * bottom)

    def units(self) -> list[Integers]:
        return [unit(self.size, i) for i in range(self.size)]


def _negated(bound: Q) -> Q:
    return None if bound is None else -bound


def _zeroed(bound: Q) -> Q:
    return None if bound is None else 0
