"""A frontier, from a program to a claim with its proof."""

from __future__ import annotations

from gmpy2 import mpq

from ..control import Control, Stopped
from ..errors import ModelError
from ..lp.system import Q
from ..outcome.facts import Empty
from ..outcome.oracle import oracle_for
from ..outcome.power import Power
from ..outcome.space import Space
from ..program import Program
from ..proof import encode
from ..proof.finding import Finding
from . import dual, polyblock, primal
from .description import Description
from .order import Order
from .remainder import describe_so_far
from .survey import AllDominated, Survey

METHODS = {"primal": primal.describe, "dual": dual.describe}
CONVEX_EPSILON = mpq(1, 10**6)
_CLAIM = {"problem": "frontier"}


def survey_of(program: Program, space: Space, epsilon: Q, control: Control) -> Survey:
    minimised = space.flipped(i for i, term in enumerate(program.terms) if term.sense == "max")
    oracle = oracle_for(minimised, control)
    if space.is_linear:
        return Survey(oracle, Order.of(program.model.cone, space.size), epsilon)
    from .convex_survey import ConvexSurvey

    return ConvexSurvey(program, oracle, epsilon or CONVEX_EPSILON)


def frontier(
    program: Program, space: Space, method: str, epsilon: Q | None, points: int | None, control: Control
) -> Finding:
    method = "dual" if method == "auto" else method
    _require_options(space, method, epsilon, points)
    survey = survey_of(program, space, epsilon or 0, control)
    try:
        survey.start()
        if points is not None:
            polyblock.generate(survey, points)
            return _partial(method, "approximate", survey, describe_so_far(survey))
        description = METHODS[method](survey)
    except Empty as empty:
        return Finding.infeasible(method, _CLAIM, empty)
    except AllDominated as dominated:
        return Finding.along_ray(method, _CLAIM | {"status": "unbounded"}, *dominated.descent)
    except Stopped:
        return _partial(method, "limit", survey, describe_so_far(survey))
    if description.epsilon:
        return _partial(method, "approximate", survey, description)
    counts = {"status": "complete", "vertices": len(description.points), "facets": len(description.cuts)}
    return _finding(method, _CLAIM | counts, description, 0)


def _require_options(space: Space, method: str, epsilon: Q | None, points: int | None) -> None:
    if method == "polyblock":
        if points is None or epsilon is not None:
            raise ModelError("the method polyblock needs --points, and takes no --epsilon: it reports one")
    elif method not in METHODS:
        raise ModelError(f"frontier has no method {method!r}; it has auto, {', '.join(METHODS)}, polyblock")
    elif points is not None:
        raise ModelError("a number of points is for the method polyblock")
    elif not space.is_linear and not epsilon:
        raise ModelError(
            "a model with quadratics has a curved frontier: give a positive --epsilon, the error allowed "
            "in each objective, or use --method polyblock --points N"
        )


def _partial(method: str, status: str, survey: Survey, description: Description | None) -> Finding:
    claim: encode.Json = _CLAIM | {"status": status}
    if description is None:
        points = list(survey.points.values())
        proof = {"points": list(map(encode.point, points)), "rays": [], "cuts": [], "cover": None}
        return Finding(
            method, claim | {"points": len(points), "epsilon": None, "along": None}, proof, points=points
        )
    epsilon = Power(description.epsilon).enclose(2)[1]
    if status == "approximate" and description.epsilon <= survey.epsilon:
        epsilon = min(epsilon, survey.epsilon)
    along = encode.rationals(survey.order.inward)
    claim |= {"points": len(description.points), "epsilon": encode.number(epsilon), "along": along}
    return _finding(method, claim, description, epsilon)


def _finding(method: str, claim: encode.Json, description: Description, epsilon: Q) -> Finding:
    points, directions, facets = description.points, description.directions, description.cuts
    return Finding(method, claim, description.proof(), None, None, None, epsilon, points, directions, facets)
