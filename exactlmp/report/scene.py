"""The points that a picture shows.

A frontier's certificate lists them. That of an optimum holds one point, so its surroundings are
solved for here, exactly and within a short time.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod
from time import monotonic

from .. import api
from ..analysis.directions import cone_generators
from ..errors import ModelError
from ..model import Factor, Model, Objective, Row, Sense
from ..program import Term
from ..proof.reader import Certificate, Plan
from .geometry import Numbers
from .vertices import Vertices
from .wording import counted

# Of more coordinates than this, an optimum is drawn alone.
MOST_COMPARED = 12
_SECONDS = 3.0
_CURVED_PARTS = 200
_STEPS = 40
_KNEE = " The knee has the least sum of objectives, each scaled from 0 at its best to 1 at its worst."
_NOT_PROVED = " It was solved for this picture, and is not part of the certificate."


@dataclass(frozen=True)
class Scene:
    """The hull of `plans` + the cone of `directions` is the set that is drawn, if there are directions.

    With integer variables there is no hull: each plan has that cone for itself.
    """

    caption: str
    plans: list[Plan] = field(default_factory=list)
    directions: list[Numbers] = field(default_factory=list)
    # Those that the certificate itself lists. `plans` then has the ones that are drawn.
    vertices: Vertices | None = None


def scene_of(certificate: Certificate) -> Scene:
    if certificate.curve:
        way = "curve" if certificate.ray is None else "ray"
        return Scene(
            f"The certificate's point. Far enough along the {way} from it, the points are feasible "
            "and the objective improves without end."
        )
    if certificate.ray is not None:
        steps = "Whole steps along" if certificate.has_integers else "All points of"
        return Scene(f"{steps} the certificate's ray are feasible, and {_growth(certificate)} without end.")
    if certificate.claim.problem in ("frontier", "projection") and not certificate.is_empty:
        return _frontier(certificate, "")
    if certificate.point is None:
        reason = (
            "the model is infeasible"
            if certificate.claim.status == "infeasible"
            else "the search ended before it found a feasible point"
        )
        return Scene(f"There is nothing to draw: {reason}.")
    if certificate.has_integers and certificate.point_count:
        return _frontier(certificate, "")
    if len(certificate.terms) > MOST_COMPARED:
        return Scene(f"The {len(certificate.terms):,} values at the certificate's point.")
    try:
        return _surroundings(certificate, certificate.point)
    except ModelError:
        return Scene("The certificate's point.")


def _growth(certificate: Certificate) -> str:
    claim = certificate.claim
    if claim.problem == "select" and claim.status == "unbounded":
        return "the weighted sum grows"
    return "the objective improves" if claim.problem == "product" else "the outcome improves"


def _senses(certificate: Certificate) -> list[Sense]:
    """Which way each coordinate is better; for a product, at its point."""
    given = [term.sense for term in certificate.terms]
    if certificate.claim.problem != "product" or certificate.point is None:
        return given
    signs = [-1 if y < 0 else 1 for y in certificate.point.y]
    whole = (
        prod(s for s, term in zip(signs, certificate.terms) if term.exponent % 2) * certificate.coefficient
    )
    slopes = [whole * sign * term.exponent for sign, term in zip(signs, certificate.terms)]
    return ["min" if (slope >= 0) == (given[0] == "min") else "max" for slope in slopes]


def _surroundings(certificate: Certificate, point: Plan) -> Scene:
    senses, deadline = _senses(certificate), monotonic() + _SECONDS
    lines = tuple(
        Objective(t.name, sense, (Factor(t.function),)) for t, sense in zip(certificate.terms, senses)
    )
    model = replace(certificate.model, objectives=lines)
    parts: list[Term | Row] = [*certificate.terms, *model.rows]
    is_curved = any(part.function.degree > 1 for part in parts)
    is_mixed = model.has_integers and not all(
        model.variables[j].integer for term in certificate.terms for j in term.function.columns
    )
    is_spatial = len(lines) in (2, 3)
    extremes = _extremes(certificate, model, deadline) if not is_spatial or is_curved or is_mixed else []
    if is_spatial:
        ranges = [max(ys) - min(ys) for ys in zip(*(plan.y for plan in [point, *extremes]))]
        epsilon = None
        if is_mixed or (is_curved and model.has_integers):
            epsilon = min(filter(None, ranges), default=Fraction(1)) / _STEPS * (len(lines) - 1) ** 2
        elif is_curved:
            epsilon = (max(ranges) or Fraction(1)) / _CURVED_PARTS * (len(lines) - 1) ** 2
        # A frontier is only for affine and convex models.
        with suppress(ModelError):
            around = api.frontier(model, epsilon=epsilon, time_limit=_SECONDS)
            if around.vertices:
                return _frontier(Certificate(around.certificate), _NOT_PROVED)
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
            with suppress(ZeroDivisionError):
                outcome = [term.function.value(x) for term in certificate.terms]
                if all(y or term.exponent > 0 for y, term in zip(outcome, certificate.terms)):
                    plans.append(Plan({j: value for j, value in enumerate(x) if value}, outcome))
    return plans


def _frontier(certificate: Certificate, origin: str) -> Scene:
    listed = certificate.point_count
    if not listed:
        return Scene("There is nothing to draw: the search ended before it found a point.")
    vertices = Vertices(certificate)
    plans, stride = list(map(vertices.plan, vertices.drawn)), vertices.stride
    directions = [ray.y for ray in certificate.rays()]
    thinned = f" One in {stride} of them is drawn." if stride > 1 else ""
    if certificate.claim.problem == "projection":
        caption = _of_projection(certificate.claim.status, listed, bool(directions))
        return Scene(caption + thinned, plans, directions, vertices)
    directions += [list(map(Fraction, g)) for g in cone_generators(certificate.cone, certificate.signs)]
    what = (_of_points if certificate.has_integers else _of_hull)(certificate.claim.status, listed)
    if origin:
        return Scene(f"{what}{origin}{thinned}", plans, directions)
    knee = "" if vertices.knee is None else _KNEE
    return Scene(f"{what}{thinned}{knee}", plans, directions, vertices)


def _of_hull(status: str, count: int) -> str:
    """Only a complete frontier's points are proved to be on it, and they are no vertices beside a line."""
    if status == "complete":
        return f"The frontier, spanned by {counted(count, 'point')}."
    if status == "approximate":
        return f"An approximation of the frontier, by {counted(count, 'point')}."
    return f"The hull of {counted(count, 'feasible point')}, which other outcomes may dominate."


def _of_projection(status: str, count: int, is_unbounded: bool) -> str:
    what = "The projection" if status == "complete" else "A part of the projection"
    ending = " It is unbounded, and goes on along the directions below." if is_unbounded else ""
    return f"{what}, spanned by {counted(count, 'point')}.{ending}"


def _of_points(status: str, count: int) -> str:
    points = counted(count, "point")
    if status in ("complete", "optimal"):
        return f"The whole nondominated set, which is {points}."
    if status == "approximate":
        return f"An approximation of the nondominated set, by {points}."
    return f"The search did not finish. It found {points}, which other outcomes may dominate."
