"""An exact LP solver that takes advice from floating point when there is any."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ..control import Control, Stopped
from .simplex import Simplex
from .system import Answer, Basis, Cost, Q, System

if TYPE_CHECKING:
    from .hints import Hints

T = TypeVar("T")

# Below this size the exact simplex is done before HiGHS has been set up.
HINTS_FROM_ENTRIES = 40


class Solver:
    def __init__(self, system: System, control: Control) -> None:
        self.system, self.control = system, control
        self.simplex = Simplex(system, control)
        self._hints: Hints | None = None
        self._wants_hints = not control.pure and sum(map(len, system.rows)) >= HINTS_FROM_ENTRIES

    def set_bounds(self, v: int, lower: Q, upper: Q) -> None:
        self.simplex.set_bounds(v, lower, upper)
        self.ask(lambda hints: hints.set_bounds(v, lower, upper))

    def minimise(self, cost: Cost | list[int], neighbour: Basis | None = None) -> Answer:
        """`neighbour` is an earlier answer's basis that may well be optimal again."""
        self.control.poll()
        self.control.stats["lps"] += 1
        given = cost if isinstance(cost, Cost) else Cost((1,), [{j: c for j, c in enumerate(cost) if c}])
        if neighbour is not None and not self._wants_hints:
            self.simplex.start_from(neighbour)
        answer = self.ask(lambda hints: hints.minimise(given, neighbour))
        return answer or self.simplex.minimise(given.dense(self.system.width))

    def ask(self, question: Callable[[Hints], T]) -> T | None:
        """Put a question to floating point. If that fails, in whatever way, go on without it."""
        if not self._wants_hints:
            return None
        try:
            if self._hints is None:
                from .hints import Hints

                self._hints = Hints(self.simplex)
            return question(self._hints)
        except (Stopped, MemoryError):
            raise
        except Exception:
            self.control.stats["failed_hints"] += 1
            self._wants_hints = False
            return None
