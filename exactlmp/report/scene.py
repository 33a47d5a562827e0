"""The points that a picture shows.

A frontier's certificate lists them. That of an optimum holds one point, so its surroundings are
solved for here, exactly and within a short time.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, prod
from time import monotonic

from .. import api
from ..analysis.directions import cone_generators
from ..errors import ModelError
from ..model import Factor, Model, Objective, Sense
from ..program import Program
from ..proof.reader import Certificate, Plan
from .geometry import Numbers

MOST_POINTS = 3000
_SECONDS = 3.0
_CURVED_PARTS = 200


@dataclass(frozen=True)
class Scene:
    """`plans` + the cone of `directions` is the set that is drawn, if there are directions."""

    caption: str
    plans: list[Plan] = field(default_factory=list)
    directions: list[Numbers] = field(default_factory=list)


def scene_of(certificate: Certificate) -> Scene:
    if certificate.ray is not None:
        return Scene("The outcomes along the certificate's ray are all feasible, and improve without end.")
    if certificate.claim.problem == "frontier" and not certificate.is_empty:
        return _frontier(certificate, "")
    if certificate.point is None:
        reason = (
            "the model is infeasible"
            if certificate.claim.status == "infeasible"
            else "no point was found in time"
        )
        return Scene(f"There is nothing to draw: {reason}.")
    try:
        return _surroundings(certificate, certificate.point)
    except ModelError:
        # A convex factor, say, cannot be maximised on its own.
        return Scene("The certificate's point.")


def _senses(certificate: Certificate) -> list[Sense]:
    """Which way each coordinate is better; for a product, at its point."""
    given = [term.sense for term in certificate.terms]
    if certificate.claim.problem != "product" or certificate.point is None:
        return given
    signs = [-1 if y < 0 else 1 for y in certificate.point.y]
    whole = (
        prod(s for s, term in zip(signs, certificate.terms) if term.exponent % 2) * certificate.coefficient
    )
    return ["min" if (whole * sign >= 0) == (given[0] == "min") else "max" for sign in signs]


def _surroundings(certificate: Certificate, point: Plan) -> Scene:
    senses, deadline = _senses(certificate), monotonic() + _SECONDS
    lines = tuple(
        Objective(t.name, sense, (Factor(t.function),)) for t, sense in zip(certificate.terms, senses)
    )
    model = replace(certificate.model, objectives=lines)
    is_curved = Program(model, certificate.terms).is_quadratic
    extremes = _extremes(certificate, model, deadline) if len(lines) not in (2, 3) or is_curved else []
    if len(lines) in (2, 3):
        epsilon = None
        if is_curved:
            spread = max(abs(a - b) for plan in [point, *extremes] for a, b in zip(plan.y, point.y))
            epsilon = (spread or Fraction(1)) / _CURVED_PARTS * (len(lines) - 1) ** 2
        around = api.frontier(model, epsilon=epsilon, time_limit=_SECONDS)
        if around.vertices:
            origin = " It was solved for this picture, and is not part of the certificate."
            return _frontier(Certificate(around.certificate), origin)
    if not extremes:
        return Scene("The certificate's point.")
    what = "factor" if certificate.claim.problem == "product" else "objective"
    return Scene(
        f"The certificate's point, and points that are best for one {what} alone. "
        "Those were solved for this picture, and are not part of the certificate.",
        extremes,
    )


def _extremes(certificate: Certificate, model: Model, deadline: float) -> list[Plan]:
    plans = []
    for objective in model.objectives if len(model.objectives) > 1 else ():
        if (left := deadline - monotonic()) <= 0:
            break
        best = api.solve(replace(model, objectives=(objective,), cone=None), time_limit=left)
        if best.x is not None and best.status in ("optimal", "bounded"):
            x = list(best.x.values())
            outcome = [term.function.value(x) for term in certificate.terms]
            plans.append(Plan({j: value for j, value in enumerate(x) if value}, outcome))
    return plans


def _frontier(certificate: Certificate, origin: str) -> Scene:
    listed = certificate.point_count
    if not listed:
        return Scene("There is nothing to draw: no point was found in time.")
    stride = ceil(listed / MOST_POINTS)
    plans = sorted(certificate.points(stride), key=lambda plan: list(plan.y))
    directions = [ray.y for ray in certificate.rays()]
    directions += [list(map(Fraction, g)) for g in cone_generators(certificate.cone, certificate.signs)]
    count = f"{listed:,} {'vertex' if listed == 1 else 'vertices'}"
    what = {"complete": "The frontier", "approximate": "An approximation of the frontier"}.get(
        certificate.claim.status, "The part of the frontier that was found in time"
    )
    thinned = f" One in {stride} of them is drawn." if stride > 1 else ""
    return Scene(f"{what}, with {count}.{origin}{thinned}", plans, directions)
