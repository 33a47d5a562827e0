from fractions import Fraction
from math import isqrt
from random import Random

import pytest
from scipy.optimize import minimize_scalar

import exactlmp
from exactlmp.families import thuy_quadratic
from exactlmp.formats import parse
from exactlmp.model import Factor, Function, Model, Objective, Row, Variable
from tests.support.answers import assert_certified
from tests.support.convex import BENSON, CASES, assert_encloses, assert_solves_case, plane, quadratic_cases

DISC = "x^2 + y^2 <= 2"
# The square root of 2, to 60 digits.
ROOT_LOW = Fraction(isqrt(2 * 10**120), 10**60)
ROOT_HIGH = ROOT_LOW + Fraction(1, 10**60)


@pytest.mark.parametrize("options", [{}, {"gap": "1e-9"}, {"method": "polyblock"}], ids=str)
@pytest.mark.parametrize(("path", "case"), quadratic_cases("solve"))
def test_known_answers(path, case, options):
    assert_solves_case(path, case, **options)


def test_a_gap_far_below_floating_point():
    model = plane("x + y", "x^2 + y^2 <= 1", "Maximize")
    assert_encloses(exactlmp.solve(model, gap="1e-50"), model, ROOT_LOW, ROOT_HIGH, Fraction(1, 10**50))


def test_an_interior_rational_minimiser_is_optimal():
    result = exactlmp.solve(exactlmp.read(CASES / "papers" / "boger_4_3_1.lmp"))
    assert (result.status, result.value, result.x) == ("optimal", 1, {"x1": 1, "x2": 2})


@pytest.mark.parametrize(
    ("objective", "rows", "sense", "value"),
    [
        ("(x - 1)^2", DISC, "Minimize", 0),
        ("(x + y + 2) * (y + 3)", DISC, "Minimize", 0),
        (
            "((7.123456789 x + y - 1.3)^2 + (3.14159265 x - 2.7182818 y - 1.77)^2) * (x^2 + 1)",
            "",
            "Minimize",
            0,
        ),
        ("x^2 + y^2 - 7", "x + y >= 1", "Minimize", Fraction(-13, 2)),
        ("3 x - x^2 - y^2 + y", "", "Maximize", Fraction(5, 2)),
        ("3 x + 4 y", "1 - x^2 - y^2 >= 0", "Maximize", 5),
        ("(x - y)^2 + 1", "x - y >= 2", "Minimize", 5),
        ("(x - 1e400)^2 + y^2 + 1", "", "Minimize", 1),
    ],
)
def test_rational_optima_are_exact(objective, rows, sense, value):
    model = plane(objective, rows, sense)
    result = exactlmp.solve(model)
    assert (result.status, result.value) == ("optimal", value)
    assert_certified(result, model)


@pytest.mark.parametrize(
    ("objective", "rows", "sense", "low", "high"),
    [
        ("(x - 2)^2", DISC, "Minimize", 6 - 4 * ROOT_HIGH, 6 - 4 * ROOT_LOW),
        ("x^2 - 1", DISC, "Minimize", -1, -1),
        ("x * y", "x^2 + y^2 <= 3", "Minimize", "-3/2", "-3/2"),
        ("x * y", "x^2 + 2 y^2 <= 4", "Maximize", ROOT_LOW, ROOT_HIGH),
        ("x^(1/2) * y^(1/2)", "x^2 + y^2 <= 4", "Maximize", ROOT_LOW, ROOT_HIGH),
        ("(x^2 + y^2)^(1/2) * (x + y)", "x + y >= 2", "Minimize", 2 * ROOT_LOW, 2 * ROOT_HIGH),
        ("(x + 1) * (y + 1)", "x^2 + y^2 <= 1\n (x - 2)^2 + y^2 <= 1", "Minimize", 2, 2),
    ],
)
def test_signs_exponents_and_touching_rows(objective, rows, sense, low, high):
    model = plane(objective, rows, sense)
    assert_encloses(exactlmp.solve(model), model, low, high)


@pytest.mark.parametrize(("origin", "unit"), [("1e6", "1"), ("1e400", "1"), ("0", "1e9"), ("5", "1e-200")])
@pytest.mark.usefixtures("failed_hints")
def test_origin_and_units_change_nothing(origin, unit):
    x, y = f"{unit} (x - {origin})", f"{unit} y"
    model = plane(
        f"f: ({x} - 2)^2 + 1\n g: ({y} - 4)^2 + 1", f"25 ({x})^2 + 4 ({y})^2 <= 100\n {x} + 2 ({y}) <= 4"
    )
    assert_encloses(exactlmp.solve(model), model, "9.770194456419", "9.770194456420")


