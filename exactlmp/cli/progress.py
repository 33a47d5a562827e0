"""One line on a terminal that shows how a search is going."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from typing import Any

from ..arithmetic.readable import gap, outwards
from ..control import Progress
from .output import write_to_standard_error

_QUIET_SECONDS = 0.2


def _line(progress: Progress) -> str:
    if progress.points is not None:
        return f"{progress.seconds:6.1f} s   {progress.points} points"
    lower, upper = outwards(progress.lower, progress.upper, 9)
    line = f"{progress.seconds:6.1f} s   lower {lower}   upper {upper}"
    if progress.lower is None or progress.upper is None:
        return line
    return f"{line}   gap {gap(progress.lower, progress.upper)}"


def _is_shown() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def erase_progress_line() -> None:
    """Before a line of output, or that of a process that was killed."""
    if _is_shown():
        write_to_standard_error("\r\x1b[K")


@contextmanager
def progress_line(text: Callable[[Progress], str] = _line) -> Iterator[Callable[[Progress], None] | None]:
    if not _is_shown():
        yield None
        return
    stack = ExitStack()

    @cache
    def live() -> Any:
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True, highlight=False, markup=False)
        line = stack.enter_context(
            Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
        )
        console.show_cursor()  # or a process that is killed would leave it hidden
        return line

    def show(progress: Progress) -> None:
        if progress.seconds >= _QUIET_SECONDS:
            with suppress(OSError):  # the terminal may have been closed since
                live().update(text(progress), refresh=True)

    try:
        yield show
    finally:
        with suppress(OSError):
            stack.close()
