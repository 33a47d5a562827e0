"""Vertex enumeration behind one interface: the project's own, or cdd's."""

from __future__ import annotations

from importlib.util import find_spec
from typing import Protocol

from ..arithmetic.vectors import Integers
from ..run.control import Control
from .double_description import DoubleDescription


class Enumeration(Protocol):
    """The cone of vectors v with row . v >= 0 for all rows added, as extreme rays and lines."""

    rows: list[Integers]

    @property
    def incremental(self) -> bool:
        """Whether `fresh` is cheap enough to call after every row."""

    @property
    def ray_count(self) -> int:
        """How many extreme rays it had when they were last enumerated."""

    def add(self, row: Integers, removed: Integers | None = None) -> None:
        """A ray that the row is likely to remove spares the search for one."""

    def fresh(self) -> list[Integers]:
        """The extreme rays that have appeared since the last call."""

    def lines(self) -> list[Integers]: ...

    def keeps(self, ray: Integers) -> bool:
        """Whether a ray that `fresh` gave has survived the rows added since."""

    def tight(self, ray: Integers) -> set[int]:
        """The numbers of rows that are tight on a ray that it keeps."""

    def incidence(self) -> dict[Integers, set[int]]:
        """Every extreme ray, with the numbers of the rows that are tight on it."""


def enumeration_for(size: int, control: Control) -> Enumeration:
    if control.pure and find_spec("cdd") is not None:
        from .cdd_enumeration import CddEnumeration

        return CddEnumeration(size, control)
    return DoubleDescription(size, control)
