"""Valid proofs at the edges of the rules, which the solver seldom or never writes."""

from tests.checker import false_factors, false_projections, false_shifts, false_sweeps, truth
from tests.checker import writing as w
from tests.checker.stored import verdict
from tests.checker.writing import (
    AXES,
    BOTTOM,
    CELLS,
    CORNER,
    FACETS,
    FROM_ONE,
    FROM_ZERO,
    HALF,
    LOW,
    SLOPE,
    UP_TO_THREE,
    VERTICES,
    WORKED,
    cover,
    cut,
    function,
    linear,
    mean,
    model,
    narrow,
    no_better,
    rule,
)


def products():
    for node in (w.ZERO, narrow([FROM_ONE], CORNER)):
        yield "the minimum is at least 0", no_better(model((1, 3), coefficient=0), 0, node)
    yield "the minimum is at least 2", no_better(model((1, 3), coefficient=2), 2, linear(FROM_ONE))
    for ends, size in (((0, 0), 0), ((-1, 3), 3)):
        box = narrow([cut([1], ends[0]), cut([-1], -ends[1])], mean(None))
        yield f"the minimum is at least {-size}", no_better(model(ends), -size, box)
    flipped = narrow([cut([1], -3), cut([-1], 1)], rule("flip", factors=[0], then=mean(UP_TO_THREE)))
    yield "the minimum is at least -3", no_better(model((-3, -1)), -3, flipped)
    flipped = narrow([cut([1], -3), cut([-1], 1)], rule("flip", factors=[0], then=linear(cut([-1], -3, -1))))
    yield "the minimum is at least -3", no_better(model((-3, -1)), -3, flipped)
    powers = model((0, 3), (0, 3), rows=[(None, function(1, 1), 3)], exponents=[2, 1], sense="max")
    yield "the maximum is at most 4", no_better(powers, 4, narrow(AXES, mean(cut([-1, -1], -3, -1))))
    yield "the minimum is at least 1", no_better(LOW, 1, w.fan([FROM_ONE], [[1]], [[0, 0]] * 3))
    yield "the minimum is at least 1", no_better(LOW, 1, narrow([FROM_ONE], narrow([w.BY_THE_BOX], CORNER)))
    yield "the minimum is at least 1", no_better(LOW, 1, linear(FROM_ONE), convex=[w.convex(0, "-1")])
    idle = FROM_ONE | {"multipliers": {"at": [0], "values": [0], "over": 1}}
    yield "the minimum is at least 1", no_better(LOW, 1, linear(idle))
    # The box is the point (2, 2), whose weights lie on the boundary of the cell's cone.
    square = model((2, 3), (2, 3), rows=[(4, function(1, 1), None)])
    ends = [cut([1, 0], 2), cut([0, 1], 2)]
    cells = [w.cell([ends[0], cut([1, 1], 4, 1)], (2, 2), [[1, -1], [0, 1]])]
    yield (
        "the minimum is at least 4",
        no_better(square, 4, narrow(ends, w.tree([2], [0, 0], [0, 0], ["cell 0"], cells=cells))),
    )
    yield "the objective is unbounded below", w.unbounded(model((None, 0), coefficient=2), [0], [-1])
    yield "the model is infeasible", w.product(model((None, 1), (1, None), (1, 0)), "infeasible", empty=None)


