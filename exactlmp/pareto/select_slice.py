"""The best nondominated point, by the frontier of those outcomes that score at least the incumbent.

That slice is far smaller than the whole frontier, and describing it is the proof. Every vertex of it
that scores more is nondominated in the whole model, so the slice starts again from there.
"""

from __future__ import annotations

from ..lp.system import Q
from ..outcome.oracle import oracle_for
from .description import Description
from .dual import Hull
from .selection import Selection
from .survey import Survey


def describe(selection: Selection) -> tuple[Description, Q]:
    """Generators of all outcomes that score at least a level, with that level."""
    survey = selection.survey
    while True:
        level = selection.best.point.y.weighted(selection.direction)
        space = survey.space.with_threshold(selection.direction, level)
        part = Survey(oracle_for(space, survey.control), survey.order)
        hull = Hull(part, [selection.best.point])
        while hull.grow_once():
            if selection.offer(part.points.values()):
                break
        else:
            return hull.description(), level
