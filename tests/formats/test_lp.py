"""The grammar of .lmp and .lp, against values worked out from the manual."""

from fractions import Fraction as F

import pytest

from exactlmp.formats import parse
from tests.formats.support import bounds, lp, objective_sum, product, refusal, rows

X, Y = {"x": 1}, {"y": 1}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1 x + 2e1 y - .5z + 3.", {"x": F(1, 10), "y": 20, "z": F(-1, 2), "": 3}),
        ("1/9 x + y/4 - 2(x + 1)", {"x": F(-17, 9), "y": F(1, 4), "": -2}),
        ("x + x - -x + - y", {"x": 3, "y": -1}),
        ("3 * (x + 2)", {"x": 3, "": 6}),
        ("2^3 x + 10^-2 y + (1/2)^2", {"x": 8, "y": F(1, 100), "": F(1, 4)}),
        ("y - x^2", {"y": 1, "x*x": -1}),
        ("(x - 2)^2 + 1", {"x*x": 1, "x": -4, "": 5}),
        ("1 + x * y - 3 y * x + y**2 + x^2 * 2", {"": 1, "x*y": -2, "y*y": 1, "x*x": 2}),
        ('"a b" + "\\"q\\\\" + e1 + débit', {"a b": 1, '"q\\': 1, "e1": 1, "débit": 1}),
        ("x +\n 2\n y \\ a comment\n - 1", {"x": 1, "y": 2, "": -1}),
        ("7", {"": 7}),
        ("", {}),
    ],
)
def test_a_sum_is_one_factor(text, expected):
    assert objective_sum(parse(lp(text), "lmp")) == expected


@pytest.mark.parametrize(
    ("text", "coefficient", "factors"),
    [
        ("(x + 1/9 y) * (y)^2", 1, [({"x": 1, "y": F(1, 9)}, 1), (Y, 2)]),
        ("x * (-3/2) * x * 4", -6, [(X, 1), (X, 1)]),
        ("-x^2", -1, [(X, 2)]),
        ("(x - 4)^2", 1, [({"x": 1, "": -4}, 2)]),
        ("((x - 2)^2 + 1) * y", 1, [({"x*x": 1, "x": -4, "": 5}, 1), (Y, 1)]),
        ("x^0.3 * y^(1/3) / 2", F(1, 2), [(X, F(3, 10)), (Y, F(1, 3))]),
        ("(2 x * y^2)^3", 8, [(X, 3), (Y, 6)]),
        ("(2 x)^(1/2)", 1, [({"x": 2}, F(1, 2))]),
        ("(x + 1)(y + 1)", 1, [({"x": 1, "": 1}, 1), ({"y": 1, "": 1}, 1)]),
    ],
)
def test_a_product_keeps_its_factors(text, coefficient, factors):
    assert product(parse(lp(text), "lmp")) == (coefficient, factors)


@pytest.mark.parametrize("format", ["lmp", "lp"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x - 1 >= 2", (3, X, None)),
        ("x < +0", (None, X, 0)),
        ("x =< -1/3", (None, X, F(-1, 3))),
        ("x => 1e-30", (F(1, 10**30), X, None)),
        ("\n2x+3y\n=\n6", (6, {"x": 2, "y": 3}, 6)),
        ("2 <= x\n + y + 1 <= 6", (1, {"x": 1, "y": 1}, 5)),
        ("6 >= x >= -inf", (None, X, 6)),
        ("3 <= x", (3, X, None)),
        ("x >= -Infinity", (None, X, None)),
        (">= 3", (3, {}, None)),
        ("1 <= 3", (None, {}, 2)),
        ("y + [ x ^2 - 2 x * y ] <= 9", (None, {"y": 1, "x*x": 1, "x*y": -2}, 9)),
    ],
)
def test_rows(text, expected, format):
    assert rows(parse(lp(constraints=f"c: {text}"), format)) == {"c": expected}


def test_a_row_ends_with_its_number_and_unnamed_rows_get_free_names():
    model = parse(lp(constraints="x >= 1\n - y >= -2\n r1: y >= 0 r4: x <= 5"))
    assert rows(model) == {
        "r1_": (1, X, None),
        "r2": (-2, {"y": -1}, None),
        "r1": (0, Y, None),
        "r4": (None, X, 5),
    }
    assert [row.line for row in model.rows] == [4, 5, 6, 6]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", (0, None)),
        ("x FREE", (None, None)),
        ("-1/2 <= x <= 8", (F(-1, 2), 8)),
        ("8 >= x", (0, 8)),
        ("x free\n x >= -3", (-3, None)),
        ("x = 4", (4, 4)),
        ("-INF <= x <= +infinity", (None, None)),
        ("x free\n x <= 1", (None, 1)),
    ],
)
def test_bounds(text, expected):
    model = parse(lp(limits=text))
    assert (bounds(model), model.notes) == ({"x": expected}, ())


