"""False and malformed proofs about nearly convex quadratics, as in the other modules of this kind."""

from tests.checker.writing import (
    HAIR,
    best,
    box,
    branches,
    certificate,
    complete,
    convex,
    cover,
    cut,
    function,
    model,
    no_better,
    rule,
    select,
    sparse,
    staircase,
    within,
)

CAP = function(products=[(0, 0, -1)])
# x - x^2 <= 0 holds at 0, and from 1 on.
GAP = (None, function(1, products=[(0, 0, -1)]), 0)


def second(*bounds, objective=CAP, rows=()):
    return model(*bounds, objectives=[objective], rows=rows) | {"integers": []}


def shift(k, *sums, size=1, sign=1):
    return {"shifted": [convex(k, sign) | {"shift": size, "sums": [sparse(*u) for u in sums]}]}


def near_zero(about, epsilon, by, more, point=(0,)):
    """The claim that no outcome is more than epsilon below that of the point."""
    return within(about, epsilon, cover([point], [by], cells=[[0, 0]]) | more)


ARC = second((0, 1))
# The least of -x^2 on [0, 1] is -1.
TRUE = near_zero(ARC, 1, cut([1], -1), shift(0))


def shifts():
    why = "the multipliers do not reach the cut's right side"
    almost = cut([HAIR.denominator], 1 - HAIR.denominator)
    yield why, "the cut keeps 1e-30 of what the shift added", near_zero(ARC, 1 - HAIR, almost, shift(0))
    yield why, "the lower end is the further", near_zero(second((-2, 1)), 1, cut([1], -1), shift(0))
    peak = model((0, 1), objectives=[function(products=[(0, 0, 1)])], sense="max") | {"integers": []}
    yield why, "the greatest x^2 is 1", near_zero(peak, 0, cut([1], 0), shift(0, sign=-1))
    slack = second((0, None), (-1, 0), rows=[(None, function(1, 1), 1)])
    yield why, "x + y <= 1 lets x reach 2", near_zero(slack, 1, cut([1], -1), shift(1, [-1]))
    below = second((None, 0), (0, 1), rows=[(-1, function(1, 1), None)])
    yield why, "x + y >= -1 lets x reach -2", near_zero(below, 1, cut([1], -1), shift(1, [1]))
    split = second((0, 2), objective=function(-1), rows=[GAP])
    yield why, "the shifted row leaves out x = 2", near_zero(split, 0, cut([1], 0, -1), shift(0))
    steep = second((0, 1), objective=function(products=[(0, 0, -2)]))
    why = "the squares do not show that the quadratic is convex"
    yield why, "the shift is too small", near_zero(steep, 1, cut([1], -1), shift(0))
    why = "a shifted variable has no finite range"
    yield why, "-x^2 falls for ever", near_zero(second((0, None)), 0, cut([1], 0), shift(0))
    wedge = second((0, None), (0, None), rows=[(None, function(1, -1), 0)])
    yield why, "x <= y bounds neither", near_zero(wedge, 0, cut([1], 0), shift(1, [-1]))
    loose = second((0, None), (None, 0), (None, 0), rows=[(None, function(1, 1, 1), 0)])
    yield why, "two others have no lower end", near_zero(loose, 0, cut([1], 0), shift(1, [-1]))
    why = "a range rests on a quadratic row"
    yield why, "x - x^2 <= 0 is read as x <= 0", near_zero(split, 0, cut([1], 0, -1), shift(0, [-1]))
    why, floor = "a range rests on a side that its row does not have", [(0, function(1), None)]
    false = near_zero(second((0, 1), rows=floor), 0, cut([1], 0), shift(1, [-1]))
    yield why, "x >= 0 is read as x <= 0", false
    claim = {"epsilon": 1, "along": [1]}
    false = select(second((0, 2)), [1], "approximate", [0], cut([1], 0), claim, **shift(0))
    yield "the multipliers do not reach the cut's right side", "-4 beats 0 by more than 1", false
    bowl = second((0, 1), objective=function(products=[(0, 0, 2)]))
    false = near_zero(bowl, 0, cut([1], 1), shift(0, size=-1), point=[1])
    yield "a shift is not positive", "a negative loss lifts the cut", false
    empty = {"empty": branches("close 0 2 -1")} | shift(0)
    false = certificate(
        second((1, 2), objective=function(1), rows=[GAP]), "frontier", "infeasible", {}, empty
    )
    yield "no tree rests on a shift", "the shifted row leaves out x = 1", false
    false = staircase(split | {"integers": [0]}, [[0]], [box([-1], "close 0 1 -1 2 -1")], epsilon=0)
    why = "a shift needs version 2, and a continuous quadratic model"
    yield why, "a box overlooks x = 2", false | {"proof": false["proof"] | shift(0)}
    strip = second((0, 1), (0, None), objective=function(products=[(0, 0, -1), (1, 1, -1)]))
    why = "a shifted variable has no finite range"
    yield why, "one of two has none", near_zero(strip, 1, cut([1], -1), shift(0))


def malformed():
    why = "a shift needs version 2, and a continuous quadratic model"
    yield why, near_zero(model((0, 1), objectives=[CAP]), 1, cut([1], -1), shift(0))
    yield why, TRUE | {"model": ARC | {"integers": [0]}}
    cube = function() | {
        "nonlinear": [{"coefficient": 1, "factors": [{"function": function(1), "exponent": 3}]}]
    }
    yield why, near_zero(second((0, 1), rows=[(None, cube, 1)]), 1, cut([1], -1), shift(1))
    why, fixed, proof = (
        "no exact claim rests on a shift",
        second((0, 0)),
        cover([[0]], [cut([1], 0)]) | shift(0),
    )
    yield why, complete(fixed, proof)
    yield why, best(fixed, [1], 0, [0], cut([1], 0), proof)
    empty = {"empty": branches("crossed 0")} | shift(0)
    yield "no tree rests on a shift", certificate(second((1, 0)), "frontier", "infeasible", {}, empty)
    linear = rule("linear", cut=cut([1], -1))
    yield "expected an object with exactly the keys point, bound", no_better(ARC, -1, linear, **shift(0))
    yield "a shift is not positive", near_zero(ARC, 1, cut([1], -1), shift(0, size=0))
    yield "a quadratic is not proved convex", near_zero(ARC, 1, cut([1], -1), shift(0, sign=-1))
    # The mix of 0 and 1 is not feasible.
    split = second((0, 2), objective=function(-1), rows=[GAP])
    yield "the point breaks row 0", near_zero(split, 2, cut([1], -2), shift(0), point=[1])
    # A point counts with what the shift adds, since a mix of such points may have that much.
    yield "its apex lies above one of its cuts", near_zero(ARC, 0, cut([1], -1), shift(0), point=[1])
    # -x^2 is concave, but with the shift it is not.
    proof = cover([[0]], [cut([-1], 70, tangents=[[[0], sparse(10)]])]) | shift(0, size=2)
    yield "a tangent lies on the wrong side", within(ARC, 2, proof | {"convex": [convex(0, -1)]})
    bowl = second((0, 1), objective=function(products=[(0, 0, 1)]))
    proof = shift(0, size=2, sign=-1) | {"convex": [convex(0, 1)]}
    yield "a quadratic is not proved convex", near_zero(bowl, 9, cut([1], -9), proof)
