"""Calls that end at a deadline whatever they are doing, because each runs in a process that can be killed.

Looking at a clock would not do: one gcd of long integers, or the parsing of one large JSON text, can take
minutes, and neither a signal handler nor another thread runs meanwhile. Deadlines are times of `monotonic`.
"""

from __future__ import annotations

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile
from threading import Thread
from time import monotonic, sleep
from typing import IO, Any, TypeVar

from ..errors import InternalError

T = TypeVar("T")

_POLL_SECONDS = 0.005
_ORPHAN_POLL_SECONDS = 0.2
_LONGEST_ALARM = 2**31 - 1
# Not multiprocessing, which imports the caller's script again and refuses to work inside a Pool.
_PROGRAM = f"import sys; sys.path += sys.argv[3:]; from {__name__} import _serve; _serve(*sys.argv[1:3])"


class OutOfTime(Exception):
    """The deadline has passed."""


def require_time(deadline: float) -> None:
    if monotonic() >= deadline:
        raise OutOfTime


def packed(deadline: float, value: object) -> bytes:
    """The value's pickle. Pickling writes in small frames, so it can be stopped between them."""

    class Buffer(BytesIO):
        def write(self, frame: Any) -> int:
            require_time(deadline)
            return super().write(frame)

    pickle.dump(value, buffer := Buffer(), pickle.HIGHEST_PROTOCOL)
    return buffer.getvalue()


def call(deadline: float, function: Callable[..., T], *arguments: Any) -> T:
    """function(*arguments), or OutOfTime."""
    return call_all(deadline, function, [arguments])[0]


def call_all(deadline: float, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> list[T]:
    """function(*task) for all tasks at once. Raises what the first task to fail, in their order, raises."""
    with ExitStack() as stack:
        children = [stack.enter_context(_child(deadline, function, task)) for task in tasks]
        return [_result(deadline, *child) for child in children]


@contextmanager
def _child(
    deadline: float, function: Callable[..., Any], task: tuple[Any, ...]
) -> Iterator[tuple[subprocess.Popen[bytes], IO[bytes]]]:
    """The child's standard output is a nameless file that holds its task, and later its answer.

    That leaves standard input and the shell's other descriptors, as in `<(...)`, for it to read from.
    """
    folders = [str(Path(__file__).parents[__name__.count(".")]), *map(str, sys.path)]
    command = [sys.executable, "-S", "-P", "-c", _PROGRAM, str(os.getpid()), str(deadline), *folders]
    with TemporaryFile() as mailbox:
        mailbox.write(packed(deadline, (function, task)))
        mailbox.flush()
        with subprocess.Popen(command, stdout=mailbox, stderr=subprocess.DEVNULL, close_fds=False) as process:
            try:
                yield process, mailbox
            finally:
                process.kill()


def _result(deadline: float, process: subprocess.Popen[bytes], mailbox: IO[bytes]) -> Any:
    while process.poll() is None:
        require_time(deadline)
        sleep(_POLL_SECONDS)
    mailbox.seek(0)
    # The exit code alone cannot be trusted: it is always 0 for a caller who ignores SIGCHLD.
    match None if process.returncode else pickle.load(mailbox):
        case "returned", value:
            return value
        case "raised", error:
            raise error
    require_time(deadline)
    raise InternalError(f"a process ended with code {process.returncode}; it may have run out of memory")


def _serve(parent: str, deadline: str) -> None:
    """The child's whole life."""
    # Ctrl-C reaches the whole process group; the parent alone decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        never_outlive(int(parent), float(deadline))
    # Large models and proofs are millions of small objects with no cycles among them.
    gc.set_threshold(100_000)
    with open(sys.stdout.fileno(), "r+b", closefd=False) as mailbox:
        sys.stdout = sys.stderr
        try:
            mailbox.seek(0)
            function, task = pickle.load(mailbox)
            answer = "returned", function(*task)
        except Exception as error:
            answer = "raised", error
        mailbox.seek(0)
        pickle.dump(answer, mailbox, pickle.HIGHEST_PROTOCOL)
    os._exit(0)  # without freeing those objects one by one


def never_outlive(parent: int, deadline: float) -> None:
    """If the parent is killed first, an alarm ends even a long step, and a thread anything else."""
    signal.alarm(int(min(max(deadline - monotonic(), 0) + 2, _LONGEST_ALARM)))
    Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        sleep(_ORPHAN_POLL_SECONDS)
    os._exit(1)
