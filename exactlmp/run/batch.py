"""Many independent jobs, shared among workers, under one time limit.

A job first gets an equal share of the time that is left. If that is too little, it starts again after the
others, with what they have spared. So a hard job neither starves the rest nor goes short for nothing.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import suppress
from threading import Event
from typing import Any, Generic, NamedTuple, TypeVar

from . import clock
from .workers import is_busy_cluster

Given = TypeVar("Given")
T = TypeVar("T")

# A shorter share would be used up by imports.
_LEAST_SHARE_SECONDS = 1.0
# A new start repeats the work so far, so it needs this many times the seconds of the last.
_WORTH_A_NEW_START = 1.5
_POLL_SECONDS = 0.1
# How long a cluster may hold jobs while it works on nothing, before they are done here.
_IDLE_SECONDS = 3.0


class Crashed:
    """The outcome of a job whose process died."""


class _Turn(NamedTuple):
    job: int
    seconds: float | None


def run_batch(
    work: Callable[[Given, float | None, Event | None], T],
    given: Callable[[int], Given],
    count: int,
    may_go_on: Callable[[T], bool],
    seconds: float | None,
    stop: Event,
    workers: int = 1,
    executor: Executor | None = None,
) -> Iterator[tuple[int, T | Crashed, bool]]:
    """For each try at job k: k, work(given(k), its seconds, stop), and whether that is surely the last try.

    Jobs that have not begun at the time limit or at a stop are left out, as are those on workers at a stop.
    """
    turns = _Turns(count, min(workers, count), seconds)
    lanes = _Lanes[T](min(workers, count), executor)
    try:
        while not stop.is_set():
            ended: list[tuple[_Turn, T | Crashed]] = []
            if lanes.has_room and (turn := turns.next()) is not None:
                if not lanes.start(turn, work, task := given(turn.job)):
                    ended = [(turn, work(task, turn.seconds, stop))]
            elif lanes.running:
                ended = lanes.ended()
                turns.put_back(lanes.abandoned())
            else:
                return
            for turn, outcome in ended:
                goes_on = turn.seconds is not None and not isinstance(outcome, Crashed) and may_go_on(outcome)
                if goes_on:
                    turns.again(turn)
                yield turn.job, outcome, not goes_on
    finally:
        lanes.close()


class _Turns:
    def __init__(self, count: int, lanes: int, seconds: float | None) -> None:
        # Each with the seconds that it has had.
        self._waiting = deque((job, 0.0) for job in range(count))
        self._later: list[tuple[int, float]] = []
        self._lanes, self._ends = lanes, None if seconds is None else clock.now() + seconds

    def next(self) -> _Turn | None:
        while self._waiting or self._later:
            if not self._waiting:
                self._waiting, self._later = deque(self._later), []
            job, had = self._waiting.popleft()
            if self._ends is None:
                return _Turn(job, None)
            left = self._ends - clock.now()
            share = min(max(left * self._lanes / (len(self._waiting) + 1), _LEAST_SHARE_SECONDS), left)
            if share > _WORTH_A_NEW_START * had:
                return _Turn(job, share)
        return None

    def again(self, turn: _Turn) -> None:
        self._later.append((turn.job, turn.seconds or 0))

    def put_back(self, turns: list[_Turn]) -> None:
        self._waiting.extendleft((turn.job, 0.0) for turn in reversed(turns))


class _Lanes(Generic[T]):
    """Each local worker is an executor of its own, so one that dies is known and can be replaced."""

    def __init__(self, count: int, cluster: Executor | None) -> None:
        self.running: dict[Future[T], tuple[_Turn, Executor]] = {}
        self._count, self._cluster = count if count > 1 or cluster else 0, cluster
        self._idle: list[Executor] = []
        self._last_sign = clock.now()
        self._abandoned: list[_Turn] = []

    @property
    def has_room(self) -> bool:
        return len(self.running) < max(self._count, 1)

    def start(self, turn: _Turn, work: Callable[..., T], task: Any) -> bool:
        """Whether a worker has taken it."""
        from .processes import Processes

        if self._count:
            # The system may allow no more processes, and each kind of executor has its own way to be broken.
            with suppress(Exception):
                executor = self._cluster or (self._idle.pop() if self._idle else Processes(1))
                self.running[executor.submit(work, task, turn.seconds, None)] = turn, executor
                self._last_sign = clock.now()
                return True
        return False

    def ended(self) -> list[tuple[_Turn, T | Crashed]]:
        wait(self.running, _POLL_SECONDS, FIRST_COMPLETED)
        ended: list[tuple[_Turn, T | Crashed]] = []
        for future in [future for future in self.running if future.done()]:
            turn, executor = self.running.pop(future)
            is_lost = future.cancelled() or future.exception() is not None
            if executor is not self._cluster:
                executor.shutdown() if is_lost else self._idle.append(executor)
            elif is_lost and not _killed_its_workers(future):
                self._give_up_cluster(turn)
                break
            ended.append((turn, Crashed() if is_lost else future.result()))
            self._last_sign = clock.now()
        if self._cluster is not None and clock.now() - self._last_sign > _IDLE_SECONDS:
            self._last_sign = clock.now()
            if not is_busy_cluster(self._cluster):
                self._give_up_cluster()
        return ended

    def abandoned(self) -> list[_Turn]:
        """The turns that a cluster has failed to take, since this was last asked."""
        turns, self._abandoned = self._abandoned, []
        return turns

    def close(self) -> None:
        """Closing a cluster's client cancels its jobs."""
        for executor in [*self._idle, *(executor for _, executor in self.running.values())]:
            if executor is not self._cluster:
                executor.shutdown()

    def _give_up_cluster(self, *lost: _Turn) -> None:
        self._abandoned += [*lost, *(turn for turn, _ in self.running.values())]
        self.running, self._count, self._cluster = {}, 0, None


def _killed_its_workers(future: Future[Any]) -> bool:
    """Dask has then tried it on several, and it would end this process too."""
    return not future.cancelled() and type(future.exception()).__name__ == "KilledWorker"
