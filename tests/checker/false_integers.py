"""False claims about integer models, as (reason for rejection, what is wrong, certificate).

With n variables and p objectives, the objectives' columns start at n and the rows' at n + p.
"""

from tests.checker import writing as w
from tests.checker.changes import replaced
from tests.checker.writing import (
    CORNER,
    HAIR,
    HALF,
    box,
    branches,
    function,
    integral,
    model,
    no_better,
    no_point,
    picked,
    sparse,
    staircase,
)

NOT_CLOSED, NOT_EMPTY, NO_END = (
    "the node is not closed",
    "the range is not empty",
    "a new end does not follow",
)
NO_BOX = "a corner lies in no box that is empty"
DIGITS = integral(model((0, 9)))
LOW, HIGH = integral(w.LOW), integral(w.HIGH)
# A version 2 model whose variable is continuous.
SMOOTH = w.LOW | {"integers": []}


def ranged(about, value, *steps, **parts):
    """A tree for a product of the variables that first gives each factor its variable's range."""
    size, first = len(about["variables"]), []
    for k, variable in enumerate(about["variables"], size):
        for u, relation, end in ((1, "<=", variable["upper"]), (-1, ">=", variable["lower"])):
            first += [] if end is None else [f"fix 0 {k} {u}, {k} {relation} {end}"]
    return no_better(about, value, branches(*first, *steps, **parts))


def points():
    why = "the point has a fraction for an integer variable"
    thirds = integral(model((0, 3), rows=[(None, function(2), 3)], sense="max"))
    yield why, "x = 3/2", w.attains(thirds, "3/2", sparse(3, over=2))
    odd = integral(
        model((None, None), (None, None), rows=[(1, function(2, -2), 1)], objectives=[function(1)])
    )
    half = {"point": sparse(1, over=2), "ray": sparse(-1, -1)}
    yield why, "2x - 2z = 1 has a ray, but no point", w.product(odd, "unbounded", **half)
    yield why, "nor has its frontier", w.certificate(odd, "frontier", "unbounded", {}, half)


def steps():
    parabola = integral(model((1, 3), objectives=[function(1, products=[(0, 0, -1)])]))
    yield NOT_CLOSED, "x - x^2 is read as x", no_better(parabola, 1, branches("close 0 1 -1"))
    yield "a node is left open", "there is no step", no_point(DIGITS)
    yield "a node is left open", "only x <= -1 is closed", no_point(DIGITS, "split 0 -1", "crossed 0")
    yield NOT_EMPTY, "equal ends leave a point", no_point(integral(model((1, 1))), "crossed 0")
    yield NOT_EMPTY, "a range with no ends", no_point(DIGITS, "crossed 1")
    for ends in ((1, None), (None, -1)):
        yield NOT_EMPTY, "a range with one end", no_point(integral(model(ends)), "crossed 0")
    narrow = model(("1/3", "2/3"), (0, 1))
    yield NOT_EMPTY, "a continuous variable is rounded", no_point(integral(narrow, 1), "crossed 0")
    gap = "split 0 0", "crossed 0", "crossed 0"
    yield NOT_EMPTY, "a split skips (0, 1) for a continuous variable", no_point(integral(narrow, 1), *gap)
    one = integral(model((1, 1)))
    yield NOT_EMPTY, "a split at 1/2 skips 1", no_point(one, "split 0 1/2", "crossed 0", "crossed 0")
    mixed = integral(model((0, 1), (0, 1), rows=[(1, function(2, 2), 1)], objectives=[function(1)]), 0)
    yield NOT_EMPTY, "2x + 2z = 1 is rounded, though z is continuous", no_point(mixed, "crossed 3")
    sides = "split 4 0", "close 0 3 1 4 -1", "close 0 3 -1 4 1"
    yield NOT_CLOSED, "x + z <= 0 or >= 1, though z is continuous", no_point(mixed, *sides, columns=[(1, 1)])
    cover = integral(model((0, 1), (0, 1), rows=[(1, function(1, 1), None)], objectives=[function(1)]))
    twice = "split 4 0", "close 0 3 1 4 -1", "close 0 3 1 4 -1"
    why = NOT_CLOSED
    yield why, "x + z <= 0 is kept for its sibling", no_point(cover, *twice, columns=[(1, 1)])
    yield (
        why,
        "x >= 1 has no upper end",
        no_point(integral(model((1, None))), "split 1 0", *["close 0 1 -1"] * 2),
    )
    kept = "split 0 -1", "fix 0 1 1, 1 <= -1", "crossed 0", "close 0 1 -1"
    yield (
        why,
        "an end that was fixed for x <= -1 is kept for its sibling",
        no_point(integral(model((1, 2))), *kept),
    )
    yield NOT_CLOSED, "0 <= 0", no_point(DIGITS, "close 0")


