"""The greatest ratio of an affine gain to the root of a convex form, over linear rows, exactly.

In y = x / gain(x) that is the least of the form, a convex quadratic program. At its optimum x*, one LP shows
that the gain is at most a multiple of x*'Qx, and Cauchy and Schwarz bound that by the root.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from ..arithmetic.vectors import Sparse, Vector, direction_of
from ..oracles.convex.problem import curve_gradient
from ..oracles.facts import Empty, Support
from ..oracles.formulation import Form, Formulation, over_one_denominator
from ..oracles.oracle import bounded, oracle_for
from ..product.monomial import Monomial, objective_of
from ..program import Program
from ..proof.conclusion import Conclusion, ConvexityProof, OptimumProof
from ..proof.convexity import NotConvex, prove_convexity
from ..proof.nodes import NormNode
from ..run.control import Control, Stopped
from ..search.incumbent import Incumbent
from ..search.optimum import optimum_claim
from .active_set import Falls
from .convex import exact_minimiser
from .projection import Horizon, preimage, projected

_ROOT = mpq(-1, 2)


def greatest_ratio(
    program: Program, formulation: Formulation, control: Control, method: str
) -> tuple[Conclusion, list[ConvexityProof]] | None:
    """None for any other model, and where the maximum is not positive or not attained."""
    objective, sense = objective_of(program)
    if sorted(objective.exponents) != [_ROOT, 1] or objective.coefficient >= 0 or formulation.integers:
        return None
    i = objective.exponents.index(_ROOT)
    risk, gain = formulation.objectives[i], formulation.objectives[1 - i]
    is_norm = risk.curvature > 0 and not (risk.terms or risk.constant or risk.nonlinear)
    if not (
        is_norm and gain.terms and gain.is_affine and all(row.form.is_affine for row in formulation.rows)
    ):
        return None
    with suppress(NotConvex, Empty, Falls, Stopped):
        convexity = prove_convexity(program, formulation, control)
        x = _best_point(formulation, gain, risk, control)
        if x and (node := _bound(formulation, i, x, control)):
            incumbent = Incumbent(lambda _: True, 0, control, sense)
            incumbent.offer(x, value := objective.value(formulation.point(x).y))
            claim = optimum_claim(incumbent, value, stopped=False)
            return Conclusion(method, claim, OptimumProof(x, node)), convexity
    return None


def _best_point(formulation: Formulation, gain: Form, risk: Form, control: Control) -> Sparse | None:
    image = projected(replace(formulation, objectives=(risk,)), Horizon(gain.terms, gain.constant), 1, 0)
    # Any level of the gain will do, and this one keeps y near 1. It may be near 0, so t has no upper end.
    level = max(map(abs, gain.terms.values()))
    rows = (image.rows[0]._replace(lower=level, upper=level), *image.rows[1:])
    image = Formulation((*image.bounds[:-1], (0, None)), rows, (risk,))
    near = bounded(oracle_for(image, control).minimise((1,))).point.x
    y = exact_minimiser(image, Monomial(1, [1]), near, control)
    return Vector.sparse(preimage(y)) if y[-1] else None


def _bound(formulation: Formulation, i: int, x: Sparse, control: Control) -> NormNode | None:
    """Factor i is the form."""
    forms, y = list(formulation.objectives), formulation.point(x).y.rationals()
    if not y[i]:
        return None
    slopes = {j: a for j, a in sorted(curve_gradient(forms[i], x.values).items()) if a}
    forms[i] = Form(slopes, 0, 2 * x.over * forms[i].over)
    weights = direction_of(1 / value if k == i else -1 / value for k, value in enumerate(y))
    found = oracle_for(replace(formulation, objectives=over_one_denominator(forms)), control).minimise(
        weights
    )
    return NormNode(x, found.cut) if isinstance(found, Support) and found.cut.rhs >= 0 else None
