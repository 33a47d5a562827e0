"""The best nondominated point, from a program to a claim with its proof."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from gmpy2 import mpq

from ..control import Control, Stopped
from ..errors import ModelError
from ..lp.system import Q
from ..outcome.facts import Cut, Empty, dot, primitive
from ..outcome.oracle import bounded
from ..outcome.space import Space
from ..program import Program
from ..proof import encode
from ..proof.encode import Json
from ..proof.finding import Finding
from . import dual, primal, select_dual, select_primal, select_slice
from .description import FANS_UP_TO, Description
from .frontier import CONVEX_EPSILON, survey_of
from .select_convex import best_within
from .selection import Selection
from .survey import AllDominated

SEARCHES = {"primal": select_primal.search, "dual": select_dual.search}
METHODS = ("enumerate", *SEARCHES, "slice")


def select(
    program: Program, space: Space, weights: Sequence[Q], method: str, epsilon: Q | None, control: Control
) -> Finding:
    method = ("slice" if space.is_linear else "dual") if method == "auto" else method
    if method not in METHODS:
        raise ModelError(f"select has no method {method!r}; it has auto, {', '.join(METHODS)}")
    if method == "slice" and not space.is_linear:
        raise ModelError("the method slice takes linear models only; use the method dual")
    if epsilon == 0 and not space.is_linear:
        raise ModelError("a model with quadratics needs a positive epsilon")
    allowed = 0 if space.is_linear else epsilon or CONVEX_EPSILON
    claim = {"problem": "select", "weights": list(map(encode.number, weights))}
    signed = [weight if term.sense == "min" else -weight for weight, term in zip(weights, program.terms)]
    try:
        selection = Selection(survey_of(program, space, allowed, control), signed)
    except Empty as empty:
        return Finding.infeasible(method, claim, empty)
    except AllDominated as dominated:
        return Finding.along_ray(method, claim | {"status": "infeasible"}, *dominated.descent)
    except Stopped:
        return Finding(method, claim | {"status": "limit", "lower": None, "upper": None}, {})
    if allowed:
        return best_within(selection, SEARCHES.get(method, _enumerate), method, claim, allowed)
    try:
        return _finish(selection, method, claim, _describe(selection, method))
    except Stopped:
        with control.grace(0.5), suppress(Stopped):
            selection.offer(selection.survey.points.values())
        return _incumbent(selection, method, claim | {"status": "limit", "upper": None}, {})


def _enumerate(selection: Selection) -> None:
    selection.offer(dual.describe(selection.survey).points)


def _describe(selection: Selection, method: str) -> tuple[Description, Q]:
    """Generators of all outcomes that score at least a level, with that level."""
    survey = selection.survey
    if method == "enumerate":
        # Liu and Ehrgott's Algorithm 1: the whole frontier.
        return (primal.describe if survey.size <= FANS_UP_TO else dual.describe)(survey), 0
    if method in SEARCHES:
        SEARCHES[method](selection)
        survey.control.stats["search_lps"] = survey.control.stats["lps"]
    return select_slice.describe(selection)


def _finish(selection: Selection, method: str, claim: Json, described: tuple[Description, Q]) -> Finding:
    (description, level), survey = described, selection.survey
    for ray in description.rays:
        if dot(selection.direction, ray.change) > 0:
            # The facets along the ray add up to weights that are positive, and level along it.
            along = [cut.normal for cut in description.cuts if not dot(cut.normal, ray.change)]
            point, cut, _ = bounded(
                survey.oracle.minimise(primitive([sum(entries) for entries in zip(*along)]))
            )
            return Finding.along_ray(
                method, claim | {"status": "unbounded"}, point, ray, support=encode.cut(cut)
            )
    selection.offer(description.points)
    claim = claim | {"status": "optimal", "upper": encode.number(selection.value)}
    return _incumbent(selection, method, claim, description.proof(partial(_apart, selection, level)))


def _incumbent(selection: Selection, method: str, claim: Json, proof: Json) -> Finding:
    point, cut, _ = selection.best
    proof = {"point": encode.point(point), "support": encode.cut(cut)} | proof
    return Finding(method, claim | {"lower": encode.number(selection.value)}, proof, point)


def _apart(selection: Selection, level: Q, cut: Cut) -> Json:
    """A cut that may use the threshold, as a cut of the model and a share of the threshold."""
    multipliers = dict(cut.multipliers)
    share = mpq(multipliers.pop(selection.survey.space.threshold_number, 0), cut.over)
    if not share:
        return {"cut": encode.cut(cut), "share": "0"}
    normal = [entry - share * weight for entry, weight in zip(cut.normal, selection.direction)]
    rhs = cut.rhs - share * level
    scale = int(share.denominator * mpq(rhs * share.denominator).denominator)
    scaled = {k: u * scale for k, u in multipliers.items()}
    own = Cut(tuple(int(entry * scale) for entry in normal), int(rhs * scale), scaled, cut.over)
    units = mpq(dot(selection.direction, selection.direction)) / dot(selection.direction, selection.weights)
    return {"cut": encode.cut(own), "share": encode.number(share * scale * units)}
