"""The exact test and value of a point of a nonlinear formulation."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, clip
from ..arithmetic.vectors import Sparse
from ..oracles.formulation import Constraint, Factors, Form, Formulation
from ..product.monomial import Monomial


class _Undefined(Exception):
    """A denominator is zero, or the base of a root is negative."""


def value_of(objective: Monomial, formulation: Formulation, x: Sparse) -> Power | None:
    """None where it is not defined."""
    try:
        return Power(
            objective.coefficient, _bases(tuple(zip(formulation.objectives, objective.exponents)), x)
        )
    except _Undefined:
        return None


def is_feasible(formulation: Formulation, x: Sparse) -> bool:
    """For the bounds and the rows."""
    if any(x.values.get(j, 0) % x.over for j in formulation.integers):
        return False
    values = dense(x, len(formulation.bounds))
    try:
        is_inside = all(clip(value, *bounds) == value for value, bounds in zip(values, formulation.bounds))
        return is_inside and all(_holds(row, x) for row in formulation.rows)
    except _Undefined:
        return False


def dense(x: Sparse, width: int) -> list[Rational]:
    return [mpq(x.values.get(j, 0), x.over) for j in range(width)]


def has_root(factors: Factors) -> bool:
    return any(a.denominator > 1 for _, a in factors)


def _holds(row: Constraint, x: Sparse) -> bool:
    value = _value(row.form, x)
    for coefficient, factors in row.form.nonlinear:
        if has_root(factors):
            term = Power(mpq(coefficient, row.form.over), _bases(factors, x))
            is_above = row.lower is None or term >= Power(row.lower - value)
            return is_above and (row.upper is None or term <= Power(row.upper - value))
    return clip(value, row.lower, row.upper) == value


def _value(form: Form, x: Sparse) -> mpq:
    """Without a term that has a root."""
    entries, over = x
    total = mpq(
        (form.linear_part(entries) + form.constant * over) * over + form.quadratic_part(entries), over * over
    )
    for coefficient, factors in form.nonlinear:
        if not has_root(factors):
            total += prod((base ** int(a) for base, a in _bases(factors, x)), start=mpq(coefficient))
    return total / form.over


def _bases(factors: Factors, x: Sparse) -> Sequence[tuple[mpq, Rational]]:
    bases = [(_value(form, x), a) for form, a in factors]
    if any((a < 0 and not base) or (a.denominator > 1 and base < 0) for base, a in bases):
        raise _Undefined
    return bases
