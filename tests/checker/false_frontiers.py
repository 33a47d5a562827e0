"""False claims about frontiers and selections, as (reason for rejection, what is wrong, certificate)."""

from tests.checker.writing import (
    AXES,
    BOTTOM,
    CELLS,
    FACETS,
    FROM_ZERO,
    HAIR,
    HALF_LINE,
    LEFT,
    SLOPE,
    SQUARE,
    UNIT,
    VERTICES,
    WORKED,
    best,
    certificate,
    complete,
    cover,
    cut,
    dominated,
    function,
    model,
    select,
    sparse,
    within,
)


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
    trade = model((0, None), objectives=[function(1), function(-1)])
    yield why, "it trades one objective for the other", dominated(trade, [0], [1])
    proof = {"point": sparse(), "ray": sparse(1)}
    yield why, "0 can be selected", certificate(HALF_LINE, "select", "infeasible", {"weights": [1]}, proof)
    empty = model((None, 0), (1, 0))
    yield "the point breaks a variable's bound", "the model is infeasible", dominated(empty, [0, 0], [-1, 0])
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
    yield "a vertex is listed twice", "the copy has 2 independent facets too", complete(WORKED, twice)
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
    yield why, "a vertex is listed twice", complete(WORKED, cover([*VERTICES, (1, 4)], FACETS))
    why, lone = "its apex lies above one of its cuts", cover([(1, 4)], [LEFT, BOTTOM], cells=[[0, 0, 1]])
    yield why, "the vertex (3, 2) is left out", complete(WORKED, lone)
    yield why, "epsilon is 1e-30 too small", within(WORKED, 2 - HAIR, lone)
    greatest, top = model((0, 1), sense="max"), cut([1], -1)
    backwards = within(greatest, 1, cover([[0]], [top], cells=[[0, 0]]), along=["-1"])
    yield why, "along is given in the signs of a maximised objective", backwards
    why = "the ray does not lead to points that dominate"
    upwards = model((None, 1), sense="max", cone=[[1]])
    yield why, "the cone is read in the signs of a maximised objective", dominated(upwards, [0], [-1])
    why = "the hull of the points has a facet that no cut proves"
    yield why, "the vertex (3, 2) is left out", complete(WORKED, cover([(1, 4)], [LEFT, BOTTOM]))
    yield why, "epsilon is 1e-30 too small", within(WORKED, 2 - HAIR, cover([(1, 4)], [LEFT, BOTTOM]))
    yield why, "y <= 0 with no ray is called [0, inf)", within(model((None, 0)), 0, cover([[0]], []))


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
    short = model((1, None), (2, None), rows=[(4, function(1, 1), None)])
    lone = best(short, [1, 0], 1, [1, 3], cut([1, 1], 4, 1), cover([(1, 3)], [LEFT, BOTTOM]))
    yield "the hull of the points has a facet that no cut proves", "(2, 2) is left out", lone
    lone = cover([(1, 3)], [LEFT, BOTTOM], cells=[[0, 0, 1]])
    yield "its apex lies above one of its cuts", "(2, 2) is left out", complete(short, lone)
    trade, level = model((0, None), objectives=[function(1), function(-1)]), cut([1, 1], 0)
    endless = best(trade, [1, 0], 0, [0], level, cover([[0]], [AXES[0], level], [[1]]))
    yield "the sum grows along a ray", "every point is nondominated", endless
    turned = best(WORKED, [1, 0], 1, [1, 4], SLOPE, cover([(1, 4)], [LEFT, SLOPE]), shares=[0, -1])
    yield "the share of the threshold is negative", "x >= 1 is used as x <= 1", turned
