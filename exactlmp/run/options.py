"""The options that all runs take, as one validated record."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

from ..control import Progress
from ..errors import ModelError

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from threading import Event


@dataclass(frozen=True, kw_only=True)
class Options:
    time_limit: float | None = None
    pure: bool = False
    workers: int = 1
    executor: Executor | None = None
    progress: Callable[[Progress], object] | None = None
    stop: Event | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None and not (isinstance(self.time_limit, Real) and self.time_limit >= 0):
            raise ModelError("the time limit must be a number of seconds that is not negative")
        if not isinstance(self.workers, int) or self.workers < 1:
            raise ModelError("the number of workers must be a positive integer")

    @property
    def has_workers(self) -> bool:
        return self.workers > 1 or self.executor is not None
