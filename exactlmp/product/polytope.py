"""The upper image, capped by a box and by further cuts, as a polytope that is explored on demand.

Boger's algorithms walk along the vertices and edges of this set, and leave to other papers how to
find them. Here an outer polytope is kept, and cut by the oracle until the vertices asked about are true.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, shortened
from ..arithmetic.vectors import Dense, Integers, Vector, direction_of, unit
from ..oracles.facts import Cut, Support
from ..polyhedra.corners import ideal_corner
from ..polyhedra.double_description import DoubleDescription
from ..polyhedra.outer import OuterPolyhedron
from .subproblem import Subproblem, direction_through

_MOST_DOUBLINGS = 64


class Polytope:
    def __init__(self, subproblem: Subproblem, ideal: list[Support], cuts: list[Cut]) -> None:
        """The cuts of the upper image that are found on the way are added to `cuts`."""
        self.subproblem, self.cuts = subproblem, cuts
        best = subproblem.lowest_of(ideal)
        self.scales = direction_through(best)
        self._separator = subproblem.oracle.separator(self.scales)
        cone = DoubleDescription(subproblem.size + 1, subproblem.control)
        self.outer = OuterPolyhedron(subproblem.size, cone, [support.cut for support in ideal])
        self._true: set[Integers] = set()
        for i, cap in enumerate(_caps(subproblem, ideal, best.y)):
            self.outer.restrict(unit(subproblem.size, i, -1), -cap)

    def lowest(self, weights: Sequence[Rational], other_than: Dense | None = None) -> Dense:
        """A vertex of least weighted sum; `other_than` only if no other ties with it."""
        whole = direction_of(weights)
        while True:
            vertex = min(self.outer.vertices(), key=lambda y: (y.weighted(whole), y == other_than))
            if self._confirm(vertex):
                return vertex

    def neighbours(self, vertex: Dense) -> list[Dense]:
        while True:
            found = self.outer.neighbours(vertex)
            if all(map(self._confirm, found)):
                return found

    def _confirm(self, vertex: Dense) -> bool:
        """Whether the vertex lies in the upper image. If not, it is cut off."""
        self.subproblem.control.poll()
        if vertex.lifted() not in self._true:
            point, cut, _ = self._separator.separate(vertex)
            self.subproblem.offer(point)
            if cut.slack(vertex) < 0:
                self.cuts.append(cut)
                self.outer.add(cut)
                return False
            self._true.add(vertex.lifted())
        return True


def _caps(subproblem: Subproblem, ideal: list[Support], best: Dense) -> list[mpq]:
    """Past its cap a factor is not attained, or spoils the product even if all others are ideal."""
    corner = ideal_corner([support.cut for support in ideal])
    room = subproblem.value(best).over(subproblem.value(Vector.of(corner))).log_range(64)[1]
    caps = []
    for i, (least, exponent) in enumerate(zip(corner, subproblem.exponents)):
        cap = least * 2 ** min(int(room / exponent * mpq(3, 2)) + 1, _MOST_DOUBLINGS)
        most = subproblem.oracle.minimise(unit(subproblem.size, i, -1))
        if isinstance(most, Support):
            cap = min(cap, most.point.y.rationals()[i])
        caps.append(2 * shortened(max(cap, best.rationals()[i]), 4))
    return caps
