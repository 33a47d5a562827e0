"""The rows and bounds that hold with equality at a point."""

from __future__ import annotations

from fractions import Fraction

from ..model import ZERO, Model
from ..proof.reader import Nonzeros


def binding_at(model: Model, nonzeros: Nonzeros) -> list[tuple[str, str, Fraction]]:
    """Name, relation and right side of each such row, and of each such bound other than 0 or a binary's 1."""
    x = [nonzeros.get(j, ZERO) for j in range(len(model.variables))]
    sides = [(row.name, row.function.value(x), row.lower, row.upper) for row in model.rows]
    sides += [
        (f"{v.name} (bound)", at, v.lower, v.upper)
        for v, at in zip(model.variables, x)
        if at and not v.is_binary
    ]
    return [
        (name, "=" if lower == upper else "≥" if value == lower else "≤", value)
        for name, value, lower, upper in sides
        if value in (lower, upper)
    ]
