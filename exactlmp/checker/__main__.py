"""`python -m checker CERTIFICATE`, for a copy of this folder that stands alone."""

import sys
from contextlib import suppress

from . import Rejected, load, verify
from .wording import for_people

VERIFIED, REJECTED, FAILED, INTERRUPTED = range(4)


def _say(descriptor: int, line: str) -> None:
    """Not through sys.stdout, which keeps what it cannot write and fails again at exit."""
    with suppress(BrokenPipeError), open(descriptor, "w", errors="backslashreplace", closefd=False) as stream:
        print(line, file=stream)


def _fail(code: int, message: str) -> int:
    with suppress(OSError):
        _say(2, message)
    return code


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        return _fail(FAILED, "usage: python -m checker CERTIFICATE")
    try:
        code, verdict = VERIFIED, f"verified: {for_people(verify(load(arguments[0])))}"
    except Rejected as rejection:
        code, verdict = REJECTED, f"rejected: {rejection}"
    except OSError as error:
        return _fail(FAILED, str(error))
    except KeyboardInterrupt:
        return _fail(INTERRUPTED, "interrupted")
    try:
        _say(1, verdict)
    except OSError as error:
        return _fail(code or FAILED, f"cannot write to standard output ({error.strerror}); {verdict}")
    return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
