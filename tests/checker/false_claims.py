"""False claims with nearly valid proofs, as (reason for rejection, what is wrong, certificate)."""

from fractions import Fraction

from tests.checker.writing import (
    BOTTOM,
    CELLS,
    FACETS,
    HAIR,
    LEFT,
    SLOPE,
    VERTICES,
    WORKED,
    attains,
    best,
    bounds,
    cell,
    certificate,
    complete,
    convex,
    cover,
    cut,
    fan,
    function,
    model,
    narrow,
    no_better,
    product,
    rule,
    select,
    sparse,
    tree,
    within,
)

HALF = Fraction(1, 2)
LOW, HIGH = model((1, 3)), model((1, 3), sense="max")
UNIT, HALF_LINE, SQUARE = model((0, 1)), model((0, None)), model((0, 1), (0, 1))
ANY_SIGN = model((-1, 1))
X_SQUARED = function(products=[(0, 0, 1)])
CORNER, ZERO = rule("corner"), rule("zero")
FROM_ONE, FROM_ZERO, UP_TO_THREE = cut([1], 1), cut([1], 0), cut([-1], -3)
AXES = [cut([1, 0], 0), cut([0, 1], 0)]


def linear(by):
    return rule("linear", cut=by)


def mean(by):
    return rule("mean", cut=by)


def unbounded(about, point, ray):
    return product(about, "unbounded", point=sparse(*point), ray=sparse(*ray))


def dominated(about, point, ray):
    return certificate(about, "frontier", "unbounded", {}, {"point": sparse(*point), "ray": sparse(*ray)})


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
        "trap: y >= 2 of the upper half closes the lower",
        no_better(LOW, 2, narrow([FROM_ONE], halves)),
    )
    pooled = tree([1, 2, 3], [0], [2], ["split 0 1", "secant 0 0 1", "secant 0"], [cut([1], 2, 1)])
    yield why, "trap: a tree pools the cut of one box", no_better(LOW, "3/2", narrow([FROM_ONE], pooled))
    sliced = best(UNIT, [1], 1, [1], FROM_ONE, cover([[1]], [cut([0], 0)]), shares=[1])
    yield why, "trap: the threshold y >= 1 serves as the support", sliced
    why = "a denominator is not positive"
    yield why, "dividing by -1 turns the cut round", no_better(LOW, 5, linear(cut([1], 5, over=-1)))
    why = "indices are out of range or do not increase"
    twice = {"at": [0, 0], "values": [3, 3], "over": 1}
    yield why, "3 obeys the bound twice, and adds up to 6", attains(HIGH, 6, twice)


def convexity():
    at_zero = [[[0], sparse()]]
    cup = model((0, 1), objectives=[X_SQUARED], sense="max")
    false = no_better(cup, 0, linear(cut([-1], 0, tangents=at_zero)), convex=[convex(0, 1)])
    yield "a tangent lies on the wrong side", "trap: the tangent at 0 caps x^2, which is 1 at 1", false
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


def rules():
    why = "a cut bounds more or less than one factor"
    yield why, "x + y >= 5 is taken for x >= 5", no_better(WORKED, 10, narrow([SLOPE, BOTTOM], CORNER))
    yield "no factor is known to be zero", "x reaches -1", no_better(ANY_SIGN, 0, ZERO)
    why = "this gives less than the claimed bound"
    yield (
        why,
        "trap: a zero factor proves 1",
        no_better(model((0, 0)), 1, narrow([FROM_ZERO, cut([-1], 0)], ZERO)),
    )
    root = model((0, 25), exponents=[HALF], sense="max")
    yield why, "trap: squaring turns root <= -5 into y <= 25", no_better(root, -5, mean(cut([-1], -25)))
    yield why, "false by 1e-30, under a root", no_better(root, 5 - HAIR, mean(cut([-1], -25)))
    yield why, "the corner is 1", no_better(LOW, 1 + HAIR, narrow([FROM_ONE], CORNER))
    yield why, "the cut gives 1", no_better(LOW, 1 + HAIR, linear(FROM_ONE))
    yield (
        why,
        "a square reaches 0",
        no_better(model((-1, 1), exponents=[2]), HAIR, narrow([cut([1], -1)], CORNER)),
    )
    lopsided = narrow([cut([1], -3), cut([-1], -1)], mean(None))
    yield why, "the size reaches 3 at the lower end", no_better(model((-3, 1)), -3 + HAIR, lopsided)
    why = "the coefficient is negative"
    yield why, "a maximum is not at the lower corner", no_better(HIGH, 1, narrow([FROM_ONE], CORNER))
    flipped = rule("flip", factors=[0], then=narrow([FROM_ONE], CORNER))
    yield why, "flipping an odd power changes the sign", no_better(model((-3, -1)), -1, flipped)
    why = "a factor can be negative"
    yield why, "x reaches -1", no_better(ANY_SIGN, 0, CORNER)
    yield why, "x reaches -1/2", no_better(model((-HALF, 1)), 0, narrow([cut([2], -1)], CORNER))
    why = "the objective is not one plain factor"
    yield (
        why,
        "x >= 1/2, but x^2 is 1/4",
        no_better(model((HALF, 1), exponents=[2]), HALF, linear(cut([2], 1))),
    )
    yield "the cut bounds the wrong side", "y <= 3 is no minimum", no_better(LOW, 3, linear(UP_TO_THREE))
    why = "the cut is not of the form w . y <= g with w >= 0"
    yield why, "y >= 1 is no maximum", no_better(HIGH, 1, narrow([FROM_ONE], mean(FROM_ONE)))
    why, wide = "a factor under the cut can be negative", model((-5, 1), (-5, 1), sense="max")
    yield why, "(-5)(-5) = 25", no_better(wide, 1, mean(cut([-1, -1], -2)))
    yield (
        why,
        "(-5)(-5) = 25",
        no_better(wide, 1, narrow([cut([1, 0], -5), cut([0, 1], -5)], mean(cut([-1, -1], -2)))),
    )
    why = "a factor outside the cut is not bounded"
    yield why, "above", no_better(model((0, None), sense="max"), 0, narrow([FROM_ZERO], mean(None)))
    yield why, "below", no_better(model((None, 0)), 0, narrow([cut([-1], 0)], mean(None)))


