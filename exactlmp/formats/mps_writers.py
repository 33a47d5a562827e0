"""What PuLP, SCIP and GLPK say only in the comments that open their MPS files."""

from __future__ import annotations

import re

from ..building.builder import ModelBuilder
from ..errors import ModelError
from .refusals import PRODUCT_ADVICE

_PULP_MAXIMISES = re.compile(r"\s*\*SENSE:\s?MAX", re.I)
_SCIP_ROW_COUNT = re.compile(r"\*\s+Constraints\s+:\s([0-9]{1,9})\b")
_GLPK_ROW_COUNT = re.compile(r"\*\sRows:\s+([0-9]{1,9})\b")
_HEAD = 2000


def pulp_maximises(text: str) -> bool:
    return bool(_PULP_MAXIMISES.match(text, 0, _HEAD))


def check_scip_rows(text: str, builder: ModelBuilder, rows_with_objective: int) -> None:
    """SCIP leaves out free rows, which is harmless, and rows of degree above 2. The files look the same."""
    count = _SCIP_ROW_COUNT.search(text, 0, _HEAD)
    if not count or int(count[1]) < rows_with_objective:
        return
    cause = f"the opening comment counts {count[1]} constraints and the file has fewer"
    goal = builder.objectives[0].factors[0].function.linear
    in_rows = {j for row in builder.rows for j, _ in row.function.linear}
    in_rows |= {k for row in builder.rows for i, j, _ in row.function.quadratic for k in (i, j)}
    # SCIP's objective is linear, so a product is a variable that only the lost row ties down.
    if len(goal) == 1 and goal[0][0] not in in_rows:
        raise ModelError(
            f"{cause}, and none holds the objective's variable, because SCIP leaves nonlinear ones out; "
            + PRODUCT_ADVICE,
            text.count("\n", 0, count.start()) + 1,
        )
    builder.note(
        f"{cause}; SCIP leaves out free rows, which is harmless, but also nonlinear ones and those "
        "that make a variable semi-continuous, without which this is another model"
    )


def note_glpk_habits(text: str, builder: ModelBuilder, rows_listed: int, states_sense: bool) -> None:
    objective, count = builder.objectives[0], _GLPK_ROW_COUNT.search(text, 0, _HEAD)
    if not states_sense:
        builder.note(
            "GLPK writes no objective sense, so this is minimised; to maximise, add the line OBJSENSE MAX"
        )
    if objective.factors[0].function.constant:
        builder.note(
            "the objective's constant has the sign that it has under RHS, as GLPK means it; others negate it"
        )
    if count and int(count[1]) == rows_listed:
        builder.note(
            "GLPK writes neither the objective nor its constant if there is a free row; "
            "the first free row is taken for the objective"
        )
