"""The multipliers of the rows at an optimum (SPEC section 7.1)."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from .curves import weighted_sum
from .model import Function, Model, has_root
from .powers import at_least, product
from .reading import Rational, fields, integer, integers, require, sparse

Slopes = dict[int, Rational]


def check_duals(model: Model, point: Any, sign: int, data: Any) -> None:
    """With tangents at the point for all functions, the cut is valid and tight. `sign` is that of κ·G."""
    normal, rhs, multipliers = fields(data, "normal", "rhs", "multipliers")
    x = sparse(point, len(model.bounds)).entries()
    weights, u = integers(normal, len(model.signs)), sparse(multipliers, len(model.row_ranges))
    y, gradients = zip(*(_tangent(f, x) for f in model.objectives))
    if model.exponents == [1]:
        scales = {weights[0] * model.signs[0] * model.coefficient}
    else:
        scales = {sign * weight * Fraction(base, a) for weight, base, a in zip(weights, y, model.exponents)}
    require(len(scales) == 1 and min(scales) > 0, "the normal is not the objective's gradient")
    level = sum(weight * base for weight, base in zip(weights, y))
    require(level == integer(rhs), "the cut misses the point")
    parts: list[tuple[Rational, Slopes]] = [(w * u.over, slopes) for w, slopes in zip(weights, gradients)]
    for k, share in zip(u.at, u.values):
        row, end = model.functions[k], model.row_ranges[k][share < 0]
        slopes = None if end is None else _slopes_at(row, Fraction(end + row.constant, row.over), x)
        require(slopes is not None, f"row {k} has a multiplier, but no tangent at that end")
        parts.append((-share, slopes or {}))
    for j, left in weighted_sum(parts).items():
        require(x.get(j, 0) == model.bounds[j][left < 0], f"the multipliers leave variable {j} a way to gain")


def _slopes_at(row: Function, level: Fraction, x: Mapping[int, Fraction]) -> Slopes | None:
    """The row's gradient, if it has one and the row has that value. A root's value is then rational."""
    value, slopes = _tangent(row, x)
    coefficient, factors = next(((c, f) for c, f in row.nonlinear if has_root(f)), (0, ()))
    bases = [(*_tangent(f, x), a) for f, a in factors]
    term = product(Fraction(coefficient, row.over), [(base, a) for base, _, a in bases])
    room = product(level - value, [])
    if not (at_least(term, room) and at_least(room, term) and all(base for base, _, _ in bases)):
        return None
    return weighted_sum([(1, slopes), *(((level - value) * a / base, inner) for base, inner, a in bases)])


def _tangent(f: Function, x: Mapping[int, Fraction]) -> tuple[Fraction, Slopes]:
    """The value and the gradient, without a term that has a root."""
    value = f.constant + sum(a * x[j] for j, a in f.terms if j in x)
    parts: list[tuple[Rational, Slopes]] = [(1, dict(f.terms))]
    for i, j, a in f.products:
        if i in x or j in x:
            value += a * x.get(i, 0) * x.get(j, 0)
            parts += [(a, {i: x.get(j, 0)}), (a, {j: x.get(i, 0)})]
    for coefficient, factors in f.nonlinear:
        if not has_root(factors):
            term, slopes = Fraction(coefficient), Slopes()
            for factor, exponent in factors:
                (base, inner), a = _tangent(factor, x), int(exponent)
                slopes = weighted_sum([(base**a, slopes), (term * a * base ** (a - 1), inner)])
                term *= base**a
            value += term
            parts.append((1, slopes))
    return Fraction(value, f.over), {j: Fraction(slope, f.over) for j, slope in weighted_sum(parts).items()}
