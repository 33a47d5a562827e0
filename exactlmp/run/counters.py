"""Counts of the work done. They are only ever shown, so no search can depend on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

_SOLVES = ("lps", "conic_solves")


class Counters:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, name: str, amount: int = 1) -> None:
        self._counts[name] += amount

    def absorb(self, other: Counters) -> None:
        self._counts.update(other._counts)

    def copy_count(self, name: str, to: str) -> None:
        self._counts[to] = self._counts[name]

    @contextmanager
    def solves_of(self, stage: str) -> Iterator[None]:
        """Record how many LPs and conic programs the block solves."""
        before = sum(self._counts[name] for name in _SOLVES)
        try:
            yield
        finally:
            self.add(f"{stage}_solves", sum(self._counts[name] for name in _SOLVES) - before)

    def for_result(self) -> dict[str, int]:
        return dict(self._counts)
