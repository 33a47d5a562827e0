"""Exit codes, and the two streams."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..describe import printable
from ..errors import ModelError

ANSWERED, REJECTED, BAD_INPUT, LIMIT, INTERNAL_FAULT = range(5)


def print_json(data: dict[str, Any]) -> None:
    print(json.dumps(data))


def warn(message: str) -> None:
    print("exactlmp: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def require_writable(path: str, inputs: Iterable[str | None]) -> None:
    """Refuse an output path before the work, not after it."""
    target = Path(path)
    if not path or target.is_dir() or not target.resolve().parent.is_dir():
        raise ModelError("cannot write: this is a folder, or its folder does not exist", source=path or "''")
    for other in filter(None, inputs):
        if target.resolve() == Path(other).resolve() or (target.exists() and _same_file(path, other)):
            raise ModelError(f"cannot write: that would replace {other}", source=path)


def _same_file(path: str, other: str) -> bool:
    return os.path.exists(other) and os.path.samefile(path, other)


def write(path: str, action: Callable[[], None]) -> None:
    """Run the writing of a file, so that a failure names the file and not a temporary one."""
    try:
        action()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ModelError(f"cannot write: {error.strerror or error}", source=path) from None
