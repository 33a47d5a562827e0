"""Models of the kinds that users bring, which once took far too many nodes or missed their optimum."""

from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import pytest

import exactlmp
from exactlmp.branching.logarithms import value_below
from exactlmp.formats import parse
from exactlmp.nonlinear import diving
from tests.support.answers import assert_certified
from tests.support.stopping import stopped_runs


def model_of(sense, objective, rows, rest=""):
    return parse("\n".join([sense, objective, "Subject To", *rows, rest, "End"]), "lmp")


def solved(*sections):
    model = model_of(*sections)
    result = exactlmp.solve(model, time_limit=60)
    assert_certified(result, model)
    return result


@pytest.mark.parametrize("size", [8, 31])
def test_revenue_that_is_concave_only_by_the_demand_equations_needs_no_branch(size):
    slopes = 3 * np.eye(size) - np.roll(np.eye(size), 1, axis=1)
    intercepts = np.arange(100, 100 + 10 * size, 10)
    rows = [f"q{i} + 3 p{i} - p{(i + 1) % size} = {intercepts[i]}" for i in range(size)]
    result = solved("Maximize", " + ".join(f"p{i} * q{i}" for i in range(size)), rows)
    assert (result.status, result.stats["nodes"]) == ("optimal", 1)
    prices = np.linalg.solve(slopes + slopes.T, intercepts)
    assert float(result.lower) == pytest.approx(intercepts @ prices / 2)


def test_a_portfolio_of_few_assets_closes_each_choice_of_them_in_one_node():
    random, size = Random(1), 8
    returns = np.array([[random.randint(-9, 9) for _ in range(size)] for _ in range(20)])
    covariance, assets = returns.T @ returns + 20, range(size)
    variance = " + ".join(f"{covariance[i, j]} w{i} * w{j}" for i in assets for j in assets)
    rows = [f"w{i} - z{i} <= 0" for i in assets]
    rows += [" + ".join(f"w{i}" for i in assets) + " = 1", " + ".join(f"z{i}" for i in assets) + " <= 3"]
    binaries = "Binaries\n" + " ".join(f"z{i}" for i in assets)
    result = solved("Minimize", variance.replace("+ -", "- "), rows, binaries)
    weights = [
        np.linalg.solve(covariance[np.ix_(held, held)], np.ones(3)) for held in combinations(assets, 3)
    ]
    assert result.status == "optimal" and "stars" not in result.stats
    assert float(result.lower) == pytest.approx(min(1 / w.sum() for w in weights if (w > 0).all()))


@pytest.mark.parametrize("large", ["1e9", "1e12", "1e15"])
def test_a_better_point_is_found_on_a_face_whose_gap_a_large_coefficient_hides(large):
    result = solved("Minimize", f"{large} x * y - x^2 + y", ["x + y <= 3", "x - y <= 1"])
    assert (result.status, result.upper) == ("optimal", Fraction(-1))


def test_a_stop_within_the_root_keeps_the_bound_that_it_has_reached():
    model = model_of("Minimize", "90 / x + x + 40 / y + 2 y", ["x + y <= 10"], "Bounds\nx >= 1\ny >= 1")
    results = stopped_runs(lambda stop: exactlmp.solve(model, stop=stop))
    early = [result for result in results if result.lower is not None and "nodes" not in result.stats]
    assert early
    for result in early:
        assert_certified(result, model)
        assert result.lower <= 39  # the value at (6, 4)


def test_a_constant_may_dwarf_the_other_terms_of_its_factor():
    result = solved("Maximize", "x / (1e-400 x + 1) + 2", [], "Bounds\n1 <= x <= 4\nGenerals\nx")
    assert (result.status, result.lower) == ("optimal", 4 / (4 * Fraction(10) ** -400 + 1) + 2)


def test_a_whole_factor_too_large_for_the_checkers_logarithms_gets_true_bounds(monkeypatch):
    monkeypatch.setattr(diving, "_PATIENCE_FOR_INTEGERS", 20)
    objective = "(-1e200 y - x - 2)^-1 * (z + 5)^0.5 * (1e12 x + 0.5 z + 3)^2"
    result = solved("Maximize", objective, [], "Bounds\nx <= 3\ny <= 1e30\n1 <= z <= 4\nGenerals\nx y z")
    assert result.lower <= Fraction("-3.0006e-229") and result.upper >= Fraction("-3.0007e-229")


def test_a_wild_level_of_logarithms_gives_no_bound_or_a_smaller_one():
    assert value_below(-1, -1e170, 0.0) is None
    assert value_below(1, 1e170, 0.0) > 10**1000
