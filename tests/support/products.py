"""Optima of products, held against brute force."""

from fractions import Fraction
from math import inf, lcm, prod

from tests.support import brute_force

MINIMISERS = [
    ("auto", False),
    ("primal", True),
    ("dual", False),
    ("dual", True),
    ("tree", False),
    ("polyblock", False),
    ("polyblock", True),
    ("cutting-plane", False),
    ("cutting-plane", True),
]
ROOTS = (1, 1, 2, Fraction(1, 2), Fraction(5, 3))


def assert_least(result, model):
    least = brute_force.least_product(model)
    assert result.status == ("infeasible" if least is None else "optimal")
    if least is not None:
        exponents = [a for _, a in brute_force.factors(model)]
        common = lcm(*(a.denominator for a in exponents))
        assert brute_force.is_feasible(model, result.x)
        assert prod(y ** int(a * common) for y, a in zip(result.factors.values(), exponents)) == least
        assert result.lower**common <= least <= result.upper**common
        assert result.upper - result.lower <= result.upper / 10**30


def assert_optimum(result, model):
    bracket = brute_force.optimum_bracket(model)
    if bracket is None:
        assert result.status == "infeasible"
    elif inf in map(abs, bracket):
        assert result.status == "unbounded"
    else:
        assert result.status in ("optimal", "bounded")
        assert result.lower <= bracket[1] and bracket[0] <= result.upper
        assert result.upper - result.lower <= max(abs(result.lower), abs(result.upper)) / 10**9
        assert brute_force.is_feasible(model, result.x)
