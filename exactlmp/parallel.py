"""Running pure tasks on an executor, with results that do not depend on it."""

from __future__ import annotations

import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")


@contextmanager
def executor_source(workers: int, executor: Executor | None) -> Iterator[Callable[[], Executor] | None]:
    """The caller's executor, or processes that start only when some work is worth sharing."""
    with ExitStack() as stack:

        @cache
        def processes() -> Executor:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            # Ctrl-C reaches the whole process group; the parent alone decides what it means.
            ignore = (signal.SIGINT, signal.SIG_IGN)
            pool = ProcessPoolExecutor(workers, get_context("spawn"), signal.signal, ignore)
            stack.callback(pool.shutdown, cancel_futures=True)
            return pool

        yield (lambda: executor) if executor is not None else processes if workers > 1 else None


def run_all(
    source: Callable[[], Executor] | None,
    function: Callable[..., T],
    tasks: Sequence[tuple[Any, ...]],
    poll: Callable[[], None] = lambda: None,
) -> list[T]:
    """function(*task) for each task, in order. A task that a dying worker loses is run here."""
    futures = []
    try:
        if source is not None and len(tasks) > 1:
            try:
                executor = source()
                for task in tasks:
                    futures.append(executor.submit(function, *task))
            except BrokenExecutor:
                pass
        while wait(futures, timeout=0.1).not_done:
            poll()
        results = []
        for k, task in enumerate(tasks):
            if k < len(futures) and not futures[k].cancelled() and futures[k].exception() is None:
                results.append(futures[k].result())
            else:
                poll()
                results.append(function(*task))
        return results
    finally:
        for future in futures:
            future.cancel()
