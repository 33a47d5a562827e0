"""Running pure tasks on an executor, with results that do not depend on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from threading import Thread
from time import monotonic
from typing import Any, TypeVar

T = TypeVar("T")

_POLL_SECONDS = 0.1
# How long an executor may hold tasks with no sign of work, before the caller starts on them itself.
_IDLE_SECONDS = 0.5
# The same for a Dask cluster that is at work, though perhaps for others, or on a worker that hangs.
_BUSY_CLUSTER_SECONDS = 30.0


@contextmanager
def executor_source(workers: int, executor: Executor | None) -> Iterator[Callable[[], Executor] | None]:
    """The caller's executor, or processes that start only when some work is worth sharing.

    The processes end with the context, even in the middle of a task.
    """
    with ExitStack() as stack:

        @cache
        def processes() -> Executor:
            from .processes import Processes

            return stack.enter_context(Processes(workers))

        if executor is not None:
            yield lambda: executor
        else:
            yield processes if workers > 1 and _may_have_children() else None


def _may_have_children() -> bool:
    """The workers of a multiprocessing.Pool may not."""
    from multiprocessing import current_process

    return not current_process().daemon


def run_all(
    source: Callable[[], Executor] | None,
    function: Callable[..., T],
    tasks: Sequence[tuple[Any, ...]],
    poll: Callable[[], None] = lambda: None,
) -> list[T]:
    """function(*task) for each task, in order.

    A task that the executor refuses, loses, cancels or leaves lying is run here. So is one that raises,
    which makes the exception that of the first such task, whoever was faster.
    """
    executor = None
    if source is not None and len(tasks) > 1:
        with suppress(OSError):  # the system allows no more processes
            executor = source()
    batch = _Batch(executor)
    try:
        batch.submit(function, tasks)
        results = []
        for k, task in enumerate(tasks):
            if batch.delivers(k, poll):
                results.append(batch.futures[k].result())
            else:
                poll()
                results.append(function(*task))
        return results
    finally:
        batch.cancel()


class _Batch:
    """Tasks on an executor, and whether it is still worth waiting for them."""

    def __init__(self, executor: Executor | None) -> None:
        self.futures: list[Future[Any]] = []
        self._executor = executor
        self._finished = 0
        self._last_finish = self._last_sign = monotonic()

    def submit(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]]) -> None:
        if self._executor is not None:
            # Each kind of executor has its own exception for being broken or closed.
            with suppress(Exception):
                for task in tasks:
                    self.futures.append(self._executor.submit(function, *task))
        self._last_finish = self._last_sign = monotonic()

    def delivers(self, k: int, poll: Callable[[], None]) -> bool:
        """Wait for a task as long as there is hope; whether its result came."""
        if k >= len(self.futures):
            return False
        future = self.futures[k]
        # `wait` alone would not notice a future that was cancelled behind its executor's back.
        while not future.done():
            poll()
            if self._is_stalled():
                break
            wait([future], _POLL_SECONDS)
        return future.done() and not future.cancelled() and future.exception() is None

    def cancel(self) -> None:
        if unfinished := [future for future in self.futures if not future.done()]:
            # Dask waits for its scheduler to confirm each, and that may never answer.
            canceller = Thread(target=lambda: [future.cancel() for future in unfinished], daemon=True)
            canceller.start()
            canceller.join(_IDLE_SECONDS)

    def _is_stalled(self) -> bool:
        now, finished = monotonic(), sum(future.done() for future in self.futures)
        if finished > self._finished:
            self._finished, self._last_finish, self._last_sign = finished, now, now
        if any(future.running() for future in self.futures):
            self._last_sign = now
        if now - self._last_sign < _IDLE_SECONDS:
            return False
        if now - self._last_finish < _BUSY_CLUSTER_SECONDS and is_busy_cluster(self._executor):
            self._last_sign = monotonic()
            return False
        return True


def is_busy_cluster(executor: Executor | None) -> bool:
    """Dask never marks a future as running, and keeps it pending when no worker is left; so ask."""
    client: Any = getattr(executor, "_client", None)
    with suppress(Exception):  # this is not Dask, or its scheduler is gone
        return any(client.sync(client.scheduler.processing, callback_timeout=_IDLE_SECONDS).values())
    return False
