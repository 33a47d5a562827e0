"""from_sympy and to_sympy. Each expected value is worked out by hand."""

import pickle
from fractions import Fraction as F

import pytest
import sympy
from sympy import Eq, Rational, sqrt

from exactlmp import ModelError, audit, check, from_sympy, frontier, solve

x, y, z = sympy.symbols("x y z")
SIMPLEX = [x >= 0, y >= 0, z >= 0, Eq(x + y + z, 1)]


@pytest.mark.parametrize("written", [lambda e: e, sympy.expand, lambda e: sympy.Poly(e, x, y, z)])
@pytest.mark.parametrize(
    ("objective", "least"),
    [
        # Products of positive factors are least at one of the three corners.
        ((x + 2) * (y + 3), 6),
        ((2 - x) * (y + 3) * (z + 5), 15),
        (3 * (x + 1) ** 2 * (y + 2) * (z + 4) / 7, F(30, 7)),
        ((x + y + 2) ** 2, 4),
    ],
)
def test_a_product_however_it_is_written(written, objective, least):
    assert solve(from_sympy(written(objective), SIMPLEX)).value == least


def test_a_float_means_its_shortest_decimal():
    result = solve(from_sympy((x + 0.1) * (0.7 * y + 0.2), [x >= 0.2, 0.3 * y >= 0.1]))
    assert (result.x, result.value) == ({"x": F(1, 5), "y": F(1, 3)}, F(13, 100))
    long = "0.1234567890123456789012345"
    assert solve(from_sympy(x, [x >= sympy.Float(long, 40)])).value == F(long)


def test_snap_factors_what_sympy_expanded_in_floats():
    model = from_sympy(sympy.expand((0.1 * x + 0.7) * (0.3 * y + 1.1)), SIMPLEX, snap=True)
    assert solve(model).value == F(77, 100)


def test_symbols_are_free_unless_they_were_given_a_sign():
    assert solve(from_sympy(x + 1)).status == "unbounded"
    for assumption in ("nonnegative", "positive"):
        u = sympy.Symbol("u", **{assumption: True})
        assert solve(from_sympy(u + 1, [u >= 0])).value == 1
    assert "zero is allowed" in from_sympy(u + 1).notes[0]


@pytest.mark.parametrize("mean", [x ** (1 / 3) * y ** (2 / 3), (x * y**2) ** Rational(1, 3)])
def test_an_irrational_value_comes_back_as_exact_roots(mean):
    result = solve(from_sympy(mean, [x >= 0, y >= 0, x + y <= 3], sense="max"))
    assert (result.value, result.to_sympy()["x"]) == (None, {"x": 1, "y": 2})
    assert sympy.simplify(result.to_sympy()["value"] ** 3) == 4


def test_the_root_of_a_constant_is_a_factor():
    assert solve(from_sympy(sqrt(2 * x), [x <= 8], sense="max")).value == 4


def test_several_objectives_keep_their_order_and_signs():
    model = from_sympy({"spare": 1 - y, "used": x}, {"link": y <= 2 * x, "box": (y >= 0) & (y <= 4)})
    result = frontier(model)
    assert ([o.name for o in result.objectives], result.vertices) == (["spare", "used"], [[-3, 2], [1, 0]])
    assert isinstance(result.to_sympy()["vertices"][0][0], sympy.Integer)


def test_a_product_is_never_taken_for_a_list_of_objectives():
    with pytest.raises(ModelError, match="as a list"):
        frontier(from_sympy((1 - y) * x, SIMPLEX))


def test_indexed_variables_and_sums():
    v, i = sympy.IndexedBase("v"), sympy.Idx("i")
    model = from_sympy(
        v[2] * v[10], [sympy.Sum(v[i], (i, 0, 10)) <= 6, *(v[k] >= 0 for k in range(11))], sense="max"
    )
    result = solve(model)
    assert (result.value, list(result.x)) == (9, [f"v[{k}]" for k in range(11)])


