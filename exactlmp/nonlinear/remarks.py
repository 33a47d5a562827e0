"""Why the bounds of a nonlinear model do not meet, in the user's words."""

from __future__ import annotations

from ..program import Program
from .goal import Obstacle

_NAMES_SHOWN = 3
_REMARKS = {
    "pole": "a denominator in {names} can vanish, or was not shown to stay away from 0, so {outcome}; "
    "keep it away from 0 by a row, and give bounds to variables that have none",
    "unbounded": "no finite range is known for {names}, so {outcome}; give bounds",
    "unattained": "the optimum is not attained: it is only approached with ever larger {names}",
    "inexact": "the best point in floating point could not be made exactly feasible: nonlinear "
    "equations, or rows with no interior, may have no rational solution there; "
    "let each equation hold within a small range",
    "precision": "floating point could not guide the search any further; the model may be badly scaled",
}


def remark_on(obstacle: Obstacle, program: Program, has_bound: bool) -> str:
    names = [program.model.variables[j].name for j in obstacle.variables]
    listed = ", ".join(names[:_NAMES_SHOWN]) + (" and others" if len(names) > _NAMES_SHOWN else "")
    outcome = (
        "the optimum may not be attained"
        if has_bound
        else "the model may be unbounded, and no bound is proved"
    )
    return _REMARKS[obstacle.kind].format(names=listed, outcome=outcome)
