"""Quadratics that rounding has left a little short of convex."""

from fractions import Fraction
from functools import cache
from random import Random

import clarabel
import numpy as np
import pytest
from scipy import sparse

import exactlmp
from exactlmp import ModelError
from exactlmp.formats import parse
from tests.support.answers import assert_certified
from tests.support.convex import plane

ASSETS = 12
EPSILON = Fraction(1, 10**4)
# (x + y)^2 + x y / 1e9, which is negative where x = -y.
TILTED = "x^2 + 2.000000001 x * y + y^2"
BOX = "-1 <= x <= 1\n -1 <= y <= 1"


@cache
def market():
    """The means, and the sample covariance of fewer months than assets."""
    random = Random(1)
    returns = np.array([[random.gauss(0.01, 0.1) for _ in range(ASSETS)] for _ in range(8)])
    return returns.mean(axis=0), np.cov(returns.T)


def portfolio(heads):
    means, covariance = market()
    pairs = [(i, j) for j in range(ASSETS) for i in range(j + 1)]
    risk = " ".join(f"{(1 + (i < j)) * covariance[i, j]:+.17g} w{i} * w{j}" for i, j in pairs)
    gain = " ".join(f"{mean:+.17g} w{j}" for j, mean in enumerate(means))
    budget = " + ".join(f"w{j}" for j in range(ASSETS))
    return parse(f"{heads}\nSubject To\n {budget} = 1\nEnd".format(risk=risk, gain=gain), "lmp")


def least_by_clarabel(price):
    """The least of risk - price * gain."""
    (means, covariance), settings = market(), clarabel.DefaultSettings()
    settings.verbose = False
    rows = sparse.csc_matrix(np.vstack([np.ones(ASSETS), -np.eye(ASSETS)]))
    cones = [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(ASSETS)]
    hessian = sparse.csc_matrix(np.triu(2 * covariance))
    return (
        clarabel.DefaultSolver(hessian, -price * means, rows, np.eye(ASSETS + 1)[0], cones, settings)
        .solve()
        .obj_val
    )


def assert_shifted(result, model, status="approximate"):
    assert result.status == status
    assert result.certificate["version"] == 2 and result.certificate["proof"]["shifted"]
    assert_certified(result, model)


@pytest.mark.parametrize("options", [{"method": "dual"}, {"method": "primal"}, {"method": "polyblock"}])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_singular_sample_covariance(sign, options):
    model = portfolio(
        ("Minimize\n {risk}" if sign > 0 else "Maximize\n 0 - ({risk})") + "\nMaximize\n {gain}"
    )
    asked = {"points": 9} if options["method"] == "polyblock" else {"epsilon": EPSILON}
    result = exactlmp.frontier(model, **options, **asked)
    assert_shifted(result, model)
    assert result.epsilon <= asked.get("epsilon", 1)
    for price in (0, 0.01, 0.05, 0.1, 0.3, 1):
        best = min(sign * risk - price * gain for risk, gain in result.vertices)
        assert -1e-7 <= best - least_by_clarabel(price) <= (1 + price) * result.epsilon + 1e-7


@pytest.mark.parametrize("method", ["dual", "primal"])
def test_select_gives_the_outcome_of_the_model_as_written(method):
    model = portfolio("Minimize\n {risk}\nMaximize\n {gain}")
    result = exactlmp.select(model, [-10, 1], method=method, epsilon=EPSILON)
    assert_shifted(result, model)
    x = [result.x[variable.name] for variable in model.variables]
    risk, gain = (objective.factors[0].function.value(x) for objective in model.objectives)
    assert result.value == gain - 10 * risk
    assert risk - gain / 10 == pytest.approx(least_by_clarabel(0.1), abs=2e-4)


@pytest.mark.parametrize("row", [f"{TILTED} + z^2 <= 1", f"1 - ({TILTED}) - z^2 >= 0"])
def test_a_row(row):
    # With s = x + y this is the disc s^2 + z^2 <= 1, to within 1e-9.
    model = plane("f: x + y\n g: z", row, bounds=BOX + "\n -2 <= z <= 2")
    result = exactlmp.frontier(model, epsilon="1/1000")
    assert_shifted(result, model)
    for a, b in ((1, 0), (0.6, 0.8), (0.8, 0.6), (0, 1)):
        assert -1e-8 <= 1 + min(a * s + b * z for s, z in result.vertices) <= (a + b) / 1000 + 1e-8


