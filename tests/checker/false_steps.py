"""Points as steps that leave the feasible set (SPEC section 9.5)."""

from tests.checker import writing as w
from tests.checker.writing import HAIR, WORKED, X_SQUARED, function, model, sparse


def listing(about, first, *steps, version=2):
    """The claim that these points are feasible."""
    points = [*([sparse(*first)] if first else []), *({"step": step} for step in steps)]
    claim = {"points": len(points), "epsilon": None, "along": None}
    proof = {"points": points, "rays": [], "cuts": [], "cover": None}
    about = {"integers": []} | about if version == 2 else about
    return w.certificate(about, "frontier", "limit", claim, proof)


def steps():
    hair = HAIR.denominator
    why = "the step takes column {} out of its bounds"
    yield why.format(0), "a variable is a hair too low", listing(WORKED, (1, 5), sparse(-1, over=hair))
    yield why.format(2), "a row is a hair too low", listing(WORKED, (1, 4), sparse(0, -1, over=hair))
    yield why.format(2), "the second step is too long", listing(WORKED, (1, 6), sparse(0, -2), sparse(0, -1))
    disc = model((None, None), rows=[(None, X_SQUARED, 1)], objectives=[function(1)])
    curved = listing(disc, (1,), sparse(1))
    curved["proof"]["convex"] = [{"function": 0, "sign": 1, "squares": []}]
    yield "the model allows no step", "the square grows along the step", curved


def malformed():
    why = "expected an object with exactly the keys at, values, over"
    yield why, listing(WORKED, (1, 4), sparse(2, -2), version=1)
    yield why, listing(WORKED, None, sparse(1, 4))