def fixes():
    yield NO_END, "nothing gives x >= 2", no_better(LOW, 2, branches("fix 0 1 -1, 1 >= 2", "crossed 1"))
    yield NO_END, "nothing gives x <= 2", no_better(HIGH, 2, branches("fix 0 1 1, 1 <= 2", "crossed 1"))
    yield (
        NO_END,
        "x >= 1 + 1e-30 would round to 2",
        no_better(LOW, 2, branches(f"fix 0 1 -1, 1 >= {1 + HAIR}", "crossed 1")),
    )
    yield (
        NO_END,
        "x <= 3 - 1e-30 would round to 2",
        no_better(HIGH, 2, branches(f"fix 0 1 1, 1 <= {3 - HAIR}", "crossed 1")),
    )
    halves = model((0, 1), (0, 1), rows=[(1, function(0, 2), None)], objectives=[function(0, 1)])
    rounded = branches("fix 0 3 1, 1 >= 1", "close 0 2 -1")
    yield NO_END, "z >= 1/2 is rounded, though z is continuous", no_better(integral(halves, 0), 1, rounded)
    doubled = integral(model((0, 9), rows=[(1, function(1), None)], objectives=[function(2)]))
    too_low = branches("fix 0 1 -1, 0 <= 0", "close 0 2 1")
    yield NO_END, "2x < 4 leaves x = 1, not only 0", no_better(doubled, 4, too_low)
    why = NO_END
    yield (
        why,
        "x <= y bounds x from above",
        no_better(SMOOTH, 2, branches("fix 0 1 -1, 0 >= 4", "crossed 0")),
    )
    for end in ("<= 0", ">= 4"):
        yield why, f"no multiplier weighs x, for x {end}", no_point(SMOOTH, f"fix 0, 0 {end}", "crossed 0")
    loose = branches("fix 0 1 -1, 1 >= 0", "crossed 1")
    yield why, "y >= x, which has no lower end", no_better(integral(model((None, 3))), 0, loose)


def linear_cutoffs():
    yield NOT_EMPTY, "x >= 0, and better than 1/2 by 1", ranged(DIGITS, HALF, "crossed 1")
    yield (
        NOT_CLOSED,
        "equality closes after the cutoff was rounded",
        no_better(DIGITS, HALF, branches("close 0 1 -1")),
    )
    yield NOT_CLOSED, "likewise for a maximum", no_better(HIGH, "5/2", branches("close 0 1 1"))
    halves = model((0, 1), (0, 1), rows=[(1, function(0, 2), None)], objectives=[function(0, 1)])
    by_one = no_better(integral(halves, 0), 1, branches("close 0 2 -1 3 1"))
    yield NOT_CLOSED, "a continuous z >= 1/2, and better than 1 by 1", by_one
    yield NOT_CLOSED, "false by 1e-30", no_better(SMOOTH, 1 + HAIR, branches("close 0 1 -1"))
    for about in (SMOOTH, w.HIGH | {"integers": []}):
        yield NOT_CLOSED, "0 <= 0 uses no open end", no_better(about, 2, branches("close 0"))
    fixed = model((1, 1)) | {"integers": []}
    moved = branches("fix 0 1 1, 1 <= 1", "close 0 1 -1")
    yield NOT_CLOSED, "a later end is taken for the open one", no_better(fixed, 2, moved)
    other_side = branches("fix 0 1 -1, 1 >= 1", "close 0 1 1")
    yield NOT_CLOSED, "the lower end is used, and the upper one is open", no_better(fixed, 2, other_side)
    negated = integral(model((1, 3), coefficient=-1))
    yield NOT_EMPTY, "-x is cut off from above", ranged(negated, -2, "crossed 1")


