"""The greatest ratio of an affine gain to the root of a convex form, over linear rows, exactly.

In y = x / gain(x) that is the least of the form, a convex quadratic program. At its optimum x*, one LP shows
that the gain is at most a multiple of x*'Qx, and Cauchy and Schwarz bound that by the root.

A least form of 0 is a gain with no risk, so the ratio is unbounded. If t = 1 / gain is 0 at every optimum,
y is a ray along which the ratio approaches its supremum.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, round_up
from ..arithmetic.vectors import Sparse, Vector, direction_of, inner
from ..oracles.convex.problem import curve_gradient, hessian_rows
from ..oracles.facts import Descent, Empty, Origin, Support
from ..oracles.formulation import Constraint, Form, Formulation, over_one_denominator
from ..oracles.oracle import bounded, oracle_for
from ..product.monomial import Monomial, objective_of
from ..program import Program
from ..proof.claims import Claim
from ..proof.conclusion import Conclusion, ConvexityProof, CurveProof, OptimumProof
from ..proof.convexity import NotConvex, prove_convexity
from ..proof.nodes import NormNode
from ..run.control import Control, Stopped
from ..search.incumbent import Incumbent
from ..search.optimum import optimum_claim
from .active_set import Falls
from .convex import exact_minimiser
from .evaluation import dense
from .goal import Obstacle
from .projection import Horizon, preimage, projected
from .remarks import remark_on

_ROOT = mpq(-1, 2)


def greatest_ratio(
    program: Program, formulation: Formulation, gap: Rational, control: Control, method: str
) -> tuple[Conclusion, list[ConvexityProof]] | None:
    """None for any other model, and where the maximum is not positive."""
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
        y = _least_risk(formulation, gain, risk, control)
        at = Vector.sparse(preimage(y) if y[-1] else y[:-1])
        # On a ray the gain has no constant.
        outcome = (formulation if y[-1] else formulation.recession()).point(at).y
        if not outcome.values[i]:
            curve = _without_risk(formulation, risk, y, control)
            return (Conclusion(method, Claim("product", "unbounded"), curve), convexity) if curve else None
        if (node := _bound(formulation, i, at, outcome.rationals(), control)) is None:
            return None
        floor, incumbent = objective.value(outcome), Incumbent(lambda _: True, gap, control, sense)
        remarks = tuple[str, ...]()
        if y[-1]:
            incumbent.offer(at, floor)
        else:
            _approach(formulation, objective, y[:-1], floor, incumbent)
            remarks = (remark_on(Obstacle("unattained", tuple(at.values)), program, True),)
        claim = optimum_claim(incumbent, floor, stopped=False)
        return Conclusion(method, claim, OptimumProof(incumbent.x, node), remarks), convexity
    return None


def _least_risk(formulation: Formulation, gain: Form, risk: Form, control: Control) -> list[Rational]:
    """The best y and its t, which is positive if it can be."""
    image = projected(replace(formulation, objectives=(risk,)), Horizon(gain.terms, gain.constant), 1, 0)
    # Any level of the gain will do, and this one keeps y near 1. It may be near 0, so t has no upper end.
    level = max(map(abs, gain.terms.values()))
    rows = (image.rows[0]._replace(lower=level, upper=level), *image.rows[1:])
    image = Formulation((*image.bounds[:-1], (0, None)), rows, (risk,))
    near = bounded(oracle_for(image, control).minimise((1,))).point.x
    y = exact_minimiser(image, Monomial(1, [1]), near, control)
    if y[-1]:
        return y
    # All optima have the same gradient.
    entries, over = Vector.sparse(y)
    slopes = [(row, mpq(inner(row, entries), over)) for row in hessian_rows(risk).values()]
    same = (
        Constraint(Origin("row", k), Form(row, 0, 1), a, a) for k, (row, a) in enumerate(slopes, len(rows))
    )
    optima = Formulation(image.bounds, (*rows, *same), (Form({len(y) - 1: -1}, 0, 1),))
    return dense(_low_point(optima, control), len(y))


def _without_risk(
    formulation: Formulation, risk: Form, y: list[Rational], control: Control
) -> CurveProof | None:
    """From a point with some risk, towards the point or along the ray that has none."""
    for row, sign in product(hessian_rows(risk).values(), (1, -1)):
        x = _low_point(replace(formulation, objectives=(Form(row, 0, 1).scaled(sign, 1),)), control)
        if not risk.quadratic_part(x.values):
            continue
        if not y[-1]:
            return CurveProof(x, {1: Vector.sparse(y[:-1])})
        way = [end - start for end, start in zip(preimage(y), dense(x, len(y) - 1))]
        return CurveProof(x, {0: Vector.sparse(way), -1: Vector.sparse(-entry for entry in way)})
    return None


def _low_point(linear: Formulation, control: Control) -> Sparse:
    """Where its one homogeneous objective is least, or else negative."""
    found = oracle_for(linear, control).minimise((1,))
    if not isinstance(found, Descent):
        return found.point.x
    (start,), (change,) = found.point.y.rationals(), linear.point(Vector(found.ray.r)).y.rationals()
    return linear.advanced(*found, 1 + round_up(abs(mpq(start) / change))).x


def _approach(
    formulation: Formulation, objective: Monomial, ray: list[Rational], floor: Power, incumbent: Incumbent
) -> None:
    """Go along the ray until the gap is closed."""
    anywhere = replace(formulation, objectives=(Form({}, 0, 1),))
    start, length = dense(_low_point(anywhere, incumbent.control), len(ray)), 1
    while not incumbent.is_proved_by(floor):
        incumbent.control.poll()
        point = formulation.point(Vector.sparse(a + length * b for a, b in zip(start, ray)))
        if all(point.y.values):
            incumbent.offer(point.x, objective.value(point.y))
        length *= 10


def _bound(
    formulation: Formulation, i: int, x: Sparse, y: Sequence[Rational], control: Control
) -> NormNode | None:
    """Factor i is the form, and y the outcome at x."""
    forms = list(formulation.objectives)
    slopes = {j: a for j, a in sorted(curve_gradient(forms[i], x.values).items()) if a}
    forms[i] = Form(slopes, 0, 2 * x.over * forms[i].over)
    weights = direction_of(mpq(1 if k == i else -1) / value for k, value in enumerate(y))
    found = oracle_for(replace(formulation, objectives=over_one_denominator(forms)), control).minimise(
        weights
    )
    return NormNode(x, found.cut) if isinstance(found, Support) and found.cut.rhs >= 0 else None