def test_a_relation_that_sympy_decided_itself():
    assert solve(from_sympy(x, [x >= 1, Eq(x, x), x <= sympy.oo])).value == 1
    assert solve(from_sympy(x, {"odd": Eq(x, x + 1)})).conflict == ["odd"]


@pytest.mark.parametrize(
    ("objective", "constraints", "message"),
    [
        (x * y, [x + y == 1], r"constraint 1: .*Eq\(a, b\)"),
        (x * y, [x > 1], "strict"),
        (x * y, [sympy.Ne(x, 1)], "expected a relation"),
        (x * y, [(x >= 1) | (y >= 1)], "expected a relation"),
        (x * y, [x + y], "expected a relation"),
        (x * y, {"mixed": sqrt(x) + y <= 1}, "'mixed'.*roots inside a sum"),
        (x * y, [sqrt(x) >= sqrt(y)], "roots on both sides"),
        (sqrt(x) + y, [], "roots inside a sum"),
        (((x + 1) ** 1000 + 1) ** 1000 + 1, [], "degree is past the limit"),
        (x**y, [], "exponent must be"),
        (sympy.sin(x), [], r"sin\(x\) is not supported"),
        (sympy.pi * x, [], "pi is not supported"),
        (sympy.nan, [], "nan is not supported"),
        (sympy.Symbol("n", even=True), [], "n is declared even"),
        (sympy.Symbol("n", prime=True), [], "n is declared prime"),
        (sympy.Symbol("n", integer=True, nonzero=True), [], "n is declared nonzero"),
        (sympy.Symbol("n", imaginary=True), [], "not real"),
        (x + sympy.Symbol("x", positive=True), [], "two variables are named 'x'"),
        ("x * y", [], "must be a sympy expression"),
        (x >= 1, [], "must be a sympy expression"),
        ([], [], "no objective"),
        ({x, y}, [], "no order"),
    ],
)
def test_what_is_out_of_reach_is_refused(objective, constraints, message):
    with pytest.raises(ModelError, match=message):
        from_sympy(objective, constraints)


def test_results_pickle_and_show_themselves_in_a_notebook():
    odd = sympy.Symbol("<b>", nonnegative=True)
    model = from_sympy([odd + 1, y + 1], [odd >= 2, y >= 0])
    for result in (solve(model), audit(model, {odd: 1, y: 0}), frontier(model)):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy, repr(copy)) == (result, repr(result))
        assert "<table>" in copy._repr_html_() and "<b>" not in copy._repr_html_()
    assert "&lt;b&gt;" in solve(model)._repr_html_()
    assert check(copy.certificate, model=pickle.loads(pickle.dumps(model)))


def test_a_power_of_a_root_keeps_the_base_nonnegative():
    u = sympy.Symbol("u", nonnegative=True)
    model = from_sympy(sympy.Pow(sqrt(u - 3), 2, evaluate=False), [u <= 8])
    assert [(row.lower, row.upper) for row in model.rows] == [(3, None)]


def test_integer_symbols():
    m, n = sympy.symbols("m n", integer=True, nonnegative=True)
    model = from_sympy((m + 1) * (n + 1), [3 * m + 2 * n <= 10], sense="max")
    assert (solve(model).x, solve(model, relax=True).value) == ({"m": 2, "n": 2}, F(75, 8))
    v = sympy.IndexedBase("v", integer=True)
    assert solve(from_sympy(v[0] + x, [2 * v[0] >= -7, 2 * x >= 1])).value == F(-5, 2)


def test_a_strict_sign_keeps_an_integer_from_zero():
    """sympy turns such a bound as p >= 1 into True, so the symbol must carry it."""
    p, q = sympy.Symbol("p", integer=True, positive=True), sympy.Symbol("q", integer=True, negative=True)
    result = solve(from_sympy(p - q, [p >= 1]))
    assert (result.x, result.notes) == ({"p": 1, "q": -1}, ())
