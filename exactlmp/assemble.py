"""From a verified certificate to a result in the model's own names. The search has no say in any number."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from .analysis.conflict import conflict_of
from .analysis.directions import extreme_directions, projected_directions
from .analysis.duals import duals_of
from .analysis.value import value_at_point
from .checker.replay import primitive
from .model import ZERO
from .proof.reader import Certificate, Plan
from .results import ON_FIRST_ACCESS, Criterion, Facet, Frontier, Projection, Result, Values

_ALL_DOMINATED = "the model has feasible points, but each is dominated: there is nothing to select"


def optimum_of(certificate: Certificate, /, **of_the_run: Any) -> Result:
    claim, value = certificate.claim, value_at_point(certificate)
    point = None if claim.status == "infeasible" else certificate.point
    duals = duals_of(certificate, value.exact)
    shared: dict[str, Any] = {"notes": duals.notes} | _shared(certificate)
    return Result(
        sense="max" if claim.problem == "select" else certificate.terms[0].sense,
        x=None if point is None else _named(certificate, [point])[0],
        factors=None if point is None else {term.name: y for term, y in zip(certificate.terms, point.y)},
        value=value.exact,
        approx=value.approx,
        powers=value.powers,
        lower=claim.lower,
        upper=claim.upper,
        duals=duals.of_value,
        log_duals=duals.of_logarithm,
        **shared,
        **of_the_run,
    )


def frontier_of(certificate: Certificate, /, **of_the_run: Any) -> Frontier:
    claim, objectives = certificate.claim, [Criterion(term.name, term.sense) for term in certificate.terms]
    if claim.status in ("infeasible", "unbounded"):
        return Frontier(objectives=objectives, **_shared(certificate), **of_the_run)
    outcomes = certificate.outcomes()
    positions = sorted(range(len(outcomes)), key=lambda k: _quick_key(outcomes[k]))
    directions = extreme_directions(certificate) if certificate.has_cover or certificate.has_integers else []
    return Frontier(
        objectives=objectives,
        vertices=[outcomes[k] for k in positions],
        solutions=ON_FIRST_ACCESS,
        directions=[list(map(Fraction, direction)) for direction in sorted(directions)],
        facets=None if certificate.has_integers else _facets(certificate),
        along=None if claim.along is None else list(claim.along),
        _positions=positions,
        **_shared(certificate),
        **of_the_run,
    )


def projection_of(certificate: Certificate, /, **of_the_run: Any) -> Projection:
    shared: dict[str, Any] = dict(
        coordinates=[term.name for term in certificate.terms], **_shared(certificate), **of_the_run
    )
    if certificate.is_empty:
        return Projection(**shared)
    points = sorted(certificate.points(), key=lambda point: list(point.y))
    return Projection(
        vertices=[list(point.y) for point in points],
        solutions=_named(certificate, points),
        directions=[list(map(Fraction, direction)) for direction in projected_directions(certificate)],
        facets=_facets(certificate),
        equations=[Facet(list(map(Fraction, a)), Fraction(b)) for a, b in certificate.equations()],
        **shared,
    )


def _quick_key(y: list[Fraction]) -> tuple[int, list[Fraction]]:
    """It sorts as y does. The leading digits nearly always decide, and they compare much faster."""
    return (y[0].numerator << 64) // y[0].denominator, y


def _facets(certificate: Certificate) -> list[Facet]:
    facets = sorted(certificate.facets(), key=lambda facet: primitive(facet.normal))
    return [Facet(list(map(Fraction, normal)), Fraction(rhs)) for normal, rhs in facets]


def _shared(certificate: Certificate) -> dict[str, Any]:
    claim = certificate.claim
    shared: dict[str, Any] = {
        "status": claim.status,
        "epsilon": ZERO if claim.status == "complete" else claim.epsilon,
    }
    if certificate.is_empty:
        shared["conflict"], shared["notes"] = conflict_of(certificate)
    elif claim.status == "infeasible":
        shared["notes"] = (_ALL_DOMINATED,)
    elif certificate.ray is not None:
        shared["ray"] = _named(certificate, [certificate.ray])[0]
    return shared


def _named(certificate: Certificate, plans: Iterable[Plan]) -> list[Values]:
    names, zeros = certificate.names, dict.fromkeys(certificate.names, ZERO)
    return [zeros | {names[j]: value for j, value in plan.x.items()} for plan in plans]
