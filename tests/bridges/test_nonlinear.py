"""Denominators, roots and higher degrees from sympy and Pyomo, and in audits."""

from fractions import Fraction as F

import pyomo.environ as pyo
import pytest
import sympy

from exactlmp import audit, check, from_pyomo, from_sympy, solve
from exactlmp.formats import parse
from tests.formats.support import lp, objective_value, product, rows

x, y, z = sympy.symbols("x y z", nonnegative=True)
POINT = {"x": F(3), "y": F(5, 2), "z": F(7)}


def through_sympy(objective, row=None):
    return from_sympy(objective(x, y, z), {"c": row(x, y, z)} if row else {})


def through_pyomo(objective, row=None):
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = (pyo.Var(bounds=(0, None)) for _ in range(3))
    m.goal = pyo.Objective(expr=objective(m.x, m.y, m.z))
    if row:
        m.c = pyo.Constraint(expr=row(m.x, m.y, m.z))
    return from_pyomo(m)


DOORS = pytest.mark.parametrize("door", [through_sympy, through_pyomo])


@DOORS
@pytest.mark.parametrize(
    "formula",
    [
        lambda x, y, z: x * y * z + x + 1,
        lambda x, y, z: (x + 1) / (y + 2) - 0.25 * z / (x * y + 1),
        lambda x, y, z: (x**2 - 1) / (x - 1),
        lambda x, y, z: x / (1 + y / z) ** 2.0,
        lambda x, y, z: (x + y + z + 1) ** 200 + 1,
    ],
)
def test_a_formula_has_its_value(door, formula):
    expected = formula(*POINT.values())
    assert objective_value(door(formula), POINT) == pytest.approx(expected, rel=1e-14)


@DOORS
@pytest.mark.parametrize(
    ("row", "text"),
    [
        (lambda x, y, z: x**0.3 * y**0.7 >= z + 1, "z + 1 <= x^0.3 * y^0.7"),
        (lambda x, y, z: (x**2 + y**2) ** 0.5 <= 2 * z, "(x^2 + y^2)^0.5 <= 2 z"),
        (lambda x, y, z: (x * y) ** 0.5 <= 4, "x^0.5 * y^0.5 <= 4"),
        (lambda x, y, z: x**3 + x <= 2, "x^3 + x <= 2"),
    ],
)
def test_a_row_is_as_in_a_file(door, row, text):
    (found,), (expected,) = door(lambda *v: sum(v), row).rows, parse(lp("x + y + z", f"c: {text}")).rows
    sign = 1 if found.lower is None else -1
    assert (found.function.scaled(sign), sign * (found.upper if sign > 0 else found.lower)) == (
        expected.function,
        expected.upper,
    )


@pytest.mark.parametrize(
    ("door", "formula"),
    [
        (through_pyomo, lambda x, y, z: x / x + y),
        (through_pyomo, lambda x, y, z: 0 * (1 / x) + y),
        (through_pyomo, lambda x, y, z: 1 / (1 / x)),
        (through_sympy, lambda x, y, z: (x**2 + x * y) / x + 0.5 * y**3),
        (through_sympy, lambda x, y, z: sympy.Mul(0.5, x, 1 / x, evaluate=False)),
        (through_sympy, lambda x, y, z: 1 / (1 + 1 / x) + y**3),
    ],
)
def test_a_pole_is_not_cancelled(door, formula):
    with pytest.raises(ZeroDivisionError):
        objective_value(door(formula), POINT | {"x": 0})


@DOORS
def test_a_pole_on_both_sides_of_a_row_stays(door):
    (row,) = door(lambda x, y, z: x + y, lambda x, y, z: y + 1 / x <= 1 + 1 / x).rows
    with pytest.raises(ZeroDivisionError):
        row.function.value([F(0), F(1)])


def test_a_cubic_in_one_variable_is_no_bound():
    assert rows(from_sympy(x, [x**3 + x <= 2])) == {"r1": (None, {"x": 1}, 2)}


def test_the_root_of_a_product_of_free_symbols_stays_whole():
    a, b = sympy.symbols("a b")
    assert product(from_sympy(sympy.sqrt(a * b))) == (1, [({"a*b": 1}, F(1, 2))])


def judged(objective, row, point, limits="x <= 9\n y <= 9", **options):
    return audit(parse(lp(objective, row, limits), "lmp"), point, **options)


@pytest.mark.parametrize(
    ("objective", "row", "name"),
    [("(y + 1) / x^2", "c: x + y >= 0", "f2"), ("y", "c: y + 0 / x >= 0", "c"), ("y + x^-2", "", "obj")],
)
def test_no_tolerance_passes_a_pole(objective, row, name):
    verdict = judged(objective, row, {"x": 0, "y": 0}, tolerance=1000, time_limit=5)
    assert (verdict.passed, verdict.feasible) == (False, False)
    assert [(v.name, v.kind) for v in verdict.violations] == [(name, "denominator")]
    assert f"a denominator in {name}" in repr(verdict)


@pytest.mark.parametrize(
    ("y", "passed", "tolerated"),
    [(2, True, []), (2 - F(1, 10**60), True, [True]), (F(199, 100), False, [False]), (3, False, [])],
)
def test_a_row_with_a_root_is_compared_exactly(y, passed, tolerated):
    verdict = judged("x + y", "c: x^0.5 * y^0.5 >= 2", {"x": 2, "y": y})
    assert (verdict.passed, [v.tolerated for v in verdict.violations]) == (passed, tolerated)
    for violation in verdict.violations:
        assert (2 - violation.amount) ** 2 >= 2 * y > (2 - violation.amount * F(1001, 1000)) ** 2


@pytest.mark.parametrize(("x", "passed"), [("1.41421", True), ("1.42", False)])
def test_an_irrational_optimum_is_a_bracket_that_can_judge(x, passed):
    # x + 2 / x is least at the root of 2.
    verdict = judged("x + 2 / x", "", {"x": F(x)}, "1 <= x <= 9", tolerance="1e-7")
    assert (verdict.passed, verdict.optimum.status, verdict.value) == (passed, "bounded", F(x) + 2 / F(x))


def test_a_search_that_was_stopped_passes_nothing():
    verdict = judged("x + 2 / x", "", {"x": F("1.41421")}, "1 <= x <= 9", time_limit=0)
    assert (verdict.passed, verdict.feasible, verdict.optimum.status) == (None, True, "limit")


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ("x + 2 / (x + 2)", "in product 1, in factor 1, the constant is 1 in the certificate and 2 in"),
        ("x + 2 / (x + 1)^2", "the exponent of factor 1 is -1 in the certificate and -2 in the model"),
        ("x + 3 / (x + 1)", "the coefficient is 2 in the certificate and 3 in the model"),
        ("x + 2 / (x + 1) + 0 / x", "is 1 in the certificate and 2 in the model"),
    ],
)
def test_a_certificate_is_not_about_another_formula(other, reason):
    model, changed = (parse(lp(text, limits="1 <= x <= 9"), "lmp") for text in ("x + 2 / (x + 1)", other))
    certificate = solve(model).certificate
    assert check(certificate, model=model)
    assert reason in check(certificate, model=changed).reason


def test_pyomo_gets_its_helper_back():
    m = pyo.ConcreteModel()
    m.x, m.t = pyo.Var(bounds=(1, 3)), pyo.Var()
    m.ratio = pyo.Constraint(expr=m.t == (m.x + 5) / (m.x + 1))
    m.goal = pyo.Objective(expr=2 * m.t + 1)
    assert pyo.SolverFactory("exactlmp").solve(m).exact.value == 5
    assert (m.x.value, m.t.value) == (3, 2)
