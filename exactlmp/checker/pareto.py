"""Claims about a frontier, and about the best point on it (SPEC sections 8 and 10)."""

from __future__ import annotations

from dataclasses import replace
from math import lcm
from operator import mul
from typing import Any

from .branches import check_infeasible
from .facts import Cut, Region, dot, fractions
from .fan import is_below
from .image import Image, Order, faces_in_words, rank
from .reading import Rational, choice, each, fields, integer, items, optional, rational, require, within
from .shifts import shifted
from .staircase import Staircase
from .sweep import check_sweep
from .wording import bracket, counted, spell


def _minimised(region: Region) -> tuple[Region, Order]:
    model = region.model
    require({model.coefficient, *model.exponents} == {1}, "objectives have no exponent or coefficient")
    require(model.cone is None or not model.integers, "integer variables allow no cone")
    require(model.is_classic or model.integers, "a nonlinear model has no convex frontier")
    # Mixes of feasible points must be feasible, and no worse than the mix of their outcomes.
    ranges = [*model.row_ranges, *((None, 0) if sign > 0 else (0, None) for sign in model.signs)]
    for k in () if model.integers else model.quadratics:
        sides = {(k, sign) for sign, end in zip((-1, 1), ranges[k]) if end is not None}
        require(sides <= model.convex, "a quadratic is not proved convex")
        require(model.cone is None or k < len(model.row_ranges), "a quadratic objective allows no cone")
    return replace(region, signs=model.signs), within("cone", Order, model)


def _shift(region: Region, given: Any, along: Any) -> tuple[list[Rational], str]:
    epsilon, direction = rational(given), [rational(entry) for entry in items(along, len(region.signs))]
    plain = set(direction) == {1} and region.model.cone is None
    where = "in each objective" if plain else f"times ({', '.join(map(spell, direction))})"
    return [epsilon * entry for entry in direction], f"{spell(epsilon)} {where}"


def check_frontier(region: Region, claim: Any, proof: Any) -> str:
    region, proof = shifted(region, claim, proof)
    region, order = _minimised(region)
    status = choice(claim, "status", ("complete", "approximate", "limit", "unbounded", "infeasible"))
    if status == "infeasible":
        return check_infeasible(region, claim, proof)
    if status == "unbounded":
        fields(claim, "problem", "status")
        order.check_all_dominated(region, *fields(proof, "point", "ray"))
        return "the model is feasible, and every outcome is dominated"
    if status == "complete" and "events" in proof:
        vertices = check_sweep(region, proof)
        return f"the frontier is complete, with {faces_in_words(claim, (), vertices, vertices + 1, False)}"
    if region.model.integers:
        return _check_staircase(region, status, claim, proof)

    points, rays, listed_cuts, cover = fields(proof, "points", "rays", "cuts", "cover")
    image, cuts = Image(region, order, points, rays), each("cut", listed_cuts, region.cut)
    if status == "complete":
        holds_line = rank([cut.normal for cut in cuts], image.size) < image.size
        faces = faces_in_words(claim, (), len(image.points), len(cuts), holds_line)
        within("cover", image.check_cover, cuts, cover, [0] * image.size, True)
        return f"the frontier is complete, with {faces}"

    count, given, along = fields(claim, "problem", "status", "points", "epsilon", "along")[2:]
    require(integer(count) == len(image.points), "the claimed count is not that of the proof")
    feasible = counted(len(image.points), "feasible point")
    if status == "limit" and given is None:
        require(cover is None and along is None, "a cover needs an epsilon")
        return f"the certificate lists {feasible}"
    shift, distance = _shift(region, given, along)
    within("cover", image.check_cover, cuts, cover, shift, False)
    mix = f"a mix of {feasible} and {counted(len(image.directions), 'ray')}"
    return f"every outcome, made worse by {distance}, is matched or dominated by {mix}"


def _check_staircase(region: Region, status: str, claim: Any, proof: Any) -> str:
    """A mix of integer points need not be feasible, so no cover by a hull will do."""
    listed, boxes = fields(proof, "points", "boxes")
    staircase = Staircase(region, boxes)
    points = staircase.points(listed)
    keys = ("points",) if status == "complete" else ("points", "epsilon", "along")
    count, *error = fields(claim, "problem", "status", *keys)[2:]
    require(integer(count) == len(points), "the claimed count is not that of the listed points")
    if status == "complete":
        staircase.check_cover(points, [0] * len(region.signs))
        return f"the nondominated set is complete, with exactly {counted(len(points), 'point')}"
    if status == "limit" and all(part is None for part in error):
        return f"the certificate lists {counted(len(points), 'feasible point')}"
    shift, distance = _shift(region, *error)
    staircase.check_cover(points, shift)
    feasible = counted(len(points), "feasible point")
    return f"every outcome, made worse by {distance}, is matched or dominated by one of {feasible}"


