"""False claims about nonlinear models, as (reason for rejection, what is wrong, certificate).

The columns are the variables, the objectives, the rows, the inner columns and the added ones, in that order.
"""

from tests.checker import writing as w
from tests.checker.false_integers import NO_END, NOT_CLOSED, NOT_EMPTY, ranged
from tests.checker.writing import (
    HAIR,
    HALF,
    attains,
    branches,
    continuous,
    curve,
    function,
    integral,
    no_better,
    no_point,
    powers,
    smooth,
    sparse,
)

X, Y, ZERO = function(1), function(0, 1), function()
XY, CAP = function(products=[(0, 1, 1)]), function(products=[(0, 0, -1)])
INVERSE, ROOT, CUBE = powers((X, -1)), powers((X, HALF)), powers((X, 3))
FREE, AT_ZERO = (None, None), [sparse()]
NO_CUTOFF = "a bound on the objective does not show that there is no point"


def least(objective, *bounds, **more):
    return smooth(*bounds, objectives=[objective], **more)


def points():
    why = "a root stands inside a sum"
    yield why, "the root of x >= 1 is left out of the objective", attains(least(ROOT, (1, 4)), 0, sparse(1))
    twice = smooth((1, 4), rows=[(None, ROOT | {"nonlinear": ROOT["nonlinear"] * 2}, 2)], sense="max")
    yield why, "a row's second root is left out", attains(twice, 4, sparse(4))
    nested = smooth((1, 4), rows=[(None, powers((ROOT, 2)), 1)], sense="max")
    yield why, "a root inside a factor is left out", attains(nested, 4, sparse(4))
    why = "a factor with a negative exponent is zero"
    yield why, "1/0 is 0", attains(smooth((0, 1), exponents=[-1]), 0, sparse())
    why = "the base of a root is negative"
    yield why, "the root of -1 is at most 1", attains(smooth((-1, 1), rows=[(None, ROOT, 1)]), -1, sparse(-1))
    why = "row 0 is broken"
    yield why, "2^3 <= 7", attains(smooth((0, 2), rows=[(None, CUBE, 7)], sense="max"), 2, sparse(2))
    yield why, "the root of 4 exceeds 2", attains(smooth((0, 9), rows=[(2 + HAIR, ROOT, None)]), 4, sparse(4))
    why = "a nonlinear model has no cuts"
    cubed = smooth((1, 2), rows=[(1, CUBE, None)])
    yield why, "x^3 >= 1 is read as 0 >= 1", w.product(cubed, "infeasible", empty=w.cut([0], 1, 1))


def curves():
    rising, inverse = {1: sparse(1)}, smooth((1, None), exponents=[-1], sense="max")
    yield "a nonlinear model needs a curve, not a ray", "1/y grows with y", w.unbounded(inverse, [1], [1])
    why = "the objective does not grow along the curve"
    yield why, "1/y grows with y", curve(inverse, [1], rising)
    share = least(powers((X, 1), (function(1, constant=1), -1)), (0, None), sense="max")
    yield why, "x / (x + 1) only nears 1", curve(share, [0], rising)
    why = "the objective does not improve along the curve"
    tilted = least(function(-1, products=[(0, 1, 1)]), (0, None), (2, 2))
    yield why, "of xy - x with y = 2, the linear terms alone fall", curve(tilted, [0, 2], rising)
    yield why, "0 x grows with x", curve(smooth(FREE, coefficient=0), [0], rising)
    why = "a variable leaves its bounds"
    yield why, "x <= 9", curve(smooth((0, 9), sense="max"), [0], rising)
    pole = least(INVERSE, (0, 1))
    yield why, "x >= 0 nears 0 from below", curve(pole, [1], {0: sparse(-1), -1: sparse(-1)})
    capped = smooth((0, None), rows=[(None, CUBE, 10**9)], sense="max")
    yield "row 0 is broken", "x^3 <= 1e9 holds only at first", curve(capped, [0], rising)
    why = "a row with a root changes along the curve"
    yield (
        why,
        "the root of s is that of 1",
        curve(smooth(FREE, rows=[(0, ROOT, 2)], sense="max"), [0], rising),
    )
    beside = smooth(FREE, (1, 1), rows=[(None, powers((Y, HALF), coefficient=-2, beside=X), 9)], sense="max")
    yield why, "s beside a root counts as 1", curve(beside, [0, 1], rising)
    why = "an integer variable is not whole along the curve"
    whole = integral(least(INVERSE, (0, 1), sense="max"))
    yield why, "x = 1/s", curve(whole, [1], {0: sparse(-1), -1: sparse(1)})
    odd = least(X, FREE, FREE, rows=[(0, function(-1, products=[(0, 1, 2)]), 0)], sense="max")
    yield why, "x (2y - 1) = 0 by y = 1/2", curve(integral(odd, 1), [0], rising | {0: sparse(0, 1, over=2)})