def product_cutoffs():
    why = "every negative product beats the claim"
    yield (
        why,
        "-x^2 >= 100 is read as x^2 <= 100",
        ranged(integral(model((1, 3), exponents=[2], coefficient=-1)), 100, "close 1"),
    )
    why = "a factor whose logarithm is to be small can be zero"
    yield why, "x^2 is 0 at 0", ranged(integral(model((0, 3), exponents=[2])), 1, "close 1")
    why = "a factor can outgrow its logarithm"
    rowed = integral(model((1, None), rows=[(3, function(1), None)], exponents=[2]))
    yield why, "ln x - 9x is judged at x = 1 alone", ranged(rowed, 10, "close 1 1 -9 2 9")
    rowed = integral(model((1, None), rows=[(30, function(1), None)], exponents=[2]))
    yield why, "so is ln x^2 - x", ranged(rowed, 1000, "close 1 1 -1 2 1")
    why = "a factor with no cost is not bounded"
    yield (
        why,
        "x^2 has no maximum",
        ranged(integral(model((1, None), exponents=[2], sense="max")), 1, "close 1"),
    )
    root = integral(model((1, 3), exponents=[HALF], sense="max"))
    yield NOT_CLOSED, "no root of x <= 3 reaches 1 + 1", ranged(root, 1, "close 1000")
    yield (
        NOT_CLOSED,
        "x^2 is not 1 + 1 where x <= 4/3 is continuous",
        ranged(model((1, "4/3"), exponents=[2], sense="max") | {"integers": []}, 1, "close 1000"),
    )
    shifted = integral(model((0, 1), objectives=[function(2, constant=1)], exponents=[2]))
    yield NOT_CLOSED, "2x + 1 is no multiple of 2", ranged(shifted, 4, "close 1000")
    yield (
        NOT_CLOSED,
        "1 is less than 2 by exactly the unit",
        ranged(integral(model((1, 3), exponents=[2])), 2, "close 1000"),
    )

    def welfare(most, *whole):
        about = model((0, most), (0, most), rows=[(None, function(1, 1), most)], sense="max")
        return about | {"integers": list(whole)}

    def tangent(u):
        return f"close 1000000 2 {u} 3 {u} 4 {-u}"

    yield NOT_CLOSED, "x + z <= 2: the means touch at (1, 1)", ranged(welfare(2, 0, 1), 0, tangent(10**6))
    yield NOT_CLOSED, "x + z <= 4: a chord at the floor alone", ranged(welfare(4, 0, 1), 3, tangent(550_000))
    yield NOT_CLOSED, "x + z <= 3: chords for continuous x, z", ranged(welfare(3), 2, tangent(693_147))


def nodes():
    why = "this gives less than the claimed bound"
    squared = integral(model((1, 3), exponents=[2]))
    halves = "split 1 1", "node 0", "node 0"
    yield why, "the node for x >= 2 serves for x <= 1 too", ranged(squared, 4, *halves, nodes=[CORNER])
    why = "the multipliers do not reach the cut's right side"
    shifted = w.linear(w.cut([1], 2, 1))
    pair = integral(model((1, 3), rows=[(2, function(2), None)]))
    yield (
        why,
        "2x >= 2 keeps its bound as the column x",
        no_better(pair, 2, branches("node 0", nodes=[shifted])),
    )


# The outcomes (0, 3), (2, 2) and (3, 0). Columns 3 and 4 are the objectives, and 5 is the row.
THREE = integral(
    model(*[(0, 1)] * 3, rows=[(1, function(1, 1, 1), 1)], objectives=[function(0, 3, 2), function(3, 0, 2)])
)
A, B, C = (1, 0, 0), (0, 1, 0), (0, 0, 1)
EDGES = [box((-1, None), "close 0 3 -1"), box((None, -1), "close 0 4 -1")]
BETWEEN = [
    box((1, 2), "fix 0 3 -1, 1 <= 0 2 <= 0", "fix 0 4 -1, 0 <= 0", "close 0 5 1"),
    box((2, 1), "fix 0 4 -1, 0 <= 0 2 <= 0", "fix 0 3 -1, 1 <= 0", "close 0 5 1"),
]
BOXES = EDGES + BETWEEN
HULL = w.cover([A, B], [w.cut([1, 0], 0), w.cut([0, 1], 0), w.cut([1, 1], 3, 3)])


