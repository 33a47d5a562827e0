"""The best nondominated point, from a program to a claim with its proof."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, rational
from ..arithmetic.vectors import Vector, dot, primitive
from ..errors import ModelError
from ..methods import Registry
from ..oracles.facts import THRESHOLD, Cut, Empty, Ray
from ..oracles.formulation import Formulation
from ..oracles.oracle import bounded
from ..program import Program
from ..proof.claims import Claim
from ..proof.conclusion import Conclusion, InfeasibilityProof, Proof, RayProof, SliceCut
from ..run.control import Control, Stopped
from ..run.epsilon import Epsilon
from ..run.tolerances import CURVED_EPSILON
from .description import Description
from .frontier import sandwich_of
from .method import SelectMethod
from .methods import select_dual, select_enumerate, select_primal, select_slice
from .sandwich import AllDominated, Sandwich
from .select_convex import best_within
from .selection import Selection

SELECT_METHODS = Registry(
    "select",
    [select_enumerate.METHOD, select_primal.METHOD, select_dual.METHOD, select_slice.METHOD],
    general="dual",
)
_GRACE_SECONDS = 0.5


def select(
    program: Program,
    formulation: Formulation,
    weights: Sequence[Rational],
    name: str,
    epsilon: Epsilon | None,
    control: Control,
) -> Conclusion:
    best = select_slice.METHOD if formulation.is_linear else select_dual.METHOD
    method = best if name == "auto" else SELECT_METHODS.named(name, formulation, control.pure)
    if epsilon and not epsilon.size and not formulation.is_linear:
        raise ModelError("a model with quadratics needs a positive epsilon")
    asked = None if formulation.is_linear else epsilon
    allowed = 0 if formulation.is_linear else rational(asked.size if asked else CURVED_EPSILON)
    signed = [weight if term.sense == "min" else -weight for weight, term in zip(weights, program.terms)]
    proof: Proof | None
    try:
        selection = Selection(sandwich_of(program, formulation, asked, control), signed)
    except Empty as empty:
        claim, proof = Claim[Rational]("select", "infeasible"), InfeasibilityProof(empty.cut)
    except AllDominated as dominated:
        claim, proof = Claim("select", "infeasible"), dominated.proof
    except Stopped:
        claim, proof = Claim("select", "limit"), None
    else:
        claim, proof = best_within(selection, method, allowed) if allowed else _best(selection, method)
    return Conclusion(method.name, replace(claim, weights=weights), proof)


def _best(selection: Selection, method: SelectMethod) -> tuple[Claim[Rational], Proof | None]:
    sandwich = selection.sandwich
    try:
        description, level = method.describe(selection)
        for ray in description.rays:
            if dot(selection.direction, ray.change) > 0:
                return Claim("select", "unbounded"), _nondominated_ray(sandwich, description, ray)
        selection.offer(description.points)
    except Stopped:
        with sandwich.control.grace(_GRACE_SECONDS), suppress(Stopped):
            selection.offer(sandwich.points.values())
        return Claim("select", "limit", selection.value), selection.proof()
    image = replace(description.proof(), cuts=[_apart(selection, level, cut) for cut in description.cuts])
    return Claim("select", "optimal", selection.value, selection.value), selection.proof(image)


def _nondominated_ray(sandwich: Sandwich, description: Description, ray: Ray) -> RayProof:
    """The facets along the ray add up to weights that are positive, and level along it."""
    along = [cut.normal for cut in description.cuts if not dot(cut.normal, ray.change)]
    point, cut, _ = bounded(sandwich.oracle.minimise(primitive([sum(entries) for entries in zip(*along)])))
    return RayProof(point.x, ray.r, cut)


def _apart(selection: Selection, level: Rational, cut: Cut) -> SliceCut:
    """A cut that may use the threshold, as a cut of the model and a share of the threshold."""
    multipliers, over = dict(cut.multipliers.values), cut.multipliers.over
    share = mpq(multipliers.pop(THRESHOLD, 0), over)
    if not share:
        return SliceCut(cut, 0)
    normal = [entry - share * weight for entry, weight in zip(cut.normal, selection.direction)]
    rhs = cut.rhs - share * level
    scale = int(share.denominator * mpq(rhs * share.denominator).denominator)
    scaled = Vector({origin: u * scale for origin, u in multipliers.items()}, over)
    own = Cut(tuple(int(entry * scale) for entry in normal), int(rhs * scale), scaled)
    units = mpq(dot(selection.direction, selection.direction)) / dot(selection.direction, selection.weights)
    return SliceCut(own, share * scale * units)