def test_a_negative_upper_bound_keeps_the_lower_bound_and_warns():
    model = parse(lp(limits="z <= -2"))
    assert bounds(model)["z"] == (0, -2)
    assert "'z' has a negative upper bound" in model.notes[0]


@pytest.mark.parametrize("format", ["lmp", "lp"])
@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("0 <= x\n -3 <= x", (-3, None), "'x' has its lower bound given twice, on lines 6 and 7"),
        ("x = 2\n x <= 5", (2, 5), "'x' has its upper bound given twice"),
        ("x >= 1\n x free", (None, None), "'x' has its lower bound given twice"),
        ("x <= 4\n x Free", (None, 4), "'x' is declared free on line 7, after an upper bound"),
        ("spare <= 4", (0, None), "'spare' on line 6 occurs only among the bounds"),
        ("X <= 4", (0, None), "a slip for 'x'"),
    ],
)
def test_bounds_that_may_be_slips_are_noted(text, expected, note, format):
    model = parse(lp(limits=text), format)
    assert (bounds(model)["x"], len(model.notes)) == (expected, 1)
    assert note in model.notes[0]


def test_many_notes_of_one_kind_are_counted():
    notes = parse(lp(limits="\n ".join(f"z{j} <= 1" for j in range(500)))).notes
    assert (len(notes), notes[-1][:14]) == (11, "490 more notes")


def test_bounds_share_a_line_in_lp_and_a_list_in_lmp():
    text = lp("x + y + z + w", limits="1 <= x <= 3 -2 <= y z free w <= 5")
    assert bounds(parse(text, "lp")) == {"x": (1, 3), "y": (-2, None), "z": (None, None), "w": (0, 5)}
    model = parse(lp("x + y + z", limits="x,y >= 3\n y, z <= 4"))
    assert (bounds(model), model.notes) == ({"x": (3, None), "y": (3, 4), "z": (0, 4)}, ())


def test_1e20_is_infinite_only_in_the_solvers_format():
    text = lp(constraints="c: x <= 1e20\n d: x <= 9.9e19", limits="-1e20 <= x <= 1e+100")
    in_lp, in_lmp = parse(text, "lp"), parse(text, "lmp")
    assert (bounds(in_lp), bounds(in_lmp)) == ({"x": (None, None)}, {"x": (-(10**20), 10**100)})
    assert rows(in_lp) == {"c": (None, X, None), "d": (None, X, 99 * 10**18)}
    assert in_lp.notes == in_lmp.notes == ()
    assert "in the format lp it would be infinite" in parse(text).notes[0]


@pytest.mark.parametrize(("sense", "upper"), [(">=", None), ("=", 10**21)])
def test_a_huge_limit_that_binds_is_kept_and_noted(sense, upper):
    model = parse(lp(constraints=f"c: x {sense} 1e21"), "lp")
    assert rows(model) == {"c": (10**21, X, upper)}
    assert "taken as written" in model.notes[0]


@pytest.mark.parametrize("heading", ["Lazy Constraints", "Lazy Constraints 3", "User Cuts"])
def test_lazy_rows_and_cuts_are_rows(heading):
    model = parse(lp(constraints=f"c: x >= 1\n{heading}\n 2 x <= 5"))
    assert rows(model) == {"c": (1, X, None), "r2": (None, {"x": 2}, 5)}
    assert bool(model.notes) == (heading == "User Cuts")


@pytest.mark.parametrize(("objective", "constant"), [("+ 2 x", F(-5, 2)), ("2x", F(-5, 2)), ("2 x + 1", 1)])
def test_the_constant_in_glpks_comment_counts_once(objective, constant):
    model = parse("\\* Problem: p *\\\n" + lp(f"{objective}\n\\* constant term = -2.5 *\\"))
    assert objective_sum(model) == {"x": 2, "": constant}
    assert "'-2.5' in GLPK's comment on line 4" in model.notes[0]


@pytest.mark.parametrize(
    ("objective", "limits", "domains"),
    [
        ("((x - 3)^0.5 * (y - 1)^0.5)^2", "", [(3, X, None), (1, Y, None)]),
        ("((x - 3)^0.5 * (y - 1)^0.25)^2", "", [(3, X, None)]),
        ("y + (x^(1/3))^3", "x free", [(0, X, None)]),
        ("((4 - x^2)^0.5)^2 * y", "", [(-4, {"x*x": -1}, None)]),
        ("((x^2 - 4 x * y + 3 y^2)^0.5)^4", "", [(0, {"x*x": 1, "x*y": -4, "y*y": 3}, None)]),
        ("((x - 3)^0.5 * y^0.5)^2", "x >= 3", []),
        ("(((x - y)^2 + (y - 1)^2)^0.5)^2", "x free", []),
        ("((x^2 + y)^0.5)^2", "", []),
        ("((x - 3) * y)^2", "", []),
    ],
)
def test_a_power_of_a_root_keeps_the_base_nonnegative(objective, limits, domains):
    model = parse(lp(objective, limits=limits))
    assert (list(rows(model).values()), bool(model.notes)) == (domains, bool(domains))