def axes(*ends):
    """For objectives that are the variables: the boxes below one end each."""
    size = len(ends)
    return [
        box([end if j == i else None for j in range(size)], f"close 0 {size + i} -1")
        for i, end in enumerate(ends)
    ]


def staircases():
    why = "a listed point is dominated by another, or is listed twice"
    square = integral(w.SQUARE)
    yield why, "(0, 1) ties with (0, 0) in one objective", staircase(square, [(0, 0), (0, 1)], axes(-1, -1))
    yield why, "(0, 0) counts twice", staircase(square, [(0, 0), (0, 0)], axes(-1, -1))
    yield NO_BOX, "(2, 2) is left out", staircase(THREE, [A, B], BOXES)
    yield NO_BOX, "no point, and so no corner", staircase(THREE, [], BOXES)
    yield NO_BOX, "(0, 3) is left out", staircase(THREE, [B, C], BOXES)
    shifted = integral(model((1, 2), (1, 2)))
    yield NO_BOX, "3/2 is rounded down, then less 1", staircase(shifted, [(2, 2)], axes(0, 0), HALF)
    smooth = integral(model((0, 1), (0, 1), (0, 1), objectives=[function(1), function(0, 1)]), 2)
    below = [box(("-1/2", None), "close 0 3 -1"), box((None, "-1/2"), "close 0 4 -1")]
    middle = replaced(staircase(smooth, [(1, 1)], below), ("proof", "points", 0, "over"), 2)
    yield NO_BOX, "1 is taken off a continuous 1/2", middle
    upper_half = integral(model((HALF, 1), (0, 1), objectives=[function(1)]), 1)
    rounded = staircase(upper_half, [(1, 0)], [box([0], "close 0 2 -1")])
    yield NO_BOX, "less than 1 is at most 0, though x is continuous", rounded
    yield NO_BOX, "a negative epsilon counts as positive", staircase(square, [(0, 0)], axes(-1, -1), -1)
    fine = integral(model((0, 9), objectives=[function(5)]))
    yield NO_BOX, "epsilon is 1 step of 5", staircase(fine, [[1]], axes(-1), 1)
    yield NO_BOX, "a maximum is covered from below", staircase(HIGH, [[1]], [box([-4], "close 0 1 1")])
    yield NOT_CLOSED, "a box holds (0, 0)", staircase(square, [(1, 1)], axes(0, 0))
    why = "the claimed count is not that of the listed points"
    yield (
        why,
        "three points count as two",
        replaced(staircase(THREE, [A, B, C], BOXES), ("claim", "points"), 2),
    )
    coned = integral(model((0, 1), (0, 1), cone=[(-1, 0), (0, -1)]))
    yield "integer variables allow no cone", "it makes more better", staircase(coned, [(0, 0)], axes(-1, -1))


def selections():
    def best(weights, point, value, points=(A, B, C)):
        return picked(THREE, weights, "optimal", point, points, BOXES, lower=value, upper=value)

    why = "the point is not the best of those listed"
    yield why, "(2, 2) scores 4, not 3", best([1, 1], A, 3)
    square = integral(w.SQUARE)
    unlisted = picked(square, [1, 1], "optimal", (1, 1), [(0, 0)], axes(-1, -1), lower=2, upper=2)
    yield why, "(1, 1) scores more, but is dominated", unlisted
    yield NO_BOX, "(2, 2) is not listed", best([1, 1], A, 3, [A, B])
    near = picked(square, [1, 1], "approximate", (1, 1), [(1, 1)], axes(-1, -1), epsilon="1/2", along=[1, 1])
    yield NO_BOX, "(0, 0) beats (1, 1) by more than 1/2", near
    for x in ((0, 1), (1, 0)):
        stopped = picked(square, [1, 1], "limit", x, None, axes(-1, -1), lower=1, upper=None)
        yield NO_BOX, f"(0, 0) dominates {x}", stopped
    why = "the claim is not the selected point's sum"
    yield why, "4 is stated as 5", best([1, 1], C, 5)
    yield (
        why,
        "a stopped run bounds the rest",
        picked(THREE, [1, 1], "limit", A, None, BOXES, lower=3, upper=3),
    )


GROUPS = (points, steps, fixes, linear_cutoffs, product_cutoffs, nodes, staircases, selections)


