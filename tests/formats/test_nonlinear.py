"""Denominators, roots and higher degrees in .lmp. Values are compared with Python's own arithmetic."""

import json
import pickle
import re
from fractions import Fraction as F

import pytest

import exactlmp
from exactlmp.formats import lmp_text, parse, read
from tests.formats.support import SHARED, lp, objective_value, product, refusal, rows

HALF = F(1, 2)


def by_python(text, point):
    exact = re.sub(r"(?<![\w.])[0-9][0-9.]*(?:[eE][-+]?[0-9]+)?", lambda m: f"F('{m[0]}')", text)
    starred = re.sub(r"\)\s+(?=[\w(])", ") * ", " ".join(exact.split()))
    return eval(starred.replace("^", "**"), {"F": F}, point)


@pytest.mark.parametrize(
    "text",
    [
        "(x + 1) * (y + 2) + 5",
        "x * y * z - 2 x^3 + y",
        "(x + 1) / (y + 2) - 3 / z",
        "x / y * z",
        "x^2 / y + (x + 1)^2/(y + 1)",
        "x / (y / z)",
        "1 / (1 + 1 / (2 + 1 / x))",
        "x^-2 * y + (x * y)^(-3)",
        "-(x - y^3)^2 * (2 z)^-1 + 7",
        "1/2 x / y",
    ],
)
def test_a_formula_has_its_value(text):
    point = {"x": F(3), "y": F(-5, 2), "z": F(7)}
    assert objective_value(parse(lp(text), "lmp"), point) == by_python(text, point)


@pytest.mark.parametrize(
    "text", ["x / x", "0 * (1 / x)", "y + 0 / x", "1 / (1 / x)", "1 / x - 1 / x", "(x^-1)^-2"]
)
def test_a_pole_is_not_cancelled(text):
    with pytest.raises(ZeroDivisionError):
        objective_value(parse(lp(text), "lmp"), {"x": 0})


@pytest.mark.parametrize(
    ("text", "limits", "factors"),
    [
        ("(x * y)^0.5", "", [({"x": 1}, HALF), ({"y": 1}, HALF)]),
        ("(4 x * y^3)^0.5", "", [({"": 4}, HALF), ({"x": 1}, HALF), ({"y": 1}, 3 * HALF)]),
        ("(x * y)^0.5", "x free", [({"x*y": 1}, HALF)]),
        ("(x^2)^0.5", "x free", [({"x*x": 1}, HALF)]),
        ("(x^0.5)^0.5", "x free", [({"x": 1}, HALF / 2)]),
        ("x / (y^2 + 1)^0.5", "", [({"x": 1}, 1), ({"y*y": 1, "": 1}, -HALF)]),
        ("1 / x^-0.5", "", [({"x": 1}, 3 * HALF), ({"x": 1}, -1)]),
    ],
)
def test_a_root_is_taken_apart_only_where_that_keeps_its_domain(text, limits, factors):
    assert product(parse(lp(text, limits=limits), "lmp")) == (1, factors)


def test_a_squared_root_of_a_cubic_keeps_its_domain():
    (row,) = parse(lp("((1 - x^3)^0.5)^2"), "lmp").rows
    assert [row.function.value([F(x)]) >= row.lower for x in (1, 2)] == [True, False]


@pytest.mark.parametrize(
    ("row", "rest", "coefficient", "exponents"),
    [
        ("K^0.3 * L^0.7 >= q", (0, {"q": -1}, None), 1, ["3/10", "7/10"]),
        ("q + 2 <= 5 K^0.3 / L", (None, {"q": 1}, -2), -5, ["3/10", "-1"]),
        ("(K^2 + L^2)^0.5 <= 2 q + 1", (None, {"q": -2}, 1), 1, ["1/2"]),
        ("K * L * q = K + 1", (1, {"K": -1}, 1), 1, [1, 1, 1]),
        ("1 <= K^0.5 <= 2", (1, {}, 2), 1, ["1/2"]),
        ("K >= 2^0.5", (0, {"K": 1}, None), -1, ["1/2"]),
    ],
)
def test_a_lone_product_is_one_side_of_a_row(row, rest, coefficient, exponents):
    model = parse(lp("q + K", f"c: {row}"), "lmp")
    (term,) = model.rows[0].function.nonlinear
    assert rows(model) == {"c": rest}
    assert (term.coefficient, [f.exponent for f in term.factors]) == (coefficient, list(map(F, exponents)))
    assert parse(lmp_text(model)) == model


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (lp("x^0.5 * y + z"), "roots inside a sum", 2),
        (lp("(x^0.5 * y)^0.5"), "roots inside a root", 2),
        (lp("1 / (x + y^0.5)"), "roots inside a sum", 2),
        (lp("x^1/2"), "ambiguous", 2),
        (lp("x^1/(2) * y"), "ambiguous", 2),
        (lp("1 / (x + 1)(y + 1)"), "ambiguous", 2),
        (lp("1 / [x - x]"), "division by zero", 2),
        (lp("exp(x) / y"), "exp()", 2),
        (lp("((x + 1)^1000 + 1)^1000 + 1"), "degree is past the limit", 2),
        (lp("(((x + 1)^99 + 1)^99 + 1)^99 + 1"), "degree is past the limit", 2),
        (lp("1 + 1 / (" * 60 + "x" + ")" * 60), "nested past the limit", 2),
        (lp(constraints="c: x^0.5 + y <= 3"), "roots inside a sum", 4),
        (lp(constraints="c: x^0.5 <= y^0.5"), "both sides", 4),
        (lp(constraints="c: x^0.3 * y^0.7 >= 10 kg"), "variables on the left", 4),
        (lp(constraints="c: x >= 10 m^2\n d: y <= 20 m^2"), "variables on the left", 4),
        (lp(constraints="c: 1 <= x^0.5 <= y"), "variables on the left", 4),
        (lp(limits="x <= 2^0.5"), "roots in a bound", 6),
    ],
)
def test_refusals(text, cause, line):
    error = refusal(text, source="model.lmp")
    assert (cause in error.cause, error.line) == (True, line), error