@pytest.mark.parametrize(
    ("rows", "bounds"),
    [
        ("x + y <= 2\n x + y >= -2\n x - y <= 2\n x - y >= -2", "x free\n y free"),
        ("x - t <= 0\n x + t >= 0\n y - u <= 0\n y + u >= 0\n t + u <= 2", "x free\n y free"),
        ("x - y <= 4", "-2 <= x <= 1e9\n -1e9 <= y <= 2"),
        ("x + y = 0", "x free\n -2 <= y <= 2"),
    ],
)
def test_ranges_that_only_the_rows_give(rows, bounds):
    model = plane(f"f: {TILTED}\n g: x", rows, bounds=bounds)
    result = exactlmp.frontier(model, epsilon="1/100")
    assert_shifted(result, model)
    assert min(g for _, g in result.vertices) <= Fraction(-199, 100)
    assert min(f for f, _ in result.vertices) <= Fraction(1, 100)


@pytest.mark.parametrize(
    ("rows", "conflict"),
    [("a: x + y = 1\n b: x + y = 2", "ab"), (f"a: x + y = 2\n b: {TILTED} <= 1\n c: z <= 1", "abxy")],
)
def test_infeasible(rows, conflict):
    model = plane(f"f: {TILTED}\n g: x", rows, bounds="x >= 0")
    result = exactlmp.frontier(model, epsilon="1/100")
    assert_shifted(result, model, "infeasible")
    assert sorted(result.conflict) == list(conflict)


@pytest.mark.parametrize(
    ("objective", "bounds", "epsilon", "words"),
    [
        ("x^2 + 2.01 x * y + y^2", BOX, 1, "f is a nonconvex quadratic: a sum of products"),
        (f"0 - ({TILTED})", BOX, 1, "f is a nonconvex quadratic: a sum of products"),
        (TILTED, "-1 <= x <= 1\n y free", 1, "bounds and linear rows give y none"),
        (TILTED, BOX, "1e-12", "too far from convex for this epsilon: it needs one of 1e-7 or more"),
    ],
)
def test_refused_by_name_with_the_line(objective, bounds, epsilon, words):
    with pytest.raises(ModelError, match=words) as refusal:
        exactlmp.frontier(plane(f"f: {objective}\n g: x", bounds=bounds), epsilon=epsilon)
    assert refusal.value.line == 2


def test_the_epsilon_that_a_refusal_names_is_enough():
    model = plane(f"f: {TILTED}\n g: x + y", "x + y = 0", bounds=BOX)
    assert_shifted(exactlmp.frontier(model, epsilon="1e-7"), model)


@pytest.mark.parametrize(("nudge", "key"), [(1, "convex"), (-1, "shifted")])
def test_a_dense_form_whose_least_eigenvalue_is_1e_minus_20(nudge, key):
    size = 32
    # The Laplacian of the complete graph, with weights that keep it from being dominant.
    terms = [f"({i + 1} x{i} - {j + 1} x{j})^2" for j in range(size) for i in range(j)]
    text = f"f: {' + '.join(terms)} + ({nudge}e-20) * x0^2\n g: x0"
    model = plane(text, " + ".join(f"x{j}" for j in range(size)) + " = 1", bounds="x0 >= 0")
    result = exactlmp.select(model, [-1, 0], epsilon="1/100")
    assert_certified(result, model)
    assert abs(result.value) <= Fraction(1, 100)
    (entry,) = result.certificate["proof"][key]
    assert len({square["weight"] for square in entry["squares"]}) == 1


@pytest.mark.parametrize("twins", [False, True])
def test_an_exactly_singular_dense_form_needs_no_shift(twins):
    random, size = Random(2), 32
    forms = [[random.randint(1, 99) for _ in range(size)] for _ in range(3)]
    for form in forms if twins else ():
        form[1] = form[0]
    squares = " + ".join("(" + " + ".join(f"{a} x{j}" for j, a in enumerate(form)) + ")^2" for form in forms)
    result = exactlmp.select(model := plane(f"f: {squares}\n g: x0", bounds="x0 >= 1"), [1, 0], epsilon=1)
    assert_certified(result, model)
    assert (
        result.certificate["version"] == 1 and len(result.certificate["proof"]["convex"][0]["squares"]) == 3
    )
    assert 0 <= result.value - sum(form[0] ** 2 for form in forms) <= 1
