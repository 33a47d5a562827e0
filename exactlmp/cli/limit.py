"""`--time-limit`, for the whole process.

A command works in a child process, and hands in a draft of its output whenever it knows more. Nearly always
it ends in time by itself. If not, it is killed, whatever it is doing, and its latest drafts are printed.
"""

from __future__ import annotations

import io
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stdout, suppress
from importlib import import_module
from math import inf
from tempfile import SpooledTemporaryFile
from threading import Event
from typing import Any, NoReturn, TextIO

from ..errors import InternalError
from ..formats.atomic import remove_leftovers
from ..run import clock
from ..run.alarm import Overdue, until
from ..run.deadline import never_outlive
from ..run.limit import Stage
from ..run.options import Options
from .output import LIMIT, HeldBack, print_pieces, worst, write_to_standard_error
from .progress import erase_progress_line
from .signals import stop_on_signal

_CHUNK = 1 << 16
_MOST_IN_MEMORY = 1 << 26
# Passing on what the child has printed takes time too.
_CHARACTERS_A_SECOND = 2e8
# `poll` refuses a much longer wait.
_LONGEST_WAIT = 3600

# Takes a message for the desk.
_Send = Callable[[tuple[Any, ...]], None]


class TimeLimit:
    """A command's side of the limit."""

    def __init__(self, seconds: float | None, started: float, send: _Send | None = None) -> None:
        self._seconds, self._started, self._send = seconds, started, send

    @property
    def spent(self) -> float:
        return clock.now() - self._started

    @property
    def left(self) -> float | None:
        """For a run that starts now. The solver is loaded first, since a run's clock starts after that."""
        if self._seconds is None:
            return None
        import_module("exactlmp.pipeline")
        return max(self._seconds - self.spent, 0)

    def draft(self, text: Callable[[], str], code: int = LIMIT, place: int = 0) -> None:
        """What to print if time runs out from now on. It replaces the last draft for that place."""
        if self._send is not None:
            self._send(("draft", place, text(), code))

    def publish(self, line: str, place: int) -> None:
        """Print the last draft for that place now. Places come in order, and before all other output."""
        if self._send is None:
            _publish(line, sys.stdout)
        else:
            self._send(("publish", place, line))


def _publish(line: str, output: TextIO) -> None:
    erase_progress_line()
    (output.publish if isinstance(output, HeldBack) else output.write)(line + "\n")


def within_limit(arguments: Namespace, work: Callable[[TimeLimit], int], outputs: Iterable[str] = ()) -> int:
    """Run a command, which may write these files. Its first draft must come before any long step."""
    seconds, is_process = Options(time_limit=arguments.time_limit).time_limit, arguments.started is not None
    started = arguments.started if is_process else clock.now()
    if (deadline := started + Stage.PROCESS.ends_after(seconds)) == inf:
        return work(TimeLimit(None, started))

    def attempt(send: _Send) -> None:
        with redirect_stdout(_Printed(send)) as printed:
            code = work(TimeLimit(seconds, started, send))
            printed.flush()
        send(("finish", code))

    desk = _Desk()
    # Within another program, whose threads a child would lack, and on Windows, an alarm has to do.
    if not (is_process and hasattr(os, "fork") and _in_a_child(deadline, attempt, desk, outputs)):
        with suppress(Overdue):
            until(deadline, lambda: attempt(desk.take))
    return desk.print()


class _Printed(io.StringIO):
    def __init__(self, send: _Send) -> None:
        super().__init__()
        self._send = send

    def write(self, text: str) -> int:
        super().write(text)
        if self.tell() >= _CHUNK:
            self.flush()
        return len(text)

    def flush(self) -> None:
        self._send(("write", self.getvalue()))
        self.seek(0)
        self.truncate()


class _Desk:
    """What a command has handed in."""

    def __init__(self) -> None:
        self.code: int | None = None
        self.size = 0
        self.drafts: dict[int, tuple[str | None, int]] = {}
        self._output = sys.stdout
        # It is closed once it has been printed, which is after the command has returned.
        self._spool = SpooledTemporaryFile(_MOST_IN_MEMORY, "w+", encoding="utf-8", errors="surrogatepass")  # noqa: SIM115

    def take(self, message: tuple[Any, ...]) -> None:
        match message:
            case "draft", place, text, code:
                self.drafts[place] = text, code
            case "publish", place, line:
                self.drafts[place] = None, self.drafts[place][1]
                _publish(line, self._output)
            case "write", text:
                self.size += self._spool.write(text)
            case "finish", code:
                self.code = code
            case "fail", error:
                raise error

    def print(self) -> int:
        if self.code is not None:
            self._spool.seek(0)
            print_pieces(self._pieces())
            return self.code
        self._spool.close()
        drafts = [self.drafts[place] for place in sorted(self.drafts)]
        for text, _ in drafts:
            if text is not None:
                print(text)
        return worst([LIMIT, *(code for _, code in drafts)])

    def _pieces(self) -> Iterator[str]:
        with self._spool:
            yield from iter(lambda: self._spool.read(_CHUNK), "")


class _PassedOn(Event):
    """Each signal goes to the child, which knows what it means at that moment."""

    def __init__(self, child: int) -> None:
        super().__init__()
        self._child = child

    def set(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._child, signal.SIGINT)


def _in_a_child(
    deadline: float, attempt: Callable[[_Send], None], desk: _Desk, outputs: Iterable[str]
) -> bool:
    """Whether the system allowed one."""
    from multiprocessing.connection import Pipe

    (ours, theirs), parent = Pipe(duplex=False), os.getpid()
    try:
        child = os.fork()
    except OSError:
        return False
    if not child:
        ours.close()
        _serve(parent, deadline, attempt, theirs.send)
    theirs.close()
    try:
        with ours, stop_on_signal(_PassedOn(child)):
            while desk.code is None:
                left = deadline - clock.now() - desk.size / _CHARACTERS_A_SECOND
                if left <= 0 and desk.drafts:
                    erase_progress_line()
                    break
                if ours.poll(min(left, _LONGEST_WAIT) if left > 0 else None):
                    desk.take(ours.recv())
    except EOFError:
        raise InternalError("the process that did the work has died; it may have run out of memory") from None
    finally:
        with suppress(ProcessLookupError, ChildProcessError):  # a caller may ignore SIGCHLD
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        remove_leftovers(outputs, child)
    return True


def _serve(parent: int, deadline: float, attempt: Callable[[_Send], None], send: _Send) -> NoReturn:
    """The child's whole life."""
    try:
        never_outlive(parent, deadline)
        attempt(send)
    except BaseException as error:
        write_to_standard_error("")
        # An extension module that is interrupted while it loads reports that as another error.
        is_interrupt = isinstance(error.__cause__, KeyboardInterrupt)
        send(("fail", KeyboardInterrupt() if is_interrupt else error))
    finally:
        os._exit(0)
