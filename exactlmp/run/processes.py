"""Worker processes that can be ended in the middle of a task, and that never outlive their parent.

ProcessPoolExecutor promises neither. Its workers also share one pipe, which hangs if one of them dies
while it writes; here each has its own.
"""

from __future__ import annotations

import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing import get_context, parent_process, resource_tracker
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any, TypeVar

T = TypeVar("T")


class Processes(Executor):
    """Up to `most` workers, started as tasks come. A task that fails in any way gives BrokenExecutor."""

    def __init__(self, most: int) -> None:
        self._most, self._submitted, self._alive, self._lock = most, 0, 0, Lock()
        self._tasks: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._workers: list[BaseProcess] = []
        self._start_worker()

    def submit(self, function: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
        self._submitted += 1
        if len(self._workers) < min(self._most, self._submitted):
            with suppress(OSError):  # the workers that the system has allowed will do
                self._start_worker()
        future: Future[T] = Future()
        self._tasks.put((future, partial(function, *arguments, **keywords)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the workers now; what they are doing is lost."""
        for worker in self._workers:
            worker.kill()
            self._tasks.put(None)
        for worker in self._workers:
            worker.join()

    def _start_worker(self) -> None:
        context = get_context("spawn")
        ours, theirs = context.Pipe()
        worker = context.Process(target=_serve, args=(theirs,), daemon=True)
        with theirs, _ctrl_c_held_back():
            worker.start()
            self._workers.append(worker)
        with self._lock:
            self._alive += 1
        Thread(target=self._feed, args=(ours,), daemon=True).start()

    def _feed(self, worker: Connection) -> None:
        with worker:
            while (task := self._tasks.get()) is not None:
                future, call = task
                if not future.set_running_or_notify_cancel():
                    continue
                try:
                    worker.send(call)
                    succeeded, result = worker.recv()
                except Exception as error:
                    future.set_exception(BrokenExecutor(f"a worker lost its task: {error!r}"))
                    if isinstance(error, EOFError | OSError) and self._retire():
                        return
                else:
                    if succeeded:
                        future.set_result(result)
                    else:
                        future.set_exception(BrokenExecutor(f"a task failed: {result}"))

    def _retire(self) -> bool:
        """Whether others are left to take the tasks. The last feeder stays, to report each as lost."""
        with self._lock:
            if self._alive == 1:
                return False
            self._alive -= 1
            return True


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """A new process inherits the mask, so Ctrl-C cannot catch it before it has learnt to ignore that."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # which would lift the mask if it started later
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: Connection) -> None:
    # Ctrl-C reaches the whole process group; the parent alone decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()
    # The parent repeats a lost task itself, and reports the fault if there is one.
    with suppress(Exception):
        while True:
            parent.send(_outcome(parent.recv()))


def _outcome(call: Callable[[], Any]) -> tuple[bool, Any]:
    try:
        return True, call()
    except Exception as error:
        return False, repr(error)


def _end_with_parent() -> None:
    if (parent := parent_process()) is not None:
        parent.join()
        os._exit(1)
