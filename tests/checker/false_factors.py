"""Cuts that name their one factor, and models with many factors, as in the other modules of this kind."""

from tests.checker import writing as w
from tests.checker.writing import CORNER, WORKED, cut, function, model, no_better, sparse


def constants(count):
    return w.attains(model(objectives=[function(constant=1)] * count) | {"integers": []}, 1, sparse())


def by_ends(value, *ends, about=None):
    """On x >= 1 and y >= 2, by the corner that cuts (factor, normal, right side) give."""
    cuts = [cut(normal, rhs) | {"factor": i} for i, normal, rhs in ends]
    return no_better(about or WORKED | {"integers": []}, value, w.narrow(cuts, CORNER))


def ends():
    why = "the multipliers do not reach the cut's right side"
    yield why, "x is 1 at (1, 4)", by_ends(6, (0, [1], 3), (1, [1], 2))


def malformed():
    true = (0, [1], 1), (1, [1], 2)
    yield (
        "expected an object with exactly the keys normal, rhs, multipliers, tangents",
        by_ends(2, *true, about=WORKED),
    )
    yield "an index is out of range", by_ends(2, *true, (2, [1], 0))
    yield "a list has the wrong length", by_ends(2, *true, (0, [1, 0], 1))
    yield "a cut bounds more or less than one factor", by_ends(2, *true, (0, [0], 0))