def frontiers():
    one = "the frontier is complete, with exactly 1 vertex and 1 facet"
    yield one, w.complete(model((1, 3), cone=[[0], [2]]), cover([[1]], [FROM_ONE]))
    round_row = model((0, 1), rows=[(None, w.X_SQUARED, 1)], cone=[[1]])
    yield one, w.complete(round_row, cover([[0]], [FROM_ZERO]) | {"convex": [w.convex(0, 1)]})
    two = "the frontier is complete, with exactly 2 vertices and 3 facets"
    yield (
        two,
        w.complete(WORKED | {"cone": model((0, 1), cone=[(1, 0), (0, 1)])["cone"]}, cover(VERTICES, FACETS)),
    )
    yield two, w.complete(WORKED, cover(VERTICES, FACETS, rays=[(1, 1)], cells=CELLS))
    yield two, w.complete(WORKED, cover(VERTICES, FACETS) | {"cover": rule("replay", order=["1", 0])})
    # For a maximum, the cone and `along` point down.
    top = cut([1], -1)
    yield one, w.complete(model((None, 1), sense="max", cone=[[1]]), cover([[1]], [top]))
    yield (
        "every outcome, made worse by 1 in each objective, is matched or dominated by a mix of "
        "1 feasible point and 0 rays",
        w.within(model((0, 1), sense="max"), 1, cover([[0]], [top], cells=[[0, 0]])),
    )
    plane = model(*[(None, None)] * 2, rows=[(0, function(1, 1), None)])
    lined = cover([(0, 0)], [cut([1, 1], 0, 1)], rays=[(1, -1), (-1, 1)])
    yield "the frontier is complete, with exactly 1 minimal face and 1 facet", w.complete(plane, lined)
    sliding = [function(1), function(0, 1, 1), function(0, 0, -1)]
    prism = model((1, None), (2, None), (None, None), rows=[(5, function(1, 1), None)], objectives=sliding)
    sides = [cut([1, 0, 0], 1), cut([0, 1, 1], 2), cut([1, 1, 1], 5, 1)]
    lined = cover(VERTICES, sides, rays=[(0, 0, 1), (0, 0, -1)])
    yield "the frontier is complete, with exactly 2 minimal faces and 3 facets", w.complete(prism, lined)
    unit = w.complete(model((0, 1), (1, 2)), cover([(0, 1)], [AXES[0], cut([0, 1], 1)], cells=[[0, 0, 1]]))
    yield "the frontier is complete, with exactly 1 vertex and 2 facets", unit
    spare = cover([*VERTICES, (2, 3)], [*FACETS, cut([0, 0], 0)])
    near = "every outcome, made worse by 0 in each objective, is matched or dominated by a mix of"
    yield f"{near} 3 feasible points and 0 rays", w.within(WORKED, 0, spare)
    yield (
        "the model is feasible, and every outcome is dominated",
        w.dominated(model((None, 0), (0, 1)), [0, 0], [-1, 0]),
    )
    # With x >= 3, which the threshold gives, (3, 2) is the only vertex.
    sliced = cover([(3, 2), (3, 2)], [cut([0, 0], 0), BOTTOM, SLOPE])
    best = w.best(WORKED, ["1/2", 0], 3 * HALF, [3, 2], SLOPE, sliced, shares=["1/3", 0, 0])
    yield "the greatest (1/2, 0)-weighted sum on the nondominated set is exactly 3/2", best


def later_rules():
    yield "the maximum is at most 6/5", false_factors.by_first_norm("6/5")
    half_line = false_projections.projection(model((1, None)), cover([[1]], [FROM_ONE], rays=[[1]]))
    yield "the image under the objectives has the dimension 1, and exactly 1 vertex and 1 facet", half_line
    one = "the frontier is complete, with exactly 1 vertex and 2 facets"
    yield one, false_sweeps.sweep(w.SQUARE, 1, (0, 1), false_sweeps.event(0, (0, -1)))
    idle = model((0, 1), (0, 1), (0, 1), objectives=[function(1), function(0, 1)])
    yield one, false_sweeps.sweep(idle, 1, (0, 0, 0), false_sweeps.event(HALF, (0, 0, 1)))
    scaled = model(
        (1, None),
        (2, None),
        rows=[(5, function(1, 1), None)],
        objectives=[function(1, over=2), function(0, 1, over=3)],
    )
    swept = false_sweeps.sweep(scaled, 2, (1, 4), false_sweeps.event("3/5", (2, -2), [-5]), slopes=[2])
    yield "the frontier is complete, with exactly 2 vertices and 3 facets", swept
    short = false_shifts.second((0, HALF))
    yield (
        "every outcome, made worse by 1/4 in each objective, is matched or dominated by a mix of "
        "1 feasible point and 0 rays",
        false_shifts.near_zero(short, "1/4", cut([4], -1), false_shifts.shift(0)),
    )


def test_each_is_verified(checker):
    for statement, certificate in (*products(), *frontiers(), *later_rules()):
        assert verdict(checker, certificate) == statement


def test_each_is_true():
    assert [
        said
        for said, certificate in (*products(), *frontiers(), *later_rules())
        if truth.is_false(certificate)
    ] == []
