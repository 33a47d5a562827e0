"""Timing on one thread, and tables. Import this before numpy."""

from __future__ import annotations

import gc
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"

T = TypeVar("T")

_REPEAT_BELOW_SECONDS = 1.5


def cpu_seconds(job: Callable[[], T]) -> tuple[float, T]:
    """A short job is timed three times, and its best counts."""
    times: list[float] = []
    while len(times) < 3 and min(times, default=0) < _REPEAT_BELOW_SECONDS:
        gc.collect()
        start = time.process_time()
        result = job()
        times.append(time.process_time() - start)
    return min(times), result


def whole_process(*arguments: str) -> tuple[float, float, str]:
    """Wall seconds, peak megabytes and output of one exactlmp command."""
    # Through a small parent, because a child's peak memory starts from that of the process it forks from.
    parent = (
        "import os, subprocess, sys, time; start = time.perf_counter();"
        "usage = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)[2];"
        "print(); print(time.perf_counter() - start, usage.ru_maxrss / 1024)"
    )
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", parent, sys.executable, "-m", "exactlmp", *arguments]
        output = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout
    printed, _, figures = output.rstrip().rpartition("\n")
    seconds, megabytes = map(float, figures.split())
    return seconds, megabytes, printed


def table_row(cells: Iterable[object]) -> None:
    shown = [
        (f"{cell:.0f}" if cell >= 100 else f"{cell:.3g}") if isinstance(cell, float) else str(cell)
        for cell in cells
    ]
    print("| " + " | ".join(shown) + " |", flush=True)


def table_head(names: Sequence[str]) -> None:
    print()
    table_row(names)
    table_row("---" for _ in names)
