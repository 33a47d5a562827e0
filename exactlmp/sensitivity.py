"""The rows' multipliers at an optimum: those of the LP in which each function is its tangent there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import mpq

from .arithmetic.powers import Power
from .arithmetic.rationals import Rational
from .arithmetic.vectors import Integers, Sparse, Vector, direction_of
from .nonlinear.evaluation import has_root
from .oracles.facts import Cut, Support
from .oracles.formulation import Constraint, Factors, Form, Formulation, over_one_denominator
from .oracles.linear import LinearOracle
from .product.monomial import Monomial, objective_of
from .program import Program
from .proof.conclusion import Conclusion, OptimumProof
from .proof.nodes import LinearNode
from .run.control import Control, Stopped

_NOT_OPTIMAL = {
    "infeasible": "the model has no optimum",
    "unbounded": "the model has no optimum",
    "bounded": "the optimum is only bracketed, and may be irrational",
    "feasible": "the point is not proved to be optimal",
    "limit": "the run ended before a point was proved to be optimal",
}
_INTEGERS = "the model has integer variables; --relax (relax=True) gives those of the relaxation"
_ZERO = "the product is 0 at the optimum, where its logarithm has no gradient"
_IRREGULAR = "no multipliers fit the optimum, since a nonlinear row is degenerate there or has no tangent"
_STOPPED = "the run was stopped before they were found"


class _Missing(Exception):
    """Says why there are no duals."""


class _Plane(NamedTuple):
    """A function's value and gradient at the point."""

    value: mpq
    slopes: dict[int, mpq]


def with_duals(program: Program, formulation: Formulation, found: Conclusion, control: Control) -> Conclusion:
    """The conclusion with a cut that holds the multipliers, or with a remark on why there is none."""
    try:
        if formulation.integers:
            raise _Missing(_INTEGERS)
        if found.claim.status != "optimal":
            raise _Missing(_NOT_OPTIMAL[found.claim.status])
        assert isinstance(found.proof, OptimumProof)
        cut = _cut_at_optimum(objective_of(program)[0], formulation, found.proof, control)
    except _Missing as missing:
        return replace(found, remarks=(*found.remarks, f"there are no duals: {missing}"))
    return replace(found, proof=replace(found.proof, duals=cut))


def _cut_at_optimum(
    objective: Monomial, formulation: Formulation, proof: OptimumProof, control: Control
) -> Cut:
    x = proof.point
    assert x is not None
    if formulation.is_linear and objective.is_plain and isinstance(proof.bound, LinearNode):
        return proof.bound.cut
    planes = [_plane(form, x) for form in formulation.objectives]
    y = [plane.value for plane in planes]
    normal = _gradient(objective, y)
    rows = tuple(filter(None, (_binding_tangent(row, x) for row in formulation.rows)))
    outcomes = over_one_denominator([_form(plane, x) for plane in planes])
    try:
        least = LinearOracle(Formulation(formulation.bounds, rows, outcomes), control).minimise(normal)
    except Stopped:
        raise _Missing(_STOPPED) from None
    if not isinstance(least, Support) or least.cut.slack(Vector.of(y)):
        raise _Missing(_IRREGULAR)
    return least.cut


def _gradient(objective: Monomial, y: list[mpq]) -> Integers:
    """A positive multiple of it."""
    if objective.is_plain:
        return (1 if objective.coefficient > 0 else -1,)
    if not (objective.coefficient and all(y)):
        raise _Missing(_ZERO)
    sign = 1 if Power(objective.coefficient, zip(y, objective.exponents)) > Power(0) else -1
    return direction_of(sign * a / base for a, base in zip(objective.exponents, y))


def _binding_tangent(row: Constraint, x: Sparse) -> Constraint | None:
    """None if the row is slack, or has no tangent."""
    plane, root = _plane(row.form, x), next((t for t in row.form.nonlinear if has_root(t[1])), None)
    if root is None:
        if plane.value not in (row.lower, row.upper):
            return None
        return row if row.form.is_affine else row._replace(form=_form(plane, x))
    bases = [(_plane(form, x), a) for form, a in root[1]]
    term = Power(mpq(root[0], row.form.over), [(base.value, a) for base, a in bases])
    for end in (row.lower, row.upper):
        # Where the row is at an end, the root's value is rational.
        if end is not None and (room := end - plane.value) and Power(room) <= term <= Power(room):
            slopes = _sum([(1, plane.slopes), *((room * a / base.value, base.slopes) for base, a in bases)])
            return row._replace(form=_form(_Plane(mpq(end), slopes), x))
    return None


def _plane(form: Form, x: Sparse) -> _Plane:
    """Without a term that has a root."""
    entries, over = x
    value = mpq((form.linear_part(entries) + form.constant * over) * over + form.quadratic_part(entries))
    value /= over * over
    curved: dict[int, int] = defaultdict(int)
    for i, j, a in form.products:
        curved[i] += a * entries.get(j, 0)
        curved[j] += a * entries.get(i, 0)
    slopes = _sum([(1, form.terms), (mpq(1, over), curved)])
    for coefficient, factors in form.nonlinear:
        if not has_root(factors):
            term = _product(coefficient, factors, x)
            value, slopes = value + term.value, _sum([(1, slopes), (1, term.slopes)])
    return _Plane(value / form.over, _sum([(mpq(1, form.over), slopes)]))


def _product(coefficient: int, factors: Factors, x: Sparse) -> _Plane:
    value, slopes = mpq(coefficient), dict[int, mpq]()
    for form, exponent in factors:
        (base, inner), a = _plane(form, x), int(exponent)
        slopes = _sum([(base**a, slopes), (value * a * base ** (a - 1), inner)])
        value *= base**a
    return _Plane(value, slopes)


def _sum(parts: Iterable[tuple[Rational, Mapping[int, Rational]]]) -> dict[int, mpq]:
    total: dict[int, mpq] = {}
    for weight, slopes in parts:
        for j, slope in slopes.items():
            total[j] = total.get(j, mpq(0)) + weight * slope
    return total


def _form(plane: _Plane, x: Sparse) -> Form:
    constant = plane.value - sum(slope * x.values.get(j, 0) / x.over for j, slope in plane.slopes.items())
    values, over = Vector.of([*plane.slopes.values(), constant])
    return Form({j: a for j, a in sorted(zip(plane.slopes, values)) if a}, values[-1], over)
