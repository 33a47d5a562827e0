"""Work that is interrupted when its time is up, whether or not it looks at the clock.

A thread raises an exception in the caller's, between two steps of the interpreter. It waits for a moment
when only our own code or plain arithmetic is running: an import, a lock or a user's callback that is cut
short would stay broken. A long call into a compiled library ends first; only a kill would not wait.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from threading import TIMEOUT_MAX, Event, Thread, get_ident
from types import FrameType
from typing import TypeVar

from . import clock

T = TypeVar("T")

_RETRY_SECONDS = 0.005
# The work may catch the exception, and go on.
_REPEAT_SECONDS = 0.2
# These keep no state that outlasts a call.
_INTERRUPTIBLE = {"exactlmp", "collections", "dataclasses", "fractions", "functools", "gzip", "json", "numpy"}
_NEVER = {f"{__package__}.{name}" for name in ("deadline", "processes")}


class Overdue(BaseException):
    """The work is abandoned. It is no Exception, so that nothing takes it for a hint that failed."""


def until(
    deadline: float, work: Callable[[], T], error: Callable[[], type[BaseException] | None] = lambda: Overdue
) -> T:
    """work(), in which an exception is raised at that time of the clock. `error` says which, if any."""
    if deadline > TIMEOUT_MAX:
        return work()
    is_over, thread, anchor = Event(), get_ident(), sys._getframe()

    def watch(seconds: float) -> None:
        while not is_over.wait(max(seconds, _RETRY_SECONDS)):
            seconds = deadline - clock.now()
            if seconds <= 0 and _interrupt(thread, anchor, error):
                seconds = _REPEAT_SECONDS

    Thread(target=watch, args=(deadline - clock.now(),), daemon=True).start()
    try:
        return work()
    finally:
        is_over.set()


def _interrupt(thread: int, anchor: FrameType, error: Callable[[], type[BaseException] | None]) -> bool:
    """Whether the moment was right."""
    import ctypes

    frame: FrameType | None = sys._current_frames().get(thread)
    if frame is not None and frame.f_code is anchor.f_code:
        return False
    while frame is not anchor:
        if frame is None or not _may_be_interrupted(frame):
            return False
        frame = frame.f_back
    if (kind := error()) is not None:
        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(kind))
    return True


def _may_be_interrupted(frame: FrameType) -> bool:
    module = str(frame.f_globals.get("__name__"))
    return module.partition(".")[0] in _INTERRUPTIBLE and module not in _NEVER
