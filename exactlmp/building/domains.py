"""A root needs a nonnegative base, even if a power has made its exponent whole again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from ..model import ZERO, Function, Model, Row

# Elimination takes cubic time. Past this size the row is added, and the solver judges it.
_MAX_ELIMINATED = 60
_UNIT = -1

BoundsOf = Callable[[int], tuple[Fraction | None, Fraction | None]]


def with_domains(model: Model, bases: Iterable[Function], bounds: BoundsOf) -> Model:
    """The model with a row for each of those bases that could otherwise be negative."""
    needed = [base for base in bases if not is_never_negative(base, bounds)]
    if not needed:
        return model
    taken, rows = {row.name for row in model.rows}, []
    for position, base in enumerate(needed, 1):
        name = f"domain of root {position}"
        while name in taken:
            name += "_"
        rows.append(Row(name, replace(base, constant=ZERO), -base.constant))
    note = (
        "a root is raised to a power that makes its exponent whole, but its base must still be nonnegative; "
        f"the rows from {rows[0].name!r} on say so"
    )
    return replace(model, rows=(*model.rows, *rows), notes=(*model.notes, note))


def least_affine_value(function: Function, bounds: BoundsOf) -> Fraction | None:
    """The least value that the bounds allow, leaving out the quadratic terms; None if there is none."""
    least = function.constant
    for j, c in function.linear:
        lower, upper = bounds(j)
        end = lower if c > 0 else upper
        if end is None:
            return None
        least += c * end
    return least


def is_never_negative(function: Function, bounds: BoundsOf) -> bool:
    if function.nonlinear:
        return False
    least = least_affine_value(function, bounds)
    if least is not None and least >= 0 and is_sum_of_squares(Function(quadratic=function.quadratic)):
        return True
    return bool(function.quadratic) and is_sum_of_squares(function)


def is_sum_of_squares(function: Function) -> bool:
    """Complete the squares, with the constant as the coefficient of one more variable that equals 1."""
    matrix: dict[int, dict[int, Fraction]] = defaultdict(dict)
    lower_terms = [(j, _UNIT, c) for j, c in (*function.linear, (_UNIT, function.constant))]
    for i, j, c in (*function.quadratic, *lower_terms):
        matrix[i][j] = matrix[j][i] = c if i == j else c / 2
    if len(matrix) > _MAX_ELIMINATED and any(i != j for i, j, _ in function.quadratic):
        return False
    for k in sorted(matrix, reverse=True):
        pivot = matrix[k].get(k, ZERO)
        others = {j: c for j, c in matrix[k].items() if j < k and c}
        if pivot < 0 or (others and not pivot):
            return False
        for i, a in others.items():
            for j, b in others.items():
                matrix[i][j] = matrix[i].get(j, ZERO) - a * b / pivot
    return True
