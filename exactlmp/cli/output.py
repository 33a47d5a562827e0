"""Exit codes, and the two streams, either of which may be closed or full."""

from __future__ import annotations

import io
import json
import os
import sys
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain
from typing import Any, TextIO

from ..display import printable
from ..errors import InternalError, MissingPackageError, ModelError

ANSWERED, REJECTED, BAD_INPUT, LIMIT, INTERNAL_FAULT = range(5)
# A pipe that has room takes this many at once, in any encoding.
_PIPE_CHARACTERS = 512


def worst(codes: Iterable[int]) -> int:
    """The exit code for several answers at once."""
    return max(codes, key=(ANSWERED, LIMIT, REJECTED, BAD_INPUT, INTERNAL_FAULT).index)


def failure(error: BaseException) -> tuple[int, str]:
    """The exit code and the message."""
    if isinstance(error, ModelError | MissingPackageError):
        return BAD_INPUT, str(error)
    if isinstance(error, OSError):
        return BAD_INPUT, f"{error.filename}: {error.strerror}" if error.filename else str(error)
    # An extension module that is interrupted while it loads reports that as another error.
    if isinstance(error, KeyboardInterrupt) or isinstance(error.__cause__, KeyboardInterrupt):
        return LIMIT, "interrupted before anything was proved"
    if isinstance(error, MemoryError):
        return INTERNAL_FAULT, "out of memory"
    cause = error if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
    return INTERNAL_FAULT, f"internal fault, please report it with the model: {cause}"


def error_report(error: BaseException, message: str) -> dict[str, Any]:
    return {
        "status": "error",
        "message": message,
        "line": error.line if isinstance(error, ModelError) else None,
    }


class HeldBack(io.StringIO):
    """A command's output, until its exit code is known. A long part is not even made until then."""

    def __init__(self) -> None:
        super().__init__()
        self._stream = sys.stdout
        self._published: deque[str] = deque()
        self._parts: list[Iterable[str]] = []
        self._fault: OSError | None = None

    def hold(self, pieces: Iterable[str]) -> None:
        self._parts += [self.getvalue()], pieces
        self.seek(0)
        self.truncate()

    def publish(self, text: str) -> None:
        """Send it ahead of all that is held, as far as that needs no wait for the reader."""
        self._published += (text[k : k + _PIPE_CHARACTERS] for k in range(0, len(text), _PIPE_CHARACTERS))
        try:
            while self._published and self._fault is None and _has_room(self._stream):
                _send(self._published.popleft(), self._stream)
        except OSError as error:
            self._fault = error

    def pieces(self) -> Iterable[str]:
        if self._fault is not None:
            raise self._fault
        yield from chain(self._published, *self._parts, [self.getvalue()])


def _has_room(stream: Any) -> bool:
    from select import select

    try:
        return bool(select([], [stream], [], 0)[1])
    except (OSError, ValueError, TypeError):  # it has no descriptor, or the system cannot tell
        return True


def print_pieces(pieces: Iterable[str]) -> None:
    if isinstance(sys.stdout, HeldBack):
        sys.stdout.hold(pieces)
    else:
        sys.stdout.writelines(pieces)


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data))


def warn(message: str) -> None:
    write_to_standard_error("exactlmp: " + "\n".join(map(printable, message.split("\n"))) + "\n")


def write_to_standard_error(text: str) -> None:
    """Nobody can be told if this fails, and it changes no exit code."""
    with suppress(OSError):
        _send(text, sys.stderr)


def deliver(pieces: Iterable[str], code: int) -> int:
    """Write a command's output, and give its exit code. A lost output never turns a failure into success."""
    try:
        for text in filter(None, pieces):
            _send(text, sys.stdout)
    except BrokenPipeError:
        pass  # the reader has seen enough, as `head` does
    except OSError as error:
        warn(f"error: cannot write to standard output: {error.strerror or error}")
        return code or BAD_INPUT
    except MemoryError:
        warn("error: out of memory while writing to standard output")
        return code or INTERNAL_FAULT
    except KeyboardInterrupt:
        warn("error: interrupted while writing to standard output")
        return code or LIMIT
    return code


def occupy_closed_descriptors() -> None:
    """Or the next file that is opened would become a standard stream, of the workers too."""
    with suppress(OSError):
        while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
            os.set_inheritable(descriptor, True)
        os.close(descriptor)


def _send(text: str, stream: TextIO | None) -> None:
    if stream is None or stream.closed:
        raise OSError("it is closed")
    try:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
        # An unbuffered stream passes over a write that was cut short; only the next one fails.
        stream.write(text[:-1])
        stream.write(text[-1:])
        stream.flush()
    except (OSError, KeyboardInterrupt):
        # Python would flush the rest at exit, and wait again, or fail with an exit code of its own.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
