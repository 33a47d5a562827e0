"""What every part of one run shares: when to stop and why, whom to tell, and what was counted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING

from ..control import Progress
from . import clock
from .counters import Counters
from .options import Options

if TYPE_CHECKING:
    from concurrent.futures import Executor

# A stopped run falls back on an earlier state whose proof takes no longer than this.
PROMPT_SECONDS = 0.6
_REPORT_SECONDS = 0.1


class StopReason(Enum):
    TIME_LIMIT = auto()
    INTERRUPTED = auto()
    # A convex oracle could not answer as precisely as the search needed.
    PRECISION = auto()


class Stopped(Exception):
    """The search must end with what it has. Only `Control.halt` makes one, so the reason is on record."""


class Control:
    def __init__(
        self, options: Options | None = None, executor: Callable[[], Executor] | None = None
    ) -> None:
        """`executor` gives one when work is large enough to be worth sharing out."""
        self.options, self.executor = options or Options(), executor
        self.pure = self.options.pure
        self.counters = Counters()
        self.count = self.counters.add
        self._stop_reason: StopReason | None = None
        self._started = clock.now()
        self._reported = -inf
        self._grace_ends: float | None = None

    @property
    def seconds(self) -> float:
        return clock.now() - self._started

    @property
    def stop_reason(self) -> StopReason | None:
        """The first reason for which some work was left undone."""
        return self._stop_reason

    @property
    def stopped(self) -> bool:
        return self._stop_reason is not None

    @property
    def seconds_left(self) -> float:
        """Of a stopped run: what it had kept in reserve."""
        limit = self.options.time_limit
        return 0.0 if self._is_interrupted() or limit is None else max(limit - self.seconds, 0.0)

    def halt(self, reason: StopReason) -> Stopped:
        """Record that work is left undone, and give the exception that abandons it."""
        self._stop_reason = self._stop_reason or reason
        return Stopped(reason)

    def poll(self, reserve: float = 0.0) -> None:
        """Raise Stopped if it is time. `reserve` is what proving the work so far will take."""
        limit = self.options.time_limit
        if self._grace_ends is not None:
            if clock.now() > self._grace_ends:
                raise self.halt(StopReason.TIME_LIMIT)
        elif self._is_interrupted():
            raise self.halt(StopReason.INTERRUPTED)
        elif limit is not None and self.seconds + reserve >= limit:
            raise self.halt(StopReason.TIME_LIMIT)

    def can_afford(self, seconds: float) -> bool:
        """Whether a stopped run can work this much longer and still end about in time."""
        return seconds <= self.seconds_left + PROMPT_SECONDS

    @contextmanager
    def grace(self, seconds: float) -> Iterator[None]:
        """Let a stopped run work a moment longer, to tidy up what it has."""
        self._grace_ends = clock.now() + seconds
        try:
            yield
        finally:
            self._grace_ends = None

    def report(
        self, bounds: Callable[[], tuple[Fraction | None, Fraction | None]] | None, points: int | None = None
    ) -> None:
        if self.options.progress is not None and clock.now() - self._reported >= _REPORT_SECONDS:
            self._reported = clock.now()
            lower, upper = bounds() if bounds else (None, None)
            self.options.progress(Progress(self.seconds, lower, upper, points))

    def hint_failed(self, error: BaseException) -> None:
        """The run goes on without that advice. The cause may be a fault of ours, so it is logged."""
        import logging

        self.count("failed_hints")
        logging.getLogger("exactlmp.hints").debug("floating point gave no advice", exc_info=error)

    def _is_interrupted(self) -> bool:
        return self.options.stop is not None and self.options.stop.is_set()
