"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithm 4.

Repairs: ties are broken before a point is scored, so that it is nondominated, and weights with no
positive entry are one LP. Otherwise a best vertex has an unbounded edge along which the score would
rise, so only the facets that hold such an edge need closing.
"""

from __future__ import annotations

from ...arithmetic.vectors import Integers, dot
from ...oracles.facts import Support
from ..inner import InnerApproximation
from ..selection import Selection
from .select_slice import proved_by_slice


def search(selection: Selection) -> None:
    sandwich = selection.sandwich
    rising = [generator for generator in sandwich.order.generators if dot(selection.direction, generator) > 0]
    if not rising:
        found = sandwich.oracle.minimise(tuple(-weight for weight in selection.direction))
        if isinstance(found, Support):
            selection.offer([sandwich.keep(sandwich.nondominated(found))])
        return

    def holds_rising_edge(normal: Integers) -> bool:
        return any(normal) and any(dot(normal, generator) == 0 for generator in rising)

    InnerApproximation(sandwich, list(sandwich.points.values())).grow(holds_rising_edge)
    selection.offer(sandwich.points.values())


METHOD = proved_by_slice("dual", search)
