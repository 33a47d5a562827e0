"""Text that can be read two ways: as a name or as arithmetic, as .lp or as a mistyped .lmp."""

from fractions import Fraction as F

import pytest

from exactlmp.formats import parse
from tests.formats.support import bounds, lp, objective_sum, product, refusal, rows

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
PULP = "\\* plan *\\\n"
SOURCES = ["model.lp", "model.lmp", "model.txt", "standard input"]


@pytest.mark.parametrize("source", SOURCES)
def test_gurobi_sets_names_off_by_spaces(source):
    objective = "3 plant-1 + 2 2030 - a+b + [ 4 2030 ^2 - 2 a+b * 2030 + 6 a+b ^2 ] / 2"
    text = lp(objective, "1: 2030 - end >= -1\n 1: <= 3", "2030 <= 4\n -infinity <= end <= 2\n plant-1 free")
    model = parse(GUROBI + text, source=source)
    linear = {"plant-1": 3, "2030": 2, "a+b": -1}
    assert objective_sum(model) == linear | {"2030*2030": 2, "2030*a+b": -1, "a+b*a+b": 3}
    assert rows(model) == {"1": (-1, {"2030": 1, "end": -1}, None), "1#2": (None, {}, 3)}
    assert bounds(model) == {"plant-1": (None, None), "2030": (0, 4), "a+b": (0, None), "end": (None, 2)}
    assert ["repeated" in note for note in model.notes] == [True]


@pytest.mark.parametrize("source", SOURCES)
def test_linopy_is_known_by_its_layout(source):
    name = "2030_coal(a-1)#0"
    text = f"min\n\nobj:\n\n+2.5 {name}\n\ns.t.\n\nc0:\n-1.0 {name}\n>= -3.0\n\n"
    text += f"bounds\n\n-inf <=  {name} <= +inf\nend"
    model = parse(text, source=source)
    assert (objective_sum(model), rows(model)) == ({name: F(5, 2)}, {"c0": (-3, {name: -1}, None)})
    assert (bounds(model), model.notes) == ({name: (None, None)}, ())


@pytest.mark.parametrize(
    ("head", "objective", "expected", "noted"),
    [
        (GUROBI, "x + 5", {"x": 1, "5": 1}, "'5'"),
        (GUROBI, "2x + y", {"2x": 1, "y": 1}, "'2x'"),
        (GUROBI, "-x + y", {"x": -1, "y": 1}, "'-x'"),
        (GUROBI, "x+ 2 y", {"x": 1, "y": 2}, "line 3 is not as Gurobi writes it"),
        (GUROBI, "x + 2 x", {"x": 3}, "'x' occurs twice"),
        (GUROBI, "x(1) + 2x(1)", {"x(1)": 1, "2x(1)": 1}, "'2x(1)'"),
        ("\\ SCIP STATISTICS\n", "+2 x+y", {"x": 2, "y": 1}, "line 5 is not as SCIP writes it"),
        (PULP, "2x + 3y", {"x": 2, "y": 3}, "'2x'"),
        (PULP, "x + 5", {"x": 1, "": 5}, "'5'"),
        (PULP, "1st + x", {"1st": 1, "x": 1}, "'1st'"),
        (PULP, "1_shift + 2 3x", {"1_shift": 1, "3x": 2}, None),
        (PULP, "x-y", {"x": 1, "y": -1}, None),
    ],
)
def test_a_signed_file_that_may_have_been_edited(head, objective, expected, noted):
    model = parse(head + lp(objective, "c: x + y >= 1"), source="model.lp")
    assert objective_sum(model) == expected
    assert noted in model.notes[0] if noted else model.notes == ()


@pytest.mark.parametrize("objective", ["(x + 1) * (y + 2)", "(x+1)*(y+2)"])
@pytest.mark.parametrize("source", SOURCES)
def test_a_product_may_be_typed_into_an_export(objective, source):
    model = parse(GUROBI + lp(objective, "c: x + y >= 1"), source=source)
    assert product(model) == (1, [({"x": 1, "": 1}, 1), ({"y": 1, "": 2}, 1)])


@pytest.mark.parametrize(
    ("objective", "row", "name"),
    [
        ("(3 plant-1 + y) * (plant-1 + 2 y)", "plant-1 + y >= 1", "plant-1"),
        ("north-east + y\n second: y", "north-east + y >= 1", "north-east"),
        ("2030_coal + y", "2030_coal + y >=1", "2030_coal"),
    ],
)
@pytest.mark.parametrize("source", SOURCES)
def test_an_edit_does_not_turn_the_names_of_an_export_into_arithmetic(objective, row, name, source):
    error = refusal(GUROBI + lp(objective, f"c: {row}"), source=source)
    assert f"its variable '{name}' would be arithmetic" in error.cause
    assert error.line == 3


@pytest.mark.parametrize(("row", "is_noted"), [("2030 + x + y", True), ("x + y", False)])
def test_an_export_that_is_edited_into_lmp_is_noted_if_it_may_lose_a_name(row, is_noted):
    model = parse(GUROBI + lp("(x + 1) * y", f"c: {row} >= 1"), source="model.lmp")
    assert ["starts with no digit" in note for note in model.notes] == [True] * is_noted