def columns():
    ratio = powers((X, 1), (Y, -1))
    halved = integral(least(ZERO, (1, 1), (2, 2), rows=[(0, ratio, 1)]))
    for what, about, column in (
        ("a quotient of whole columns", halved, 4),
        ("a row that holds a quotient", halved, 3),
        ("the root of a whole column", integral(smooth((2, 2), rows=[(None, powers((X, -HALF)), 1)])), 3),
        ("half a whole column", integral(least(powers((function(1, over=2), 3)), (1, 1))), 2),
        ("a product with a continuous column", integral(least(XY, (1, 1), (HALF, HALF)), 0), 2),
    ):
        between = f"split {column} 1/10", f"crossed {column}", f"split {column} 9/10"
        yield NOT_EMPTY, f"{what} is rounded", no_point(about, *between, *[f"crossed {column}"] * 2)
    mixed = integral(least(X, (1, 1), (HALF, HALF)), 0)
    added = {"at": [], "values": [], "products": [[0, 1, 1]]}
    yield NOT_EMPTY, "an added product is rounded", no_point(mixed, "expand 3", "crossed 3", columns=[added])
    yield NOT_EMPTY, "x = 0 is avoided for x^3", no_point(least(CUBE, (0, 0)), "crossed 0")
    own = no_point(smooth((0, 0), exponents=[2]), "crossed 0", columns=["objective"])
    yield NOT_EMPTY, "an added column excludes x = 0", own
    top = least(powers((X, 1), (Y, -1)), (0, 0), (1, 1))
    yield NOT_EMPTY, "a dividend avoids 0", no_point(top, "crossed 0")
    yield NOT_EMPTY, "the base of a cube is not negative", no_point(least(CUBE, (-2, -1)), "crossed 0")
    both = least(powers((X, -1)), (1, 1), (2, 2), rows=[(None, powers((Y, -1)), HALF)])
    same = branches("close 0 2 -1 3 1")
    yield NOT_CLOSED, "1/x and 1/y are one column", no_better(both, 2, same)
    why = "the objective has a root, or too high a degree"
    root = branches("close 0; power 2 -1 0 -1", columns=["objective"])
    optimal = w.bounds(smooth((1, 9), exponents=[HALF]), "optimal", 2, 2, sparse(4), root)
    yield why, "the level 4^(1/2) is read as 4^0", optimal
    why = "the rules of version 1 are for linear columns"
    empty = branches("node 0", columns=["objective"], nodes=[w.rule("empty", cut=w.cut([0], 1, -4))])
    yield why, "the column x/2 is read as x", no_better(least(function(1, over=2), (1, 3)), "3/4", empty)


