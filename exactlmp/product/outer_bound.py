"""The lower bound on a least product that the vertices of an outer polyhedron give, in exact arithmetic."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Protocol

from ..arithmetic.powers import Power
from ..arithmetic.vectors import Dense, Integers, Vector
from ..oracles.facts import Cut
from ..polyhedra.enumeration import Enumeration, enumeration_for
from ..polyhedra.outer import Incidence, OuterPolyhedron
from ..polyhedra.triangulation import triangulate
from ..proof.nodes import FanNode
from ..search.objective import Leaf
from .subproblem import Subproblem

# A stopped run proves the last polyhedron that was no larger than this, to be done in time.
_QUICK_ENTRIES = 10_000
_CUTS_BETWEEN_ENUMERATIONS = 8


class Breakdown(Exception):
    """Floating point has led an outer polyhedron astray."""


class OuterBound(Protocol):
    """Starts as the ideal point plus the orthant."""

    cuts: list[Cut]

    def add(self, cut: Cut) -> bool:
        """Say whether the cut removed anything."""

    def lowest(self, target: Power) -> Dense | None:
        """About the vertex of least product, or None if it is certain that all reach the target."""

    def leaf(self) -> Leaf:
        """The proof of the present lower bound."""


class ExactOuterBound:
    def __init__(
        self, subproblem: Subproblem, cuts: list[Cut], enumeration: Enumeration | None = None
    ) -> None:
        self.subproblem = subproblem
        self._cone = enumeration or enumeration_for(subproblem.size + 1, subproblem.control)
        self._heap: list[tuple[Power, Integers]] = []
        self._stale = subproblem.size
        self._quick: Incidence = {}
        with subproblem.control.grace(60):
            self._outer = OuterPolyhedron(subproblem.size, self._cone, cuts[: subproblem.size])
            self.cuts = self._outer.cuts
            self._refresh()
        self._waiting = cuts[subproblem.size :]

    def add(self, cut: Cut) -> bool:
        self._outer.add(cut)
        self._stale += 1
        return True

    def lowest(self, target: Power) -> Dense | None:
        while self._waiting:
            self.add(self._waiting.pop(0))
        # Any vertex below the target will do, so an enumeration that starts afresh can wait.
        if (
            self._cone.incremental
            or self._stale >= _CUTS_BETWEEN_ENUMERATIONS
            or not self._falls_short(target)
        ):
            self._refresh()
        return Vector.from_lifted(self._heap[0][1]) if self._falls_short(target) else None

    def _falls_short(self, target: Power) -> bool:
        while self._heap and not self._cone.keeps(self._heap[0][1]):
            heappop(self._heap)
        return bool(self._heap) and self._heap[0][0] < target

    def _refresh(self) -> None:
        for ray in self._outer.fresh_vertices():
            heappush(self._heap, (self.subproblem.value(Vector.from_lifted(ray)), ray))
        if (
            self._stale
            and len(self._quick) * self.subproblem.size <= _QUICK_ENTRIES
            and (len(self.cuts) < 64 or len(self.cuts) % 8 == 0)
        ):
            self._quick = self._outer.incidence()
        self._stale = 0

    def leaf(self) -> Leaf:
        tight = self._quick if self.subproblem.control.stopped else self._outer.incidence()
        vertices = [ray for ray in tight if ray[-1]]
        fans = triangulate(
            [tight[ray] for ray in vertices], [tight[r] for r in tight if not r[-1]], self.subproblem.size
        )
        cells = [(Vector.from_lifted(ray), cell) for ray, fan in zip(vertices, fans) for cell in fan]
        self.subproblem.control.count("cells", len(cells))
        self.subproblem.budget.spend(len(cells))
        return Leaf(
            FanNode.of(self.cuts, cells),
            min(self.subproblem.value(Vector.from_lifted(ray)) for ray in vertices),
        )