def test_a_constant_in_brackets_keeps_its_power():
    assert rows(parse(lp("x", "c: x <= [2]^3"), "lmp")) == {"c": (None, {"x": 1}, 8)}


def test_the_deepest_model_can_be_written_and_pickled():
    model = parse(lp("1 + 1 / (" * 40 + "x" + ")" * 40), "lmp")
    assert parse(lmp_text(model)) == pickle.loads(pickle.dumps(model)) == model


@pytest.mark.parametrize(
    ("objective", "row", "source", "names", "note"),
    [
        ("x/y", "x + y >= 1", "a.lmp", ["x", "y"], None),
        ("x/y", "x + y >= 1", None, ["x", "y"], "'x/y' on line 2 is read as a division"),
        ("x / y", "x + y >= 1", None, ["x", "y"], None),
        ("flow/day", "flow/day >= 1", None, ["flow/day"], "is read as one name"),
        ("flow/day", "flow/day >= 1", "a.lmp", ["flow", "day"], "is read as a division"),
        ("flow/day", "flow/day >= 1", "a.lp", ["flow/day"], None),
        ("x/y", "x + y >= 1", "a.lp", ["x/y", "x", "y"], "a variable of its own"),
        ("x / y", "x + y >= 1", "a.lp", ["x", "y"], "read as .lmp"),
    ],
)
def test_a_slash_that_may_be_part_of_a_name(objective, row, source, names, note):
    model = parse(lp(objective, row), source=source)
    assert [variable.name for variable in model.variables] == names
    assert any(note in text for text in model.notes) if note else not model.notes


def test_a_helper_with_bounds_leaves_them_to_its_row():
    model = parse(lp("2 t + 1", "q: t - x^2 + y^2 + x = 3", "1 <= t <= 50\n x <= 4"))
    assert objective_value(model, {"x": 3, "y": 5}) == 2 * (9 - 25 - 3 + 3) + 1
    # t <= 50 follows from x <= 4.
    assert rows(model) == {"q": (-4, {"x*x": 2, "y*y": -2, "x": -2}, None)}


def test_snapping_reaches_into_denominators():
    noisy = lp("0.30000000000000004 / (x + 4.4499999999999993) + y", "c: x^0.3333333333333333 >= y")
    model = parse(noisy, "lmp", snap=True)
    assert (model, len(model.snapped)) == (parse(lp("0.3 / (x + 4.45) + y", "c: x^(1/3) >= y"), "lmp"), 3)


@pytest.mark.parametrize(
    ("second", "row", "line"), [("x / y", "x >= 1", 3), ("x^3", "x >= 1", 3), ("y", "x^0.5 >= y", 5)]
)
@pytest.mark.parametrize("ask", [exactlmp.frontier, lambda model: exactlmp.select(model, [1, 1])])
def test_only_solve_takes_these_models(second, row, line, ask):
    with pytest.raises(exactlmp.ModelError, match=f"line {line}: .*only solve takes"):
        ask(parse(lp(f"x\n other: {second}", row), "lmp"))


@pytest.mark.skipif(not SHARED.is_dir(), reason="the sample files are not beside the checkout")
def test_the_public_models_have_their_sizes_and_values():
    compared = 0
    for entry in json.loads((SHARED / "public/wider.json").read_text()):
        if not entry["file"].startswith(("minlplib/", "multiplicative/")):
            continue
        path = SHARED / "public" / entry["file"]
        model = read(path)
        sizes = (len(model.variables), len(model.rows), sum(v.integer for v in model.variables))
        assert sizes == (entry["variables"], entry["rows"], entry["integers"]), path
        if entry["kind"] in ("polynomial", "ratios") and len(model.objectives) == 1:
            text = re.search(r"^M\w+\s+\w+:(.*?)^S", path.read_text(), re.M | re.S)[1]
            point = {v.name: F(j + 8, 7) for j, v in enumerate(model.variables)}
            assert objective_value(model, point) == pytest.approx(by_python(text, point), rel=1e-12), path
            compared += 1
    assert compared > 30
