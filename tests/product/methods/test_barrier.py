"""Greatest products of many factors."""

import random
from fractions import Fraction as F
from math import prod

import pytest

import exactlmp
from exactlmp.families import kelly
from exactlmp.formats import parse
from exactlmp.product.methods.barrier import matrix, path


def greatest(factors, rows, bounds=""):
    lines = "".join(f" r{k}: {row}\n" for k, row in enumerate(rows))
    return parse(f"Maximize\n o: {' * '.join(factors)}\nSubject To\n{lines}Bounds\n{bounds}\nEnd\n", "lmp")


def solved(model, **options):
    result = exactlmp.solve(model, **options)
    assert "exact_rebuilds" not in result.stats
    return result


def budget(count, total):
    return [" + ".join(f"x{i}" for i in range(count)) + f" <= {total}"]


def market(agents, goods, top):
    r = random.Random(top)
    values = [[r.randint(1, top) for _ in range(goods)] for _ in range(agents)]
    utilities = [
        "(" + " + ".join(f"{v} x{i}_{j}" for j, v in enumerate(row)) + ")" for i, row in enumerate(values)
    ]
    return values, greatest(
        utilities, [" + ".join(f"x{i}_{j}" for i in range(agents)) + " = 1" for j in range(goods)]
    )


@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize("top", [2, 100])
def test_a_market_is_in_exact_equilibrium(top, is_sparse, monkeypatch):
    """With equal budgets of 1, the prices max v_ij / u_i add up to the number of agents."""
    monkeypatch.setattr(matrix, "_DENSE_UP_TO", 0 if is_sparse else 500)
    values, model = market(10, 15, top)
    result = solved(model)
    prices = [max(v / u for v, u in zip(good, result.factors.values())) for good in zip(*values)]
    assert (result.status, result.method, sum(prices)) == ("optimal", "barrier", 10)


@pytest.mark.parametrize("gap", [None, F(1, 10**60)])
def test_a_portfolio_takes_few_lps_and_agrees_with_ascent(gap):
    model = kelly(40, 8, 1)
    result, other = solved(model, gap=gap), exactlmp.solve(model, pure=True, gap="1e-6")
    assert (result.method, other.method) == ("barrier", "ascent")
    assert result.upper - result.lower <= (gap or F(1, 10**9)) * result.upper
    assert other.lower <= result.upper and result.lower <= other.upper
    assert result.stats["lps"] < 6 and other.stats["lps"] < 40 and sum(result.x.values()) == 1


@pytest.mark.parametrize("bounds", ["", "f free", "f <= 1"])
def test_kellys_bet(bounds):
    """Seven wins and three losses at even odds: stake 2/5. The rows give the factors their signs."""
    result = solved(greatest(["(1 + f)"] * 7 + ["(1 - f)"] * 3, ["f <= 0.9", "2 f >= -1"], bounds))
    assert (result.status, result.x["f"], result.value) == ("optimal", F(2, 5), F(7, 5) ** 7 * F(3, 5) ** 3)


def test_fixed_variables_repeated_rows_and_an_empty_interior():
    rows = [*budget(9, 20), *budget(9, 20), "x1 - x2 >= 0", "x2 - x1 >= 0", "1e9 x3 - 1e9 x4 = 0"]
    result = solved(greatest([f"x{i}" for i in range(9)], rows, "x0 = 4\n x8 <= 1\n x7 <= 1e30"))
    assert (result.status, result.value) == ("optimal", 4 * F(15, 7) ** 7)


@pytest.mark.parametrize("pure", [False, True])
@pytest.mark.parametrize(
    ("rows", "status", "value"),
    [
        (budget(9, 18), "optimal", 512),
        (budget(8, 18), "unbounded", None),
        ([*budget(8, 18), "x3 <= 0"], "optimal", 0),
        (budget(9, -1), "infeasible", None),
    ],
)
def test_every_status(rows, status, value, pure):
    result = solved(greatest([f"x{i}" for i in range(9)], rows), pure=pure)
    assert (result.status, result.value) == (status, value)


def test_factors_that_change_sign_are_still_branched_on():
    factors = [f"x{i}" for i in range(7)] + ["(x7 - 5)", "(x8 - 5)"]
    result = solved(greatest(factors, budget(9, 14)))
    assert (result.status, result.value) == ("optimal", 25 * 2**7)


def test_more_factors_than_version_1_holds():
    result = solved(greatest(["x0", "(x1 + 1)", "(3 - x0)"] * 334, [*budget(2, 9), "2 x0 <= 5"]))
    assert (result.certificate["version"], result.method) == (2, "barrier")
    grid = max(x * (10 - x) * (3 - x) for x in (F(k, 1000) for k in range(3000)))
    assert grid**334 <= result.upper and result.lower >= grid**334 * (1 - F(1, 10**9))
    with pytest.raises(exactlmp.ModelError, match="1,000 objectives"):
        exactlmp.frontier(greatest(["x0"] * 1001, budget(1, 1)))


def test_ascent_takes_over_from_a_wrong_face(monkeypatch):
    monkeypatch.setattr(
        path.Path, "follow", lambda self, _: self._estimate()._replace(u=self.u * float("nan"))
    )
    result = exactlmp.solve(greatest([f"x{i}^{i + 1}" for i in range(8)], budget(8, 36)))
    assert (result.value, result.stats["exact_rebuilds"]) == (prod(k**k for k in range(1, 9)), 1)
