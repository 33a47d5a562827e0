"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithm 4.

Repairs: ties are broken before a point is scored, so that it is nondominated, and weights with no
positive entry are one LP. Otherwise a best vertex has an unbounded edge along which the score would
rise, so only the facets that hold such an edge need closing.
"""

from __future__ import annotations

from ..outcome.facts import Integers, Support, dot
from .dual import Hull
from .selection import Selection


def search(selection: Selection) -> None:
    survey = selection.survey
    rising = [generator for generator in survey.order.generators if dot(selection.direction, generator) > 0]
    if not rising:
        found = survey.oracle.minimise(tuple(-weight for weight in selection.direction))
        if isinstance(found, Support):
            selection.offer([survey.keep(survey.nondominated(found))])
        return

    def holds_rising_edge(normal: Integers) -> bool:
        return any(normal) and any(dot(normal, generator) == 0 for generator in rising)

    Hull(survey, list(survey.points.values())).grow(holds_rising_edge)
    selection.offer(survey.points.values())