def test_unbounded_along_a_ray_on_which_the_quadratic_is_flat():
    model = plane("(x - y)^2 - x")
    result = exactlmp.solve(model)
    assert result.status == "unbounded" and result.ray["x"] == result.ray["y"] > 0
    assert_certified(result, model)


@pytest.mark.parametrize(
    "rows", ["x + y >= 1\n x + y <= 0", DISC + "\n x + y >= 2.000001", "x^2 + y^2 <= -1e-30"]
)
def test_infeasible(rows):
    model = plane("x^2 + y^2 + 1", rows)
    result = exactlmp.solve(model)
    assert result.status == "infeasible"
    assert_certified(result, model)


def test_what_no_tangents_can_prove_is_a_limit_that_says_why():
    model = plane("y", "x^2 + y^2 <= 1\n x >= 1")
    result = exactlmp.solve(model)
    assert result.status == "limit" and result.lower < 0 == result.upper
    assert "no interior" in result.notes[-1]
    assert_certified(result, model)


def test_no_time_gives_a_limit():
    model = exactlmp.read(BENSON)
    result = exactlmp.solve(model, time_limit=0)
    assert (result.status, result.notes) == ("limit", ())
    assert_certified(result, model)


@pytest.mark.parametrize("rank", [3, 12])
def test_dense_quadratics_with_free_variables_and_equations(rank):
    """Both factors are least at one planted point, which the equations pass through."""
    random, size = Random(rank), 12
    planted = [Fraction(random.randint(-999, 999), 997) for _ in range(size)]

    def through_planted():
        linear = Function.of({j: Fraction(random.randint(-99, 99), 10) for j in range(size)})
        return Function(linear.linear, -linear.value(planted))

    def factor(least):
        squares = [(Fraction(1), base.times(base)) for base in (through_planted() for _ in range(rank))]
        return Factor(Function.combine([*squares, (Fraction(least), Function((), Fraction(1)))]))

    rows = tuple(Row(f"r{k}", through_planted(), Fraction(0), Fraction(0)) for k in range(3))
    variables = tuple(Variable(f"x{j}", None) for j in range(size))
    model = Model(variables, rows, (Objective(None, "min", (factor(2), factor(3))),))
    assert_encloses(exactlmp.solve(model), model, 6)


def test_the_quadratic_family_agrees_with_scip():
    from pyscipopt import Model as Scip
    from pyscipopt import quickprod, quicksum

    model, scip = thuy_quadratic(3, 8, 6, 1), Scip()
    x = [scip.addVar() for _ in model.variables]

    def expression(f):
        squares = quicksum(float(a) * x[i] * x[j] for i, j, a in f.quadratic)
        return squares + quicksum(float(a) * x[j] for j, a in f.linear) + float(f.constant)

    for row in model.rows:
        scip.addCons(expression(row.function) <= float(row.upper))
    factors, value = [scip.addVar(ub=100) for _ in model.objectives], scip.addVar()
    for y, objective in zip(factors, model.objectives):
        scip.addCons(expression(objective.factors[0].function) <= y)
    scip.addCons(quickprod(factors) <= value)
    scip.setObjective(value)
    scip.hideOutput()
    scip.setParam("limits/gap", 1e-5)
    scip.optimize()
    assert_encloses(
        exactlmp.solve(model), model, scip.getDualbound() * (1 - 1e-5), scip.getObjVal() * (1 + 1e-5)
    )


LP = """Minimize
 obj: - 4 x + [ 2 x^2 + 2 x * y + 2 y^2 ] / 2
Subject To
 disc: [ x^2 + y^2 ] <= 1
End
"""
MPS = """NAME disc
ROWS
 N obj
 L disc
COLUMNS
    x obj -4
    y obj 0
RHS
    rhs disc 1
QUADOBJ
    x x 2
    x y 1
    y y 2
QCMATRIX disc
    x x 1
    y y 1
ENDATA
"""


@pytest.mark.parametrize(("text", "format"), [(LP, "lp"), (MPS, "mps")], ids=["lp", "mps"])
def test_quadratics_in_other_formats(text, format):
    result = exactlmp.solve(parse(text, format))
    assert (result.status, result.value, result.x) == ("optimal", -3, {"x": 1, "y": 0})


@pytest.mark.usefixtures("failed_hints")
def test_factors_whose_curvatures_no_float_can_hold_together():
    """The first factor pins x to 0, all but exactly."""
    least = minimize_scalar(lambda y: (y * y + 1) * ((y - 1) ** 2 + 11)).fun
    model = plane("(1e400 x^2 + y^2 + 1) * ((x - 3)^2 + (y - 1)^2 + 2)")
    assert_encloses(exactlmp.solve(model), model, least - 1e-9, least + 1e-9)
