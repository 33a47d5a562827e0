"""Claims about a frontier, and about the best point on it (SPEC sections 8 and 10)."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from math import lcm
from operator import mul
from typing import Any

from .facts import Cut, Region, dot, fractions
from .fan import is_below
from .image import Image, Order
from .reading import Rational, choice, each, fields, integer, items, optional, rational, require, within
from .replay import primitive
from .wording import bracket, spell


def _minimised(region: Region) -> tuple[Region, Order]:
    model = region.model
    require(
        model.coefficient == 1 and set(model.exponents) == {1}, "objectives have no exponent or coefficient"
    )
    # Mixes of feasible points must be feasible, and no worse than the mix of their outcomes.
    ranges = [*model.row_ranges, *((None, 0) if sign > 0 else (0, None) for sign in model.signs)]
    for k in model.quadratics:
        sides = {(k, sign) for sign, end in zip((-1, 1), ranges[k]) if end is not None}
        require(sides <= model.convex, "a quadratic is not proved convex")
        require(model.cone is None or k < len(model.row_ranges), "a quadratic objective allows no cone")
    return replace(region, signs=model.signs), within("cone", Order, model)


def _shift(epsilon: Rational, along: Any, size: int) -> tuple[list[Rational], str]:
    require(epsilon >= 0, "epsilon is negative")
    direction = [rational(entry) for entry in items(along, size)]
    where = "in each objective" if set(direction) == {1} else f"times ({', '.join(map(spell, direction))})"
    return [epsilon * entry for entry in direction], f"{spell(epsilon)} {where}"


def check_frontier(region: Region, claim: Any, proof: Any) -> str:
    region, order = _minimised(region)
    status = choice(claim, "status", ("complete", "approximate", "limit", "unbounded", "infeasible"))
    if status == "infeasible":
        fields(claim, "problem", "status")
        within("empty", region.empty, *fields(proof, "empty"))
        return "the model is infeasible"
    if status == "unbounded":
        fields(claim, "problem", "status")
        order.check_all_dominated(region, *fields(proof, "point", "ray"))
        return "the model is feasible, and every outcome is dominated"

    points, rays, listed_cuts, cover = fields(proof, "points", "rays", "cuts", "cover")
    image, cuts = Image(region, order, points, rays), each("cut", listed_cuts, region.cut)
    if status == "complete":
        counts = list(map(integer, fields(claim, "problem", "status", "vertices", "facets")[2:]))
        require(counts == [len(image.points), len(cuts)], "the claimed counts are not those of the proof")
        within("cover", image.check_cover, cuts, cover, [0] * image.size, True)
        return f"the frontier is complete, with exactly {counts[0]} vertices and {counts[1]} facets"

    count, given, along = fields(claim, "problem", "status", "points", "epsilon", "along")[2:]
    require(integer(count) == len(image.points), "the claimed count is not that of the proof")
    if status == "limit" and given is None:
        require(cover is None and along is None, "a cover needs an epsilon")
        return f"the {len(image.points)} listed points are feasible"
    shift, distance = _shift(rational(given), along, image.size)
    within("cover", image.check_cover, cuts, cover, shift, False)
    hull = f"the hull of {len(image.points)} feasible points and {len(image.directions)} rays"
    return f"no outcome beats {hull} by more than {distance}"


def check_select(region: Region, claim: Any, proof: Any) -> str:
    region, order = _minimised(region)
    status = choice(claim, "status", ("optimal", "approximate", "limit", "unbounded", "infeasible"))
    extra = {"optimal": ("lower", "upper"), "limit": ("lower", "upper"), "approximate": ("epsilon", "along")}
    given, *rest = fields(claim, "problem", "status", "weights", *extra.get(status, ()))[2:]
    stated = [rational(weight) for weight in items(given, len(region.signs))]
    weights = list(map(mul, stated, region.signs))
    what = f"greatest ({', '.join(map(spell, stated))})-weighted sum on the nondominated set"

    if status == "infeasible":
        if type(proof) is dict and "empty" in proof:
            within("empty", region.empty, *fields(proof, "empty"))
            return "the model is infeasible"
        order.check_all_dominated(region, *fields(proof, "point", "ray"))
        return "every outcome is dominated, so there is nothing to select"
    if status == "limit" and proof == {}:
        require(rest == [None, None], "a bound needs a proof")
        return bracket(what, None, None)

    keys = {"optimal": ("points", "rays", "cuts", "cover"), "unbounded": ("ray",)}.get(status, ())
    point, support, *more = fields(proof, "point", "support", *keys)
    y, cut = within("point", region.point, point), within("support", region.cut, support)
    score = sum(map(mul, weights, fractions(y)))
    if status == "approximate":
        shift, distance = _shift(rational(rest[0]), rest[1], len(weights))
        short = sum(n * (value - step) for n, value, step in zip(cut.normal, fractions(y), shift))
        require(
            order.weakly_increases(cut.normal) and short < cut.rhs, "the support does not reach the point"
        )
        return (
            f"the point is feasible with weighted sum {spell(score)}, and no outcome beats it by {distance}"
        )
    require(order.strictly_increases(cut.normal), "the support does not weigh every objective")
    require(is_below(y, cut), "the support is not tight at the point")
    if status == "unbounded":
        change = within("ray", region.ray, more[0])
        require(dot(cut.normal, change) == 0, "the ray leaves the support")
        require(sum(map(mul, weights, change)) > 0, "the weighted sum does not grow along the ray")
        return f"the {what} is unbounded"
    lower, upper = map(optional, rest)
    require(
        [lower, upper] == [score, score if status == "optimal" else None], "the claim is not the point's sum"
    )
    if status == "optimal":
        _check_none_better(region, order, weights, score, *more)
    return bracket(what, lower, upper)


def _check_none_better(
    region: Region, order: Order, weights: list[Rational], score: Rational, *proof: Any
) -> None:
    """Outcomes that score at least as much lie above generators that score no more."""
    points, rays, cuts, cover = proof
    image = Image(region, order, points, rays)
    require(
        all(sum(map(mul, weights, y.values)) <= score * y.over for y in image.points), "a point scores more"
    )
    require(all(sum(map(mul, weights, d)) <= 0 for d in image.directions), "the sum grows along a ray")

    def sliced(data: Any) -> Cut:
        """A cut of the model, plus a multiple of weights . y >= score."""
        given, share = fields(data, "cut", "share")
        cut, times = region.cut(given), rational(share)
        require(times >= 0, "the share of the threshold is negative")
        entries = [Fraction(a + times * b) for a, b in zip([*cut.normal, cut.rhs], [*weights, score])]
        *normal, rhs = _integral(entries)
        return Cut(normal, rhs)

    within("cover", image.check_cover, each("cut", cuts, sliced), cover, [0] * image.size, False)


def _integral(entries: list[Fraction]) -> list[int]:
    over = lcm(*(entry.denominator for entry in entries))
    return primitive([entry.numerator * (over // entry.denominator) for entry in entries])
