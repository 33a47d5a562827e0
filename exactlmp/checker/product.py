"""Claims about the optimum of a product (SPEC section 7)."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from .bound import Goal
from .branches import check_branches, check_infeasible
from .curves import Curve, Polynomial
from .duals import check_duals
from .facts import Region, fractions
from .norm import check_norm
from .powers import at_least, product
from .reading import choice, fields, has, integer, items, optional, require, sparse, within
from .wording import bracket

STATUSES = ("optimal", "bounded", "feasible", "limit", "unbounded", "infeasible")


def check_product(region: Region, claim: Any, proof: Any) -> str:
    model = region.model
    require(len(set(model.signs)) == 1 and model.cone is None, "a product has one sense and no cone")
    for i, exponent in enumerate(model.exponents):
        if exponent.denominator > 1:
            region = region.restricted(i, 0, None)
    sense = model.signs[0]
    status = choice(claim, "status", STATUSES)
    if status == "infeasible":
        return check_infeasible(region, claim, proof)
    if status == "unbounded":
        fields(claim, "problem", "status")
        if model.version > 1 and "curve" in proof:
            _check_curve(region, sense, *fields(proof, "point", "curve"))
        else:
            _check_unbounded(region, sense, *fields(proof, "point", "ray"))
        return f"the objective is unbounded {'below' if sense > 0 else 'above'}"

    lower, upper = map(optional, fields(claim, "problem", "status", "lower", "upper")[2:])
    has_duals = "duals" in proof and model.version > 1 and status == "optimal" and not model.integers
    point, node, *duals = fields(proof, "point", "bound", *["duals"] * has_duals)
    # From here on, sense * the objective is minimised.
    proved, attained = (lower, upper) if sense > 0 else (upper, lower)
    require(status == "limit" or attained is not None, "the claim lacks the bound that its point gives")
    require(status in ("limit", "feasible") or proved is not None, "the claim lacks its proved bound")
    unused = (attained is None and point is not None) or (proved is None and node is not None)
    require(not unused, "the proof has a part that the claim does not use")
    coefficient = sense * model.coefficient
    floor = None if proved is None else product(sense * proved, [])
    if attained is not None:
        y = fractions(within("point", region.point, point))
        value = product(coefficient, list(zip(y, model.exponents)))
        require(at_least(product(sense * attained, []), value), "the point's value is worse than claimed")
        if status == "optimal" and floor is not None:
            require(at_least(value, floor), "the point's value is better than the claim allows")
            floor = value
        if duals:
            within("duals", check_duals, model, point, value.sign, *duals)
    if floor is not None and has(node, "rule", "branches"):
        within("bound", check_branches, region, node, (coefficient, floor))
    elif floor is not None and has(node, "rule", "norm"):
        within("bound", check_norm, region, coefficient, floor, node)
    elif floor is not None:
        within("bound", Goal(region, coefficient, floor).prove, node)
    what = bracket("minimum" if sense > 0 else "maximum", lower, upper)
    what += "; the certificate's point is optimal" if status == "optimal" else ""
    return what + (", and its duals are multipliers of the rows there" if duals else "")


def _check_unbounded(region: Region, sense: int, point: Any, ray: Any) -> None:
    y, change = within("point", region.point, point), within("ray", region.ray, ray)
    require(any(change), "the ray changes no factor")
    leading = [step or start for step, start in zip(change, y.values)]
    sign = product(sense * region.model.coefficient, list(zip(leading, region.model.exponents))).sign
    require(sign < 0, "the objective does not improve without limit along the ray")


def _check_curve(region: Region, sense: int, point: Any, curve: Any) -> None:
    """The point plus the sum of s ** power * vector is feasible for every large whole s."""
    model, x = region.model, defaultdict[int, Polynomial](dict)
    within("point", region.point, point)
    for given, vector in [(0, point), *(fields(term, "power", "vector") for term in items(curve))]:
        power = integer(given)
        for j, value in sparse(vector, len(model.bounds)).entries().items():
            is_whole = power >= 0 and value.denominator == 1
            require(is_whole or j not in model.integers, "an integer variable is not whole along the curve")
            x[j][power] = x[j].get(power, 0) + value
    leading = list(zip(within("curve", Curve(x).outcome, model), model.exponents))
    require(sum(order * a for (_, order), a in leading) > 0, "the objective does not grow along the curve")
    sign = product(sense * model.coefficient, [(c, a) for (c, _), a in leading]).sign
    require(sign < 0, "the objective does not improve along the curve")
