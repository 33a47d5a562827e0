"""The outer polyhedron of a least product, with exact vertices from any enumeration."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Protocol

from ..outcome.enumeration import Enumeration, enumeration_for
from ..outcome.facts import Cut, Integers, Vector, unit
from ..outcome.power import Power
from ..proof import encode
from ..proof.triangulation import triangulate
from .search import Leaf, Part

# A stopped run proves the last polyhedron that was no larger than this, to be done in time.
_QUICK_ENTRIES = 10_000
_CUTS_BETWEEN_ENUMERATIONS = 8


class Breakdown(Exception):
    """Floating point has led an outer polyhedron astray."""


class Outer(Protocol):
    """Starts as the ideal point plus the orthant."""

    cuts: list[Cut]

    def add(self, cut: Cut) -> bool:
        """Say whether the cut removed anything."""

    def lowest(self, target: Power) -> Vector | None:
        """About the vertex of least product, or None if it is certain that all reach the target."""

    def leaf(self) -> Leaf:
        """The proof of the present lower bound."""


def _vertex(ray: Integers) -> Vector:
    return Vector(ray[:-1], ray[-1])


class ExactOuter:
    def __init__(self, part: Part, cuts: list[Cut], enumeration: Enumeration | None = None) -> None:
        self.part, self.cuts = part, list[Cut]()
        self._cone = enumeration or enumeration_for(part.size + 1, part.control)
        self._heap: list[tuple[Power, Integers]] = []
        self._stale = 0
        self._quick: dict[Integers, set[int]] = {}
        with part.control.grace(60):
            # Row 0 is the face at infinity, so cut k is row k + 1.
            self._cone.add(unit(part.size + 1, part.size))
            for cut in cuts[: part.size]:
                self.add(cut)
            self._refresh()
        self._waiting = cuts[part.size :]

    def add(self, cut: Cut) -> bool:
        self._cone.add(cut.lifted())
        self.cuts.append(cut)
        self._stale += 1
        return True

    def lowest(self, target: Power) -> Vector | None:
        while self._waiting:
            self.add(self._waiting.pop(0))
        # Any vertex below the target will do, so an enumeration that starts afresh can wait.
        if (
            self._cone.incremental
            or self._stale >= _CUTS_BETWEEN_ENUMERATIONS
            or not self._falls_short(target)
        ):
            self._refresh()
        return _vertex(self._heap[0][1]) if self._falls_short(target) else None

    def _falls_short(self, target: Power) -> bool:
        while self._heap and not self._cone.keeps(self._heap[0][1]):
            heappop(self._heap)
        return bool(self._heap) and self._heap[0][0] < target

    def _refresh(self) -> None:
        for ray in self._cone.fresh():
            if ray[-1]:
                heappush(self._heap, (self.part.value(_vertex(ray)), ray))
        if (
            self._stale
            and len(self._quick) * self.part.size <= _QUICK_ENTRIES
            and (len(self.cuts) < 64 or len(self.cuts) % 8 == 0)
        ):
            self._quick = {ray: set(tight) for ray, tight in self._cone.incidence().items()}
        self._stale = 0

    def leaf(self) -> Leaf:
        incidence = self._quick if self.part.search.stopped else self._cone.incidence()
        tight = {ray: {row - 1 for row in rows if row} for ray, rows in incidence.items()}
        vertices = [ray for ray in tight if ray[-1]]
        fans = triangulate(
            [tight[ray] for ray in vertices], [tight[r] for r in tight if not r[-1]], self.part.size
        )
        cells = [(_vertex(ray), cell) for ray, fan in zip(vertices, fans) for cell in fan]
        self.part.control.stats["cells"] += len(cells)
        return Leaf(encode.fan(self.cuts, cells), min(self.part.value(_vertex(ray)) for ray in vertices))
