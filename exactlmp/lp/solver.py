"""An exact LP solver that takes HiGHS's advice when there is any."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ..control import Control, Stopped
from .simplex import Simplex
from .system import Answer, Q, System

if TYPE_CHECKING:
    from .highs import Highs

T = TypeVar("T")

# Below this size the exact simplex is done before HiGHS has been set up.
HINTS_FROM_ENTRIES = 40


class Solver:
    def __init__(self, system: System, control: Control) -> None:
        self.system, self.control = system, control
        self.simplex = Simplex(system, control)
        self._highs: Highs | None = None
        self._wants_hints = not control.pure and sum(map(len, system.rows)) >= HINTS_FROM_ENTRIES

    def set_bounds(self, v: int, lower: Q, upper: Q) -> None:
        if (lower, upper) != (self.system.lower[v], self.system.upper[v]):
            self.simplex.set_bounds(v, lower, upper)
            self.ask(lambda highs: highs.set_bounds(v, lower, upper))

    def minimise(self, cost: list[int]) -> Answer:
        self.control.stats["lps"] += 1
        basis = self.ask(lambda highs: highs.suggest(cost))
        if basis is not None:
            self.simplex.start_from(basis)
        return self.simplex.minimise(cost)

    def ask(self, question: Callable[[Highs], T]) -> T | None:
        """Put a question to HiGHS. If it fails, in whatever way, go on without it."""
        if not self._wants_hints:
            return None
        try:
            if self._highs is None:
                from .highs import Highs

                self._highs = Highs(self.system, self.control)
            return question(self._highs)
        except Stopped:
            raise
        except Exception:
            self.control.stats["failed_hints"] += 1
            self._wants_hints = False
            return None
