"""Integer and binary variables in files, against how Gurobi, CPLEX, SCIP and HiGHS were seen to read them."""

from fractions import Fraction as F

import gurobipy
import pyscipopt
import pytest

from exactlmp import ModelError, read, solve
from exactlmp.formats import lmp_text, parse
from tests.formats.support import lp, refusal


def domains(model):
    return {v.name: (v.lower, v.upper, v.integer) for v in model.variables}


def assert_noted(model, note):
    assert [note in text for text in model.notes] == ([True] if note else [])


def mps(bounds, marked):
    column = " m 'MARKER' 'INTORG'\n x o 1\n m 'MARKER' 'INTEND'" if marked else " x o 1"
    return f"NAME\nROWS\n N o\nCOLUMNS\n{column}\n y o 1\nBOUNDS\n {bounds}\nENDATA\n"


@pytest.mark.parametrize("format", ["mps", "mop"])
@pytest.mark.parametrize(
    ("marked", "bounds", "lower", "upper", "note"),
    [
        (True, "", 0, 1, "no bound is binary"),
        (True, "LO b x 2", 2, None, None),
        (True, "LO b x 0", 0, None, None),
        (True, "LI b x 0", 0, None, None),
        (True, "PL b x", 0, None, None),
        (True, "MI b x", None, None, None),
        (True, "FR b x", None, None, None),
        (True, "FX b x 3", 3, 3, None),
        (True, "LO b x 2\n UP b x 7", 2, 7, None),
        (True, "UP b x -3", 0, -3, "negative upper bound"),
        (True, "BV b x", 0, 1, None),
        (False, "BV b x", 0, 1, None),
        (False, "BV x", 0, 1, None),
        (False, "BV b x 1", 0, 1, None),
        (False, "BV b x\n UP b x 5", 0, 1, "wider bounds"),
        (False, "BV b x\n LO b x 1", 1, 1, None),
        (False, "LI b x 2", 2, None, None),
        (False, "UI b x 5", 0, 5, None),
        (False, "UI b x -3", 0, -3, "negative upper bound"),
        (False, "LI b x 0\n UI b x 10E20", 0, None, None),
        (False, "LI b x -10E20\n UI b x 10E20", None, None, None),
    ],
)
def test_mps_columns(marked, bounds, lower, upper, note, format):
    model = parse(mps(bounds, marked), format)
    assert domains(model) == {"x": (lower, upper, True), "y": (0, None, False)}
    assert_noted(model, note)


@pytest.mark.parametrize("marked", [True, False])
@pytest.mark.parametrize(
    ("bounds", "kind"),
    [("SC b x 5", "semi-continuous"), ("SC b x", "semi-continuous"), ("SI b x 5", "semi-integer")],
)
def test_mps_columns_with_a_gap_are_refused(marked, bounds, kind):
    assert f"'x' is declared {kind}" in refusal(mps(f"LO b x 2\n {bounds}", marked)).cause


def test_branching_priorities_may_follow_the_model_but_nothing_else():
    text = mps("UP b x 4", marked=True)
    assert_noted(parse(text + "IMPORTANCES\nx  2\n"), "priorities")
    assert "follows ENDATA" in refusal(text + "IMPORTANCES\nx  2\nBOUNDS\n UP b y 1").cause


@pytest.mark.parametrize("signature", ["", "\\ File written by HiGHS .lp file handler\n"])
@pytest.mark.parametrize(
    ("heading", "bound", "lower", "upper", "note"),
    [
        *((heading, "", 0, None, None) for heading in ("Generals", "general", "gen", "GENERAL")),
        *((heading, "", 0, 1, None) for heading in ("Binaries", "binary", "bin")),
        ("Generals", "x free", None, None, None),
        ("Generals", "0.5 <= x <= 2.5", F(1, 2), F(5, 2), None),
        ("Integers", "", 0, None, "CPLEX makes it binary"),
        ("Integers", "x <= 9", 0, 9, None),
        ("Binaries", "0 <= x <= 1", 0, 1, None),
        ("Binaries", "x <= 0", 0, 0, None),
        ("Binaries", "x >= 1", 1, 1, None),
        ("Binaries", "-2 <= x <= 5", 0, 1, "wider bounds"),
        ("Binaries", "x free", 0, 1, "wider bounds"),
    ],
)
def test_lp_sections(signature, heading, bound, lower, upper, note):
    model = parse(signature + lp("+1 x +1 y", "", f"{bound}\n{heading}\n x\nsemi"), "lp")
    assert domains(model) == {"x": (lower, upper, True), "y": (0, None, False)}
    assert_noted(model, note)


@pytest.mark.parametrize("format", ["lmp", "lp"])
@pytest.mark.parametrize("listed", ["\n x y", " x y", "\n x\n y", "\n x, y", "\n x,y", "\n x y x"])
def test_the_ways_to_list_names(format, listed):
    model = parse(lp("x + y + z", "", f"\nGeneral{listed}"), format)
    assert {v.name: v.integer for v in model.variables} == {"x": True, "y": True, "z": False}


