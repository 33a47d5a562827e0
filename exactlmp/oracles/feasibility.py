"""The exact test of a point against a formulation."""

from __future__ import annotations

from collections.abc import Callable

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, clip
from ..arithmetic.vectors import Sparse
from ..lp.system import System
from .formulation import Formulation


def feasibility_of_oracle_points(formulation: Formulation) -> Callable[[Sparse], bool]:
    """For points that an oracle gave. Of a linear, continuous formulation, they need no test."""
    if formulation.is_linear and not formulation.integers:
        return lambda _: True
    return Feasibility(formulation)


class Feasibility:
    """The work follows the point's nonzeros: what they do not touch is judged once, at zero."""

    def __init__(self, formulation: Formulation) -> None:
        constraints = formulation.constraints
        self._system = System(formulation.bounds, [constraint.lp_row() for constraint in constraints])
        self._curved = [(i, c.form) for i, c in enumerate(constraints) if c.form.products]
        self._integers = formulation.integers
        self._off_zero = [j for j, bounds in enumerate(formulation.bounds) if clip(0, *bounds)]

    def __call__(self, point: Sparse) -> bool:
        (x, over), system = point, self._system
        if over > 1 and any(value % over for j, value in x.items() if j in self._integers):
            return False
        rows: list[Rational] = list(system.row_values(x))
        for i, form in self._curved:
            rows[i] += mpq(form.quadratic_part(x), over)
        lowers, uppers = system.lower, system.upper
        for v, value in (*x.items(), *enumerate(rows, system.width)):
            lower, upper = lowers[v], uppers[v]
            if (lower is not None and value < lower * over) or (upper is not None and value > upper * over):
                return False
        return all(j in x for j in self._off_zero)
