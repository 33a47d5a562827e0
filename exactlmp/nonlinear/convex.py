"""A convex quadratic's bracket made exact: the stationary point nearby, and one cut by its tangent."""

from __future__ import annotations

from dataclasses import replace

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, clip, rational
from ..arithmetic.vectors import Sparse, Vector
from ..oracles.convex.problem import curve_gradient
from ..oracles.facts import Origin, Support, Tangent
from ..oracles.formulation import Form, Formulation
from ..oracles.oracle import oracle_for
from ..product.monomial import Monomial, objective_of
from ..program import Program
from ..proof.claims import Claim
from ..proof.conclusion import Conclusion, OptimumProof
from ..proof.nodes import LinearNode
from ..run.control import Control, Stopped
from .active_set import ActiveSet, Falls
from .affine_lp import AffineLp
from .columns import NonlinearColumns
from .evaluation import dense

_LARGEST = 10**300


def made_exact(program: Program, formulation: Formulation, found: Conclusion, control: Control) -> Conclusion:
    """For a convex quadratic program. What was found stands if the run is stopped first."""
    assert isinstance(found.proof, OptimumProof) and found.proof.point is not None
    objective, _ = objective_of(program)
    try:
        x = exact_minimiser(formulation, objective, found.proof.point, control)
        point, (form,) = Vector.sparse(x), formulation.objectives
        plane = oracle_for(replace(formulation, objectives=(_tangent(form, point),)), control)
        support = plane.minimise((1 if objective.coefficient > 0 else -1,))
    except (Stopped, Falls):
        return found
    assert isinstance(support, Support)
    cut = replace(support.cut, tangents=(Tangent((Origin("outcome", 0),), point),))
    value = rational(program.coefficient) * mpq(cut.rhs, cut.normal[0])
    return Conclusion(
        found.method, Claim("product", "optimal", value, value), OptimumProof(point, LinearNode(cut))
    )


def exact_minimiser(
    formulation: Formulation, objective: Monomial, feasible: Sparse, control: Control
) -> list[Rational]:
    """From a feasible point near it. Raises Falls or Stopped."""
    columns = NonlinearColumns(formulation, objective)
    method, near = ActiveSet(AffineLp(columns, control), control), dense(feasible, columns.width)
    start = method.start_near([float(clip(value, -_LARGEST, _LARGEST)) for value in near], {})
    return method.descend(start or near, {}).x


def _tangent(form: Form, at: Sparse) -> Form:
    entries, over = at
    slopes = curve_gradient(form, entries)
    terms = {j: (form.terms.get(j, 0) * over + slopes.get(j, 0)) * over for j in {*form.terms, *slopes}}
    constant = form.constant * over * over - form.quadratic_part(entries)
    return Form({j: a for j, a in sorted(terms.items()) if a}, constant, form.over * over * over)
