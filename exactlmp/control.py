"""What every part of one run shares: when to stop, whom to tell, and what was counted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from threading import Event
from time import monotonic
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from concurrent.futures import Executor

# A stopped run falls back on an earlier state whose proof takes no longer than this.
PROMPT_SECONDS = 0.6
_REPORT_SECONDS = 0.1


class Stopped(Exception):
    """The time is up, or the user asked to stop."""


@dataclass(frozen=True)
class Progress:
    """A running search. The bounds are estimates: only the result's are proved."""

    seconds: float
    lower: Fraction | None = None
    upper: Fraction | None = None
    points: int | None = None


@dataclass
class Control:
    pure: bool = False
    time_limit: float | None = None
    stop: Event | None = None
    progress: Callable[[Progress], object] | None = None
    # Gives an executor when work is large enough to be worth sharing out.
    executor: Callable[[], Executor] | None = None
    workers: int = 1
    stats: Counter[str] = field(default_factory=Counter)
    started: float = field(default_factory=monotonic)
    # Answers about a convex model may be off by 2**-bits of `unit`, or with none, of the outcome itself.
    bits: int = 28
    unit: Any = None
    _reported: float = 0.0
    _grace_ends: float | None = None

    @property
    def seconds(self) -> float:
        return monotonic() - self.started

    @property
    def interrupted(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    @property
    def seconds_left(self) -> float:
        """Of a stopped run: what it had kept in reserve."""
        return (
            0.0 if self.interrupted or self.time_limit is None else max(self.time_limit - self.seconds, 0.0)
        )

    def poll(self, reserve: float = 0.0) -> None:
        """Raise Stopped if it is time. `reserve` is what proving the work so far will take."""
        if self._grace_ends is not None:
            if monotonic() > self._grace_ends:
                raise Stopped
        elif self.interrupted or (self.time_limit is not None and self.seconds + reserve >= self.time_limit):
            raise Stopped

    def can_afford(self, seconds: float) -> bool:
        """Whether a stopped run can work this much longer and still end about in time."""
        return seconds <= self.seconds_left + PROMPT_SECONDS

    @contextmanager
    def grace(self, seconds: float) -> Iterator[None]:
        """Let a stopped run work a moment longer, to tidy up what it has."""
        self._grace_ends = monotonic() + seconds
        try:
            yield
        finally:
            self._grace_ends = None

    def report(
        self, bounds: Callable[[], tuple[Fraction | None, Fraction | None]] | None, points: int | None = None
    ) -> None:
        if self.progress is not None and monotonic() - self._reported >= _REPORT_SECONDS:
            self._reported = monotonic()
            self.progress(Progress(self.seconds, *(bounds() if bounds else (None, None)), points))