def sums():
    why = "a distance is from an end that is infinite"
    yield (
        why,
        "xy >= 0 everywhere",
        no_better(least(XY, FREE, FREE), 0, branches("close 0 2 -1; slacks 0 2 1")),
    )
    touching = least(ZERO, (1, 2), (1, 2), rows=[(None, XY, 1)])
    yield NOT_CLOSED, "xy <= 1 touches [1, 2]^2", no_point(touching, "close 0 3 -1; slacks 0 2 1")
    unlike = branches("close 0 2 -1; slacks 0 3 1")
    yield NOT_CLOSED, "unlike ends bound xy from below", no_better(least(XY, (0, 1), (-1, 1)), 0, unlike)
    zero = least(powers((X, -1)), (0, 1), (0, 1), rows=[(None, XY, 0)])
    yield NOT_CLOSED, "xy > 0, as x alone avoids 0", no_point(zero, "close 0 3 -1; slacks 0 2 1")
    yield NOT_CLOSED, "a distance of weight 0 is strict", no_point(zero, "close 0; slacks 0 0 0")
    yield (
        NOT_CLOSED,
        "x^2 is least at an end",
        no_better(least(w.X_SQUARED, (-1, 1)), 1, branches("close 0 1 -1")),
    )
    dip = least(function(-1, products=[(0, 0, 1)]), (0, 1))
    yield NOT_CLOSED, "x^2 - x is least at a whole x", no_better(dip, 0, branches("close 0 1 -1"))
    yield (
        NOT_CLOSED,
        "-x^2 is least at its one end",
        no_better(least(CAP, (0, None)), 0, branches("close 0 1 -1")),
    )
    ends = least(XY, (None, 0), (0, 1))
    yield NOT_CLOSED, "an infinite end counts as 0", no_better(ends, 0, branches("close 0 2 -1"))
    hull = branches("fix 0 2 -1, 2 >= -1", "close 0 1 -1")
    yield NO_END, "1/x on [-1, 1] is at least -1", no_better(least(INVERSE, (-1, 1)), -1, hull)
    below = no_better(least(INVERSE, (-2, -1)), 0, branches("close 0 1 -1 2 1"))
    yield NOT_CLOSED, "1 - 0 x >= 0 gives 1/x >= 0 for x < 0", below
    yield (
        NOT_EMPTY,
        "expand takes x^2 at its ends",
        no_better(least(w.X_SQUARED, (-1, 1)), 1, branches("expand 1", "crossed 1")),
    )
    unweighed = no_better(smooth((0, 9), sense="max"), 3, branches("fix 0, 0 <= 3", "close 0 1 1"))
    yield NO_END, "a column that the sum lacks has the coefficient 1", unweighed
    free = integral(least(X, (0, 1), FREE, rows=[(0, XY, None)]), 0)
    yield (
        NO_END,
        "0 times a free column is positive",
        no_better(free, 1, branches("fix 0 3 1, 0 >= 1", "close 0 2 -1")),
    )
    fixed = smooth((1, 1), (0, 1))
    yield NOT_EMPTY, "the tight side avoids its value", no_point(fixed, "tight 0 1", *["crossed 0"] * 2)
    kept = "split 1 -1", "tight 0 1", "crossed 1", "crossed 0", "crossed 0"
    yield NOT_EMPTY, "a value stays avoided for a sibling", no_point(fixed, *kept)
    other = "tight 1 -1", "crossed 1", "close 0"
    yield NOT_CLOSED, "an avoided value makes any sum strict", no_point(fixed, *other)


def lines():
    """Column 3 is the power of x, and column 2 the row that holds it."""
    why = "the line does not bound the power"
    for flaw, a, bounds, row, sign, line in (
        ("a chord lies above a root", HALF, (0, 1), (1, None), 1, "2 -1 0"),
        ("a tangent lies below a root", HALF, (0, 1), (None, "1/4"), -1, "-2 1 -1"),
        ("a rising power is greatest at its lower end", HALF, (1, 4), (2, None), 1, "1 0 1"),
        ("a falling power is greatest at its upper end", -HALF, (1, 4), (1, None), 1, "2 0 1"),
        ("a pole counts as 0", -HALF, (0, 4), (1, None), 1, "1 0 0"),
        ("a missing end is left out", HALF, (0, None), (2, None), 1, "1 0 1"),
    ):
        about = smooth(bounds, rows=[(row[0], powers((X, a)), row[1])])
        weight = sign * abs(int(line.split()[0]))
        yield why, flaw, no_point(about, f"close 0 2 {weight}; power 3 {line}")
    why = "a power's base can be negative"
    for ends in ((-3, 1), (None, 1)):
        odd = least(powers((X, 3), beside=function(-3)), ends)
        yield (
            why,
            f"x^3 lies above its tangent on {ends}",
            no_better(odd, -2, branches("close 0 1 -1; power 3 -1 3 2")),
        )


