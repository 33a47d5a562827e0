"""The upper image, capped by a box and by further cuts, as a polytope that is explored on demand.

Boger's algorithms walk along the vertices and edges of this set, and leave to other papers how to
find them. Here an outer polytope is kept, and cut by the oracle until the vertices asked about are true.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ..lp.system import Q
from ..outcome.corners import ideal_corner
from ..outcome.double_description import DoubleDescription
from ..outcome.facts import Cut, Integers, Support, Vector, direction_of, shortened, unit
from .search import Part

_MOST_DOUBLINGS = 64


def _vector(ray: Integers) -> Vector:
    return Vector(ray[:-1], ray[-1])


class Polytope:
    def __init__(self, part: Part, ideal: list[Support], cuts: list[Cut]) -> None:
        """The cuts of the upper image that are found on the way are added to `cuts`."""
        self.part, self.cuts = part, cuts
        best = min((support.point.y for support in ideal), key=part.value)
        self.scales = [shortened(y, 4) for y in best.rationals()]
        self._separator = part.oracle.separator(self.scales)
        self._cone = DoubleDescription(part.size + 1, part.control)
        self._true: set[Integers] = set()
        self._cone.add(unit(part.size + 1, part.size))
        for support in ideal:
            self._cone.add(support.cut.lifted())
        for i, cap in enumerate(_caps(part, ideal, best)):
            self.restrict(unit(part.size, i, -1), -cap)

    def restrict(self, normal: Sequence[Q], level: Q) -> None:
        """To normal . y >= level."""
        self._cone.add(direction_of([*normal, -level]))

    def lowest(self, weights: Sequence[Q], other_than: Vector | None = None) -> Vector:
        """A vertex of least weighted sum; `other_than` only if no other ties with it."""
        whole = direction_of(weights)
        while True:
            vertices = map(_vector, self._cone.incidence())
            vertex = min(vertices, key=lambda y: (y.weighted(whole), y == other_than))
            if self._confirm(vertex):
                return vertex

    def neighbours(self, vertex: Vector) -> list[Vector]:
        while True:
            found = self._adjacent(vertex.lifted())
            if all(map(self._confirm, found)):
                return found

    def _adjacent(self, ray: Integers) -> list[Vector]:
        """Two vertices span an edge if no third lies on all the rows that they share."""
        incidence = self._cone.incidence()
        own = incidence[ray]
        shared = {other: own & rows for other, rows in incidence.items() if other != ray}
        near = {other: rows for other, rows in shared.items() if len(rows) >= self.part.size - 1}
        return [_vector(other) for other, rows in near.items() if sum(rows <= r for r in near.values()) == 1]

    def _confirm(self, vertex: Vector) -> bool:
        """Whether the vertex lies in the upper image. If not, it is cut off."""
        self.part.control.poll()
        if vertex.lifted() not in self._true:
            point, cut, _ = self._separator.separate(vertex)
            self.part.offer(point)
            if cut.slack(vertex) < 0:
                self.cuts.append(cut)
                self._cone.add(cut.lifted())
                return False
            self._true.add(vertex.lifted())
        return True


def _caps(part: Part, ideal: list[Support], best: Vector) -> list[Q]:
    """Past its cap a factor is not attained, or spoils the product even if all others are ideal."""
    corner = ideal_corner([support.cut for support in ideal])
    room = part.value(best).over(part.value(Vector.of(corner))).log_range(64)[1]
    caps = []
    for i, (least, exponent) in enumerate(zip(corner, part.exponents)):
        cap = least * 2 ** min(int(room / exponent * mpq(3, 2)) + 1, _MOST_DOUBLINGS)
        most = part.oracle.minimise(unit(part.size, i, -1))
        if isinstance(most, Support):
            cap = min(cap, most.point.y.rationals()[i])
        caps.append(2 * shortened(max(cap, best.rationals()[i]), 4))
    return caps
