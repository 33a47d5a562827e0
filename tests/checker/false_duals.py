"""True optima with multipliers that are wrong, as in the other modules of this kind."""

from tests.checker import writing as w
from tests.checker.writing import HAIR, WORKED, WORKED_PROOF, bounds, cut, function, model, smooth, sparse


def with_duals(certificate, normal, rhs, *multipliers, over=1):
    duals = {"normal": normal, "rhs": rhs, "multipliers": sparse(*multipliers, over=over)}
    about = {"integers": []} | certificate["model"]
    return certificate | {"version": 2, "model": about, "proof": certificate["proof"] | {"duals": duals}}


def least_x(*rows, sense="min"):
    """x in [1, 3] is best at an end, whatever rows hold there."""
    at, by = (1, cut([1], 1)) if sense == "min" else (3, cut([-1], -3))
    return bounds(model((1, 3), rows=rows, sense=sense), "optimal", at, at, sparse(at), w.linear(by))


def rooted(*rows):
    """x is fixed at 4, and y at 0."""
    about = smooth((4, 4), (0, 0), rows=rows, objectives=[function(1)])
    return bounds(about, "optimal", 4, 4, sparse(4), w.branches("close 0 2 -1"))


# x * y at (1, 4) has the gradient (4, 1), and the row x + y >= 5 the multiplier 1.
TRUE = with_duals(WORKED_PROOF, [4, 1], 8, 1)


def wrong_multipliers():
    why = "the normal is not the objective's gradient"
    yield why, with_duals(WORKED_PROOF, [1, 1], 5, 1)
    yield why, with_duals(WORKED_PROOF, [0, 0], 0)
    yield why, with_duals(least_x((None, function(1), 1)), [-1], -1, -1)
    yield why, with_duals(least_x((3, function(1), None), sense="max"), [1], 3, 1)
    yield "the cut misses the point", with_duals(WORKED_PROOF, [4, 1], 7, 1)
    why = "row 0 has a multiplier, but no tangent at that end"
    yield why, with_duals(least_x((1 - HAIR, function(1), None)), [1], 1, 1)
    yield why, with_duals(least_x((1, function(1), None)), [1], 1, -1)
    yield why, with_duals(least_x((1, function(1), 2)), [1], 1, -1)
    root = w.powers((function(1), w.HALF))
    yield why, with_duals(rooted((1, root, None)), [1], 4, 1)
    yield why, with_duals(rooted((None, root, 3)), [1], 4, -1)
    yield why, with_duals(rooted((0, w.powers((function(0, 1), w.HALF)), None)), [1], 4, 1)
    why = "the multipliers leave variable 1 a way to gain"
    for off in (1, -1):
        yield why, with_duals(WORKED_PROOF, [4, 1], 8, HAIR.denominator + off, over=HAIR.denominator)
    why = "the multipliers leave variable 0 a way to gain"
    yield why, with_duals(least_x((1, function(1), None)), [1], 1, 2)
    yield why, with_duals(least_x((1, w.X_SQUARED, None)), [1], 1, 1)


def malformed():
    yield from wrong_multipliers()
    why = "expected an object with exactly the keys point, bound"
    yield why, TRUE | {"version": 1, "model": WORKED}
    yield why, TRUE | {"model": w.integral(WORKED)}
    yield why, TRUE | {"claim": TRUE["claim"] | {"status": "bounded"}}
