"""Cuts that name their one factor, exact secants, norms, and models with many factors."""

from fractions import Fraction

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


def by_norm(value, linear, *, risk=None, exponents=(1, "-1/2"), coefficient=1, convex=True):
    """The greatest x / sqrt(x^2 + y^2) for x in [-1, 3] and y in [4, 5] is 3/5, where x0'Qx is 3 x + 4 y."""
    risk = risk or function(products=[(0, 0, 1), (1, 1, 1)])
    about = model(
        (-1, 3),
        (4, 5),
        objectives=[function(1), risk],
        sense="max",
        exponents=exponents,
        coefficient=coefficient,
    )
    node = w.rule("norm", at=sparse(3, 4), linear=linear)
    return no_better(about | {"integers": []}, value, node, convex=[w.convex(1, 1)] * convex)


def by_first_norm(value, rhs=0):
    """With the root first, a quarter of the squares, and a variable that is in neither, it is 6/5."""
    risk = function(products=[(0, 0, 1), (1, 1, 1)], over=4)
    about = w.smooth(
        (-1, 3),
        (4, 5),
        (0, 1),
        rows=[(0, function(0, 0, 1), None)],
        objectives=[risk, function(1)],
        sense="max",
        exponents=("-1/2", 1),
    )
    node = w.rule("norm", at=sparse(3, 4, 1), linear=cut([12, -25], rhs))
    return no_better(about, value, node, convex=[w.convex(1, 1)])


def norms():
    yield (
        "the norm gives less than the claimed bound",
        "it is 6/5 at (3, 4)",
        by_first_norm(Fraction(6, 5) - HAIR),
    )
    true, most = cut([-25, 3], 0), Fraction(3, 5)
    yield "the norm gives less than the claimed bound", "it is 3/5 at (3, 4)", by_norm(most - HAIR, true)
    why = "the objective is no greatest ratio to a root"
    yield why, "x^3 over the root is 27/5 at (3, 4)", by_norm(most, true, exponents=(3, "-1/2"))
    yield why, "-x over the root is positive at (-1, 4)", by_norm(0, true, coefficient=-1)
    why = "the root is not proved to be a norm"
    for terms, constant in (((), -9), ((-3,), 0)):
        risk = function(*terms, constant=constant, products=[(0, 0, 1), (1, 1, 1)])
        yield why, f"with {terms} and {constant} it is 3/4 at (3, 4)", by_norm(most, true, risk=risk)
    why = "the cut does not bound the ratio from above"
    yield why, "x <= 3 does not make it 0", by_norm(0, cut([-1, 0], -3))
    yield why, "x + h >= 0 does not make it negative", by_norm(0, cut([1, 1], 0))


def malformed():
    ratio = w.smooth((1, 2), (1, 2), exponents=[1, -1])
    yield "a nonlinear model has no cuts", w.product(ratio, "infeasible", empty=cut([0, 0], 1))
    yield "the multipliers do not reach the cut's right side", by_first_norm(2, rhs=1)
    yield "the cut does not bound the ratio from above", by_norm(1, cut([0, 0], 0))
    why = "the objective is no greatest ratio to a root"
    yield why, by_norm(1, cut([-25, 3], 0), coefficient=0)
    cubed = w.powers((function(0, 1), 3), beside=function(products=[(0, 0, 1), (1, 1, 1)]))
    yield why, by_norm(1, cut([-25, 3], 0), risk=cubed)
    yield "the root is not proved to be a norm", by_norm(1, cut([-25, 3], 0), convex=False)
    yield "the cut does not bound the ratio from above", by_norm(1, cut([-1, -1], -40))
    why = "a cut's multiplier or the coefficient has the wrong sign"
    yield why, by_secants(0, [DIAGONAL, DIAGONAL], [1, -1])
    yield why, by_secants(0, [DIAGONAL], [1], about=SQUARE | {"coefficient": 0})
    why = "a factor's range is not positive and finite"
    yield why, by_secants(2, [DIAGONAL], [1], ends=SIDES[1:])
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
