"""Ctrl-C and SIGTERM, which mean the same."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from threading import Event, current_thread, main_thread
from time import monotonic

# `timeout` and other wrappers signal the process and then its group. That is one request, not two.
_ECHO_SECONDS = 0.25


class _Handler:
    def __init__(self) -> None:
        self.stop: Event | None = None
        self._last_request = -inf

    def __call__(self, *_: object) -> None:
        if monotonic() - self._last_request < _ECHO_SECONDS:
            return
        self._last_request = monotonic()
        if self.stop is None or self.stop.is_set():
            raise KeyboardInterrupt
        self.stop.set()


@contextmanager
def signals_interrupt() -> Iterator[None]:
    """Either signal raises KeyboardInterrupt, so that workers and half-written files are cleared away."""
    numbers = (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ()
    handler = _Handler()
    previous = {number: signal.signal(number, handler) for number in numbers}
    try:
        yield
    finally:
        for number, before in previous.items():
            signal.signal(number, signal.SIG_DFL if before is None else before)


@contextmanager
def stop_on_signal(stop: Event) -> Iterator[None]:
    """Within `signals_interrupt`: the first signal only sets `stop`, to end a search in good order."""
    handler = signal.getsignal(signal.SIGINT)
    if not isinstance(handler, _Handler) or current_thread() is not main_thread():
        yield
        return
    handler.stop = stop
    try:
        yield
    finally:
        handler.stop = None
