"""Bytes to a path, without ever leaving half a file."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

_Path = str | os.PathLike[str]


def write_atomically(path: _Path, data: bytes | Iterable[bytes]) -> None:
    """Replace the file in one step, so that a failure leaves the old one. Raises OSError."""
    old, stream = _status(path), standard_stream(path)
    pieces = [data] if isinstance(data, bytes) else data
    if stream is not None or (old and not stat.S_ISREG(old.st_mode)):
        with open(path if stream is None else os.dup(stream), "wb") as device:
            device.writelines(pieces)
        return
    with _temporary_beside(path) as file:
        with file:
            if old:
                os.chmod(file.name, stat.S_IMODE(old.st_mode))
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        os.replace(file.name, os.path.realpath(path))


def probe(path: _Path) -> None:
    """Raise the OSError that `write_atomically` would, as far as it can be foreseen. Changes nothing."""
    old = _status(path)
    if standard_stream(path) is not None:
        return
    if old is None or stat.S_ISREG(old.st_mode):
        with _temporary_beside(path) as file:
            file.write(b"\n")  # a full disk still takes an empty file
    elif stat.S_ISSOCK(old.st_mode) or not os.access(path, os.W_OK):
        # A pipe is not opened for a trial, since its reader would take the closing for the end.
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))


def remove_leftovers(paths: Iterable[_Path], process: int) -> None:
    """Clear up after a process that was killed while it may have been writing one of these."""
    for folder in set(map(_folder, paths)):
        with suppress(OSError):
            for name in os.listdir(folder):
                if name.startswith(_prefix(process)):
                    os.unlink(os.path.join(folder, name))


def standard_stream(path: _Path) -> int | None:
    """A redirected /dev/stdout looks like a regular file, but replacing it would lose the output."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


def _folder(path: _Path) -> str:
    return os.path.dirname(os.path.realpath(path))


def _prefix(process: int) -> str:
    return f".exactlmp-{process}-"


def _status(path: _Path) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


@contextmanager
def _temporary_beside(path: _Path) -> Iterator[BinaryIO]:
    """A new file that is removed afterwards. Errors name `path`, which is the one that the user knows."""
    name = os.path.join(_folder(path), f"{_prefix(os.getpid())}{os.urandom(6).hex()}.tmp")
    try:
        with open(name, "xb") as file:
            yield file
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        with suppress(OSError):
            os.unlink(name)


def is_same_file(path: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    return os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other)
