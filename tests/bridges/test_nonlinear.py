"""Denominators, roots and higher degrees from sympy and Pyomo, against the same models in .lmp."""

from fractions import Fraction as F

import pyomo.environ as pyo
import pytest
import sympy

from exactlmp import from_sympy
from exactlmp.bridges.pyomo_model import Translation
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
    return Translation(m, snap=False).model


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
