"""The quick path of an LP: take a suggested basis, and confirm it with little exact work.

The block is solved exactly. Of the other rows and columns, only those whose sign is within the
error of floating point are computed exactly.
"""

from __future__ import annotations

from collections import OrderedDict
from contextlib import suppress
from operator import truediv

import numpy as np

from ..arithmetic.rationals import Bound
from ..arithmetic.vectors import Entries, Sparse
from .block import Singular
from .floats import Array, FloatSystem
from .highs import Highs
from .resolving import Dictionary, Resolver
from .simplex import Simplex
from .system import Basis, Cost, Optimal
from .tableau import Tableau

# Starting from a neighbour's basis is tried first for as long as it succeeds this often.
_NEIGHBOUR_SUCCESS = 0.15
_KEPT_ENTRIES = 10_000_000
# The same for solving a cost again without HiGHS, where a failure wastes more.
_RESOLVING_SUCCESS = 0.6
# A dense table pays while it has at most so many entries, and so many more for each nonzero.
_SMALL_TABLE, _TABLE_FOR_A_NONZERO = 10_000, 10


class BasisHints:
    def __init__(self, simplex: Simplex) -> None:
        self.simplex, self.system = simplex, simplex.system
        self.floats = FloatSystem(self.system)
        self.highs = Highs(self.floats, simplex.control)
        self._no_lower = {j for j in range(self.system.width) if self.system.lower[j] is None}
        self._neighbour_credit = 5.0
        self._tableaux: OrderedDict[Basis, Tableau] = OrderedDict()
        self._resolver: Resolver | None = None
        self._resolving_credit = 5.0
        self._last: tuple[Cost, Basis] | None = None

    def set_bounds(self, v: int, lower: Bound, upper: Bound) -> None:
        self.floats.set_bounds(v, lower, upper)
        self._tableaux.clear()
        if v < self.system.width:
            (self._no_lower.add if lower is None else self._no_lower.discard)(v)

    def minimise(self, cost: Cost, neighbour: Basis | None) -> Optimal | None:
        """If there is no answer, the simplex is left at the best start that is known."""
        scaled = self.floats.cost(cost)
        if neighbour is not None and self._neighbour_credit > 0:
            self._neighbour_credit -= _NEIGHBOUR_SUCCESS
            walked = self._walk(neighbour, cost)
            if walked and (answer := self._confirm(walked[0], cost, scaled)):
                self._neighbour_credit += 1
                return answer
        lower, upper = self.floats.lower, self.floats.upper
        if solved := self._resolve(cost, lower, upper):
            if answer := self._confirm(solved.basis(self.floats), cost, scaled):
                return answer
            self._resolving_credit -= 1
        self.highs.set_bounds(lower, upper)
        is_optimal, basis = self.highs.run(scaled[0]), self.highs.basis()
        self._last = (cost, basis) if basis and is_optimal else None
        return None if basis is None else self._confirm(basis, cost, scaled)

    def likely_vertex(self, cost: Cost, neighbour: Basis) -> Basis | None:
        """Another basis that is exactly feasible, and that seems to be the only optimal one."""
        walked = self._walk(neighbour, cost) if self._neighbour_credit > 0 else None
        if not (walked and walked[1]):
            return None
        self.simplex.start_from(walked[0])
        with suppress(Singular, OverflowError), np.errstate(all="ignore"):
            return walked[0] if self.simplex.is_feasible(self.floats.doubtful_rows) else None
        return None

    def _walk(self, start: Basis, cost: Cost) -> tuple[Basis, bool] | None:
        floats, tableaux = self.floats, self._tableaux
        if floats.dense is None:
            return start, False
        weights, _ = floats.weights(cost)
        try:
            with np.errstate(all="ignore"):
                if start not in tableaux:
                    tableaux[start] = Tableau.at(floats, floats.dense, start)
                walked = tableaux[start].walk(floats, weights)
        except np.linalg.LinAlgError:
            return None
        if walked:
            tableaux[walked[0].basis] = walked[0]
        while len(tableaux) * floats.dense.size > _KEPT_ENTRIES:
            tableaux.popitem(last=False)
        return walked and (walked[0].basis, walked[1])

    def guess_duals(self, cost: Cost, first: int, uppers: list[float]) -> dict[int, float] | None:
        """Inexact duals, with other upper bounds on the rows from `first`. The system keeps its own."""
        floats, upper = self.floats, self.floats.upper.copy()
        upper[floats.width + first :] = list(map(truediv, uppers, floats.row_scales[first:]))
        if solved := self._resolve(cost, floats.lower, upper):
            return solved.duals(floats)
        self.highs.set_bounds(floats.lower, upper)
        if not self.highs.run(floats.cost(cost)[0]):
            return None
        if self._can_resolve() and (basis := self.highs.basis()):
            self._last = cost, basis
        return self.highs.duals()

    def _can_resolve(self) -> bool:
        dense, most = self.floats.dense, _SMALL_TABLE + _TABLE_FOR_A_NONZERO * len(self.floats.at)
        return dense is not None and 0 < dense.size <= most and self._resolving_credit > 0

    def _resolve(self, cost: Cost, lower: Array, upper: Array) -> Dictionary | None:
        """If HiGHS has solved this very cost before, and the system is small."""
        if not self._can_resolve():
            return None
        if self._last and self._last[0] is cost and self.floats.dense is not None:
            if not (self._resolver and self._resolver.cost is cost):
                self._resolver = Resolver(self.floats, self.floats.dense, cost)
            self._resolver.learn(self._last[1])
            self._last = None
        if not (self._resolver and self._resolver.cost is cost):
            return None
        solved = self._resolver.solve(lower, upper)
        self._resolving_credit += (solved is not None) - _RESOLVING_SUCCESS
        return solved

    def _confirm(self, basis: Basis, cost: Cost, scaled: tuple[Array, int]) -> Optimal | None:
        simplex, width = self.simplex, self.system.width
        simplex.start_from(basis)
        try:
            duals = simplex.duals(cost.at(basis.columns))
            with np.errstate(all="ignore"):
                signs, zeros = self._price_signs(cost, scaled, duals)
                if simplex.improving(signs | {width + i: dual for i, dual in duals.values.items()}):
                    return None
                if not simplex.is_feasible(self.floats.doubtful_rows):
                    return None
        except (Singular, OverflowError):
            return None
        return Optimal(simplex.point(), duals, not zeros and len(duals.values) == len(basis.rows), basis)

    def _price_signs(self, cost: Cost, scaled: tuple[Array, int], multipliers: Sparse) -> tuple[Entries, int]:
        """The signs of the nonbasic columns' prices wherever they matter, and how many are zero."""
        (duals, over), basis, width = multipliers, self.simplex.basis, self.system.width
        reduced, error = self.floats.reduced_costs(cost, scaled, multipliers)
        listed = {*(~(reduced > error)).nonzero()[0].tolist(), *self._no_lower, *basis.raised}
        columns = [j for j in listed.difference(basis.columns) if j < width]
        estimates = zip(columns, reduced[columns].tolist())
        signs = {j: 1 if value > 0 else -1 for j, value in estimates if abs(value) > error}
        close = [j for j in columns if j not in signs]
        for j, own in zip(close, cost.at(close) if close else ()):
            if price := own * over - sum([a * duals[i] for i, a in self.system.columns[j] if i in duals]):
                signs[j] = price
        return signs, len(columns) - len(signs)