@pytest.mark.parametrize(
    ("total", "source", "expected", "word"),
    [
        ("3 plant-1 + plant-2", "model.lp", {"plant-1": 3, "plant-2": 1}, "plant-1"),
        ("3 plant-1 + plant-2", "model.lmp", {"plant": 4, "": -3}, "plant-1"),
        ("2030_coal + wind", "standard input", {"2030_coal": 1, "wind": 1}, "2030_coal"),
        ("2 1st + 3 2nd", "model.lp", {"1st": 2, "2nd": 3}, "1st"),
        ("1st + 2nd", "model.lp", {"st": 1, "nd": 2}, "1st"),
        ("north-east + y", "model.lp", {"north": 1, "east": -1, "y": 1}, "north-east"),
        ("x-1 + x-2", "model.lp", {"x": 2, "": -3}, "x-1"),
        ("Cl- + y", "model.lp", {"Cl": 1, "y": -1}, "Cl-"),
        ("Ca2+ + Na+", "model.lp", {"Ca2+": 1, "Na+": 1}, "Ca2+"),
        ("2e1 + e1", "model.lmp", {"": 20, "e1": 1}, "2e1"),
        ("2e-1 + e", "model.lp", {"": F(1, 5), "e": 1}, "2e-1"),
    ],
)
def test_an_unsigned_word_with_two_readings_is_noted(total, source, expected, word):
    model = parse(lp(total, f"c: {total} >= 1"), source=source)
    assert objective_sum(model) == expected
    assert [f"'{word}' on line 2" in note for note in model.notes] == [True]


@pytest.mark.parametrize(
    ("objective", "row", "word"),
    [
        ("2 plant-1 + 3 plant-2 + y", "y + plant-3", "plant-1"),
        ("2 A-B + 3 A-C + 5 B-D", "A-B + A-C", "A-B"),
        ("2 x1-2 + 3 x1-3 + x3-4", "x1-2 + x1-3", "x1-2"),
    ],
)
def test_a_word_that_occurs_only_once_does_not_hide_the_doubt(objective, row, word):
    (note,) = parse(lp(objective, f"c: {row} >= 1"), source="model.lp").notes
    assert f"'{word}' on line 2 is read as arithmetic" in note


@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        ("2x+3y", "x+y>=1\n x-y<=2"),
        ("2x + 3y", "2x + 3y >= 1"),
        ("x+y", "x+y >= 1"),
        ("time + 4", "0.5 coal+2 time <= 5"),
        ("(2 coal+1) * (3 wind + 2)", "2 coal+wind >= 1"),
        ("time + 4", "0.5 coal-2 time <= 5"),
        ("(x-1)^2 + y", "(x-1) + y >= 1"),
        ("20chairs + 30tables", "2chairs + 3tables >= 4"),
        ("cost-income + tax", "cost + income >= 1\n cost-income <= 4"),
        ("x1-x2 + x3", "x1-x2 >= 1\n x1 + x2 <= 4"),
        ('"plant-1" + "2030_coal" \\ not plant-2 + plant-2', '"plant-1" + "2030_coal" >= 1e-3'),
        ("1e6 e1 + e2", "e1 + e2 >= 1e-2"),
        ("x(1) + x(2)", "x(1) + x(2) >= 1"),
        ("exp(north) + y[0,-1]", "exp(north) + y[0,-1] >= 1"),
        ("Red,Ripe + x", "x >= 1"),
    ],
)
def test_ordinary_text_gets_no_note(objective, constraints):
    assert parse(lp(objective, constraints)).notes == ()


@pytest.mark.parametrize(
    ("objective", "row", "limits", "cause", "line"),
    [
        ("log(x) + 2 log(y)", "", "", "x * y^2", 2),
        ("x * ln(y + 1)", "", "", "sum of logarithms as a product", 2),
        ("log x + log y", "", "", "sum of logarithms as a product", 2),
        ("x", "\n log(y) >= 1", "", "log() is not supported", 5),
        ("sqrt(x) + y", "", "", "^(1/2)", 2),
        ("x(y) + y", "", "", "not '('", 2),
        ("|x| + y", "", "", "unexpected '|'", 2),
        ("x + 50%", "", "", "unexpected '%'", 2),
        ("x", "\n x,y >= 3", "", "only under Bounds", 5),
        ("x", "", "0 <= x,y <= 3", "x, y >= 3", 6),
        ("x", "", "x,z >= 3", "'z' shares a bound", 6),
        ("x", "", "2x <= 3", "a bound has just one", 6),
    ],
)
@pytest.mark.parametrize("source", ["model.lmp", "standard input"])
def test_a_slip_does_not_become_a_variable(objective, row, limits, cause, line, source):
    error = refusal(lp(objective, f"c: x + y >= 1{row}", limits), source=source)
    assert cause in error.cause
    assert error.line == line


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    ("name", "constraints"), [("x(1)", "x >= 1"), ("x'", "x >= 1"), ("abs(x)", "abs(x) - x >= 0")]
)
def test_a_valid_lp_name_that_holds_a_variable_stays_readable(name, constraints, source):
    model = parse(lp(f"x + {name}", constraints), source=source)
    assert objective_sum(model) == {"x": 1, name: 1}
    assert f"{name!r} is a variable of its own" in model.notes[0]


def test_a_logarithm_in_an_lp_file_is_a_name_with_a_note():
    model = parse(lp("log(x)", "x <= 1"), source="model.lp")
    assert objective_sum(model) == {"log(x)": 1}
    assert "sum of logarithms as a product" in model.notes[0]


@pytest.mark.parametrize(
    ("lines", "name"),
    [("x,y >= 3\n x,y <= 9", "x,y"), ("min(x,y) >= 1\n min(x,y) <= 2", "min(x,y)"), ("x!=2\n x!=3", "x!")],
)
def test_a_slip_that_is_made_twice_is_still_named(lines, name):
    model = parse(lp("x + y", f"c: x + y >= 1\n {lines}"))
    assert f"{name!r} is a variable of its own" in model.notes[0]