def fans():
    why = "the coefficient is not positive"
    yield why, "a fan bounds no maximum", no_better(HIGH, 1, fan([FROM_ONE], [[1]], [[0, 0]]))
    why = "a normal is negative or zero"
    yield why, "y <= 3 is no minimum", no_better(LOW, 3, fan([UP_TO_THREE], [[3]], [[0, 0]]))
    why = "its apex lies above one of its cuts"
    yield why, "2 lies above y >= 1", no_better(LOW, 2, fan([FROM_ONE], [[2]], [[0, 0]]))
    why = "the cells leave a gap: a ridge inside the orthant lies in an odd number of them"
    yield why, "the cell of the optimum is left out", no_better(WORKED, 6, fan(FACETS, [(3, 2)], [[0, 1, 2]]))
    why = "the cells do not cover the orthant: an even number carry all labels"
    yield why, "there is no cell", no_better(WORKED, 6, fan([], [], []))
    yield (
        why,
        "one cell twice closes its own ridges",
        no_better(WORKED, 6, fan(FACETS, [(3, 2)], [[0, 1, 2]] * 2)),
    )
    corner = fan([LEFT, BOTTOM], [(-5, -5)], [[0, 0, 1]])
    yield (
        "the apex is not positive",
        "trap: the corner (-5, -5) has the product 25",
        no_better(WORKED, 25, corner),
    )
    why, whole = "the product at the apex is below the claimed bound", fan(FACETS, VERTICES, CELLS)
    yield why, "false by 1e-30", no_better(WORKED, 4 + HAIR, whole)
    roots = model(
        (1, None), (2, None), rows=[(5, function(1, 1), None)], exponents=[HALF, HALF], coefficient=3
    )
    yield why, "false by 1e-30, under roots", no_better(roots, 6 + HAIR, whole)


def trees():
    def low(value, *parts, **more):
        return no_better(LOW, value, narrow([FROM_ONE], tree(*parts, **more)))

    def worked(value, *parts, **more):
        return no_better(WORKED, value, narrow([LEFT, BOTTOM], tree(*parts, **more)))

    why = "a box is left open"
    yield why, "there is no step", low(2, [1, 3], [0], [1], [])
    half = worked("17/4", [1, 2, 5], [0, 1], [2, 2], ["split 1 1", "secant 0 0 2"], [SLOPE], scale=5)
    yield why, "the upper half is forgotten", half
    why = "the root starts too high"
    yield why, "it misses [1, 3)", low(2, [3], [0], [0], ["secant 0"])
    yield why, "no lower end is known", no_better(LOW, 2, tree([3], [0], [0], ["secant 0"]))
    why = "the product at the apex is below the claimed bound"
    yield (
        why,
        "the root ends before the feasible set",
        worked(6, [1, 2], [0, 1], [0, 1], ["secant 0 0 1"], [SLOPE]),
    )
    why = "the secant gives less than the claimed bound"
    yield why, "false by 1e-30", low(1 + HAIR, [1, 3], [0], [1], ["secant 0"])
    yield (
        why,
        "it fails at the upper end",
        low(2, [2, 6], [0], [1], ["secant 1 0 1"], [FROM_ONE], over=2, scale=2),
    )
    why = "one of its cuts passes below its apex"
    yield (
        why,
        "2 lies above y >= 1",
        low(2, [1, 3], [0], [1], ["cell 0"], cells=[cell([FROM_ONE], [2], [[1]])]),
    )
    why = "its rows do not invert its normals"
    for row in (1, 0):
        yield (
            why,
            "y <= 3 is no minimum",
            low(3, [1, 3], [0], [1], ["cell 0"], cells=[cell([UP_TO_THREE], [3], [[row]])]),
        )
    for reason, rows in (
        (why, [[0, 1], [1, 0]]),
        ("the weights of the box leave the cell's cone", [[-1, 1], [1, 0]]),
    ):
        cells = [cell([BOTTOM, SLOPE], (3, 2), rows)]
        yield (
            reason,
            "(3, 2) is only a local minimum",
            worked(6, [1, 2, 6], [0, 1], [2, 2], ["cell 0"], cells=cells),
        )


