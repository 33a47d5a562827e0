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
from ..errors import ModelError
from ..model import Factor, Model, Objective, Sense
from ..pareto.order import Order
from .proved import Json, Numbers, Plan, Proved

MOST_POINTS = 3000
_SECONDS = 3.0
_CURVED_PARTS = 200


@dataclass(frozen=True)
class Scene:
    """`plans` + the cone of `directions` is the set that is drawn, if there are directions."""

    caption: str
    plans: list[Plan] = field(default_factory=list)
    directions: list[Numbers] = field(default_factory=list)


def scene_of(proved: Proved) -> Scene:
    if proved.ray is not None:
        return Scene("The outcomes along the certificate's ray are all feasible, and improve without end.")
    if proved.problem == "frontier" and "points" in proved.proof:
        return _frontier(proved, proved.proof, proved.status, _senses(proved), "")
    if proved.point is None:
        reason = "the model is infeasible" if proved.status == "infeasible" else "no point was found in time"
        return Scene(f"There is nothing to draw: {reason}.")
    try:
        return _surroundings(proved, proved.point)
    except ModelError:
        # A convex factor, say, cannot be maximised on its own.
        return Scene("The certificate's point.")


def _senses(proved: Proved) -> list[Sense]:
    """Which way each coordinate is better; for a product, at its point."""
    given = [term.sense for term in proved.terms]
    if proved.problem != "product" or proved.point is None:
        return given
    signs = [-1 if y < 0 else 1 for y in proved.point.y]
    whole = prod(s for s, term in zip(signs, proved.terms) if term.exponent % 2) * proved.program.coefficient
    return ["min" if (whole * sign >= 0) == (given[0] == "min") else "max" for sign in signs]


def _surroundings(proved: Proved, point: Plan) -> Scene:
    senses, deadline = _senses(proved), monotonic() + _SECONDS
    lines = tuple(Objective(t.name, sense, (Factor(t.function),)) for t, sense in zip(proved.terms, senses))
    model = replace(proved.model, objectives=lines)
    extremes = (
        _extremes(proved, model, deadline) if len(lines) not in (2, 3) or proved.program.is_quadratic else []
    )
    if len(lines) in (2, 3):
        epsilon = None
        if proved.program.is_quadratic:
            spread = max(abs(a - b) for plan in [point, *extremes] for a, b in zip(plan.y, point.y))
            epsilon = (spread or Fraction(1)) / _CURVED_PARTS * (len(lines) - 1) ** 2
        around = api.frontier(model, epsilon=epsilon, time_limit=_SECONDS)
        if around.vertices:
            origin = " It was solved for this picture, and is not part of the certificate."
            return _frontier(proved, around.certificate["proof"], around.status, senses, origin)
    if not extremes:
        return Scene("The certificate's point.")
    what = "factor" if proved.problem == "product" else "objective"
    return Scene(
        f"The certificate's point, and points that are best for one {what} alone. "
        "Those were solved for this picture, and are not part of the certificate.",
        extremes,
    )


def _extremes(proved: Proved, model: Model, deadline: float) -> list[Plan]:
    plans = []
    for objective in model.objectives if len(model.objectives) > 1 else ():
        if (left := deadline - monotonic()) <= 0:
            break
        best = api.solve(replace(model, objectives=(objective,), cone=None), time_limit=left)
        if best.x is not None and best.status in ("optimal", "bounded"):
            plans.append(proved.plan(list(best.x.values())))
    return plans


def _frontier(proved: Proved, proof: Json, status: str, senses: list[Sense], origin: str) -> Scene:
    listed = proof["points"]
    if not listed:
        return Scene("There is nothing to draw: no point was found in time.")
    stride = ceil(len(listed) / MOST_POINTS)
    plans = sorted(map(proved.listed_plan, listed[::stride]), key=lambda plan: list(plan.y))
    directions = [proved.listed_ray(ray).y for ray in proof["rays"]]
    for generator in Order.of(proved.model.cone, len(senses)).generators:
        directions.append([Fraction(int(g if sense == "min" else -g)) for g, sense in zip(generator, senses)])
    count = f"{len(listed):,} {'vertex' if len(listed) == 1 else 'vertices'}"
    what = {"complete": "The frontier", "approximate": "An approximation of the frontier"}.get(
        status, "The part of the frontier that was found in time"
    )
    thinned = f" One in {stride} of them is drawn." if stride > 1 else ""
    return Scene(f"{what}, with {count}.{origin}{thinned}", plans, directions)
