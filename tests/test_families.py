from fractions import Fraction
from hashlib import sha256

import pytest

import exactlmp
from exactlmp.families import FAMILIES, boger, portfolio, thuy_quadratic, with_objectives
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
    "dispatch": "da7f835b06bbf9ed",
    "supply-chain": "a6997c1223fe1d3c",
    "flows": "0f804712fcd7ab0a",
    "kelly": "b87322c137ed79de",
    "portfolio": "8b5647b5d46c3a35",
    "risk-return": "f0ffc41f3c30a771",
    "sharpe-ratio": "909872deb035d671",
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


@pytest.mark.parametrize("name", ["dispatch", "supply-chain", "flows"])
def test_a_network_has_a_trade_off(name):
    found = exactlmp.frontier(FAMILIES[name](2, 4, 3, 0))
    assert found.status == "complete" and len(found.vertices) > 2


def test_a_portfolio_holds_a_covariance():
    """Two days give a covariance of rank 1, so each entry is the geometric mean of two variances."""
    entry = {(i, j): a for i, j, a in portfolio(3, 2, 0).objectives[0].factors[0].function.quadratic}
    assert float((entry[0, 2] / 2) ** 2 / (entry[0, 0] * entry[2, 2])) == pytest.approx(1)


def test_added_objectives_have_a_minimum_and_names_of_their_own():
    base = parse(
        "Maximize\nrandom2: x\nSubject To\nx + y + z <= 4\nBounds\n-inf <= y <= 3\nz free\nEnd", "lmp"
    )
    model = with_objectives(base, 3, 0)
    assert [objective.name for objective in model.objectives] == ["random2", "random2_", "random3"]
    for objective in model.objectives[1:]:
        assert [(j, price > 0) for j, price in objective.factors[0].function.linear] == [
            (0, True),
            (1, False),
        ]
    with pytest.raises(exactlmp.ModelError, match="more objectives than the 3"):
        with_objectives(model, 3, 0)
