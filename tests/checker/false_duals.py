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
NO_TANGENT = "row 0 has a multiplier, but no tangent at that end"


def wrong_multipliers():
    why = "the normal is not the objective's gradient"
    yield why, "the row's normal is taken for it", with_duals(WORKED_PROOF, [1, 1], 5, 1)
    yield why, "it is zero", with_duals(WORKED_PROOF, [0, 0], 0)
    yield why, "it is that of a maximum", with_duals(least_x((None, function(1), 1)), [-1], -1, -1)
    yield why, "it is that of a minimum", with_duals(least_x((3, function(1), None), sense="max"), [1], 3, 1)
    yield "the cut misses the point", "its right side is too low", with_duals(WORKED_PROOF, [4, 1], 7, 1)
    root = w.powers((function(1), w.HALF))
    for flaw, true, rhs, u in (
        ("the row is slack by a hair", least_x((1 - HAIR, function(1), None)), 1, 1),
        ("the row has no upper end", least_x((1, function(1), None)), 1, -1),
        ("the row is at its other end", least_x((1, function(1), 2)), 1, -1),
        ("the root is above its end", rooted((1, root, None)), 4, 1),
        ("the root is below its end", rooted((None, root, 3)), 4, -1),
    ):
        yield NO_TANGENT, flaw, with_duals(true, [1], rhs, u)
    why = "the multipliers leave variable {} a way to gain"
    for off, flaw in ((1, "one is a hair too high"), (-1, "one is a hair too low")):
        false = with_duals(WORKED_PROOF, [4, 1], 8, HAIR.denominator + off, over=HAIR.denominator)
        yield why.format(1), flaw, false
    yield why.format(0), "one is doubled", with_duals(least_x((1, function(1), None)), [1], 1, 2)
    yield why.format(0), "a square's slope is halved", with_duals(least_x((1, w.X_SQUARED, None)), [1], 1, 1)


def malformed():
    yield NO_TANGENT, with_duals(rooted((0, w.powers((function(0, 1), w.HALF)), None)), [1], 4, 1)
    why = "expected an object with exactly the keys point, bound"
    yield why, TRUE | {"version": 1, "model": WORKED}
    yield why, TRUE | {"model": w.integral(WORKED)}
    yield why, TRUE | {"claim": TRUE["claim"] | {"status": "bounded"}}
