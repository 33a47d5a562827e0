"""What every part of one run shares: when to stop and why, whom to tell, and what was counted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, TypeVar

from ..control import Progress
from . import clock
from .alarm import Overdue, until
from .counters import Counters
from .limit import LONGEST_SECONDS, Stage, finishing_factor
from .options import Options

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

# A stopped run falls back on an earlier state whose proof takes no longer than this.
PROMPT_SECONDS = 0.6
_REPORT_SECONDS = 0.1
# A proof this quick is kept however late it is.
_LEAST_SECONDS = 0.05
# Writing, checking and comparing the model take about as long as so many passes over it.
_PASSES, _QUADRATIC_PASSES = 6, 20
# A machine that is shared is taken to stay so, up to this many times as slow as it would be.
_MOST_LOAD = 8


class StopReason(Enum):
    TIME_LIMIT = auto()
    INTERRUPTED = auto()
    # A convex oracle could not answer as precisely as the search needed.
    PRECISION = auto()


class Stopped(Exception):
    """The search must end with what it has. `Control.halt` has the reason on record."""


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
        limit = self.options.time_limit
        self._limit = None if limit is None or limit > LONGEST_SECONDS else float(limit)
        self._worked, self._finishing_factor = clock.worked(), finishing_factor()
        # What any certificate will take, since it holds the model.
        self._model_seconds = 0.0
        # As much of that as the slack will not cover.
        self._model_reserve = 0.0
        self._was_forced = False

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
        if self._limit is None or self._is_interrupted():
            return 0.0
        seconds = self.seconds
        return max((self._limit - seconds) / self._slowness(seconds) - self._model_reserve, 0.0)

    @property
    def seconds_for_a_call(self) -> float:
        """The limit for a call into another solver, which cannot poll."""
        return inf if self._limit is None else max(self._limit - self.seconds, 0.0)

    def halt(self, reason: StopReason) -> Stopped:
        """Record that work is left undone, and give the exception that abandons it."""
        self._stop_reason = self._stop_reason or reason
        return Stopped(reason)

    def poll(self, reserve: float = 0.0) -> None:
        """Raise Stopped if it is time. `reserve` is what proving the work so far will take."""
        if self._grace_ends is not None:
            if clock.now() > self._grace_ends:
                raise self.halt(StopReason.TIME_LIMIT)
        elif self._is_interrupted():
            raise self.halt(StopReason.INTERRUPTED)
        elif self._limit is not None and self._is_due(self._limit, reserve + self._model_reserve):
            raise self.halt(StopReason.TIME_LIMIT)

    def has_time_for(self, seconds: float) -> bool:
        """Whether this much proving would still fit the time limit. Asking does not stop the run."""
        return self._limit is None or not self._is_due(self._limit, seconds + self._model_reserve)

    def can_afford(self, seconds: float) -> bool:
        """Whether a stopped run can work this much longer and still end about in time."""
        return seconds <= self.affordable_seconds

    @property
    def affordable_seconds(self) -> float:
        if self._limit is None or self._is_interrupted():
            return PROMPT_SECONDS
        return max(self._work_left_to_plan(self.seconds), _LEAST_SECONDS)

    def grace_before(self, proving_seconds: float) -> float:
        """What the time limit still gives a stopped run, on the clock, before this much proving."""
        if self._limit is None or self._is_interrupted():
            return 0.0
        seconds = self.seconds
        return (self._work_left_to_plan(seconds) - proving_seconds) * self._slowness(seconds)

    @contextmanager
    def timing_the_model(self, is_quadratic: bool) -> Iterator[None]:
        """Around the one pass over the model that comes before a search."""
        before = clock.worked()
        yield
        self._model_seconds = (_QUADRATIC_PASSES if is_quadratic else _PASSES) * (clock.worked() - before)
        if self._limit is not None:
            slack = Stage.PLAN.ends_after(self._limit) - self._limit
            self._model_reserve = max(self._model_seconds - slack / self._slowness(self.seconds), 0)

    def search(self, work: Callable[[], T]) -> T:
        """work(), which is stopped by force if it fails to poll, and abandoned if that does not end it."""
        return self.within(Stage.PROOF, lambda: self.within(Stage.SEARCH, work))

    @contextmanager
    def giving_up(self) -> Iterator[None]:
        """Go on after the block if it is out of time.

        A search that was stopped by force may have been halfway through something. It may then fail in any
        way, or hand in a proof that the checker rejects.
        """
        try:
            yield
        except (Overdue, Stopped):
            self.halt(StopReason.TIME_LIMIT)
        except Exception:
            if not self._was_forced:
                raise

    def within(self, stage: Stage, work: Callable[[], T]) -> T:
        """work(), or Overdue. Before the last stage, time is left for a certificate that claims little."""
        deadline = self._started + stage.ends_after(self._limit)
        if self._limit is not None and stage is not Stage.WEAKER_PROOF:
            # Giving up early is of use only if that certificate can then be made.
            spared = self._model_reserve if stage is Stage.SEARCH else self._model_seconds
            spared *= self._slowness(self.seconds)
            deadline -= spared if 2 * spared < deadline - clock.now() else 0
        return until(deadline, work, self._force_stop) if stage is Stage.SEARCH else until(deadline, work)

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

    def _is_due(self, limit: float, reserve: float) -> bool:
        seconds = self.seconds
        # Most polls are far from the end, and are spared a second clock.
        if seconds + reserve * _MOST_LOAD * self._finishing_factor < limit:
            return False
        return seconds + reserve * self._slowness(seconds) >= limit

    def _work_left_to_plan(self, seconds: float) -> float:
        """The seconds of work, besides the model's own, that fit before a proof is due. May be negative."""
        return (Stage.PLAN.ends_after(self._limit) - seconds) / self._slowness(seconds) - self._model_seconds

    def _slowness(self, seconds: float) -> float:
        """The time that a second of proving will really take. Waiting for workers tells nothing of that."""
        worked = clock.worked() - self._worked
        load = seconds / worked if worked > _REPORT_SECONDS and not self.options.has_workers else 1
        return self._finishing_factor * min(max(load, 1), _MOST_LOAD)

    def _force_stop(self) -> type[Stopped] | None:
        if self.stopped:
            return None
        self._was_forced = True
        return type(self.halt(StopReason.TIME_LIMIT))

    def _is_interrupted(self) -> bool:
        return self.options.stop is not None and self.options.stop.is_set()
