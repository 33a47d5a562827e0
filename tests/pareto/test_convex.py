from fractions import Fraction
from functools import partial
from itertools import pairwise

import pytest

import exactlmp
from exactlmp import ModelError
from exactlmp.families import liu_ehrgott_convex
from tests.support.answers import assert_certified
from tests.support.convex import CASES, plane
from tests.support.stopping import stopped_runs

ELLIPSE = CASES / "convex" / "liu_ehrgott_ellipse.lmp"
DISC = "x^2 + y^2 <= 1"


def on_circle(t):
    return (t * t - 1) / (t * t + 1), -2 * t / (t * t + 1)


def height_of_hull(vertices, x):
    """The least y over x of the hull of the sorted vertices, plus the orthant."""
    between = [
        a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]) for a, b in pairwise(vertices) if a[0] <= x <= b[0]
    ]
    return min(between + [y for at, y in vertices if at <= x])


@pytest.mark.parametrize("options", [{"method": "primal"}, {"method": "dual"}, {"method": "polyblock"}])
def test_the_frontier_of_a_disc_is_within_its_epsilon(options):
    model, asked = plane("f: x\n g: y", DISC), Fraction(1, 1000)
    result = exactlmp.frontier(
        model, **options, **({"points": 9} if "polyblock" in str(options) else {"epsilon": asked})
    )
    assert result.status == "approximate"
    assert len(result.vertices) == 9 if result.method == "polyblock" else result.epsilon <= asked
    assert all(1 - asked <= x * x + y * y <= 1 and x <= 0 >= y for x, y in result.vertices)
    for x, y in (on_circle(Fraction(k, 100)) for k in range(101)):
        assert height_of_hull(result.vertices, x + result.epsilon) <= y + result.epsilon
    assert_certified(result, model)


@pytest.mark.parametrize("method", ["primal", "dual"])
def test_three_objectives_in_both_senses(method):
    text = "f: (x - 1)^2 + y^2\n g: x^2 + (y - 1)^2\nMaximize\n h: 1 - x^2 - y^2"
    model = plane(text)
    result = exactlmp.frontier(model, method=method, epsilon="1/20")
    assert result.status == "approximate" and result.epsilon <= Fraction(1, 20)
    # The efficient set is the triangle of the three centres.
    hair = Fraction(1, 1000)
    assert all(s["x"] > -hair and s["y"] > -hair and s["x"] + s["y"] < 1 + hair for s in result.solutions)
    assert_certified(result, model)


@pytest.mark.parametrize("method", ["primal", "dual", "enumerate"])
def test_liu_and_ehrgotts_example_5_reaches_the_end_of_the_arc(method):
    """Their primal run stops at 14.5, at a point that is not feasible."""
    model = exactlmp.read(ELLIPSE)
    result = exactlmp.select(model, [5, 7], method=method, epsilon="0.01")
    assert (result.status, result.value, result.lower, result.upper) == ("approximate", 15, None, None)
    assert_certified(result, model)


def test_select_has_a_default_epsilon():
    result = exactlmp.select(exactlmp.read(ELLIPSE), [5, 7])
    assert (result.value, result.epsilon) == (15, Fraction(1, 10**6))


@pytest.mark.parametrize("method", ["primal", "dual"])
def test_a_flat_side_is_not_selected(method):
    """Every (x, -1/2) with x up to 0.866 minimises g, but only the first is nondominated."""
    result = exactlmp.select(
        plane("f: x\n g: y", DISC + "\n y >= -1/2"), [1, 0], method=method, epsilon="1e-4"
    )
    assert result.approx == pytest.approx(-(3**0.5) / 2, abs=1e-3)


@pytest.mark.parametrize("method", ["primal", "dual"])
def test_negative_weights_select_inside_the_arc(method):
    result = exactlmp.select(plane("f: x\n g: y", DISC), [-3, -4], method=method, epsilon="1e-4")
    assert result.approx == pytest.approx(5, abs=1e-2) and result.value <= 5


def test_the_searches_agree_on_the_convex_family():
    model = liu_ehrgott_convex(2, 8, 8, 0)
    first, second = (exactlmp.select(model, [1, 2], method=name, epsilon=1) for name in ("primal", "dual"))
    assert first.approx == pytest.approx(second.approx, rel=1e-3)
    assert_certified(first, model)


def test_nothing_nondominated_and_nothing_feasible():
    assert exactlmp.frontier(plane("f: x^2 + 1\n g: y"), epsilon=1).status == "unbounded"
    assert exactlmp.select(plane("f: x\n g: y", DISC + "\n x >= 2"), [1, 1]).status == "infeasible"


@pytest.mark.parametrize(
    ("objectives", "epsilon", "words"),
    [
        ("f: x^2 + 1\n g: y^2", None, "--epsilon"),
        ("f: x^2 + 1\n g: y^2", 0, "--epsilon"),
        ("f: x\n g: x^2 + y^2", 1, "objective f is unbounded"),
        ("f: x^2 + 1\nMaximize\n g: x^2 + y^2", 1, "g is a convex quadratic that is maximised"),
        ("f: x^2 + 1\n g: x * y", 1, "g is a nonconvex"),
    ],
)
def test_refusals(objectives, epsilon, words):
    with pytest.raises(ModelError, match=words):
        exactlmp.frontier(plane(objectives), epsilon=epsilon)


def test_the_threshold_spares_the_primal_search_the_rest_of_the_frontier():
    result = exactlmp.select(exactlmp.read(ELLIPSE), [5, 7], method="primal", epsilon="1e-6")
    assert result.value == 15 and result.stats["conic_solves"] < 50


def test_a_stopped_selection_shows_no_point_that_its_certificate_lacks():
    model = plane("f: x\n g: y", DISC)
    for result in stopped_runs(partial(exactlmp.select, model, [1, 2], epsilon="0.01")):
        assert (result.x is None) == ("point" not in result.certificate["proof"])
        assert_certified(result, model)
