"""One LP for all the branches of a search. A branch changes its bounds, so each solve starts warm."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ..arithmetic.rationals import Range
from ..arithmetic.vectors import Entries
from ..lp.solver import LpSolver
from ..lp.system import Basis, System
from ..run.control import Control
from .facts import Origin
from .formulation import Formulation


class SharedLp:
    """Its rows are the constraints of `base`, whatever formulation has lent it their bounds."""

    def __init__(self, base: Formulation, control: Control, start: Basis | None = None) -> None:
        self.base, self.control, self._start = base, control, start
        self._loaded = base

    @cached_property
    def _solver(self) -> LpSolver:
        solver = LpSolver(System(self.base.bounds, [c.lp_row() for c in self.base.constraints]), self.control)
        if self._start is not None:
            solver.simplex.start_from(self._start)
        return solver

    def serving(self, formulation: Formulation) -> SharedLp:
        """This LP, or if it lacks a row for some condition, one that has a row for every outcome."""
        held = {condition.origin for condition in self.base.conditions}
        return self if all(c.origin in held for c in formulation.conditions) else self._with_all_outcomes

    @cached_property
    def _with_all_outcomes(self) -> SharedLp:
        """The new rows are free and come last, so the present basis is still one."""
        wider, held = self.base, {condition.origin for condition in self.base.conditions}
        for i in range(wider.size):
            if Origin("outcome", i) not in held:
                wider = wider.restricted(i, None, None)
        return SharedLp(wider, self.control, self._solver.simplex.basis)

    def solver_for(self, formulation: Formulation) -> LpSolver:
        """With that formulation's bounds, until another asks."""
        solver = self._solver
        if formulation is not self._loaded:
            system = solver.system
            for v, ends in self._bounds(formulation):
                if ends != (system.lower[v], system.upper[v]):
                    solver.set_bounds(v, *ends)
            self._loaded = formulation
        return solver

    def multipliers(self, formulation: Formulation, duals: Entries) -> dict[Origin, int]:
        """The duals of the LP's rows, as multipliers of that formulation's constraints."""
        found = multipliers_of(self.base, duals)
        for i in formulation.negated ^ self.base.negated:
            if (origin := Origin("outcome", i)) in found:
                found[origin] = -found[origin]
        return found

    def _bounds(self, formulation: Formulation) -> Iterator[tuple[int, Range]]:
        if formulation.bounds is not self._loaded.bounds:
            yield from enumerate(formulation.bounds)
        if formulation.rows is not self._loaded.rows:
            for v, row in enumerate(formulation.rows, len(formulation.bounds)):
                yield v, row.lp_row()[1:]
        given = formulation.flipped(formulation.negated ^ self.base.negated).conditions
        ranges = {condition.origin: condition.lp_row()[1:] for condition in given}
        for v, condition in enumerate(self.base.conditions, len(self.base.bounds) + len(self.base.rows)):
            yield v, ranges.get(condition.origin, (None, None))


def multipliers_of(formulation: Formulation, duals: Entries) -> dict[Origin, int]:
    """The duals of an LP whose first rows are the formulation's constraints, as multipliers of those."""
    constraints = formulation.constraints
    return {
        constraints[i].origin: u * constraints[i].form.over for i, u in duals.items() if i < len(constraints)
    }