def by_convexity():
    """Each is valid, and true, once no variable is an integer."""
    why = "expected an object with exactly the keys points, boxes"
    yield why, "a hull leaves out (2, 2)", w.complete(THREE, HULL)
    yield why, "(2, 2) is matched by a mix that is not feasible", w.within(THREE, 0, HULL)
    why = "expected an object with exactly the keys point, boxes, points"
    yield why, "on the hull the best sum is 3, not 4", w.best(THREE, [1, 1], 3, A, HULL["cuts"][2], HULL)


def by_several():
    yield from by_convexity()
    why = "a factor can have either sign"
    signed = integral(model((-3, 1), (-3, 1), sense="max"))
    yield why, "on [-3, 1]^2 the upper ends give 1, not 9", ranged(signed, 1, "close 1")
    why = "a bound on the objective does not show that there is no point"
    yield why, "a node, for infeasibility", no_point(LOW, "node 0", nodes=[CORNER])
    yield why, "a scale, in a box", staircase(LOW, [[2]], [box([1], "close 1")])
    zero = integral(model((1, 3), coefficient=0))
    yield "the objective is zero, and has no logarithm", "0 is not at least 1", ranged(zero, 1, "close 1")
    ray = w.certificate(
        THREE, "select", "unbounded", {"weights": [1, 1]}, {"point": sparse(*A), "boxes": BOXES}
    )
    yield "no rule shows that for integer variables", "three points have a best one", ray


def malformed():
    """These break the format, whether or not their claim is true."""

    def tree(*steps, **parts):
        return no_better(LOW, 1, branches(*steps, **parts))

    closed = "close 0 1 -1"
    why = "expected a tree of branches, of version 2"
    yield why, no_better(w.LOW, 1, branches(closed))
    yield why, staircase(LOW, [[1]], [{"upper": [0], "tree": CORNER}])
    keys = "expected an object with exactly the keys variables, rows, objectives, coefficient, cone, snapped"
    yield keys, tree(closed) | {"version": 1}
    yield keys + ", integers", w.WORKED_PROOF | {"version": 2}
    yield "indices are out of range or do not increase", w.attains(integral(w.LOW, 1), 1, sparse(1))
    yield "indices are out of range or do not increase", tree(closed, columns=[(0, 0, 1)])
    for step in (
        "",
        "close",
        "close -1",
        "close 0 1",
        closed + " ",
        "split 0",
        "split -1 0",
        "fix 0",
        "fix 0, 0 < 1",
    ):
        yield "this is not a step", tree(step)
    stated = replaced(no_point(integral(model((1, 0))), "crossed 0"), ("claim", "lower"), 1)
    yield "expected an object with exactly the keys problem, status", stated
    yield "there are more steps than nodes", tree(closed, closed)
    yield "a listed node is in no step", tree(closed, nodes=[CORNER])
    for column in (0, 2):
        yield "a multiplier belongs to no defined column", tree(f"close 0 {column} 1")
    yield "a denominator is not positive", tree("split 0 1/0")
    for step in ("split 2 0", "crossed 2", "node 0", "fix 0 1 1, 2 <= 3"):
        yield "an index is out of range", tree(step)
    rules = "split, narrow, flip, empty, zero, corner, linear, mean, fan, tree"
    yield (
        f"expected an object whose rule is one of {rules}",
        no_better(LOW, 1, w.narrow([], branches(closed))),
    )
    yield "a list has the wrong length", staircase(LOW, [[1]], [box((0, 0), closed)])
    yield NOT_CLOSED, staircase(LOW, [[1]], [*axes(0), *axes(1)])
    unstated = w.within(LOW, None, {"points": [sparse(1)], "boxes": axes(0)}, "limit")
    yield "expected an integer", unstated
    yield "expected an integer", w.within(LOW, None, unstated["proof"], along=None)
    yield "expected a list", w.within(LOW, 1, unstated["proof"], "limit", along=None)


def many_corners(count):
    """Each point is 1 in two objectives of its own, so the corners double with each."""
    objectives = [function(*[0] * (i // 2), 1) for i in range(2 * count)]
    about = integral(model(*[(0, 1)] * count, objectives=objectives))
    return staircase(about, [[0] * j + [1] for j in range(count)], [])
