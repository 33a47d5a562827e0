"""Which variables of an .nl file are integers. Only its position says so: they come last in each group.

The groups are nonlinear in both rows and objectives, in one of the two only, and linear.
"""

from __future__ import annotations

from ...errors import ModelError
from .segments import Segments

_LINE_OF_THE_COUNTS = 7


def integer_columns(segments: Segments) -> tuple[set[int], range]:
    """All of them, and those that are binary whatever their bounds say."""
    header = segments.header
    size, (in_rows, in_objectives, in_both) = header.variables, header.nonlinear
    binary, linear, of_both, of_rows, of_objectives = header.discrete
    # Other writers let the larger count stand for all nonlinear variables.
    is_apart = bool(of_rows or of_objectives) and _counts_groups_apart(segments)
    last = in_rows + in_objectives - in_both if is_apart else max(in_rows, in_objectives)
    if in_objectives > in_rows:
        middle, counts = in_rows, [of_rows, of_objectives]
    else:
        middle, counts = in_objectives if of_objectives else in_both, [of_objectives, of_rows]
    ends = [0, in_both, middle, last, size - linear, size]
    groups = list(zip(ends, ends[1:], [of_both, *counts, binary, linear]))
    if any(end - count < start for start, end, count in groups):
        cause = "the counts of nonlinear and integer variables do not fit the number of variables"
        raise ModelError(cause, _LINE_OF_THE_COUNTS)
    ranges = [range(end - count, end) for _, end, count in groups]
    return {j for group in ranges for j in group}, ranges[3]


def _counts_groups_apart(segments: Segments) -> bool:
    """JuMP counts the variables of nonlinear rows and of a nonlinear objective, linear terms included.

    So neither count holds the other's group. Its header is the only one without comments.
    """
    if segments.header.has_comments:
        return False
    found = dict[str, set[int]](C=set(), O=set(), V=set())
    for key, tokens in segments.expressions.items():
        used = {int(token.value) for token in tokens if token.kind == "variable"}
        if used or (key[0] == "C" and key[1] < segments.header.nonlinear_rows):
            found[key[0]] |= used | segments.linear.get(key, {}).keys()
    rows, objectives = found["C"], found["O"]
    return [len(rows), len(objectives), len(rows & objectives)] == segments.header.nonlinear
