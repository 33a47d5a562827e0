"""Models whose answers follow by hand, and those on which the search must end with a reason."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from scipy.optimize import nnls

import exactlmp
from exactlmp import ModelError
from exactlmp.branching import tree
from exactlmp.formats import parse
from exactlmp.nonlinear import float_solvers, sharpe
from tests.support.answers import assert_certified
from tests.support.stopping import stopped_runs


def model_of(text):
    """Sections are set apart by bars, and lines by semicolons."""
    parts = zip(["", "Subject To\n", "Bounds\n", "Generals\n"], text.replace(";", "\n").split("|"))
    return parse("".join(f"{head}{part}\n" for head, part in parts) + "End\n", "lmp")


def solved(text, **options):
    model = model_of(text)
    result = exactlmp.solve(model, **options)
    assert_certified(result, model)
    return result


HORN = "(a + b + c + d + e)^2 - 4 a*b - 4 b*c - 4 c*d - 4 d*e - 4 e*a"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Minimize; (x + 1) * (y + 2) + 5", 7),
        ("Minimize; x * y - x - y | x + y <= 3", -3),
        ("Maximize; x * y + x | x + 2 y <= 4", Fraction(9, 2)),
        ("Minimize; (x - y)^2 + (x - y) * z | | x free; y free; z <= 2", -1),
        ("Minimize; x^2 - y^2 + y | x - 2 y = 1 | x free; y free", Fraction(-13, 12)),
        (f"Minimize; {HORN} | a + b + c + d + e = 1", 0),
        ("Minimize; 1/x | | x <= 3", Fraction(1, 3)),
        ("Minimize; x/y | | x <= 3; y <= 3", 0),
        ("Minimize; (x + 1)/x | | x <= 3", Fraction(4, 3)),
        ("Maximize; (x + 2 y)/(x + y) | x + y <= 1", 2),
        ("Minimize; 1/(x - 1) | x + y >= 1 | x <= 3; y <= 3 | x y", -1),
        ("Minimize; x^2 * y^3 * z^(-2) | x + y >= 3 | 1 <= x <= 2; 1 <= y <= 2; 1 <= z <= 4", Fraction(1, 4)),
        ("Maximize; x^(1/2) * y^(-3/2) | x - 4 y <= 0 | 1 <= y <= 2", 2),
        ("Minimize; ((2 - y) * (2 - y))^0.5 | x^3 <= 1 | x <= 3; y <= 3", 0),
        ("Maximize; (1 - x) * (x)^0.5 | x^0.5 = 1 | x <= 3 | x", 0),
        ("Minimize; x + y | x * y >= 6 | | x y", 5),
        ("Minimize; x^2 + 3 y - 7 x | x - y <= 1/2 | x <= 1e15; y <= 1e15 | y", Fraction(-21, 4)),
    ],
)
def test_exact_optima(text, value):
    result = solved(text)
    assert (result.status, result.value) == ("optimal", value)


@pytest.mark.parametrize(
    ("text", "value", "gap"),
    [
        ("Minimize; x + 2/x | | x <= 9", 8**0.5, 1e-9),
        ("Minimize; x^3 - 6 x | | x <= 9", -(32**0.5), 1e-9),
        ("Minimize; (x + 2)/(y + 1) + (y + 1)/(2 x + 4) | | x <= 9; y <= 9", 2**0.5, 1e-9),
        ("Minimize; x + y | x * y >= 3", 12**0.5, 1e-6),
        ("Minimize; t | x^2 + y^2 - t^2 <= 0; x + 2 y >= 1", 0.2**0.5, 1e-6),
        ("Minimize; t | (x^2 + y^2)^0.5 <= t; x + 2 y >= 1", 0.2**0.5, 1e-6),
        ("Minimize; 2 k + 3 w | k^0.3 * w^0.7 >= 10", 10 * (2 / 0.3) ** 0.3 * (3 / 0.7) ** 0.7, 1e-6),
        ("Maximize; x + y | x^2 + y^2 <= 3; x * y >= 1/2", 6**0.5, 1e-6),
        ("Minimize; 1e-12 x + 2e-12/x | | x <= 9", 8**0.5 * 1e-12, 1e-9),
        ("Minimize; x + 2e-12/x | | x <= 1e-3", 8**0.5 * 1e-6, 1e-9),
    ],
)
def test_irrational_optima_are_bracketed(text, value, gap):
    result = solved(text)
    assert result.status in ("bounded", "optimal")
    assert result.lower <= value + abs(value) * 1e-14 and value - abs(value) * 1e-14 <= result.upper
    assert result.upper - result.lower <= gap * abs(value)


@pytest.mark.parametrize(
    "text",
    [
        "Minimize; x * y - x | y <= 1/2",
        "Minimize; (x - y)^2 - z^2 + x | | x free; y free; z <= 1",
        "Minimize; y - 1/x | | x <= 1",
        "Minimize; 1/x | | -1 <= x <= 1",
        "Maximize; (x + 1)/(y + 1)",
        "Minimize; x^3 + y | | x free",
        "Maximize; x + y | x * y >= 1",
        "Minimize; y - x * y | 2 x - 3 y = 1 | | x y",
    ],
)
def test_unbounded_models(text):
    assert solved(text).status == "unbounded"


@pytest.mark.parametrize(
    "text", ["Minimize; 1/x | x <= 0", "Minimize; x | x * y >= 5; x + y <= 4", "Minimize; x | x^2 = 2 | | x"]
)
def test_infeasible_models(text):
    assert solved(text).status == "infeasible"


@pytest.mark.parametrize(
    ("text", "infimum", "cause"),
    [
        ("Minimize; (x + 2)/(x + 1)", 1, "not attained"),
        ("Minimize; (x + 2)/(x + 1) + (x + 3)/(x + 2)", 2, "not attained"),
        ("Minimize; (x + 2)/(x + 1) + (y + 1)/(y + 2) | | y <= 1", Fraction(3, 2), "range is known for x"),
        ("Minimize; x^4 - 2 x^2 * y + y^2 + x^3 * y^3 - y^3 * x^3 | | x free; y free", 0, "no finite range"),
        ("Minimize; x + y * (1/y) | | x <= 1; y <= 1", 1, "denominator in y"),
        ("Minimize; x | x^2 + y^2 = 3; x - y = 0", Fraction(12248, 10000), "exactly feasible"),
    ],
)
def test_an_open_gap_names_its_cause(text, infimum, cause):
    result = solved(text)
    assert result.status in ("bounded", "limit") and cause in result.notes[-1]
    assert result.lower is None or result.lower <= infimum


def portfolio(assets, months):
    random = Random(3)
    returns = np.array([[random.gauss(0.01, 0.05) for _ in range(assets)] for _ in range(months)])
    covariance, means = np.cov(returns.T), returns.mean(0)
    pairs = [(i, j) for i in range(assets) for j in range(i, assets)]
    risk = " + ".join(f"{float((1 + (i < j)) * covariance[i, j])!r} w{i} * w{j}" for i, j in pairs)
    gain, budget = (
        " + ".join(f"{float(c)!r} w{j}" for j, c in enumerate(row)) for row in (means, [1] * assets)
    )
    return returns - means, means, *(text.replace("+ -", "- ") for text in (risk, gain, budget))


def test_a_singular_sample_covariance_is_solved_exactly():
    centred, _, risk, _, budget = portfolio(20, 16)
    result = solved(f"Minimize; {risk} | {budget} = 1")
    weights = nnls(np.vstack([centred, np.ones(20)]), np.eye(17)[-1])[0]
    assert result.status == "optimal"
    assert result.approx == pytest.approx(
        np.sum((centred @ weights) ** 2) / weights.sum() ** 2 / 15, rel=1e-9
    )


def test_the_sharpe_ratio():
    centred, means, risk, gain, budget = portfolio(16, 40)
    result = solved(f"Maximize; ({gain}) * ({risk})^(-1/2) | {budget} = 1")
    weights = nnls(np.vstack([centred, means]), np.eye(41)[-1])[0]
    best = means @ weights / np.sqrt(np.sum((centred @ weights) ** 2) / 39)
    assert result.lower * (1 - 1e-12) <= best <= result.upper * (1 + 1e-12) and result.status == "optimal"


def test_a_sharpe_ratio_with_no_tangency_portfolio_is_bracketed():
    """With x = 1 - y it is (y - 1) / sqrt(2 y^2 - 2 y + 1), which rises towards the root of a half."""
    result = solved("Maximize; (x + 2 y - 2) / (x^2 + y^2)^0.5 | x + y = 1 | x free; y free")
    assert result.status == "bounded" and result.lower**2 < Fraction(1, 2) <= result.upper**2
    assert result.upper - result.lower < 1e-9 and "not attained" in result.notes[0]


def test_a_sharpe_ratio_on_a_cone_is_attained(monkeypatch):
    """Every multiple of (3, 4) is optimal, and so is the ray itself, which is what the solver finds here."""
    monkeypatch.setattr(sharpe, "exact_minimiser", lambda *_: [Fraction(12, 25), Fraction(16, 25), 0])
    result = solved("Maximize; (3 x + 4 y) / (x^2 + y^2)^0.5 | x + y >= 1")
    assert (result.status, result.value) == ("optimal", 5)


@pytest.mark.parametrize("rows", ["a + b + c + d + e = 1", "a + b + c + d + e >= 1", "a - b = 1"])
def test_a_gain_with_no_risk_makes_the_sharpe_ratio_unbounded(rows):
    """Neither square changes along (1, 1, 1, 1, 1)."""
    risk = "(3 a - 2 b + c - d - e)^2 + (a + 2 b - 7 c + 3 d + e)^2 + (a - 5 b + c + d + 2 e)^2"
    result = solved(f"Maximize; (a + 2 b + c + 3 d + e) / ({risk})^0.5 | {rows}")
    assert result.status == "unbounded" and "nodes" not in result.stats


HILLS = "Minimize; a*b + b*c - 2 a*c - a^2 + c^2 - b^2 + a - c | a + b + c <= 4; a - b <= 1 | b <= 3"


@pytest.mark.parametrize(
    "text", [HILLS, HILLS + "| a", "Minimize; x/(y + 1) + (y + 3)/(x + 1) | | x <= 3; y <= 3"]
)
def test_a_stopped_run_has_true_bounds(text):
    model, best = model_of(text), solved(text)
    for result in stopped_runs(lambda stop: exactlmp.solve(model, stop=stop)):
        assert_certified(result, model)
        assert result.lower is None or result.lower <= best.upper
        assert result.upper is None or result.upper >= best.lower


def test_the_certificate_does_not_depend_on_the_workers(monkeypatch):
    monkeypatch.setattr(tree, "_ROUNDS_FROM_NODES", 0)
    monkeypatch.setattr(tree, "_TASKS", 2)
    model = model_of("Minimize; x^4 - 3 x^2 * y + y^4 + x - y^2 | | -2 <= x <= 2; -2 <= y <= 2")
    with ThreadPoolExecutor(1) as executor:
        assert exactlmp.solve(model, executor=executor).certificate == exactlmp.solve(model).certificate
    assert exactlmp.solve(model, workers=2).certificate == exactlmp.solve(model).certificate


def test_wrong_duals_cost_only_time(monkeypatch):
    honest, random = float_solvers.SimplexSolver.minimise, np.random.default_rng(1)

    def faulty(*arguments):
        found = honest(*arguments)
        is_spoilt = found is not None and random.random() < 0.5
        return (
            found._replace(duals=found.duals * random.normal(1, 1, len(found.duals))) if is_spoilt else found
        )

    monkeypatch.setattr(float_solvers.SimplexSolver, "minimise", faulty)
    result = solved("Maximize; x * y + x | x + 2 y <= 4")
    assert (result.status, result.value) == ("optimal", Fraction(9, 2))


@pytest.mark.parametrize(("options", "cause"), [({"pure": True}, "--pure"), ({"method": "dual"}, "method")])
def test_what_cannot_take_the_model_says_so(options, cause):
    with pytest.raises(ModelError, match=cause):
        solved("Minimize; x/y + y | | 1 <= y <= 2", **options)
