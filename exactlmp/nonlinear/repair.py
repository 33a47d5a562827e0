"""From a point that nearly obeys nonlinear rows to one that does so exactly.

Enough variables are fixed at rationals to make every row affine in the others, and an exact LP finds those.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import TypeAlias

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Range, Rational, magnitude, rational
from ..arithmetic.vectors import Sparse, Vector
from ..lp.solver import LpSolver
from ..lp.system import Infeasible, LpRow, System
from ..run.control import Control
from .affine_lp import box_around
from .columns import NonlinearColumns, parts_of, rounded_root

# Coefficients of variables, and of _ONE.
Affine: TypeAlias = dict[int, Rational]

_ONE = -1
_COVERS = 4
_RADII = (1e-7, 1e-4)
# A row with a rounded root is kept this far inside its limits, relatively.
_ROOT_SPARE = mpq(1, 10**25)


class Repair:
    def __init__(self, columns: NonlinearColumns, control: Control) -> None:
        self.columns, self.control = columns, control
        self._order = columns.needed_for(columns.own_rows)
        support = {j: frozenset([j]) for j in range(columns.width)}
        # For each term that is not affine, the sets of variables of which one must be fixed.
        self._choices: list[list[frozenset[int]]] = []
        for k in self._order:
            support[k] = frozenset().union(*(support[j] for j in columns.operands(k)))
            products = (key for key, _ in columns.definitions[k] if type(key) is tuple and key)
            self._choices += [[support[j] for j in key] for key in products]
            held = columns.roots[k][0] if k in columns.roots else columns.divisors.get(k)
            self._choices += [] if held is None else [[support[held]]]
        self._random = Random(0)

    def points(
        self, x: Sequence[Rational], fixed: Mapping[int, Range], cost: Sequence[Rational]
    ) -> Iterator[Sparse]:
        """Vertices and points near x, for a few choices of what to fix. x should obey the affine rows."""
        for cover in dict.fromkeys(self._cover(fixed, is_random=attempt > 0) for attempt in range(_COVERS)):
            if (rows := self._affine_rows({j: x[j] for j in cover})) is None:
                continue
            bounds: list[Range] = [(x[j], x[j]) if j in cover else self.columns[j] for j in range(len(x))]
            solver, costs = LpSolver(System(bounds, rows), self.control), list(Vector.of(cost).values)
            if isinstance(found := solver.minimise(costs), Infeasible):
                continue
            yield found.x
            for radius in _RADII:
                for j in set(range(len(x))) - cover:
                    solver.set_bounds(j, *box_around(float(x[j]), radius, bounds[j]))
                if not isinstance(found := solver.minimise(costs), Infeasible):
                    yield found.x
                    break

    def _cover(self, fixed: Mapping[int, Range], *, is_random: bool) -> frozenset[int]:
        cover = {*fixed, *(j for choice in self._choices if len(set(choice)) == 1 for j in choice[0])}
        while left := [choice for choice in self._choices if not any(option <= cover for option in choice)]:
            counts = Counter(option for choice in left for option in choice)
            scores = {
                o: n / len(o - cover) * (self._random.random() if is_random else 1) for o, n in counts.items()
            }
            cover |= max(scores, key=scores.__getitem__)
        return frozenset(cover)

    def _affine_rows(self, values: Mapping[int, Rational]) -> list[LpRow] | None:
        """None if those values are outside the domain."""
        columns, rounded = self.columns, set[int]()
        known: dict[int, Affine] = {
            j: {_ONE: values[j]} if j in values else {j: 1} for j in range(columns.width)
        }
        for k in self._order:
            if k in columns.roots:
                base, exponent = columns.roots[k]
                if (value := known[base][_ONE]) < 0 or (exponent < 0 and not value):
                    return None
                known[k] = {_ONE: rounded_root(value, exponent)}
                rounded |= {k} if Power(1, [(value, exponent)]).exact() is None else set()
                continue
            divisor = known[columns.divisors[k]][_ONE] if k in columns.divisors else columns.weights.get(k, 1)
            if not divisor:
                return None
            total = known[k] = Affine({_ONE: 0})
            for key, a in columns.definitions[k]:
                operands: list[Affine] = [*(known[j] for j in parts_of(key)), {_ONE: 1}, {_ONE: 1}]
                constant, form = sorted(operands[:2], key=lambda operand: operand.keys() != {_ONE})
                for j, c in form.items():
                    total[j] = total.get(j, 0) + mpq(a * c * constant[_ONE]) / divisor
            rounded |= {k} if rounded.intersection(columns.operands(k)) else set()
        return [_row(known[k], columns[k], k in rounded) for k in columns.own_rows]


def _row(form: Affine, ends: Range, is_rounded: bool) -> LpRow:
    terms = {j: c for j, c in form.items() if j != _ONE and c}
    numerators, over = Vector.of(terms.values())
    spare = _ROOT_SPARE * max(map(magnitude, form.values())) * is_rounded
    lower, upper = (
        None if end is None else rational((end - form[_ONE] + sign * spare) * over)
        for end, sign in zip(ends, (1, -1))
    )
    return dict(zip(terms, numerators)), lower, upper