def negative_exponents():
    inverse = smooth((1, 2), exponents=[-1])
    yield NOT_CLOSED, "-ln y - y is least at y = 1", ranged(inverse, 1, "close 1000 1 -1000")
    quotient = integral(smooth((1, 1), (1, 2), exponents=[1, -1]))
    yield NOT_CLOSED, "x/y < 1 is x/y <= 0 for whole x and y", ranged(quotient, 1, "close 1000")
    why = "a factor whose logarithm is to be small can be zero"
    yield why, "1/y has no maximum near 0", ranged(smooth((0, 1), exponents=[-1], sense="max"), 1, "close 1")
    square = smooth((1, 2), exponents=[2])
    yield NOT_CLOSED, "the logarithms cancel, but for 1e-30", ranged(square, 1 + HAIR, "close 1")
    yield NOT_CLOSED, "a rounded limit is strict", ranged(integral(square), 2, "close 1")


def stars():
    """Each has z = 0, unless it lists another point."""
    star = "star 0 1 0"

    def proof(about, *steps, level=0, nodes=AT_ZERO, **parts):
        return no_better(about, level, branches(*steps, nodes=nodes, **parts))

    why = "the objective is not bounded in a star's node"
    yield why, "-x^2 on x >= 0 has no minimiser", proof(least(CAP, (0, None)), star)
    yield why, "x^2 has no maximiser", proof(least(w.X_SQUARED, (0, None), sense="max"), star)
    why = "a limit can be tight in a star"
    yield why, "-x^2 is least at the bound 1", proof(least(CAP, (0, 1)), "expand 1", star)
    yield why, "-x^2 is least at the bound -1", proof(least(CAP, (-1, 0)), "expand 1", star)
    rowed = least(CAP, (0, 2), rows=[(None, X, 1)])
    yield why, "-x^2 is least at a row", proof(rowed, "fix 0 2 -1, 0 <= 1", "expand 1", star)
    nested = continuous(proof(least(CAP), "expand 1", star)["proof"]["bound"], 0, [(0, 0, 1)])
    yield why, "a nested tree keeps the outer limits", proof(least(CAP, (0, 1)), "node 0", nodes=[nested])
    why = "a star is for a quadratic objective over linear rows"
    gap = least(CAP, (-2, 2), rows=[(None, function(-1, products=[(0, 0, 1)]), 0)])
    beyond = "expand 2", "crossed 2"
    sides = "expand 1", "split 0 -3/2", *beyond, "split 0 3/2", star, *beyond
    yield why, "x^2 - x <= 0 is tight at 0 and at 1", proof(gap, *sides)
    cubic = least(powers((X, 3), beside=function(products=[(0, 0, -3)])), (0, 4))
    sides = "expand 2", "expand 3", "expand 1", "split 0 3", star, "close 0 1 -1 2 -3 3 -1; slacks 0 4 1"
    yield why, "x^3 - 3x^2 is least at 2", proof(cubic, *sides)
    whole = integral(least(CAP, (0, None), (0, 0), rows=[(None, function(2, 1), 3)]), 0)
    sides = "split 0 1", "expand 2", "expand 3", star, "expand 3", "crossed 3"
    yield "a star is for continuous variables", "a whole x <= 3/2 is least at 1", proof(whole, *sides)
    sides = "expand 1", "split 0 -3/4", "close 0 1 -1", "split 0 3/4", star, "close 0 1 -1"
    bowl = least(w.X_SQUARED, (-1, 1))
    yield NOT_CLOSED, "z = 1/2 is not stationary", proof(bowl, *sides, level="1/4", nodes=[sparse(1, over=2)])
    yield NOT_CLOSED, "a star of weight 0", proof(least(X, (0, None)), "expand 1", "star 0 0 0", level=1)
    lowered = proof(
        least(function(1, constant=-5), (0, None)), "expand 1", star, level=-4, columns=["objective"]
    )
    yield NOT_CLOSED, "the level is measured in an added column", lowered


