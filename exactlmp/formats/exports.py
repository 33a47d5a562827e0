"""Find the product in a model whose writer multiplied it out, perhaps under a helper variable."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from ..building.refusals import quoted
from ..model import ONE, ZERO, Function, Model, Product, Row
from .factoring import factored

# The least and the greatest value; None is infinite.
_Range = tuple[Fraction | None, Fraction | None]


def recognise_product(model: Model) -> Model:
    """An equivalent model whose objective is a product of affine functions, or else the model itself."""
    objective = model.objectives[0]
    if objective.factors[0].function.nonlinear or any(row.function.nonlinear for row in model.rows):
        return model
    if len(model.objectives) > 1 or len(objective.factors) > 1 or objective.factors[0].exponent != 1:
        return model
    function = objective.factors[0].function.scaled(objective.coefficient)
    if function.quadratic:
        product = _as_product(function, _fixed_values(model))
        return _with_product(model, product) if product else model
    if not any(row.function.quadratic for row in model.rows):
        return model
    fixed = _fixed_values(model)
    function = _substituted(function, fixed)
    found = _helper(model, function)
    return _without_helper(model, function, fixed, *found) if found else model


def _with_product(model: Model, product: Product) -> Model:
    objective = replace(model.objectives[0], factors=product.factors, coefficient=product.coefficient)
    return replace(model, objectives=(objective,), factors_as_written=False)


def _fixed_values(model: Model) -> dict[int, Fraction]:
    """The variables that stand for constants, fixed by their bounds or by a row of their own."""
    fixed = {}
    for row in model.rows:
        is_single = len(row.function.linear) == 1 and not row.function.quadratic
        if is_single and row.lower is not None and row.lower == row.upper:
            ((j, c),) = row.function.linear
            fixed[j] = (row.lower - row.function.constant) / c
    for j, variable in enumerate(model.variables):
        if variable.lower is not None and variable.lower == variable.upper:
            fixed[j] = variable.lower
    return fixed


def _substituted(function: Function, values: dict[int, Fraction]) -> Function:
    """The function with those values put into its linear terms."""
    constant = sum((c * values[j] for j, c in function.linear if j in values), function.constant)
    return Function(
        tuple(term for term in function.linear if term[0] not in values), constant, function.quadratic
    )


def _as_product(function: Function, fixed: dict[int, Fraction]) -> Product | None:
    # A fixed variable that is also multiplied by others is part of a factor, not a stand-in.
    multiplied = _multiplied(function)
    return factored(_substituted(function, {j: c for j, c in fixed.items() if j not in multiplied}))


def _multiplied(function: Function) -> set[int]:
    return {index for i, j, _ in function.quadratic for index in (i, j)}


def _helper(model: Model, objective: Function) -> tuple[int, Row] | None:
    """A variable of the objective whose only other use is as a linear term of one quadratic row."""
    uses = Counter(j for row in model.rows for j, _ in row.function.linear)
    multiplied = set().union(*(_multiplied(row.function) for row in model.rows))
    candidates = {j for j, _ in objective.linear if uses[j] == 1 and j not in multiplied}
    pairs = ((j, row) for row in model.rows if row.function.quadratic for j, _ in row.function.linear)
    return next((pair for pair in pairs if pair[0] in candidates), None)


def _without_helper(
    model: Model, function: Function, fixed: dict[int, Fraction], helper: int, row: Row
) -> Model:
    objective, variable = model.objectives[0], model.variables[helper]
    weight = dict(function.linear)[helper]
    ratio = weight / dict(row.function.linear)[helper]
    # The objective drives the helper on until the row holds with equality on this side.
    side = row.lower if (ratio > 0) == (objective.sense == "min") else row.upper
    if side is None or (row.lower is not None and row.upper is not None and row.lower > row.upper):
        return model
    parts = [(ONE, function), (-ratio, row.function), (ratio, Function(constant=side))]
    product = _as_product(Function.combine(parts), fixed)
    if product is None:
        return model
    reach: _Range = (None, None)
    if len(function.linear) == 1:
        reach = _affine_image(_product_range(model, product), 1 / weight, -function.constant / weight)
    name = quoted(variable.name)
    if not _contains((variable.lower, variable.upper), reach):
        note = (
            f"{name} stands for a product but has bounds that may bind; declare it free to solve the product"
        )
        return replace(model, notes=(*model.notes, note))
    # An integer helper would round the product, unless the row makes it whole anyway.
    rest = Function.combine([(ONE, Function(constant=side)), (-ONE, row.function)])
    if variable.integer and not _is_whole(model, rest.scaled(ratio / weight)):
        note = f"{name} stands for a product but is an integer; declare it continuous to solve the product"
        return replace(model, notes=(*model.notes, note))
    factors = tuple(replace(f, function=_renumbered(f.function, helper)) for f in product.factors)
    note = f"{name} only stands for the product in row {quoted(row.name)}, so that product is the objective"
    return replace(
        _with_product(model, Product(product.coefficient, factors)),
        variables=model.variables[:helper] + model.variables[helper + 1 :],
        rows=tuple(replace(r, function=_renumbered(r.function, helper)) for r in model.rows if r is not row),
        eliminated=(*model.eliminated, variable.name),
        notes=(*model.notes, note),
    )


def _is_whole(model: Model, function: Function) -> bool:
    """Whether it has whole coefficients, on integer variables alone."""
    coefficients = [function.constant, *(term[-1] for term in (*function.linear, *function.quadratic))]
    columns = {j for j, _ in function.linear} | _multiplied(function)
    return all(c.denominator == 1 for c in coefficients) and all(model.variables[j].integer for j in columns)


def _renumbered(function: Function, removed: int) -> Function:
    return Function(
        tuple((j - (j > removed), c) for j, c in function.linear),
        function.constant,
        tuple((i - (i > removed), j - (j > removed), c) for i, j, c in function.quadratic),
    )


def _product_range(model: Model, product: Product) -> _Range:
    """An enclosure from the bounds of the variables; it is finite only if no factor can be negative."""
    ranges = [_affine_range(model, factor.function) for factor in product.factors]
    (low1, high1), (low2, high2) = ranges[0], ranges[-1]
    enclosure: _Range = (ZERO if len(ranges) == 1 else None, None)
    if low1 is not None and low2 is not None and min(low1, low2) >= 0:
        enclosure = (low1 * low2, None if high1 is None or high2 is None else high1 * high2)
    return _affine_image(enclosure, product.coefficient, ZERO)


def _affine_range(model: Model, function: Function) -> _Range:
    low: Fraction | None = function.constant
    high: Fraction | None = function.constant
    for j, c in function.linear:
        least, most = _affine_image((model.variables[j].lower, model.variables[j].upper), c, ZERO)
        low = None if low is None or least is None else low + least
        high = None if high is None or most is None else high + most
    return low, high


def _affine_image(values: _Range, slope: Fraction, offset: Fraction) -> _Range:
    low, high = (None if end is None else slope * end + offset for end in values)
    return (low, high) if slope > 0 else (high, low)


def _contains(outer: _Range, inner: _Range) -> bool:
    return (outer[0] is None or (inner[0] is not None and outer[0] <= inner[0])) and (
        outer[1] is None or (inner[1] is not None and inner[1] <= outer[1])
    )