def products():
    why = "the claim lacks its proved bound"
    yield why, "3 is called optimal", bounds(LOW, "optimal", None, 3, sparse(3), None)
    yield "the point's value is worse than claimed", "false by 1e-30", attains(LOW, 1 - HAIR, sparse(1))
    why = "the point's value is better than the claim allows"
    yield (
        why,
        "the proof is for 1, the claim for 2",
        bounds(LOW, "optimal", 2, 2, sparse(1), linear(FROM_ONE)),
    )
    why = "this gives less than the claimed bound"
    yield why, "2 is called optimal within [1, 2]", bounds(LOW, "optimal", 1, 2, sparse(2), linear(FROM_ONE))
    constant = model((0, None), objectives=[function(constant=-1)])
    yield (
        "the ray changes no factor",
        "trap: the constant -1 has a negative leading term",
        unbounded(constant, [0], [1]),
    )
    why = "the objective does not improve without limit along the ray"
    yield why, "it grows", unbounded(HALF_LINE, [0], [1])
    yield why, "the other factor is 0", unbounded(model((0, 0), (None, 0)), [0, 0], [0, -1])


def frontiers():
    whole = cover(VERTICES, FACETS, cells=CELLS)
    why = "the claimed counts are not those of the proof"
    yield why, "there are 2 vertices", complete(WORKED, whole, vertices=3)
    yield why, "there are 3 facets", complete(WORKED, whole, facets=2)
    yield (
        "the claimed count is not that of the proof",
        "there are 2 points",
        within(WORKED, 0, whole, points=1),
    )
    why = "the ordering cone holds a line or has no interior"
    yield why, "(0, 1) is not in the cone", dominated(model((0, 1), (0, None), cone=[(1, 0)]), [0, 0], [0, 1])
    why = "the ray does not lead to points that dominate"
    yield why, "it leads to worse ones", dominated(HALF_LINE, [0], [1])
    yield why, "it is zero", dominated(HALF_LINE, [0], [0])
    yield "there is no point", "0 is a vertex", complete(UNIT, cover([], [FROM_ZERO]))
    pointed = model((0, 1), (0, 1), cone=[(2, 1), (1, 2)])
    yield (
        "a fan allows no cone",
        "there are 3 vertices",
        complete(pointed, cover([(0, 0)], AXES, cells=[[0, 0, 1]])),
    )
    falling = model((0, 1), (None, 0))
    yield (
        "every point is dominated",
        "y falls for ever",
        complete(falling, cover([(0, 0)], AXES[:1], [(0, -1)])),
    )
    twice = cover([*VERTICES, (1, 4)], FACETS, cells=[*CELLS, [2, 0, 2], [2, 0, 2]])
    yield "a vertex is listed twice", "trap: the copy has 2 independent facets too", complete(WORKED, twice)
    twice = cover(
        VERTICES, [*FACETS, cut([2, 2], 10, 2)], cells=[[0, 0, 2], [0, 2, 3], [1, 1, 3], *[[1, 2, 3]] * 2]
    )
    yield "a facet is listed twice", "once doubled", complete(WORKED, twice)
    yield (
        "point 2 is no vertex",
        "(2, 3) lies inside an edge",
        complete(WORKED, cover([*VERTICES, (2, 3)], FACETS, cells=CELLS)),
    )
    touching = [*FACETS, cut([2, 1], 6, 1)]
    cells = [[0, 0, 3], [0, 2, 3], [1, 1, 2]]
    yield (
        "cut 3 is no facet",
        "2x + y >= 6 touches one vertex",
        complete(WORKED, cover(VERTICES, touching, cells=cells)),
    )
    yield (
        "a cut is not among the facets",
        "2x + y >= 6 touches one vertex",
        complete(WORKED, cover(VERTICES, touching)),
    )
    why = "a point is no vertex of its own"
    yield why, "(2, 3) lies inside an edge", complete(WORKED, cover([*VERTICES, (2, 3)], FACETS))
    yield why, "trap: a vertex is listed twice", complete(WORKED, cover([*VERTICES, (1, 4)], FACETS))
    why, lone = "its apex lies above one of its cuts", cover([(1, 4)], [LEFT, BOTTOM], cells=[[0, 0, 1]])
    yield why, "the vertex (3, 2) is left out", complete(WORKED, lone)
    yield why, "epsilon is 1e-30 too small", within(WORKED, 2 - HAIR, lone)
    why = "the hull of the points has a facet that no cut proves"
    yield why, "the vertex (3, 2) is left out", complete(WORKED, cover([(1, 4)], [LEFT, BOTTOM]))
    yield why, "epsilon is 1e-30 too small", within(WORKED, 2 - HAIR, cover([(1, 4)], [LEFT, BOTTOM]))
    yield why, "trap: y <= 0 with no ray is called [0, inf)", within(model((None, 0)), 0, cover([[0]], []))