def nested_trees():
    def proof(about, level, node, *first, **parts):
        return no_better(about, level, branches(*first, "node 0", nodes=[node], **parts))

    def projection(column, constant, *steps, level=None):
        return continuous(branches(*steps), level, projection={"column": column, "constant": constant})

    rising, falling = branches("close 0 1 -1"), branches("close 0 1 1")
    for end in (1, None):
        raised = continuous(rising, 2, [(0, 2, None)])
        yield "a lower bound cuts the node", f"x >= 2 for {end}", proof(smooth((end, 3)), 2, raised)
    for end in (3, None):
        lowered = continuous(falling, -2, [(0, None, 2)])
        yield (
            "an upper bound cuts the node",
            f"x <= 2 for {end}",
            proof(smooth((1, end), sense="max"), 2, lowered),
        )
    why = "the level is less than the claim"
    yield why, "1 for 1 + 1e-30", proof(smooth((1, 3)), 1 + HAIR, continuous(rising, 1))
    yield why, "3 for a maximum of 2", proof(smooth((1, 3), sense="max"), 2, continuous(falling, -3))
    yield NOT_CLOSED, "no level is the claim's", proof(smooth((1, 3)), 2, continuous(rising))

    why = "h is not known to be positive"
    yield (
        why,
        "h = x on [-1, 1]",
        proof(smooth((-1, 1)), 0, projection(1, 0, "crossed 1", level=0), "expand 1"),
    )
    # With y and t in columns 0 and 1, the objective is column 2, h is column 3, and the limits follow.
    low = smooth(FREE, rows=[(None, X, -2)])
    free = no_point(low, "node 0", nodes=[projection(2, 1, "close 0 3 1 4 -1")])
    yield why, "h = x + 1 has no lower end", free
    half = least(function(1, over=2), (-1, 1), rows=[(None, X, "-3/4")])
    node = projection(3, 1, "close 0 3 4 6 -1")
    yield (
        "h is not a linear form",
        "x/2 is read as x",
        no_point(half, "expand 3", "node 0", columns=["objective"], nodes=[node]),
    )
    outside = least(ZERO, (0, 2), rows=[(1, w.X_SQUARED, None)])
    node = projection(3, 1, "close 0 3 1 4 -1 5 3")
    why = "only linear rows are projected"
    yield (
        why,
        "x^2 >= 1 is read as 0 >= 1",
        no_point(outside, "expand 3", "node 0", columns=[[1]], nodes=[node]),
    )
    why = "the objective is no sum of ratios"
    at_one = "fix 0 3 1, 0 >= 1", "fix 0 3 -1, 0 <= 1"
    node = projection(3, 0, *at_one, "close 0 2 -1 6 -1", level=1)
    yield why, "1/x is read as 1/y", proof(least(INVERSE, (1, 2)), 1, node, "expand 3", columns=[[1]])
    node = projection(3, 0, *at_one, "close 0 2 -1 6 -1", level=0)
    for what, beside in (("x", function(-1)), ("x^2", CAP)):
        about = least(powers((X, 1), (X, -1), beside=beside), (1, 2))
        yield why, f"{what} beside a ratio is read in y", proof(about, 0, node, "expand 3", columns=[[1]])
    node = projection(3, 0, *at_one, "close 0 2 -1 6 -1", level=2)
    one = proof(least(powers((X, 1), (X, -1)), (1, 2)), 2, node, "expand 3", columns=[[1]])
    yield NOT_CLOSED, "the image of a ratio has the level 0", one
    node = projection(1, 13, "fix 0 4 1, 0 >= -6", "close 0 2 -1", level=-10)
    yield NOT_CLOSED, "t^2 (x + 10) keeps the level -10", proof(smooth((-11, -10)), -10, node, "expand 1")
    whole = integral(smooth((1, 1)))
    node = projection(1, 1, "split 0 1/10", "crossed 0", "split 0 9/10", "crossed 0", "crossed 0")
    yield NOT_EMPTY, "the image of a whole x is rounded", no_point(whole, "expand 1", "node 0", nodes=[node])


