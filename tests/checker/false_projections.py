"""False claims about projections, as (reason for rejection, what is wrong, certificate)."""

from tests.checker.writing import UNIT, X_SQUARED, certificate, cover, cut, function, integral, model, powers

ENDS = [cut([1], 0), cut([-1], -1)]
# The segment from (0, 0) to (1, 0).
FLAT, FLAT_ENDS = model((0, 1), (0, 0)), [cut([1, 0], 0), cut([-1, 0], -1)]
LEVEL = [cut([0, 1], 0), cut([0, -1], 0)]


def projection(about, proof, *equations, status="complete", **claim):
    counts = {"vertices": len(proof["points"]), "facets": len(proof["cuts"])} if status == "complete" else {}
    stated, proof = {"onto": None} | counts | claim, proof | {"equations": list(equations)}
    return certificate({"integers": []} | about, "projection", status, stated, proof)


def projections():
    segment, flat = cover([[0], [1]], ENDS), cover([(0, 0), (1, 0)], FLAT_ENDS)
    why = "a projection needs a linear model with no integer variable"
    yield why, "1/2 is no outcome", projection(integral(UNIT), segment)
    halved = model((0, 2), objectives=[function(1, over=2)])
    yield (
        "the coordinates are not the named variables",
        "x reaches 2",
        projection(halved, cover([[0], [2]], ENDS), onto=[0]),
    )
    why = "the claimed counts are not those of the proof"
    yield why, "there are 2 vertices", projection(UNIT, segment, vertices=3)
    square = model((0, 1), (0, 1))
    yield (
        "the two sides are not opposite",
        "y reaches 1",
        projection(square, flat, [LEVEL[0], cut([0, -1], -1)]),
    )
    yield (
        "two equations end in the same coordinate",
        "the dimension is 1",
        projection(FLAT, flat, LEVEL, LEVEL),
    )
    yield "the points and rays obey an equation that is not listed", "y reaches 1", projection(square, flat)
    middle = projection(model((0, 2)), cover([[0], [1], [2]], [ENDS[0], cut([-1], -2)]))
    yield "a point is no vertex of its own", "1 lies between the ends", middle


def malformed():
    segment = cover([[0], [1]], ENDS)
    yield (
        "expected an object whose problem is one of product, frontier, select",
        (projection(UNIT, segment) | {"version": 1, "model": UNIT}),
    )
    yield (
        "a projection needs a linear model with no integer variable",
        (projection(model((0, 1), objectives=[X_SQUARED]), segment)),
    )
    yield "a coordinate has an exponent or a coefficient", projection(model((0, 1), coefficient=2), segment)
    cubed = model((0, 1), objectives=[powers((function(1), 3))])
    listing = projection(cubed, cover([[0]], []) | {"cover": None}, status="limit")
    yield "a projection needs a linear model with no integer variable", listing
    yield "a fan allows no cone", projection(UNIT, cover([[0]], ENDS[:1], cells=[[0, 0]]))
    yield "an equation is empty", projection(UNIT, segment, [cut([0], 0)] * 2)
    yield "a stopped projection has no cover", projection(UNIT, segment, status="limit")
