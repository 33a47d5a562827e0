from fractions import Fraction
from hashlib import sha256

import pytest

import exactlmp
from exactlmp.families import FAMILIES, boger, thuy_quadratic
from exactlmp.formats import lmp_text, parse

HASHES = {
    "shao-ehrgott": "95efb628729ee1dc",
    "sum-of-products": "6fb6bc75973ca05e",
    "sum-of-ratios": "d4dcb7f73be32263",
    "mixed-signs": "e76e02f2f5e21421",
    "nash-welfare": "bda432446edbb2d6",
    "indivisible-goods": "95fedd0e9e4b7b83",
    "transportation": "ce6495f63a64fcb8",
    "boger": "7ecbd8bc11fbe94c",
    "thuy-linear": "7ba631ea862bc1a9",
    "thuy-quadratic": "d46fe820eae7c4fa",
    "liu-ehrgott": "66bd3d1885ea76f1",
    "liu-ehrgott-convex": "389065427384052d",
}
PAPERS = ["boger", "thuy-linear", "thuy-quadratic", "liu-ehrgott", "liu-ehrgott-convex"]


@pytest.mark.parametrize("name", PAPERS)
def test_a_seed_gives_one_model_which_survives_being_written(name):
    model = FAMILIES[name](3, 5, 4, 7)
    assert model == FAMILIES[name](3, 5, 4, 7) != FAMILIES[name](3, 5, 4, 8)
    assert (len(model.objectives), len(model.rows), len(model.variables)) == (3, 5, 4)
    assert parse(lmp_text(model), "lmp") == model


@pytest.mark.parametrize("name", PAPERS[1:])
def test_the_point_of_ones_is_feasible(name):
    assert all(row.function.value([Fraction(1)] * 9) < row.upper for row in FAMILIES[name](2, 20, 9, 0).rows)


@pytest.mark.parametrize("name", ["sum-of-products", "sum-of-ratios"])
@pytest.mark.parametrize("terms", [1, 3])
def test_sums_lie_on_the_polytope_of_shao_and_ehrgott(name, terms):
    model, base = FAMILIES[name](terms, 5, 4, 7), FAMILIES["shao-ehrgott"](2, 5, 4, 7)
    assert (model.variables, model.rows) == (base.variables, base.rows)
    assert parse(lmp_text(model), "lmp") == model


def test_bogers_family_has_more_than_one_efficient_vertex():
    """Drawn as the thesis prints it, one vertex would be best in every factor."""
    assert len(exactlmp.frontier(boger(2, 25, 20, 0)).vertices) > 5


def test_quadratic_factors_are_squares_and_a_constant_up_to_one():
    for objective in thuy_quadratic(3, 2, 6, 0).objectives:
        function = objective.factors[0].function
        lowest = [-b / (2 * a) for (_, b), (_, _, a) in zip(function.linear, function.quadratic)]
        assert 0 < function.value(lowest) <= 1


@pytest.mark.parametrize("name", FAMILIES)
def test_a_seed_gives_the_model_that_it_always_gave(name):
    """People publish a family's name and a seed in place of the model."""
    assert sha256(lmp_text(FAMILIES[name](3, 5, 4, 7)).encode()).hexdigest()[:16] == HASHES[name]
