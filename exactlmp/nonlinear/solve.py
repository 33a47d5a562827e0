"""The optimum of a nonlinear or nonconvex model, from a program to a claim with its proof."""

from __future__ import annotations

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, magnitude
from ..errors import ModelError
from ..methods import Method, Registry
from ..oracles.formulation import Form, Formulation
from ..product.monomial import Monomial, objective_of
from ..program import Program
from ..proof.claims import Claim
from ..proof.conclusion import Conclusion, ConvexityProof, InfeasibilityProof, OptimumProof
from ..run.control import Control
from ..run.tolerances import CURVED_GAP, LINEAR_GAP, ZERO_SIZE
from ..search.incumbent import WIDEST_GAP, Incumbent
from ..search.optimum import optimum_claim
from .goal import Obstacle, Optimised, Tolerance
from .remarks import remark_on

SPATIAL = Method(name="spatial", takes_quadratics=True, can_be_pure=False)
NONLINEAR_METHODS = Registry("solve, for a nonconvex model,", [SPATIAL], general=SPATIAL.name)

_GAP, _GAP_WITH_CURVES = mpq(LINEAR_GAP), mpq(CURVED_GAP)


def with_convexity(
    program: Program, formulation: Formulation, method: str, gap: Rational | None, control: Control
) -> tuple[Conclusion, list[ConvexityProof]]:
    """Of all these models, only a ratio to a norm has a proof that rests on convexity."""
    if method in ("auto", SPATIAL.name) and program.is_quadratic and not control.pure:
        from .sharpe import greatest_ratio

        if found := greatest_ratio(program, formulation, gap or _GAP, control, SPATIAL.name):
            return found
    return solve(program, formulation, method, gap, control), []


def solve(
    program: Program, formulation: Formulation, method: str, gap: Rational | None, control: Control
) -> Conclusion:
    if control.pure:
        raise ModelError("--pure is for linear models and their products, and this one needs floating point")
    if method != "auto":
        NONLINEAR_METHODS.named(method, formulation, control.pure)
    from .optimise import optimise

    objective, sense = objective_of(program)
    has_curves = not all(row.form.is_affine for row in formulation.rows) or (
        not objective.is_plain and any(form.products for form in formulation.objectives)
    )
    usual = _GAP_WITH_CURVES if has_curves else _GAP
    tolerance = Tolerance(
        min(gap or usual, WIDEST_GAP), not gap or gap <= _GAP, _zero_size(objective, formulation)
    )
    found = optimise(objective.on_its_domain(formulation), objective, tolerance, control, sense)
    if found.curve is not None:
        return Conclusion(SPATIAL.name, Claim("product", "unbounded"), found.curve)
    if found.tree is not None and found.floor is None:
        return Conclusion(SPATIAL.name, Claim("product", "infeasible"), InfeasibilityProof(found.tree))
    is_near = False
    if found.floor is not None and found.value is not None:
        is_near = tolerance.allows(found.floor.enclose(60)[0], found.value.enclose(60)[1])
    incumbent = Incumbent(lambda _: True, tolerance.gap, control, sense)
    incumbent.x, incumbent.value = found.x, found.value
    claim = optimum_claim(incumbent, found.floor, stopped=not is_near)
    remarks = () if claim.status == "optimal" else _remarks(program, found, is_near, control.stopped)
    return Conclusion(SPATIAL.name, claim, OptimumProof(found.x, found.tree), remarks)


def _zero_size(objective: Monomial, formulation: Formulation) -> Rational:
    """A tenth, or less if the objective's coefficients are small."""
    sizes = map(_largest_coefficient, formulation.objectives)
    product = Power(magnitude(objective.coefficient) or 1, zip(sizes, objective.exponents))
    return min(mpq(product.enclose(2)[0]), mpq(1)) * mpq(ZERO_SIZE)


def _largest_coefficient(form: Form) -> Rational:
    curved = [*(a for _, _, a in form.products), *(a for a, _ in form.nonlinear)]
    return mpq(max(map(abs, [form.constant, *form.terms.values(), *curved])) or 1, form.over)


def _remarks(program: Program, found: Optimised, is_near: bool, is_stopped: bool) -> tuple[str, ...]:
    obstacle = found.obstacle or (None if is_near or is_stopped else Obstacle("precision"))
    if obstacle is None or (is_near and obstacle.kind in ("precision", "inexact")):
        return ()
    return (remark_on(obstacle, program, bool(found.floor)),)


def finished(
    program: Program, formulation: Formulation, found: Conclusion, is_wanted: bool, control: Control
) -> Conclusion:
    """What the methods for convex models have found, made exact if the model is a quadratic program."""
    is_quadratic = objective_of(program)[0].is_plain and all(row.form.is_affine for row in formulation.rows)
    if not (is_wanted and is_quadratic and found.claim.status == "bounded"):
        return found
    from .convex import made_exact

    return made_exact(program, formulation, found, control)
