"""The files that commands write: tested before the work, and never at the cost of the answer."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable

from ..errors import ModelError
from ..formats.atomic import is_same_file, probe, standard_stream


def require_writable(path: str, inputs: Iterable[str | None]) -> None:
    """Refuse an output path before the work, not after it."""
    if not os.path.basename(path) or os.path.isdir(path):
        raise ModelError("cannot write: this names a folder, not a file", source=path or "''")
    target = os.path.realpath(path)
    if not os.path.exists(path) and not os.path.isdir(os.path.dirname(target)):
        raise ModelError("cannot write: its folder does not exist", source=path)
    for other in filter(None, inputs):
        if target == os.path.realpath(other) or is_same_file(path, other):
            raise ModelError(f"cannot write: that would replace {other}", source=path)
    try:
        probe(path)
    except OSError as error:
        raise ModelError(f"cannot write: {error.strerror or error}", source=path) from None


def try_to_write(path: str, action: Callable[[], None]) -> str | None:
    """Run the writing of a file. If it fails, a message that names the file and the cause."""
    try:
        action()
    except OSError as error:
        if isinstance(error, BrokenPipeError) and standard_stream(path) is not None:
            return None  # the reader has seen enough, as `head` does
        cause = error.strerror or str(error)
    except MemoryError:
        cause = "out of memory"
    except KeyboardInterrupt:
        cause = "interrupted"
    else:
        return None
    return f"{path}: cannot write: {cause}"
