"""Sweeps that prove too much (SPEC section 19)."""

from tests.checker import writing as w
from tests.checker.writing import HALF, SQUARE, WORKED, function, model, number, sparse

NO_SWEEP = "the model allows no sweep"
NO_END = "the ray does not end the weights that have an optimum"


def listed(values):
    return {"at": sparse(*values)["at"], "values": [number(value) for value in values if value]}


def event(t, step=None, turn=None):
    parts = {"step": step, "turn": turn}
    return {"t": number(t)} | {
        key: v and {"at": sparse(*v)["at"], "values": sparse(*v)["values"], "times": "1"}
        for key, v in parts.items()
    }


def sweep(about, vertices, point, *events, slopes=(), bases=(), ends=(0, 1), rays=(None, None), facets=None):
    proof = {
        "from": number(ends[0]),
        "to": number(ends[1]),
        "rays": [ray and sparse(*ray) for ray in rays],
        "start": {"point": listed(point), "bases": listed(bases), "slopes": listed(slopes)},
        "events": list(events),
    }
    claim = {"vertices": vertices, "facets": facets or vertices + 1}
    return w.certificate({"integers": []} | about, "frontier", "complete", claim, proof)


def worked(about=WORKED, vertices=2, **more):
    """The sweep of SPEC section 19, which is true of WORKED."""
    return sweep(about, vertices, (1, 4), event(HALF, (2, -2), [-2]), slopes=[1], **more)


def _price(column):
    return f"column {column} is not at the bound that its price asks for"


def sweeps():
    yield NO_SWEEP, "the whole point (2, 3) is left out", worked(w.integral(WORKED))
    disc = {"name": "r1", "function": function(products=[(1, 1, 1)]), "lower": None, "upper": "9"}
    curved = worked(WORKED | {"rows": [*WORKED["rows"], disc]})
    curved["proof"]["convex"] = [w.convex(1, 1)]
    yield NO_SWEEP, "the vertex (1, 4) breaks the quadratic row", curved
    wide = model((1, None), (2, None), rows=[(5, function(1, 1), None)], cone=[(1, 0), (-2, 1)])
    yield NO_SWEEP, "under this cone (3, 2) dominates (1, 4)", worked(wide)

    there, back = event(HALF, (2, -2), [-2]), event(HALF, (-2, 2), [2])
    again = sweep(WORKED, 4, (1, 4), there, event("3/4"), back, event("1/4"), there, slopes=[1])
    yield "the weight goes back", "each vertex is listed twice", again
    half_plane = model((None, None), objectives=[function(1), function(-1)])
    flat = sweep(half_plane, 0, [0], ends=(HALF, HALF), rays=([-1], [1]))
    yield "the weights span no interval", "a half-plane is given no minimal face", flat

    rest = {"slopes": [1], "ends": (0, HALF)}
    yield (
        NO_END,
        "a ray that changes nothing hides (3, 2)",
        sweep(WORKED, 1, (1, 4), rays=(None, (0, 0)), **rest),
    )
    yield (
        "the ray runs into a lower bound",
        "a blocked ray hides (3, 2)",
        sweep(WORKED, 1, (1, 4), rays=(None, (1, -1)), **rest),
    )
    # Beyond (3, 2) the image goes on along (2, -1).
    open_ended = model((1, None), (None, None), rows=[(5, function(1, 1), None), (7, function(1, 2), None)])
    yield NO_END, "a flatter ray hides (3, 2)", sweep(open_ended, 1, (1, 4), rays=(None, (2, -1)), **rest)

    yield _price(0), "a price crosses 0 unseen before the end", sweep(WORKED, 1, (1, 4), slopes=[1])
    yield _price(1), "the start is not optimal", sweep(WORKED, 1, (3, 2), bases=[1], slopes=[-1])
    yield (
        _price(0),
        "a variable leaves its bound while it has a price",
        sweep(SQUARE, 3, (0, 0), event(HALF, (1, 0)), event("3/4", (-1, 0))),
    )
    both = [function(1), function(0, 1)]
    spare = model((0, 1), (0, 1), (1, 3), rows=[(None, function(0, 0, 1), 2)], objectives=both)
    yield "column 2 is outside its bounds", "the start is infeasible", sweep(spare, 1, (0, 0, 0))
    late = sweep(WORKED, 1, (1, 4), event("3/4", None, [-3]), slopes=[1])
    yield _price(0), "a price turns back after it has crossed 0", late
    broken = sweep(spare, 1, (0, 0, 1), event(0, (0, 0, 2)))
    yield "column 3 is outside its bounds", "a step breaks the row", broken
    counts = "the claimed counts are not those of the proof"
    yield counts, "an outcome that stays for no time is counted", sweep(SQUARE, 2, (0, 0), event(1, (1, 0)))
    yield counts, "a vertex is counted twice", sweep(SQUARE, 2, (0, 0), event(HALF))
    yield counts, "a facet is missing", worked(facets=2)


def malformed():
    yield NO_SWEEP, worked() | {"version": 1, "model": WORKED}
    stopped = worked() | {"claim": worked()["claim"] | {"status": "limit"}}
    yield "expected an object with exactly the keys points, rays, cuts, cover", stopped
    both = [function(1), function(0, 1)]
    free = model((0, 1), (0, 1), (None, None), rows=[(0, function(0, 0, 1), None)], objectives=both)
    yield _price(2), sweep(free, 1, (0, 0, 0), event(HALF, None, [1]))


def by_several():
    third = model((0, 1), objectives=[function(1), function(1), function(-1)])
    yield NO_SWEEP, "the third objective makes x = 1 a vertex", sweep(third, 1, [0])
    yield (
        "expected an object with exactly the keys at, values, over",
        "the sweep stops halfway",
        sweep(WORKED, 1, (1, 4), slopes=[1], ends=(0, HALF)),
    )
