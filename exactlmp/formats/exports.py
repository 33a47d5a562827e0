"""Find the objective in a model whose writer multiplied it out, or hid it under a helper variable."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from ..building.domains import is_sum_of_squares
from ..building.ranges import Range, affine_image, contains, range_of_product
from ..building.refusals import quoted
from ..model import ONE, ZERO, Factor, FoldedRow, Function, Model, Product, Row
from .factoring import factored

# Past this, only the squares and pairs of a quadratic are searched for a sign that it is not convex.
_MOST_ELIMINATED = 25


def recognise_product(model: Model) -> Model:
    """An equivalent model with its objective factored, or without its helper; or else the model itself."""
    objective = model.objectives[0]
    if len(model.objectives) > 1 or len(objective.factors) > 1 or objective.factors[0].exponent != 1:
        return model
    function = objective.factors[0].function.scaled(objective.coefficient)
    if function.degree > 1:
        product, folded = _as_product(model, function)
        return _with_product(model, product, folded) if product else model
    if not any(row.function.degree > 1 for row in model.rows):
        return model
    function, folded = _substituted(model, function)
    found = _helper(model, function)
    return _without_helper(model, function, folded, *found) if found else model


def _with_product(model: Model, product: Product, folded: list[FoldedRow]) -> Model:
    objective = replace(model.objectives[0], factors=product.factors, coefficient=product.coefficient)
    return replace(model, objectives=(objective,), factors_as_written=False, folded=(*model.folded, *folded))


def _fixed_values(model: Model) -> dict[int, tuple[Fraction, Row | None]]:
    """The variables that stand for constants, fixed by their bounds or by a row of their own."""
    fixed: dict[int, tuple[Fraction, Row | None]] = {}
    for row in model.rows:
        is_single = len(row.function.linear) == row.function.degree == 1
        if is_single and row.lower is not None and row.lower == row.upper:
            ((j, c),) = row.function.linear
            fixed[j] = (row.lower - row.function.constant) / c, row
    for j, variable in enumerate(model.variables):
        if variable.lower is not None and variable.lower == variable.upper:
            fixed[j] = variable.lower, None
    return fixed


def _substituted(model: Model, function: Function) -> tuple[Function, list[FoldedRow]]:
    """The function with fixed values in place of their variables, and the rows that they come from."""
    # A fixed variable that is also multiplied by others is part of a factor, not a stand-in.
    multiplied = _multiplied(function)
    fixed = {j: found for j, found in _fixed_values(model).items() if j not in multiplied}
    gone = [(c, *fixed[j]) for j, c in function.linear if j in fixed]
    constant = sum((c * value for c, value, _ in gone), function.constant)
    linear = tuple(term for term in function.linear if term[0] not in fixed)
    folded = [FoldedRow(row.name, c / row.function.linear[0][1]) for c, _, row in gone if row]
    return replace(function, linear=linear, constant=constant), folded


def _as_product(model: Model, function: Function) -> tuple[Product | None, list[FoldedRow]]:
    function, folded = _substituted(model, function)
    product = factored(function)
    return product, folded if product else []


def _multiplied(function: Function) -> set[int]:
    return replace(function, linear=()).columns if function.degree > 1 else set()


def _helper(model: Model, objective: Function) -> tuple[int, Row] | None:
    """A variable of the objective whose only other use is as a linear term of one nonlinear row."""
    uses = Counter(j for row in model.rows for j, _ in row.function.linear)
    multiplied = set().union(*(_multiplied(row.function) for row in model.rows))
    candidates = {j for j, _ in objective.linear if uses[j] == 1 and j not in multiplied}
    pairs = ((j, row) for row in model.rows if row.function.degree > 1 for j, _ in row.function.linear)
    return next((pair for pair in pairs if pair[0] in candidates), None)


def _without_helper(
    model: Model, function: Function, folded: list[FoldedRow], helper: int, row: Row
) -> Model:
    objective, variable = model.objectives[0], model.variables[helper]
    weight = dict(function.linear)[helper]
    ratio = weight / dict(row.function.linear)[helper]
    # The objective drives the helper on until the row holds with equality on this side.
    side = row.lower if (ratio > 0) == (objective.sense == "min") else row.upper
    if side is None or (row.lower is not None and row.upper is not None and row.lower > row.upper):
        return model
    parts = [(ONE, function), (-ratio, row.function), (ratio, Function(constant=side))]
    goal, is_alone = Function.combine(parts), len(function.linear) == 1
    product, more = _as_product(model, goal)
    if product is None and is_alone and goal.columns and not _may_be_convex(row):
        product = _as_objective(goal)
    if product is None:
        return model
    name, what = quoted(variable.name), "sum" if product.is_sum else "product"
    # The helper's bounds, as bounds on the objective.
    limits = affine_image((variable.lower, variable.upper), weight, function.constant)
    reach = range_of_product(product, model.variables) if is_alone else (None, None)
    rows = [other for other in model.rows if other is not row]
    if not contains(limits, reach):
        if not is_alone or row.lower != row.upper:
            advice = f"declare it free to solve the {what}"
            return _noted(model, f"{name} stands for a {what} but has bounds that may bind; {advice}")
        rows = [_limited(row, goal, limits, reach) if other is row else other for other in model.rows]
    # An integer helper would round the product, unless the row makes it whole anyway.
    rest = Function.combine([(ONE, Function(constant=side)), (-ONE, row.function)])
    if variable.integer and not _is_whole(model, rest.scaled(ratio / weight)):
        advice = f"declare it continuous to solve the {what}"
        return _noted(model, f"{name} stands for a {what} but is an integer; {advice}")
    note = f"{name} only stands for the {what} in row {quoted(row.name)}, so that {what} is the objective"
    # If the row stays, it bounds the objective, and takes back what its limit adds.
    folded = [*folded, *more, FoldedRow(row.name, ratio, -ratio)]
    return replace(
        _with_product(model, _renumbered_product(product, helper), folded),
        variables=model.variables[:helper] + model.variables[helper + 1 :],
        rows=tuple(replace(r, function=_renumbered(r.function, helper)) for r in rows),
        eliminated=(*model.eliminated, variable.name),
        notes=(*model.notes, note + ("; the row keeps its bounds" if len(rows) == len(model.rows) else "")),
    )


def _noted(model: Model, note: str) -> Model:
    return replace(model, notes=(*model.notes, note))


def _may_be_convex(row: Row) -> bool:
    """Such a row stays, because certificates of earlier releases have it."""
    if row.function.nonlinear or (row.lower is not None and row.upper is not None):
        return False
    form = Function(quadratic=row.function.quadratic).scaled(ONE if row.lower is None else -ONE)
    if len(form.columns) <= _MOST_ELIMINATED:
        return is_sum_of_squares(form)
    squares = {i: c for i, j, c in form.quadratic if i == j}
    return all(
        c > 0 if i == j else c * c <= 4 * squares.get(i, ZERO) * squares.get(j, ZERO)
        for i, j, c in form.quadratic
    )


def _as_objective(function: Function) -> Product | None:
    """None if it has a root inside a sum."""
    if len(function.nonlinear) == 1 and function == Function(nonlinear=function.nonlinear):
        return function.nonlinear[0]
    return None if any(term.has_root for term in function.nonlinear) else Product.of(function)


def _limited(row: Row, function: Function, limits: Range, reach: Range) -> Row:
    """The row that keeps the function within those of the limits that it could pass."""
    lower = None if contains((limits[0], None), reach) else limits[0]
    upper = None if contains((None, limits[1]), reach) else limits[1]
    ends = affine_image((lower, upper), ONE, -function.constant)
    return Row(row.name, replace(function, constant=ZERO), *ends, row.line)


def _is_whole(model: Model, function: Function) -> bool:
    """Whether it is a quadratic with whole coefficients, on integer variables alone."""
    coefficients = [function.constant, *(term[-1] for term in (*function.linear, *function.quadratic))]
    is_whole = not function.nonlinear and all(c.denominator == 1 for c in coefficients)
    return is_whole and all(model.variables[j].integer for j in function.columns)


def _renumbered(function: Function, removed: int) -> Function:
    return Function(
        tuple((j - (j > removed), c) for j, c in function.linear),
        function.constant,
        tuple((i - (i > removed), j - (j > removed), c) for i, j, c in function.quadratic),
        tuple(_renumbered_product(term, removed) for term in function.nonlinear),
    )


def _renumbered_product(product: Product, removed: int) -> Product:
    factors = (Factor(_renumbered(f.function, removed), f.exponent) for f in product.factors)
    return Product(product.coefficient, tuple(factors))
