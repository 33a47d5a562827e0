"""Rounded facets far from the optimum leave the answer exact, whatever the model's signs and units."""

from fractions import Fraction
from random import Random

import pytest

import exactlmp
from exactlmp.model import Model, Row, Variable
from exactlmp.product.rough_cuts import FarCuts
from tests.support import brute_force
from tests.support.strategies import affine, lines


def random_model(seed, upper, least_cost, unit):
    random, size = Random(seed), 5
    variables = tuple(Variable(f"x{j}", Fraction(0), upper) for j in range(size))
    rows = tuple(
        Row(f"r{k}", affine([random.randint(1, 30) for _ in range(size)]), Fraction(random.randint(30, 60)))
        for k in range(9)
    )
    costs = [[random.choice([least_cost, 1, 9, 40, 90]) for _ in range(size)] for _ in range(4)]
    factors = [affine(cost, 1 - 25 * min(0, *cost)) for cost in costs]
    factors[0] = factors[0].scaled(unit)
    return Model(variables, rows, lines(factors, [1, 2, 1, 1]))


@pytest.mark.parametrize(
    ("upper", "least_cost", "unit", "is_used"),
    [
        (Fraction(5), -1, 1, True),
        (None, 2, 1, True),
        (Fraction(5), 0, Fraction(1, 10**30), True),
        (None, 2, Fraction(10**400), False),
    ],
)
def test_the_least_product_is_that_of_brute_force(upper, least_cost, unit, is_used, monkeypatch):
    made, cut = [], FarCuts.cut
    monkeypatch.setattr(FarCuts, "cut", lambda *given: made.append(cut(*given)) or made[-1])
    for seed in range(3):
        model = random_model(seed, upper, least_cost, unit)
        result = exactlmp.solve(model, method="primal")
        assert result.value == brute_force.least_product(model) and "exact_rebuilds" not in result.stats
    assert any(made) == is_used