def test_lp_names_hold_punctuation():
    text = lp("x(A_1) + flow/day- Buy[milk] + y[0,-1] + Red,Ripe + #2 + [ 4 Buy[milk]^2]/2", "(85): #2 >= 1")
    model = parse(text, "lp")
    linear = {"x(A_1)": 1, "flow/day": 1, "Buy[milk]": -1, "y[0,-1]": 1, "Red,Ripe": 1, "#2": 1}
    assert objective_sum(model) == linear | {"Buy[milk]*Buy[milk]": 2}
    assert list(rows(model)) == ["(85)"]


def test_an_lp_name_that_looks_like_a_division_is_noted():
    assert "'x/2' is a variable of its own" in parse(lp("x/2", "x >= 1"), "lp").notes[0]


def test_keywords_can_be_names():
    text = "max\n  gen\nst\n end: 2 bin -\n  max >= 1\nst + gen <= 4\nbounds\n end <= 3\n bin free\ngen\nend"
    model = parse(text, "lp")
    assert objective_sum(model) == {"gen": 1}
    assert rows(model) == {"end": (1, {"bin": 2, "max": -1}, None), "r2": (None, {"st": 1, "gen": 1}, 4)}
    assert (bounds(model)["end"], bounds(model)["bin"]) == ((0, 3), (None, None))


def test_several_objectives_multiply_only_in_lmp():
    text = "Minimize a: x\n b: y\nMaximise\n x + y\nEnd"
    model = parse(text, "lmp")
    assert [(o.name, o.sense, o.line) for o in model.objectives] == [
        ("a", "min", 1),
        ("b", "min", 2),
        (None, "max", 4),
    ]
    assert (model.multiplies, parse(text, "lp").multiplies, parse(lp(), "lp").multiplies) == (
        True,
        False,
        True,
    )


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (lp("x^2/2"), "ambiguous", 2),
        (lp("x^2^3"), "ambiguous", 2),
        (lp("x^y"), "variables in an exponent", 2),
        (lp("x / 0"), "division by zero", 2),
        (lp("x^0.5 + 1"), "roots inside a sum", 2),
        (lp("x y"), "not 'y'", 2),
        (lp("x/2 y"), "not 'y'", 2),
        (lp("x (y + 1)"), "not '('", 2),
        (lp("(x + 1"), "')'", 2),
        (lp("x +"), "before the end of the section", 2),
        (lp("x + inf"), "finite number", 2),
        (lp("2,5 x"), "decimal comma", 2),
        (lp("x\n c: x >= 1"), "'Subject To' missing", 3),
        (lp(constraints="c: x >= 2,5\n - y >= 1"), "decimal comma", 4),
        (lp(constraints="c: x >= 1 000"), "end of the line", 4),
        (lp(constraints="c: x >= 2 + y\n - z >= 1"), "variables on the left", 4),
        (lp(constraints="c: x >= 10 kg"), "variables on the left", 4),
        (lp(constraints="c: 1 <= x >= 2"), "a range needs", 4),
        (lp(constraints="c: x >= inf"), "cannot be +infinity", 4),
        (lp(constraints="c: x >= 1\n c: x <= 2"), "'c' is repeated; it is first used on line 4", 5),
        (lp(constraints="c: b = 1 -> x >= 2"), "indicator", 4),
        (lp(constraints="cap>=5_max: x <= 3"), "the name 'cap>=5_max' holds '>='", 4),
        (lp(limits="2 x <= 4"), "a bound has just one", 6),
        (lp(limits="x + y <= 4"), "in a bound", 6),
        (lp(limits="\nSemi-continuous\n x"), "semi-continuous variables", 8),
        (lp(limits="\nSOS\n s1: S1 :: x:1 y:2"), "SOS constraints", 8),
        (lp(limits="\nGeneral Constraints\n g: x = MAX ( y , z )"), "kind 'MAX'", 8),
        (lp() + "y >= 1", "follows End", 8),
        ("/* diet */\nmax: 3 x + 2 y;\nc1: x + y <= 4;", "lp_solve", 1),
        ("\nmin: 3 x;\nc1: x >= 4;", "lp_solve", 2),
        ("Subject To\n x >= 1\nEnd", "no objective", 1),
        ("my model\nMinimize x", "expected Minimize or Maximize", 1),
    ],
)
def test_refusals_name_the_cause_and_the_line(text, cause, line):
    error = refusal(text, source="model.lmp")
    assert cause in error.cause
    assert (error.line, error.source) == (line, "model.lmp")


@pytest.mark.parametrize("objective", ["(x + 1) * (y + 2)", "(x) * (y)", "2(x+y)", "1 + x * y"])
def test_lmp_grammar_is_never_taken_for_lp_names(objective):
    assert refusal(lp(objective), "lp").line == 2
    assert parse(lp(objective), source="model.lp") == parse(lp(objective), "lmp")
