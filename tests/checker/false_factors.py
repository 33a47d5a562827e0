"""Cuts that name their one factor, exact secants, and models with many factors."""

from tests.checker import writing as w
from tests.checker.writing import CORNER, HAIR, WORKED, cut, function, model, no_better, sparse

# xy on [1, 2]^2 with x + y >= 3 is 2 at two corners.
SQUARE = model((1, 2), (1, 2), rows=[(3, function(1, 1), None)]) | {"integers": []}
SIDES = [cut([1, 0], 1), cut([0, 1], 1), cut([-1, 0], -2), cut([0, -1], -2)]
DIAGONAL = cut([1, 1], 3, 1)


def constants(count):
    return w.attains(model(objectives=[function(constant=1)] * count) | {"integers": []}, 1, sparse())


def by_ends(value, *ends, about=None):
    """On x >= 1 and y >= 2, by the corner that cuts (factor, normal, right side) give."""
    cuts = [cut(normal, rhs) | {"factor": i} for i, normal, rhs in ends]
    return no_better(about or WORKED | {"integers": []}, value, w.narrow(cuts, CORNER))


def ends():
    why = "the multipliers do not reach the cut's right side"
    yield why, "x is 1 at (1, 4)", by_ends(6, (0, [1], 3), (1, [1], 2))


def by_secants(value, cuts, shares, *, about=SQUARE, ends=SIDES):
    node = w.rule("secants", bases=[2], cuts=cuts, shares=[w.dense(share) for share in shares])
    return no_better(about, value, w.narrow(ends, node))


def secants():
    why = "a cut's multiplier or the coefficient has the wrong sign"
    yield why, "x + y <= 4 is turned round", by_secants(3, [cut([-1, -1], -4)], [-1])
    yield why, "-xy is -4 at (2, 2)", by_secants(-2, [DIAGONAL], [1], about=SQUARE | {"coefficient": -1})
    why = "this gives less than the claimed bound"
    for share in (0, 1, 2):
        yield (
            why,
            f"xy is 2 at (1, 2), with the slope {share} ln 2",
            by_secants(2 + HAIR, [DIAGONAL], [share]),
        )


def malformed():
    why = "a factor's range is not positive and finite"
    yield why, by_secants(2, [DIAGONAL], [1], ends=SIDES[:3])
    yield why, by_secants(2, [DIAGONAL], [1], ends=[cut([1, 0], 0), *SIDES[1:]])
    yield "a list has the wrong length", by_secants(2, [DIAGONAL], [1, 1])
    old = {key: part for key, part in SQUARE.items() if key != "integers"}
    rules = "split, narrow, flip, empty, zero, corner, linear, mean, fan, tree"
    yield f"expected an object whose rule is one of {rules}", by_secants(2, [DIAGONAL], [1], about=old)
    true = (0, [1], 1), (1, [1], 2)
    yield (
        "expected an object with exactly the keys normal, rhs, multipliers, tangents",
        by_ends(2, *true, about=WORKED),
    )
    yield "an index is out of range", by_ends(2, *true, (2, [1], 0))
    yield "a list has the wrong length", by_ends(2, *true, (0, [1, 0], 1))
    yield "a cut bounds more or less than one factor", by_ends(2, *true, (0, [0], 0))
