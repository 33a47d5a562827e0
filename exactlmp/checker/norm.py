"""The greatest ratio of an affine function to a norm, such as Sharpe's (SPEC section 15.3)."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Any

from .facts import Region
from .model import Function
from .powers import Real, at_least, product
from .reading import Rational, fields, require, sparse

_ROOT = Fraction(-1, 2)


def check_norm(region: Region, coefficient: Rational, floor: Real, node: Any) -> None:
    """With h(x) = x0'Qx in the place of q(x) = x'Qx, a cut says y <= c h; and h(x)^2 <= q(x0) q(x)."""
    _, at, data = fields(node, "rule", "at", "linear")
    model, exponents = copy(region.model), region.model.exponents
    is_ratio = sorted(exponents) == [_ROOT, 1] and not any(f.nonlinear for f in model.functions)
    require(is_ratio and coefficient < 0, "the objective is no greatest ratio to a root")
    i, x = exponents.index(_ROOT), sparse(at, len(model.bounds))
    k = len(model.row_ranges) + i
    q, slopes = model.functions[k], region.gradient(k, x)
    require((k, 1) in model.convex and not (q.terms or q.constant), "the root is not proved to be a norm")
    h = Function(list(slopes.items()), [], 0, 2 * x.over * q.over)
    model.functions = [*model.functions[:k], h, *model.functions[k + 1 :]]
    model.quadratics, model.is_classic = [other for other in model.quadratics if other != k], True
    normal, rhs = replace(region, model=model, box=[(None, None)] * 2).cut(data)
    require(normal[1 - i] < 0 <= min(normal[i], rhs), "the cut does not bound the ratio from above")
    square = Fraction(sum(slopes.get(j, 0) * value for j, value in zip(x.at, x.values)), h.over * x.over)
    bound = product(coefficient * Fraction(normal[i], -normal[1 - i]), [(square, -_ROOT)])
    require(at_least(bound, floor), "the norm gives less than the claimed bound")