def selections():
    def near(about, point, support, epsilon, along):
        return select(about, along, "approximate", point, support, {"epsilon": epsilon, "along": along})

    def at_least(about, weights, value, point, support, upper=None):
        return select(about, weights, "limit", point, support, {"lower": value, "upper": upper})

    claim = {"weights": [1], "lower": 5, "upper": None}
    yield "a bound needs a proof", "the best is 0", certificate(UNIT, "select", "limit", claim, {})
    wedge = model((0, 5), (0, 5), rows=[(0, function(1, -1), None)])
    yield (
        "the support opposes the order",
        "(0, 0) beats (5, 5)",
        near(wedge, [5, 5], cut([1, -1], 0, 1), 1, [1, 0]),
    )
    yield "the support does not reach the point", "0 beats 1 by exactly 1", near(UNIT, [1], FROM_ZERO, 1, [1])
    why = "the support does not weigh every objective"
    yield why, "(0, 1) is only weakly nondominated", at_least(SQUARE, [0, 1], 1, [0, 1], AXES[0])
    yield "the support is not tight at the point", "0 dominates 1", at_least(UNIT, [1], 1, [1], FROM_ZERO)
    for why, step in (("the ray leaves the support", 1), ("the weighted sum does not grow along the ray", 0)):
        yield (
            why,
            "only 0 is nondominated",
            select(HALF_LINE, [1], "unbounded", [0], FROM_ZERO, {}, ray=sparse(step)),
        )
    why = "the claim is not the point's sum"
    yield why, "the best is 0", at_least(UNIT, [1], 1, [0], FROM_ZERO)
    yield why, "(3, 2) scores 3", at_least(WORKED, [1, 0], 1, [1, 4], SLOPE, upper=1)
    yield (
        "a point scores more",
        "(3, 2) scores 3",
        best(WORKED, [1, 0], 1, [1, 4], SLOPE, cover(VERTICES, FACETS)),
    )
    trade, level = model((0, None), objectives=[function(1), function(-1)]), cut([1, 1], 0)
    endless = best(trade, [1, 0], 0, [0], level, cover([[0]], [AXES[0], level], [[1]]))
    yield "the sum grows along a ray", "every point is nondominated", endless
    turned = best(WORKED, [1, 0], 1, [1, 4], SLOPE, cover([(1, 4)], [LEFT, SLOPE]), shares=[0, -1])
    yield "the share of the threshold is negative", "x >= 1 is used as x <= 1", turned


def stopped_by_one():
    for group in (facts, convexity, rules, fans, trees, products, frontiers, selections):
        yield from group()


def stopped_by_several():
    corner = narrow([cut([1, 0], -5), cut([0, 1], -5)], CORNER)
    yield (
        "a factor can be negative",
        "trap: the corner (-5, -5) has the product 25",
        no_better(WORKED, 25, corner),
    )
    splits = tree(
        [1, 2, 25, -5], [0, 1], [2, 2], ["split 0 3", "secant 0", "split 1 3", "secant 0", "secant 0"]
    )
    false = no_better(WORKED, 25, narrow([LEFT, BOTTOM], splits))
    yield "a value of the grid is not positive", "trap: splits at -5 give the corner (-5, -5)", false
    why = "the cells do not cover the orthant: an even number carry all labels"
    yield (
        why,
        "trap: y <= 0 with no ray is called [0, inf)",
        complete(model((None, 0)), cover([[0]], [], cells=[])),
    )
    why = "the cells leave a gap: a ridge inside the orthant lies in an odd number of them"
    yield why, "the vertex (3, 2) is left out", complete(WORKED, cover([(1, 4)], FACETS, cells=CELLS[:1]))
