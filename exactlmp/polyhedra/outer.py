"""A polyhedron in outcome space that is cut down, one half-space at a time."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeAlias, TypeVar

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Integers, Vector, direction_of, dot, unit
from .enumeration import Enumeration


@dataclass(frozen=True, eq=False)
class HalfSpace:
    """normal . y >= rhs."""

    normal: Integers
    rhs: int

    def slack(self, y: Dense) -> int:
        """Negative if y lies outside, zero if it lies on the boundary."""
        return int(dot(self.normal, y.values) - self.rhs * y.over)

    def lifted(self) -> Integers:
        return (*self.normal, -self.rhs)


H = TypeVar("H", bound=HalfSpace)
# Each vertex and direction in homogeneous coordinates, with the positions of the cuts that are tight on it.
Incidence: TypeAlias = dict[Integers, set[int]]


class OuterPolyhedron(Generic[H]):
    """Held as the cone over it: a ray (y, t) of `cone` is the vertex y / t, or for t = 0 a direction."""

    def __init__(self, size: int, cone: Enumeration, cuts: Iterable[H] = ()) -> None:
        """`cone` is a new enumeration in one dimension more."""
        self.cone, self.cuts = cone, list[H]()
        self._cut_of_row: dict[int, int] = {}
        cone.add(unit(size + 1, size))  # the face at infinity
        for cut in cuts:
            self.add(cut)

    def add(self, cut: H, removed: Integers | None = None) -> None:
        self.cone.add(cut.lifted(), removed)
        self._cut_of_row[len(self.cone.rows) - 1] = len(self.cuts)
        self.cuts.append(cut)

    def restrict(self, normal: Sequence[Rational], level: Rational) -> None:
        """To normal . y >= level. That may remove outcomes, so it is not listed among the cuts."""
        self.cone.add(direction_of([*normal, -level]))

    def fresh_vertices(self) -> list[Integers]:
        """Those that have appeared since the last call, in homogeneous coordinates."""
        return [ray for ray in self.cone.fresh() if ray[-1]]

    def incidence(self) -> Incidence:
        place = self._cut_of_row
        return {
            ray: {place[row] for row in rows if row in place} for ray, rows in self.cone.incidence().items()
        }

    def vertices(self) -> list[Dense]:
        return [Vector.from_lifted(ray) for ray in self.cone.incidence() if ray[-1]]

    def neighbours(self, vertex: Dense) -> list[Dense]:
        """Of a polytope. Two vertices span an edge if no third lies on all the rows that they share."""
        incidence, ray = self.cone.incidence(), vertex.lifted()
        shared = {other: incidence[ray] & rows for other, rows in incidence.items() if other != ray}
        near = {other: rows for other, rows in shared.items() if len(rows) >= len(vertex.values) - 1}
        return [
            Vector.from_lifted(other)
            for other, rows in near.items()
            if sum(rows <= r for r in near.values()) == 1
        ]
