"""A model in the coordinates t = 1 / h(x) and y = t x, for a positive affine h (SPEC section 17)."""

from __future__ import annotations

from copy import copy
from fractions import Fraction
from typing import Any

from .columns import Columns
from .model import Function, Model, Range
from .reading import Rational, fields, index, integer, require
from .star import is_quadratic_program


def projected(model: Model, columns: Columns, data: Any, level: Rational | None) -> tuple[Model, bool]:
    """h is a column of the node plus a constant. Says whether the objective has become t ** 2 (q - level)."""
    given, shift = fields(data, "column", "constant")
    k, constant, t = index(given, len(columns.whole)), integer(shift), len(model.bounds)
    require(columns.is_form(k), "h is not a linear form")
    form: Any = columns.definitions[k].terms
    least = columns.lower[k]
    require(least is not None and least + constant > 0, "h is not known to be positive")
    *rows, objective = model.functions
    require(model.exponents == [1], "only an objective of one plain factor is projected")
    require(all(map(_is_affine, rows)), "only linear rows are projected")

    image = copy(model)
    signs: list[Range] = [
        (0 if lower == 0 else None, 0 if upper == 0 else None) for lower, upper in model.bounds
    ]
    image.bounds = [*signs, (0, Fraction(1, (least or 0) + constant))]
    limits = [([(j, 1)], [end or None for end in bounds]) for j, bounds in enumerate(model.bounds)]
    image.functions, image.row_ranges = [Function([*form, (t, constant)], [], 0, 1)], [(1, 1)]
    for terms, (lower, upper) in [*limits, *zip((row.terms for row in rows), model.row_ranges)]:
        sides = [(lower, (0, 0))] if lower == upper else [(lower, (0, None)), (upper, (None, 0))]
        for end, bounds in sides:
            if end is not None:
                scaled = [(j, a * end.denominator) for j, a in terms]
                image.functions.append(Function([*scaled, (t, -end.numerator)], [], 0, 1))
                image.row_ranges.append(bounds)

    is_quadratic = is_quadratic_program(model)
    if is_quadratic:
        shifted = objective.constant - Fraction(level or 0) * objective.over
        products = [*objective.products, *((j, t, a) for j, a in objective.terms)]
        products = [(i, j, a * shifted.denominator) for i, j, a in products]
        objective = Function([], [*products, (t, t, shifted.numerator)], 0, 1)
    else:
        ratios = [factors for _, factors in objective.nonlinear]
        is_even = all(sum(a for _, a in fs) == 0 and all(_is_affine(f) for f, _ in fs) for fs in ratios)
        require(is_even and not (objective.terms or objective.products), "the objective is no sum of ratios")
        objective = objective._replace(
            nonlinear=[
                (c, [(Function([*f.terms, (t, f.constant)], [], 0, f.over), a) for f, a in factors])
                for c, factors in objective.nonlinear
            ]
        )
    image.functions.append(objective)
    image.quadratics = [len(image.row_ranges)] if is_quadratic else []
    return image, is_quadratic


def _is_affine(f: Function) -> bool:
    return not (f.products or f.nonlinear)