GROUPS = (points, curves, columns, sums, lines, negative_exponents, stars, nested_trees)


def by_several():
    why = "a nonlinear model needs a tree of branches"
    inverse = smooth((1, 2), exponents=[-1])
    yield why, "the corner of 1/y on [1, 2] is 1", no_better(inverse, 1, w.narrow([w.FROM_ONE], w.CORNER))
    yield why, "so is its apex", no_better(inverse, 1, w.fan([w.FROM_ONE], [[1]], [[0, 0]]))
    mean = w.narrow([w.FROM_ONE], w.mean(w.cut([-1], -2)))
    yield (
        why,
        "the mean of 1/y is at most 1/2",
        no_better(smooth((1, 2), exponents=[-1], sense="max"), HALF, mean),
    )
    yield why, "x^3 is read as 0", no_better(least(CUBE, (-1, 1)), 0, w.linear(w.FROM_ZERO))
    why = "the rules of version 1 are for linear columns"
    for what, about in (("1/y", inverse), ("x - x^2", least(function(1, products=[(0, 0, -1)]), (1, 2)))):
        node = w.narrow([w.FROM_ONE], w.CORNER)
        yield why, f"{what} is read as x", no_better(about, 1, branches("node 0", nodes=[node]))
    cubic = least(CUBE, (-1, 1))
    flat = w.within(cubic, 0, w.cover([[0]], [w.FROM_ZERO]))
    yield "a nonlinear model has no convex frontier", "x^3 is read as 0", flat
    yield NO_CUTOFF, "a star, for infeasibility", no_point(smooth((0, None)), "star 0 1 0", nodes=AT_ZERO)
    level = continuous(branches("close 0 1 -1"), 0)
    yield NO_CUTOFF, "a level, for infeasibility", no_point(smooth((0, None)), "node 0", nodes=[level])
    zero = no_better(smooth((0, 1), coefficient=0), 1, branches("node 0", nodes=[continuous(branches(), 1)]))
    yield "the objective is zero, and has no level", "0 is not at least 1", zero
    shifted = continuous(branches(), 0, projection={"column": 2, "constant": 2})
    product = no_better(smooth((-1, 1), (1, 1)), 0, branches("expand 2", "node 0", nodes=[shifted]))
    yield "only an objective of one plain factor is projected", "xy is read as y", product
    why = "a star is for a quadratic objective over linear rows"
    square = no_better(
        smooth((None, 0), exponents=[2], coefficient=-1), 0, branches("star 0 1 0", nodes=AT_ZERO)
    )
    yield why, "-x^2 is read as -x", square
    zero = no_better(smooth((0, 0), coefficient=0), 1, branches("expand 1", "star 0 1 0", nodes=AT_ZERO))
    yield "the objective is not bounded in a star's node", "0 is not at least 1", zero

    def projected(about, column, constant=1):
        node = continuous(branches(), 9, projection={"column": column, "constant": constant})
        return no_better(about, 9, branches(f"expand {column}", "node 0", columns=[[1]], nodes=[node]))

    yield "h is not known to be positive", "h = x can be 0", projected(smooth((0, 1)), 2, 0)
    yield (
        "only linear rows are projected",
        "x^3 is read as 0",
        projected(smooth((1, 2), rows=[(1, CUBE, 8)]), 5),
    )
    why = "the objective is no sum of ratios"
    yield why, "1/x beside x/x", projected(least(powers((X, 1), (X, -1), beside=INVERSE), (1, 2)), 4)
    yield why, "x^2 counts as linear", projected(least(powers((w.X_SQUARED, 1), (X, -1)), (1, 2)), 4)


