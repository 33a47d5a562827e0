"""False claims about facts, as (reason for rejection, what is wrong, certificate)."""

from fractions import Fraction

from tests.checker.writing import (
    CORNER,
    FROM_ONE,
    FROM_ZERO,
    HAIR,
    HALF,
    HALF_LINE,
    HIGH,
    LEFT,
    LOW,
    UNIT,
    WORKED,
    X_SQUARED,
    attains,
    best,
    certificate,
    complete,
    convex,
    cover,
    cut,
    function,
    linear,
    model,
    narrow,
    no_better,
    product,
    rule,
    sparse,
    tree,
    unbounded,
)


def facts():
    why = "the point breaks a variable's bound"
    yield why, "x = 0 is left out of the point, and lies below 1", attains(LOW, 0, sparse())
    yield why, "x lies 1e-30 below 1", attains(LOW, 1 - HAIR, sparse(10**30 - 1, over=10**30))
    yield why, "x = 4 lies above 3", attains(HIGH, 4, sparse(4))
    why = "the point breaks row 0"
    yield why, "1 + 2 is less than 5", attains(WORKED, 2, sparse(1, 2))
    yield why, "2^2 exceeds 1", attains(model((0, 3), rows=[(None, X_SQUARED, 1)], sense="max"), 2, sparse(2))
    why = "the point makes a factor with a fractional exponent negative"
    yield why, "the root of -4 is not -2", attains(model((-4, 4), exponents=[HALF]), -2, sparse(-4))
    roots = model((-4, 4), (1, 1), exponents=[HALF, 1])
    yield why, "beside a factor that is in order", attains(roots, -2, sparse(-4, 1))
    parabola = model((0, None), objectives=[function(-2, products=[(0, 0, 1)])])
    why = "a quadratic is not affine along the ray"
    yield why, "x^2 - 2x = (x - 1)^2 - 1 is at least -1", unbounded(parabola, [0], [1])
    why = "the ray runs into a lower bound"
    yield why, "of a variable", unbounded(HALF_LINE, [0], [-1])
    yield why, "of a row", unbounded(model((None, None), rows=[(0, function(1), None)]), [0], [-1])
    yield why, "of a factor under a root", unbounded(model((None, 1), exponents=[HALF]), [0], [-1])
    yield "the ray runs into an upper bound", "x <= 3", unbounded(HIGH, [1], [1])
    why = "no lower bound exceeds its upper bound"
    yield why, "equal bounds leave a point", product(model((1, 1)), "infeasible", empty=None)
    why = "the cut is no contradiction"
    yield why, "0 >= 0", product(LOW, "infeasible", empty=cut([0], 0))
    yield why, "y >= 1", product(LOW, "infeasible", empty=FROM_ONE)
    yield why, "x + 0 y >= 1", product(WORKED, "infeasible", empty=LEFT)
    for problem, claim in (("frontier", {}), ("select", {"weights": [1]})):
        yield (
            why,
            f"0 >= 0, for {problem}",
            certificate(LOW, problem, "infeasible", claim, {"empty": cut([0], 0)}),
        )
    capped = model((-3, None), rows=[(None, function(1), 5)])
    why = "multiplier 0 has a sign that its row does not allow"
    yield why, "x <= 5 is used as a lower bound", no_better(capped, 0, linear(cut([1], 0, 1)))
    why = "the multipliers leave variable 0 free to break the cut"
    yield why, "x has no lower bound", no_better(model((None, 1)), 0, linear(FROM_ZERO))
    why = "the multipliers do not reach the cut's right side"
    yield why, "false by 1e-30", no_better(LOW, 1 + HAIR, linear(cut([10**30], 10**30 + 1)))
    halves = rule("split", factor=0, at=2, below=linear(cut([1], 2, 1)), above=CORNER)
    yield (
        why,
        "y >= 2 of the upper half closes the lower",
        no_better(LOW, 2, narrow([FROM_ONE], halves)),
    )
    pooled = tree([1, 2, 3], [0], [2], ["split 0 1", "secant 0 0 1", "secant 0"], [cut([1], 2, 1)])
    yield why, "a tree pools the cut of one box", no_better(LOW, "3/2", narrow([FROM_ONE], pooled))
    sliced = best(UNIT, [1], 1, [1], FROM_ONE, cover([[1]], [cut([0], 0)]), shares=[1])
    yield why, "the threshold y >= 1 serves as the support", sliced
    why = "a denominator is not positive"
    yield why, "dividing by -1 turns the cut round", no_better(LOW, 5, linear(cut([1], 5, over=-1)))
    why = "indices are out of range or do not increase"
    twice = {"at": [0, 0], "values": [3, 3], "over": 1}
    yield why, "3 obeys the bound twice, and adds up to 6", attains(HIGH, 6, twice)


def convexity():
    at_zero = [[[0], sparse()]]
    cup = model((0, 1), objectives=[X_SQUARED], sense="max")
    false = no_better(cup, 0, linear(cut([-1], 0, tangents=at_zero)), convex=[convex(0, 1)])
    yield "a tangent lies on the wrong side", "the tangent at 0 caps x^2, which is 1 at 1", false
    cap, flat = (
        model((0, 1), objectives=[function(products=[(0, 0, -1)])]),
        linear(cut([1], 0, tangents=at_zero)),
    )
    false = no_better(cap, 0, flat, convex=[convex(0, 1, (-1, sparse(1)))])
    yield "a square has a negative weight", "-x^2 is -1 at 1", false
    why = "the squares do not show that the quadratic is convex"
    yield why, "-x^2 is -1 at 1", no_better(cap, 0, flat, convex=[convex(0, 1)])
    for cross in (3, -3):
        bowl = function(products=[(0, 0, 1), (1, 0, cross), (1, 1, 1)])
        saddle = model((-1, 1), (-1, 1), objectives=[bowl])
        for squares in ([], [(Fraction(1, 4), sparse(6, 2 * cross, over=3))]):
            false = no_better(saddle, 0, flat, convex=[convex(0, 1, *squares)])
            yield why, f"x^2 + {cross} xy + y^2 is -1 at a corner", false
    either = model(
        (0, 1), rows=[(None, function(1, products=[(0, 0, -1)]), 0)], objectives=[function(1), function(-1)]
    )
    segment = cover([[0], [1]], [cut([1, 0], 0), cut([0, 1], -1), cut([1, 1], 0)])
    yield (
        "a quadratic is not proved convex",
        "x is 0 or 1, so the frontier is no segment",
        complete(either, segment),
    )
