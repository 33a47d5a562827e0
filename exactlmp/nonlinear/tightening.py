"""Which ends of a node are pushed inwards by LPs of their own."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from ..arithmetic.rationals import clip
from .bounding import Bounder, Estimate
from .goal import NonlinearGoal
from .splitting import Splitter

_PUSHED = 6
# A term is worth an LP if it has this share of the worst error; an end, if no known point is this near to it.
_SHARE_OF_WORST, _NEAR = 1e-3, 0.02
_MOST_LOOSE_VARIABLES = 50


def push_operands(
    goal: NonlinearGoal,
    bounder: Bounder,
    splitter: Splitter,
    estimate: Estimate,
    wanted: Collection[int],
    *,
    all_of_them: bool,
) -> None:
    """Those of the terms with the worst errors."""
    scores, needs_split = splitter.scores(estimate)
    scores, places = scores * needs_split, bounder.layout.place
    least = -1 if all_of_them else _SHARE_OF_WORST * scores.max(initial=0)
    terms = [t for t in np.argsort(-scores, kind="stable").tolist() if scores[t] > least]
    terms = [t for t in terms if needs_split[t] or not bounder.wants_cones]
    listed = dict.fromkeys(
        k for t in terms for operand in splitter.operands[t] for k in splitter.bases_of(operand)
    )
    points = [estimate.point]
    if bounder.wants_cones:  # too dear for a factor, which the cutoff does not narrow
        listed = {k: None for k in listed if all(k != factor.column for factor in bounder.columns.factors)}
    for k in [k for k in listed if k != bounder.columns.value_column][: None if all_of_them else _PUSHED]:
        lower, upper = estimate.relaxation.ends[:, places[k]]
        for is_upper, end in ((False, lower), (True, upper)):
            is_far = all(abs(point[places[k]] - end) > _NEAR * min(upper - lower, 1e9) for point in points)
            if is_far and (point := bounder.push(goal, k, is_upper, wanted, anew=False)) is not None:
                points.append(point)


def push_loose_ends(
    goal: NonlinearGoal, bounder: Bounder, splitter: Splitter, wanted: Collection[int]
) -> None:
    """Ends that are infinite, those of a range that holds a pole, and those of the factors."""
    columns, ranges = bounder.columns, bounder.ranges
    variables = [j for j in range(columns.width) if None in ranges[j]]
    listed = [*(variables if len(variables) <= _MOST_LOOSE_VARIABLES else ()), *splitter.all_operands]
    factors, poles = [factor.column for factor in columns.factors], dict(columns.poles)
    for k in dict.fromkeys([*listed, *sorted(poles), *factors]):
        for is_upper in (False, True):
            has_pole = k in poles and clip(poles[k], *ranges[k]) == poles[k]
            is_due = ranges[k][is_upper] is None or has_pole or k in factors
            if is_due and k in bounder.layout.place and k != columns.value_column:
                bounder.push(goal, k, is_upper, wanted, anew=True)
