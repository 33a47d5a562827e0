"""Finite ranges for some variables, from sums of the affine rows (certificates/SPEC.md, section 18)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, finite
from ..arithmetic.vectors import Entries, primitive
from ..lp.solver import LpSolver
from ..lp.system import Infeasible, Optimal, System
from ..run.control import Control
from .formulation import Formulation


class ImpliedRanges:
    """`ends` holds each variable's lower and upper end, and `sums` the multipliers that prove them."""

    def __init__(self, formulation: Formulation, variables: Collection[int], control: Control) -> None:
        self._affine = replace(formulation, rows=tuple(c for c in formulation.rows if c.form.is_affine))
        self._control, self._solver = control, _solver(self._affine, control)
        self.ends = [list(ends) for ends in formulation.bounds]
        self.sums: list[Entries] = []
        # One LP serves all variables that have a bound of their own: it maximises their distances from it.
        signs = {j: -1 if self.ends[j][0] is not None else 1 for j in variables if self.ends[j] != [None] * 2}
        self._minimise(signs)
        for j in variables:
            for side, sign in enumerate((1, -1)):
                if self.ends[j][side] is None and not self._minimise({j: sign}):
                    return

    def _minimise(self, cost: Mapping[int, int]) -> bool:
        dense = [cost.get(j, 0) for j in range(len(self.ends))]
        answer = self._solver.minimise(dense)
        if isinstance(answer, Infeasible):
            # Multipliers that bound the rays serve as well, and the search will find that there is no point.
            self._solver = _solver(self._affine.recession(), self._control)
            answer = self._solver.minimise(dense)
        if isinstance(answer, Optimal) and (duals := {k: u for k, u in answer.duals.values.items() if u}):
            self._narrow(dict(zip(duals, primitive(list(duals.values())))))
        return isinstance(answer, Optimal)

    def _narrow(self, duals: Entries) -> None:
        slopes: Entries = defaultdict(int)
        room: Rational = 0
        for k, u in duals.items():
            terms, lower, upper = self._affine.rows[k].lp_row()
            room -= u * finite(lower if u > 0 else upper)
            for j, a in terms.items():
                slopes[j] += u * a
        best = {j: self.ends[j][slope > 0] for j, slope in slopes.items() if slope}
        endless = [j for j, end in best.items() if end is None]
        if len(endless) > 1:
            return
        room += sum(slopes[j] * end for j, end in best.items() if end)
        for j in endless or best:
            new, old = (best[j] or 0) - mpq(room) / slopes[j], self.ends[j][slopes[j] < 0]
            if old is None or (new - old) * slopes[j] > 0:
                self.ends[j][slopes[j] < 0] = new
        self.sums.append({self._affine.rows[k].origin.position: u for k, u in duals.items()})


def _solver(formulation: Formulation, control: Control) -> LpSolver:
    return LpSolver(System(formulation.bounds, [row.lp_row() for row in formulation.rows]), control)
