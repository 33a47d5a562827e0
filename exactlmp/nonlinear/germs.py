"""The exact test of a curve, by what each function is as its parameter s grows without limit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly
from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Range, Rational
from ..oracles.formulation import Form, Formulation
from ..product.monomial import Monomial
from ..proof.conclusion import CurveProof
from .evaluation import has_root

_MOST_DEGREE = 300


class _Useless(Exception):
    """The curve leaves the domain, or is too long to follow."""


class _Germ(NamedTuple):
    """A ratio of polynomials in s."""

    top: Any
    bottom: Any

    @classmethod
    def of(cls, value: Rational, power: int = 0) -> _Germ:
        top = fmpq_poly([0] * max(power, 0) + [fmpq(int(value.numerator), int(value.denominator))])
        return cls(top, fmpq_poly([0] * max(-power, 0) + [1]))

    @property
    def leading(self) -> tuple[mpq, int]:
        if self.top == 0:
            return mpq(0), 0
        ratio = self.top[self.top.degree()] / self.bottom[self.bottom.degree()]
        return mpq(int(ratio.p), int(ratio.q)), self.top.degree() - self.bottom.degree()

    @property
    def degree(self) -> int:
        return max(self.top.degree(), self.bottom.degree())

    def plus(self, other: _Germ) -> _Germ:
        if self.bottom == other.bottom:
            return _Germ(self.top + other.top, self.bottom)
        if self.degree + other.degree > _MOST_DEGREE:
            raise _Useless
        return _Germ(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def times(self, other: _Germ, power: int = 1) -> _Germ:
        top, bottom = other if power > 0 else other[::-1]
        if bottom == 0 or self.degree + abs(power) * other.degree > _MOST_DEGREE:
            raise _Useless
        return _Germ(self.top * top ** abs(power), self.bottom * bottom ** abs(power))

    def stays_within(self, ends: Range) -> bool:
        return all(
            end is None or sign * self.plus(_Germ.of(-end)).leading[0] >= 0
            for end, sign in zip(ends, (1, -1))
        )


def falls_along(formulation: Formulation, objective: Monomial, proof: CurveProof) -> bool:
    x = [_Germ.of(0)] * len(formulation.bounds)
    for power, (entries, over) in [(0, proof.point), *proof.curve.items()]:
        for j, value in entries.items():
            if j in formulation.integers and (power < 0 or value % over):
                return False
            x[j] = x[j].plus(_Germ.of(mpq(value, over), power))
    moving = {j for vector in proof.curve.values() for j in vector.values}
    try:
        if not all(map(_Germ.stays_within, x, formulation.bounds)):
            return False
        for row in formulation.rows:
            if any(has_root(factors) for _, factors in row.form.nonlinear):
                if moving & _variables(row.form):
                    return False
            elif not _value(row.form, x).stays_within((row.lower, row.upper)):
                return False
        leading = [
            (*_value(form, x).leading, a) for form, a in zip(formulation.objectives, objective.exponents)
        ]
    except _Useless:
        return False
    if any(not c or (c < 0 and a.denominator > 1) for c, _, a in leading):
        return False
    sign = Power(objective.coefficient, [(c, a) for c, _, a in leading]).sign
    return sign < 0 < sum(order * a for _, order, a in leading)


def _variables(form: Form) -> set[int]:
    inner = (j for _, factors in form.nonlinear for f, _ in factors for j in _variables(f))
    return {*form.terms, *(j for product in form.products for j in product[:2]), *inner}


def _value(form: Form, x: Sequence[_Germ]) -> _Germ:
    total = _Germ.of(form.constant)
    for j, a in form.terms.items():
        total = total.plus(x[j].times(_Germ.of(a)))
    for i, j, a in form.products:
        total = total.plus(x[i].times(x[j]).times(_Germ.of(a)))
    for coefficient, factors in form.nonlinear:
        term = _Germ.of(coefficient)
        for f, power in factors:
            term = term.times(_value(f, x), int(power))
        total = total.plus(term)
    return total.times(_Germ.of(mpq(1, form.over)))
