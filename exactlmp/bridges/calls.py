"""One call of `solve` by a modelling system, answered in the terms of the model that it posed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from typing import Any

from ..api import solve
from ..arithmetic.numerals import DOWN, NEAREST, UP, Rounding, nearest_float, shorten
from ..building.logarithms import Logarithm
from ..errors import ModelError
from ..formats.atomic import probe
from ..formats.exports import recognise_product
from ..model import Model
from ..results import Result
from .posed import duals_as_posed, point_as_posed, value_as_posed

_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def flag(text: str) -> bool:
    if text.lower() not in _FLAGS:
        raise ValueError
    return _FLAGS[text.lower()]


# How to read each option from text, and what it means.
Options = Mapping[str, tuple[Callable[[str], Any], str]]
OPTIONS: Options = {
    "method": (str, "the name of a method; auto by default"),
    "gap": (str, "the relative gap that is good enough"),
    "time_limit": (float, "the seconds after which to stop, with proven bounds"),
    "duals": (flag, "1 or 0: whether to find the rows' multipliers"),
    "relax": (flag, "1 or 0: whether to take integer variables for continuous ones"),
    "pure": (flag, "1 or 0: whether to do without floating point"),
    "snap": (flag, "1 or 0: whether to undo floating-point noise in the model's numbers"),
    "workers": (int, "the number of processes for large searches and checks"),
    "certificate": (str, "the path to which the certificate is written"),
}


def read_options(given: Mapping[str, Any], known: Options, objects: tuple[str, ...] = ()) -> dict[str, Any]:
    """The options with their texts read. `objects` names further ones that no text can give."""
    options = {}
    for key, value in given.items():
        name = "time_limit" if key in ("timelimit", "time-limit") else key
        if name not in known and name not in objects:
            raise ModelError(
                f"there is no option {shorten(key)!r}; there are {', '.join([*known, *objects])}"
            )
        if name in known and isinstance(value, str):
            read, meaning = known[name]
            try:
                value = read(value)
            except ValueError:
                raise ModelError(f"the option {key} is {meaning}, and not {shorten(value)!r}") from None
        if value is not None:
            options[name] = value
    return options


@dataclass(frozen=True)
class Reply:
    """`result` is exact. The rest is in floats, for the variables, rows and objective as they were posed."""

    result: Result
    status: str
    interrupted: bool
    notes: tuple[str, ...]
    x: dict[str, float] | None = None
    value: float | None = None
    bounds: tuple[float, float] | None = None
    duals: dict[str, float] | None = None


def call(posed: Model, logarithm: Logarithm | None, options: Mapping[str, Any]) -> Reply:
    """`logarithm` says how the objective comes from that of `posed`, which is already snapped if need be."""
    options = {key: value for key, value in options.items() if key != "snap"}
    path, model = options.pop("certificate", None), recognise_product(posed)
    if path is not None:
        probe(path)
    result = solve(model, **options)
    if path is not None and result.certificate:
        result.save_certificate(path)
    status = result.status if logarithm is None else _status_of_logarithm(model, result, options)
    notes = result.notes if status == result.status else ("the argument of a logarithm reaches zero",)
    reply = Reply(result, status, status == "limit" and "stop" in options and options["stop"].is_set(), notes)
    duals = duals_as_posed(model, result, logarithm)
    if duals is not None or status not in ("optimal", "bounded"):
        # The caller has its duals as floats, or no optimum to expect them of.
        reply = replace(reply, notes=tuple(n for n in notes if n in model.notes or "duals" not in n))
    if status in ("infeasible", "unbounded"):
        return reply
    reply = replace(reply, bounds=_bounds(model, result, logarithm))
    if result.x is None:
        return reply
    x = {name: nearest_float(value) for name, value in point_as_posed(posed, model, result.x).items()}
    return replace(reply, x=x, value=_value(model, result, logarithm), duals=duals)


def _status_of_logarithm(model: Model, result: Result, options: Mapping[str, Any]) -> str:
    """It differs from the product's where that is zero."""
    if result.status != "optimal" or result.value != 0:
        return result.status
    if result.sense == "min":
        # The sum falls without limit, provided that it is defined anywhere.
        objective = replace(model.objectives[0], sense="max")
        limits = {key: options[key] for key in ("relax", "time_limit", "pure", "stop") if key in options}
        other = solve(replace(model, objectives=(objective,)), gap=Fraction(1, 2), **limits)
        if other.status == "unbounded" or (other.lower or 0) > 0:
            return "unbounded"
        if other.status == "limit":
            return "limit"
    return "infeasible"


def _value(model: Model, result: Result, logarithm: Logarithm | None) -> float | None:
    """An irrational value has a bound of the bracket next to it."""
    near = result.upper if result.sense == "min" else result.lower
    value = near if result.value is None else result.value
    if logarithm is None and (value is None or (result.approx is not None and model.exponent_scale == 1)):
        return result.approx
    return None if value is None else value_as_posed(model, logarithm, value)


def _bounds(model: Model, result: Result, logarithm: Logarithm | None) -> tuple[float, float]:
    """A bracket is rounded outwards. An optimum is the nearest float, so that callers see no gap."""

    def end(value: Fraction | None, way: Rounding) -> float:
        rounding = NEAREST if result.status == "optimal" else way
        return way * inf if value is None else value_as_posed(model, logarithm, value, rounding)

    is_reversed = logarithm is not None and logarithm.weight < 0
    lower, upper = (result.upper, result.lower) if is_reversed else (result.lower, result.upper)
    return end(lower, DOWN), end(upper, UP)
