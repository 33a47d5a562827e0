"""Nearly convex quadratics, each replaced by a convex one a little above it (SPEC section 18)."""

from __future__ import annotations

from collections import defaultdict
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Any

from .facts import Region
from .model import Model, Range
from .reading import Rational, each, fields, has, index, integer, items, require, sparse


def shifted(region: Region, claim: Any, proof: Any) -> tuple[Region, Any]:
    """A region whose points are feasible and no better than the model's, and the rest of the proof.

    Its cuts give up `losses`, and so hold for the model itself.
    """
    if "shifted" not in proof:
        return region, proof
    own, model = region.model, copy(region.model)
    is_plain = own.is_classic and not own.integers
    require(own.version > 1 and is_plain, "a shift needs version 2, and a continuous quadratic model")
    require(not has(claim, "status", "complete", "optimal"), "no exact claim rests on a shift")
    require(not has(proof.get("empty"), "rule", "branches"), "no tree rests on a shift")
    model.functions, model.convex, model.losses = list(own.functions), set(own.convex), {}

    def shift_one(data: Any) -> None:
        function, sign, shift, sums, squares = fields(data, "function", "sign", "shift", "sums", "squares")
        k, bounds = index(function, len(own.functions)), list(own.bounds)
        for multipliers in items(sums):
            _narrow(own, bounds, multipliers)
        products, delta = own.functions[k].products, integer(shift)
        require(delta > 0, "a shift is not positive")
        used = {j for product in products for j in product[:2]}
        require(all(None not in bounds[j] for j in used), "a shifted variable has no finite range")
        added = [(j, j, integer(sign) * delta) for j in used]
        model.functions[k] = own.functions[k]._replace(products=products + added)
        model.losses[k] = delta * sum(max((end or 0) ** 2 for end in bounds[j]) for j in used)
        model.convex -= {(k, 1), (k, -1)}
        model.prove_convex({"function": k, "sign": sign, "squares": squares})

    each("shift", proof["shifted"], shift_one)
    return replace(region, model=model), {key: proof[key] for key in proof if key != "shifted"}


def _narrow(model: Model, bounds: list[Range], multipliers: Any) -> None:
    """A sum of rows says that c . x >= least, which bounds each variable by the ranges of the others."""
    u = sparse(multipliers, len(model.row_ranges))
    c: dict[int, int] = defaultdict(int)
    least: Rational = 0
    for k, share in zip(u.at, u.values):
        end = model.row_ranges[k][share < 0]
        require(not model.functions[k].products, "a range rests on a quadratic row")
        require(end is not None, "a range rests on a side that its row does not have")
        least += share * (end or 0)
        for j, a in model.functions[k].terms:
            c[j] += share * a
    best = {j: bounds[j][a > 0] for j, a in c.items() if a}
    endless = [j for j, end in best.items() if end is None]
    room = sum(c[j] * (end or 0) for j, end in best.items()) - least
    for j in () if len(endless) > 1 else endless or best:
        new, (lower, upper) = (best[j] or 0) - Fraction(room, c[j]), bounds[j]
        if c[j] > 0:
            bounds[j] = new if lower is None else max(lower, new), upper
        else:
            bounds[j] = lower, new if upper is None else min(upper, new)
