"""Exact LPs over the affine columns of a nonlinear model: its affine rows, and its affine factors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.rationals import Range, Rational, binary_size, clip, rational, round_down
from ..arithmetic.vectors import Entries, Vector, direction_of
from ..lp.solver import LpSolver
from ..lp.system import Infeasible, Optimal, System
from ..proof.steps import Multipliers
from ..run.control import Control
from .columns import NonlinearColumns
from .evaluation import dense
from .units import variable_size

_NEAR_BITS = 4


class Vertex(NamedTuple):
    """The multipliers are `weight` times the duals. With a ray instead, the cost falls along it from x."""

    x: list[Rational]
    multipliers: Multipliers | None = None
    weight: int = 0
    ray: Entries | None = None


class NoPoint(NamedTuple):
    """With no multipliers, the ends of some range cross."""

    multipliers: Multipliers | None


class AffineLp:
    def __init__(self, columns: NonlinearColumns, control: Control, also: Sequence[int] = ()) -> None:
        """It has the affine rows and the given affine columns, with the ranges that the columns have now."""
        self.columns, self.width = columns, columns.width
        self.defined = [
            k for k in dict.fromkeys([*columns.rows, *also]) if k >= self.width and columns.is_affine(k)
        ]
        self._place = {k: v for v, k in enumerate([*range(self.width), *self.defined])}
        self.forms = {k: {j: a for j, a in columns.definitions[k] if j != () and a} for k in self.defined}
        self._constants = {k: sum(a for j, a in columns.definitions[k] if j == ()) for k in self.defined}
        self.own = {k: columns[k] for k in self._place}
        self._held: Mapping[int, Range] = {}
        rows = [(self.forms[k], *self._in_terms(k, self.own[k])) for k in self.defined]
        self._solver = LpSolver(System([self.own[j] for j in range(self.width)], rows), control)

    def values(self, x: Sequence[Rational], *, is_direction: bool = False) -> dict[int, Rational]:
        """Of the variables and the affine columns."""
        entries, over = Vector.sparse(x)
        values = dict(enumerate(x))
        for k, total in zip(self.defined, self._solver.system.row_values(entries)):
            constant = 0 if is_direction else self._constants[k] * over
            values[k] = mpq(total + constant, over * self.columns.weights.get(k, 1))
        return values

    def gradient(self, k: int) -> dict[int, Rational]:
        weight = self.columns.weights.get(k, 1)
        return {k: 1} if k < self.width else {j: mpq(a, weight) for j, a in self.forms[k].items()}

    def minimise(self, cost: Mapping[int, Rational], ranges: Mapping[int, Range]) -> Vertex | NoPoint:
        """The cost is of columns that this LP has. `ranges` stand in for their own."""
        for k in self._held.keys() | ranges.keys():
            if (ends := ranges.get(k, self.own[k])) != self._held.get(k, self.own[k]):
                self._solver.set_bounds(self._place[k], *self._in_terms(k, ends))
        self._held = dict(ranges)
        total: list[Rational] = [0] * self.width
        for k, c in cost.items():
            for j, a in self.gradient(k).items():
                total[j] += c * a
        numerators, over = Vector.of(total)
        found = self._solver.minimise(list(numerators))
        if isinstance(found, Infeasible):
            weights = {self.defined[i]: u for i, u in found.duals.items()}
            return NoPoint(None if found.gap is None else Multipliers(list(weights), list(weights.values())))
        if not isinstance(found, Optimal):
            return Vertex(dense(found.x, self.width), ray=found.ray)
        duals: dict[int, Rational] = {
            self.defined[i]: mpq(u, found.duals.over * over) for i, u in found.duals.values.items()
        }
        for k, c in cost.items():
            if k >= self.width:
                duals[k] = duals.get(k, 0) - mpq(c) / self.columns.weights.get(k, 1)
        weight, *values = direction_of([1, *duals.values()])
        return Vertex(dense(found.x, self.width), Multipliers(list(duals), values), weight)

    def near(
        self,
        x: Sequence[float],
        cost: Mapping[int, Rational],
        ranges: Mapping[int, Range],
        radii: Sequence[float],
    ) -> list[Rational] | None:
        """The best point of the first box around x that has any. The radii are relative."""
        for attempt, radius in enumerate(radii):
            box = dict(ranges)
            for j, value in enumerate(x):
                box[j] = box_around(value, radius, ranges.get(j, self.own[j]), keeps_ends=not attempt)
            if isinstance(found := self.minimise(cost, box), Vertex):
                return found.x
        return None

    def _in_terms(self, k: int, ends: Range) -> Range:
        if k < self.width:
            return ends
        weight, constant = self.columns.weights.get(k, 1), self._constants[k]
        lower, upper = (None if end is None else rational(end * weight - constant) for end in ends)
        return lower, upper


def box_around(value: float, radius: float, ends: Range, *, keeps_ends: bool = False) -> Range:
    """Within the ends. If it keeps them, a value that is at one stays there."""
    reach = radius * (float(variable_size(ends)) + abs(value))
    for end in ends if keeps_ends else ():
        if end is not None and abs(mpq(value) - end) <= mpq(reach / 100):
            return end, end
    unit = mpq(2) ** (binary_size(mpq(reach)) - _NEAR_BITS)
    lower, upper = (round_down(mpq(value + step) / unit) * unit for step in (-reach, reach))
    return rational(clip(lower, *ends)), rational(clip(upper, *ends))