def malformed():
    """These break the format, whether or not their claim is true."""
    keys = "expected an object with exactly the keys "
    yield (
        keys + "at, values, products, constant, over",
        attains(w.model((1, 2), objectives=[CUBE]), 1, sparse(1)),
    )
    why = "the exponent is not positive, or past the limit"
    yield why, attains(w.model((1, 2), exponents=[-1]), 1, sparse(1))
    for exponent in (0, -1001):
        yield why, attains(least(powers((X, exponent)), (1, 2)), 1, sparse(1))
    yield keys + "point, ray", curve(w.model((None, 0)), [0], {1: sparse(-1)})
    about = least(CUBE, (1, 2))
    yield "the column is no power", no_better(about, 1, branches("close 0; power 0 1 0 8"))
    # The base's range is [0, -1], and its upper end has no root.
    crossed = smooth((0, -1), rows=[(0, powers((X, HALF)), None)])
    yield "the line does not bound the power", no_point(crossed, "close 0; power 3 1 0 -1")
    # It has a cube, so there the line holds, though it is not enough.
    crossed = smooth((0, -1), rows=[(0, powers((X, 3)), None)])
    yield "the node is not closed", no_point(crossed, "close 0; power 4 1 0 -1")
    yield "an index is out of range", no_better(about, 1, branches("close 0; slacks 0 8 1"))
    for step in (
        "close 0; slacks 0 0 -1",
        "close 0; power 3 1 0",
        "star 0 -1 0",
        "star 0 1",
        "tight 0",
        "expand",
    ):
        yield "this is not a step", no_better(about, 1, branches(step))
    for column in ({"at": [4], "values": [1]}, {"at": [], "values": [], "products": [[0, 4, 1]]}):
        why = "indices are out of range or do not increase" if column["at"] else "an index is out of range"
        yield why, no_better(about, 1, branches(columns=[column]))
    yield keys + "at, values", no_better(about, 1, branches(columns=["1/x"]))
    yield keys + "at, values", no_better(about, 1, branches() | {"columns": [5]})
    yield keys + "at, values, products, constant, over", attains(least(powers((5, 1)), (1, 2)), 1, sparse(1))
    for column in (0, 2):
        node = continuous(branches(), projection={"column": column, "constant": 1})
        yield "h is not a linear form", no_point(smooth((1, 2)), "node 0", columns=[[0, 1]], nodes=[node])
    high = no_better(smooth((1, 2), (1, 2), exponents=[33, -32]), 0, branches(columns=["objective"]))
    yield "the objective has a root, or too high a degree", high
    at_pole = curve(least(INVERSE, (0, 1), sense="max"), [0], {-1: sparse(1)})
    yield "a factor with a negative exponent is zero", at_pole


def nested(depth):
    tree = branches("close 0 1 -1")
    for _ in range(depth):
        tree = branches("node 0", nodes=[continuous(tree, 1)])
    return no_better(smooth((1, 3)), 1, tree)


def tower(height):
    """Each added column is the square of the one before."""
    squares = [{"at": [], "values": [], "products": [[k, k, 1]]} for k in range(1, height + 1)]
    steps = [f"expand {k}" for k in range(1, height + 2)]
    return no_better(smooth((1, 3)), 1, branches(*steps, "close 0 1 -1", columns=squares))


def wide_square(size):
    square = {"at": [], "values": [], "products": [[size, size, 1]]}
    about = least(function(*[1] * size), *[(0, 1)] * size)
    return no_better(about, 0, branches(f"expand {size + 1}", f"close 0 {size} -1", columns=[square]))


def raised(*exponents):
    f = X
    for exponent in exponents:
        f = powers((f, exponent))
    return attains(least(f, (0, 1)), 1, sparse(1, over=2))


def past_the_limits():
    yield "trees", "the trees are past the limit on nesting", nested(3)
    yield "tower", "an expansion is past the limit on digits", tower(40)
    yield "expansion", "an expansion is past the limit on terms", wide_square(4473)
    yield "powers", "a value is past the limit on size", raised(1000, 1000, 1000)
