"""Undo `recognise_product` on an answer: `posed` is the model before it, and `model` the one after."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import prod

from ..arithmetic.numerals import nearest_float
from ..building.logarithms import Logarithm
from ..model import ONE, ZERO, Function, Model, Row
from ..results import Result


def point_as_posed(posed: Model, model: Model, x: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """The point, with the variable that only stood for the objective if there was one."""
    if not model.eliminated:
        return dict(x)
    (objective,), point = model.objectives, [x[variable.name] for variable in model.variables]
    # A fractional exponent gives a float, which is all that the variable can hold.
    powers = (Fraction(f.function.value(point) ** f.exponent) for f in objective.factors)
    value, function, helper = (
        prod(powers, start=objective.coefficient),
        _objective(posed),
        _helper(posed, model),
    )
    rest = function.value([ZERO if j == helper else x[v.name] for j, v in enumerate(posed.variables)])
    return {**x, model.eliminated[0]: (value - rest) / dict(function.linear)[helper]}


def duals_as_posed(
    posed: Model, model: Model, result: Result, logarithm: Logarithm | None
) -> dict[str, float] | None:
    """How the objective as it was written changes with each row's limit."""
    # The multipliers, what to multiply them by, and their own size for a unit of the product.
    if logarithm is None and result.duals is not None:
        duals, scale, unit = result.duals, 1.0, ONE
    elif result.log_duals is not None and (rate := logarithm.slope if logarithm else result.approx):
        value = result.value or result.upper or result.lower
        duals, scale, unit = result.log_duals, rate, 1 / value if value else ZERO
    else:
        return None
    if model.objectives != posed.objectives:
        duals = duals | _of_rows_in_the_objective(posed, model, duals, unit)
    return {name: scale * nearest_float(dual) for name, dual in duals.items()}


def _of_rows_in_the_objective(
    posed: Model, model: Model, duals: Mapping[str, Fraction], unit: Fraction
) -> dict[str, Fraction]:
    """The limits of the helper's row, and of rows that fix a variable, became constants of the objective."""
    goal, changed = _objective(posed), {}
    if model.eliminated:
        helper = _helper(posed, model)
        link = next(row for row in posed.rows if helper in dict(row.function.linear))
        ratio = dict(goal.linear)[helper] / dict(link.function.linear)[helper]
        goal = Function.combine([(ONE, goal), (-ratio, link.function)])
        # If that row is still there, it now bounds the objective, and its multiplier is that bound's.
        unit -= duals.get(link.name, ZERO)
        changed[link.name] = ratio * unit
    kept = {
        model.variables[j].name for factor in model.objectives[0].factors for j in factor.function.columns
    }
    gone = {j: c for j, c in goal.linear if posed.variables[j].name not in kept}
    for row in filter(_fixes_a_variable, posed.rows):
        ((j, c),) = row.function.linear
        changed[row.name] = duals[row.name] + unit * gone.pop(j, ZERO) / c
    return changed


def _fixes_a_variable(row: Row) -> bool:
    return (
        len(row.function.linear) == row.function.degree == 1
        and row.lower is not None
        and row.lower == row.upper
    )


def _objective(posed: Model) -> Function:
    return posed.objectives[0].factors[0].function.scaled(posed.objectives[0].coefficient)


def _helper(posed: Model, model: Model) -> int:
    return [variable.name for variable in posed.variables].index(model.eliminated[0])