def check_select(region: Region, claim: Any, proof: Any) -> str:
    as_written = replace(region, signs=region.model.signs)
    region, proof = shifted(region, claim, proof)
    region, order = _minimised(region)
    status = choice(claim, "status", ("optimal", "approximate", "limit", "unbounded", "infeasible"))
    extra = {"optimal": ("lower", "upper"), "limit": ("lower", "upper"), "approximate": ("epsilon", "along")}
    given, *rest = fields(claim, "problem", "status", "weights", *extra.get(status, ()))[2:]
    stated = [rational(weight) for weight in items(given, len(region.signs))]
    weights = list(map(mul, stated, region.signs))
    what = f"greatest ({', '.join(map(spell, stated))})-weighted sum on the nondominated set"

    if status == "infeasible":
        if "empty" in proof:
            return check_infeasible(region, claim, proof, "weights")
        order.check_all_dominated(region, *fields(proof, "point", "ray"))
        return "every outcome is dominated, so there is nothing to select"
    if status == "limit" and proof == {}:
        require(list(map(optional, rest)) == [None, None], "a bound needs a proof")
        return bracket(what, None, None)
    if region.model.integers:
        return _select_from_staircase(region, status, weights, what, rest, proof)

    keys = {"optimal": ("points", "rays", "cuts", "cover"), "unbounded": ("ray",)}.get(status, ())
    point, support, *more = fields(proof, "point", "support", *keys)
    y, cut = within("point", as_written.point, point), within("support", region.cut, support)
    score = sum(map(mul, weights, fractions(y)))
    if status == "approximate":
        shift, distance = _shift(region, *rest)
        short = sum(n * (value - step) for n, value, step in zip(cut.normal, fractions(y), shift))
        require(all(dot(cut.normal, g) >= 0 for g in order.generators), "the support opposes the order")
        require(short < cut.rhs, "the support does not reach the point")
        feasible = f"the point is feasible with weighted sum {spell(score)}"
        return f"{feasible}, and no outcome beats it by {distance}"
    require(order.strictly_increases(cut.normal), "the support does not weigh every objective")
    require(is_below(y, cut), "the support is not tight at the point")
    if status == "unbounded":
        change = within("ray", region.ray, more[0])
        require(dot(cut.normal, change) == 0, "the ray leaves the support")
        require(sum(map(mul, weights, change)) > 0, "the weighted sum does not grow along the ray")
        return f"the {what} is unbounded"
    lower, upper = map(optional, rest)
    require(lower == score and upper == (score if more else None), "the claim is not the point's sum")
    if status == "optimal":
        _check_none_better(region, order, weights, score, *more)
    return bracket(what, lower, upper)


def _select_from_staircase(
    region: Region, status: str, weights: list[Rational], what: str, stated: list[Any], proof: Any
) -> str:
    require(status != "unbounded", "no rule shows that for integer variables")
    point, boxes, *listed = fields(proof, "point", "boxes", *(() if status == "limit" else ("points",)))
    staircase, y = Staircase(region, boxes), list[Rational](fractions(within("point", region.point, point)))
    score = sum(map(mul, weights, y))
    if status == "limit":
        staircase.check_nondominated(y)
    else:
        points = staircase.points(*listed)
        is_best = y in points and all(sum(map(mul, weights, v)) <= score for v in points)
        require(is_best, "the point is not the best of those listed")
        if status == "approximate":
            shift, distance = _shift(region, *stated)
            staircase.check_cover(points, shift)
            feasible = f"the point is feasible with weighted sum {spell(score)}"
            return f"{feasible}, and no outcome beats it by more than {distance}"
        staircase.check_cover(points, [0] * len(y))
    lower, upper = map(optional, stated)
    require([lower, upper] == [score, score if listed else None], "the claim is not the selected point's sum")
    return bracket(what, lower, upper)


def _check_none_better(
    region: Region, order: Order, weights: list[Rational], score: Rational, *proof: Any
) -> None:
    """Outcomes that score at least as much lie above generators that score no more."""
    points, rays, cuts, cover = proof
    image = Image(region, order, points, rays)
    for y in image.points:
        require(sum(map(mul, weights, y.values)) <= score * y.over, "a point scores more")
    require(all(sum(map(mul, weights, d)) <= 0 for d in image.directions), "the sum grows along a ray")

    def sliced(data: Any) -> Cut:
        """A cut of the model, plus a multiple of weights . y >= score."""
        given, share = fields(data, "cut", "share")
        cut, times = region.cut(given), rational(share)
        require(times >= 0, "the share of the threshold is negative")
        entries = [a + times * b for a, b in zip([*cut.normal, cut.rhs], [*weights, score])]
        over = lcm(*(entry.denominator for entry in entries))
        *normal, rhs = (int(entry * over) for entry in entries)
        return Cut(normal, rhs)

    within("cover", image.check_cover, each("cut", cuts, sliced), cover, [0] * image.size, False)
