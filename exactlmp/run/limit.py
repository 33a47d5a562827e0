"""The schedule of a time limit S, which is kept to within S/10 plus a second: its slack."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum
from math import inf

# Any longer limit is as good as none, and need not fit a float.
LONGEST_SECONDS = 10**9

_WORK_AFTERWARDS = ContextVar("work_afterwards", default=0.0)


class Stage(Enum):
    """What is given up if it has not ended once this share of the slack is used."""

    # A search that has not seen the limit is stopped by force, and hands in what it has.
    SEARCH = 0.05
    # A stopped search plans its proof to be checked by then.
    PLAN = 0.3
    # The proof is dropped for a weaker one.
    PROOF = 0.55
    # There is no certificate.
    WEAKER_PROOF = 0.7
    # The command's process is killed, and its latest draft is printed.
    PROCESS = 0.8

    def ends_after(self, limit: float | None) -> float:
        if limit is None or limit > LONGEST_SECONDS:
            return inf
        return float(limit) + self.value * (float(limit) / 10 + 1)


@contextmanager
def work_afterwards(share: float) -> Iterator[None]:
    """Runs in this block leave their caller time to write the answer: this share of what its check takes."""
    token = _WORK_AFTERWARDS.set(share)
    try:
        yield
    finally:
        _WORK_AFTERWARDS.reset(token)


def finishing_factor() -> float:
    return 1 + _WORK_AFTERWARDS.get()
