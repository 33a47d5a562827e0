"""Undo `recognise_product` on an answer: `posed` is the model before it, and `model` the one after."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import prod

from ..analysis.duals import duals_of, unfolded
from ..arithmetic.numerals import nearest_float
from ..building.logarithms import Logarithm
from ..model import ONE, ZERO, Model
from ..proof.reader import Certificate
from ..results import Result


def point_as_posed(posed: Model, model: Model, x: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """The point, with the variable that only stood for the objective if there was one."""
    if not model.eliminated:
        return dict(x)
    (objective,), point = model.objectives, [x[variable.name] for variable in model.variables]
    # A fractional exponent gives a float, which is all that the variable can hold.
    powers = (Fraction(f.function.value(point) ** f.exponent) for f in objective.factors)
    value, name = prod(powers, start=objective.coefficient), model.eliminated[0]
    goal = posed.objectives[0].factors[0].function.scaled(posed.objectives[0].coefficient)
    at_zero, at_one = (
        goal.value([t if v.name == name else x[v.name] for v in posed.variables]) for t in (ZERO, ONE)
    )
    return {**x, name: (value - at_zero) / (at_one - at_zero)}


def duals_as_posed(model: Model, result: Result, logarithm: Logarithm | None) -> dict[str, float] | None:
    """How the objective as it was written changes with each row's limit."""
    if result.duals is None and result.log_duals is None:
        return None
    # A bound is as good as an irrational optimum for floats.
    value = result.value or result.upper or result.lower or ZERO
    found = duals_of(Certificate(result.certificate), value)
    duals = found.of_logarithm if logarithm else found.of_value
    if duals is None:
        return None
    scale, unit = (logarithm.slope, 1 / value) if logarithm else (1, ONE)
    return {name: scale * nearest_float(dual) for name, dual in unfolded(duals, model.folded, unit).items()}