def test_lists_may_stand_before_the_bounds():
    model = parse("Minimize\n x + y\nBinary\n y\nInteger\n x\nBounds\n x <= 7\n y >= 1\nEnd")
    assert (domains(model), model.notes) == ({"x": (0, 7, True), "y": (1, 1, True)}, ())


@pytest.mark.parametrize("name", ["gen", "bin", "end", "max", "st", "int", "bounds"])
def test_a_variable_that_is_named_like_a_heading_is_still_listed(name):
    model = parse(lp(f"x + {name}", "", f"\nBinary\n {name}\n x"))
    assert (domains(model), model.notes) == ({"x": (0, 1, True), name: (0, 1, True)}, ())


def test_at_the_margin_such_a_name_is_a_heading_with_a_note():
    assert_noted(parse(lp("x + gen", "", "\nBinary\nx\ngen")), "'gen' on line 9 is read as a heading")


def test_slips_in_a_list():
    assert_noted(parse(lp("open", "", "\nBinary\n Open")), "is it a slip for 'open'?")
    error = refusal(lp("x", "", "\nGeneral\n x <= 5"))
    assert (error.line, "bounds belong under Bounds" in error.cause) == (8, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lp("x + y", "x >= 1\nBinary:\n x y"), "under the heading General or Binary"),
        (lp("x + y", "x, y integer"), "under the heading General or Binary"),
        (lp("x + y", "", "x integer"), "under the heading General or Binary"),
        (lp("x + y", "", "\nIntegers: x y"), "under the heading General or Binary"),
        (lp("x + y", "", "\nSemi-integer\n x"), "'x' is declared semi-integer"),
    ],
)
def test_other_declarations_are_refused_with_advice(text, cause):
    assert cause in refusal(text).cause


def test_the_writer_lists_integers_and_binaries():
    model = parse(lp("a + b + c + d", "", "b <= 1\n d = 1\nGeneral\n a b\nBinary\n d unused"))
    assert lmp_text(model).endswith("General\n a d\nBinary\n b unused\nEnd\n")
    assert parse(lmp_text(model)) == model


def test_snapping_keeps_integrality_and_gives_back_the_last_whole_value():
    text = lp("-x", "", "x <= 2.9999999999999996\nGeneral\n x")
    assert [solve(parse(text, snap=snap)).x["x"] for snap in (False, True)] == [2, 3]


@pytest.mark.parametrize(
    ("coefficient", "integers", "is_substituted"),
    [("1", "x y", True), ("1", "t x y", True), ("1", "t x", False), ("1", "t", False), ("2", "t x y", False)],
)
def test_an_integer_stands_for_a_product_only_if_that_is_whole(coefficient, integers, is_substituted):
    row = f"q: {coefficient} t - [ x * y ] >= 0"
    model = parse(lp("t", row, f"t free\n x >= 3\n y >= 2.5\nGenerals\n {integers}"), "lp")
    assert model.eliminated == (("t",) if is_substituted else ())
    assert {v.name for v in model.variables if v.integer} == set(integers.split()) - set(model.eliminated)
    assert_noted(model, "only stands for the product" if is_substituted else "but is an integer")
    if is_substituted:
        assert solve(model).value == 9


def gurobi_writes(kind, path):
    with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as model:
        x = model.addVar(2, 5, 1, {"semi-continuous": "S", "semi-integer": "N"}.get(kind, "C"), "x")
        on = model.addVar(vtype="B", name="on")
        model.addConstr(x + on >= 1)
        if kind == "SOS":
            model.addSOS(1, [x, on])
        elif kind == "indicator":
            model.addGenConstrIndicator(on, True, x <= 3)
        model.write(str(path))


def scip_writes(kind, path):
    """It can only get a semi-continuous variable from a file."""
    source, model = path.with_name("source.lp"), pyscipopt.Model()
    gurobi_writes(kind, source)
    model.hideOutput()
    model.readProblem(str(source))
    model.writeProblem(str(path), verbose=False)


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("write", [gurobi_writes, scip_writes])
@pytest.mark.parametrize("kind", ["semi-continuous", "semi-integer", "SOS", "indicator"])
def test_what_is_out_of_reach_is_named_in_real_exports(tmp_path, kind, write, extension):
    path, word = tmp_path / f"model.{extension}", kind.replace("integer", "continuous")
    write(kind, path)
    if (write, extension, word) == (scip_writes, "mps", "semi-continuous"):
        # Nothing but a count shows the loss, and a harmless free row shows the same.
        assert_noted(read(path), word)
    else:
        with pytest.raises(ModelError, match=f"{word} .*are not supported"):
            read(path)
