"""False claims about products, as (reason for rejection, what is wrong, certificate)."""

from fractions import Fraction

from tests.checker.writing import (
    ANY_SIGN,
    AXES,
    BOTTOM,
    CELLS,
    CORNER,
    FACETS,
    FROM_ONE,
    FROM_ZERO,
    HAIR,
    HALF,
    HALF_LINE,
    HIGH,
    LEFT,
    LOW,
    SLOPE,
    UP_TO_THREE,
    VERTICES,
    WORKED,
    ZERO,
    attains,
    bounds,
    cell,
    cut,
    dense,
    fan,
    function,
    linear,
    mean,
    model,
    narrow,
    no_better,
    rule,
    sparse,
    tree,
    unbounded,
)


def rules():
    why = "a cut bounds more or less than one factor"
    yield why, "x + y >= 5 is taken for x >= 5", no_better(WORKED, 10, narrow([SLOPE, BOTTOM], CORNER))
    halves = rule(
        "split", factor=0, at=2, below=narrow([FROM_ONE], mean(None)), above=narrow([UP_TO_THREE], mean(None))
    )
    yield "this gives less than the claimed bound", "only the lower half holds", no_better(HIGH, 2, halves)
    yield "no factor is known to be zero", "x reaches -1", no_better(ANY_SIGN, 0, ZERO)
    why = "this gives less than the claimed bound"
    yield (
        why,
        "a zero factor proves 1",
        no_better(model((0, 0)), 1, narrow([FROM_ZERO, cut([-1], 0)], ZERO)),
    )
    root = model((0, 25), exponents=[HALF], sense="max")
    yield why, "squaring turns root <= -5 into y <= 25", no_better(root, -5, mean(cut([-1], -25)))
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
    mirrored = narrow(
        [FROM_ONE, UP_TO_THREE], rule("flip", factors=[0], then=rule("flip", factors=[0], then=CORNER))
    )
    yield (
        why,
        "flipping twice changes nothing",
        no_better(model((1, 3), coefficient=HALF), HALF + HAIR, mirrored),
    )
    powers = model((0, 3), (0, 3), rows=[(None, function(1, 1), 3)], exponents=[2, 1], sense="max")
    yield why, "2^2 * 1 = 4", no_better(powers, 4 - HAIR, narrow(AXES, mean(cut([-1, -1], -3, -1))))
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
    ordered = model((0, 3), (0, 3), rows=[(0, function(1, -1), None)], sense="max")
    yield why, "x - y >= 0 is no maximum", no_better(ordered, 0, narrow(AXES, mean(cut([1, -1], 0, 1))))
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
        "the corner (-5, -5) has the product 25",
        no_better(WORKED, 25, corner),
    )
    why, whole = "the product at the apex is below the claimed bound", fan(FACETS, VERTICES, CELLS)
    yield why, "false by 1e-30", no_better(WORKED, 4 + HAIR, whole)
    roots = model(
        (1, None), (2, None), rows=[(5, function(1, 1), None)], exponents=[HALF, HALF], coefficient=3
    )
    yield why, "false by 1e-30, under roots", no_better(roots, 6 + HAIR, whole)
    third = Fraction(1, 3)
    thirds = fan([cut([3, 0], 1), cut([0, 3], 1)], [], [[0, 0, 1]]) | {"apexes": [dense(1, 1, over=3)]}
    for exponents, value in (([2, 2], third**4), ([2, HALF], Fraction(1, 15)), ([HALF, 3 * HALF], third**2)):
        about = model((third, 1), (third, 1), exponents=exponents)
        yield why, "at an apex of thirds", no_better(about, value + HAIR, thirds)
    about = model((third, 1), (third, 1), exponents=[HALF, HALF])
    yield why, "1/2 is not the least root", bounds(about, "optimal", 0, 1, sparse(1, 1, over=2), thirds)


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
    yield why, "the grid is in halves", low(2, [2, 6], [0], [1], ["secant 0"], over=2)
    why = "one of its cuts passes below its apex"
    yield (
        why,
        "2 lies above y >= 1",
        low(2, [1, 3], [0], [1], ["cell 0"], cells=[cell([FROM_ONE], [2], [[1]])]),
    )
    cells = [cell([LEFT, BOTTOM], (1, 6), [[1, 0], [0, 1]])]
    yield why, "6 lies above y >= 2", worked(6, [1, 2, 6], [0, 1], [2, 2], ["cell 0"], cells=cells)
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
    steep, ends = model((2, 4), (1, 3), rows=[(5, function(1, 1), None)]), [cut([1, 0], 2), cut([0, 1], 1)]
    cells = [cell([ends[0], SLOPE], (2, 3), [[1, -1], [0, 1]])]
    local = tree([1, 2, 6], [0, 0], [2, 2], ["cell 0"], cells=cells)
    why = "the weights of the box leave the cell's cone"
    yield why, "(2, 3) is only a local minimum", no_better(steep, 6, narrow(ends, local))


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
        "the constant -1 has a negative leading term",
        unbounded(constant, [0], [1]),
    )
    why = "the objective does not improve without limit along the ray"
    yield why, "it grows", unbounded(HALF_LINE, [0], [1])
    yield why, "the other factor is 0", unbounded(model((0, 0), (None, 0)), [0, 0], [0, -1])
