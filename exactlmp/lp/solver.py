"""An exact LP solver that takes advice from floating point when there is any."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ..arithmetic.rationals import Bound
from ..run.control import Control, Stopped
from .simplex import Simplex
from .system import Basis, Cost, LpSolution, System

if TYPE_CHECKING:
    from .hints import BasisHints

T = TypeVar("T")

# Below this size the exact simplex is done before HiGHS has been set up.
HINTS_FROM_ENTRIES = 40


class LpSolver:
    def __init__(self, system: System, control: Control) -> None:
        self.system, self.control = system, control
        self.simplex = Simplex(system, control)
        self.solves = 0
        self._hints: BasisHints | None = None
        self._wants_hints = not control.pure and sum(map(len, system.rows)) >= HINTS_FROM_ENTRIES

    def set_bounds(self, v: int, lower: Bound, upper: Bound) -> None:
        self.simplex.set_bounds(v, lower, upper)
        self.ask(lambda hints: hints.set_bounds(v, lower, upper))

    def minimise(self, cost: Cost | list[int], neighbour: Basis | None = None) -> LpSolution:
        """`neighbour` is an earlier answer's basis that may well be optimal again."""
        self.control.poll()
        self.control.count("lps")
        self.solves += 1
        given = cost if isinstance(cost, Cost) else Cost((1,), [{j: c for j, c in enumerate(cost) if c}])
        if neighbour is not None and not self._wants_hints:
            self.simplex.start_from(neighbour)
        answer = self.ask(lambda hints: hints.minimise(given, neighbour))
        return answer or self.simplex.minimise(given.dense(self.system.width))

    def ask(self, question: Callable[[BasisHints], T]) -> T | None:
        """Put a question to floating point. If that fails, in whatever way, go on without it."""
        if not self._wants_hints:
            return None
        try:
            if self._hints is None:
                from .hints import BasisHints

                self._hints = BasisHints(self.simplex)
            return question(self._hints)
        except (Stopped, MemoryError):
            raise
        except Exception as error:
            self.control.hint_failed(error)
            self._wants_hints = False
            return None
