"""The rows and bounds that hold with equality at a point."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..checker.powers import at_least, product
from ..model import ZERO, Model, Row
from ..proof.values import Nonzeros


def binding_at(model: Model, nonzeros: Nonzeros) -> list[tuple[str, str, Fraction]]:
    """Name, relation and right side of each such row, and of each such bound other than 0 or a binary's 1."""
    x = [nonzeros.get(j, ZERO) for j in range(len(model.variables))]
    sides = [(row.name, _value(row, x), row.lower, row.upper) for row in model.rows]
    sides += [
        (f"{v.name} (bound)", at, v.lower, v.upper)
        for v, at in zip(model.variables, x)
        if at and not v.is_binary
    ]
    return [
        (name, "=" if lower == upper else "≥" if value == lower else "≤", value)
        for name, value, lower, upper in sides
        if value is not None and value in (lower, upper)
    ]


def _value(row: Row, x: Sequence[Fraction]) -> Fraction | None:
    """With a root, None unless it is one of the row's sides."""
    function, root = row.function.apart_from_root()
    rest = function.value(x)
    if root is None:
        return rest
    term = product(root.coefficient, [(f.function.value(x), f.exponent) for f in root.factors])
    rooms = ((side, product(side - rest, [])) for side in (row.lower, row.upper) if side is not None)
    return next((side for side, room in rooms if at_least(term, room) and at_least(room, term)), None)
