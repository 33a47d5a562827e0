"""MPS, .mop and .vlp, against values worked out from the formats' rules."""

from fractions import Fraction as F

import pytest

from exactlmp.formats import parse
from exactlmp.model import Cone
from tests.formats.support import bounds, objective_sum, refusal, rows


def mps(tail="", kind="G", head="", columns=""):
    """The tail starts on line 8 if there is no head and no more columns."""
    return (
        f"NAME\n{head}ROWS\n {kind} r\n N cost\nCOLUMNS\n x cost 1.0D3 r .1\n y r -9/10\n"
        f"{columns}{tail}\nENDATA\n"
    )


ROW = {"x": F(1, 10), "y": F(-9, 10)}


@pytest.mark.parametrize(
    ("kind", "width", "lower", "upper"),
    [
        ("G", None, 5, None),
        ("L", None, None, 5),
        ("E", None, 5, 5),
        ("G", -2, 5, 7),
        ("L", -2, 3, 5),
        ("E", 2, 5, 7),
        ("E", -2, 3, 5),
        ("G", 0, 5, 5),
        ("L", "1e20", None, 5),
    ],
)
def test_right_sides_and_ranges(kind, width, lower, upper):
    tail = "RHS\n rhs r 5" + ("" if width is None else f"\nRANGES\n r {width} $ a comment")
    assert rows(parse(mps(tail, kind))) == {"r": (lower, ROW, upper)}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("UP b x 4\n LO b x -1", (-1, 4)),
        ("FX x 2", (2, 2)),
        ("UP b x 4\n MI b x 0", (None, 4)),
        ("UP b x 4\n PL b x", (0, None)),
        ("fr x", (None, None)),
        ("LO b x -1e20\n UP b x Inf", (None, None)),
        ("UP b x -2", (0, -2)),
        ("UP b x 4\n UP other x 5", (0, 4)),
    ],
)
def test_bounds(lines, expected):
    model = parse(mps(f"BOUNDS\n {lines}"))
    assert bounds(model)["x"] == expected
    assert bool(model.notes) == (expected == (0, -2) or "other" in lines or "PL" in lines)


@pytest.mark.parametrize(
    ("line", "expected"),
    [("UP b z 4", (0, 4)), ("FR b z", (None, None)), ("FR z", (None, None)), ("MI z 0", (None, None))],
)
def test_a_column_may_be_only_under_bounds(line, expected):
    model = parse(mps(f"BOUNDS\n {line}"))
    assert bounds(model) == {"x": (0, None), "y": (0, None), "z": expected}
    assert "'z' on line 9" in model.notes[0]


@pytest.mark.parametrize("cells", [" z r 2\n z r 0", " z r 0 r 2"])
def test_a_cell_may_be_repeated_as_zero(cells):
    unsigned, by_scip = parse(mps(cells)), parse("* SCIP STATISTICS\n" + mps(cells))
    assert rows(unsigned) == rows(by_scip) == {"r": (0, ROW | {"z": 2}, None)}
    assert (len(unsigned.notes), by_scip.notes) == (1, ())


def test_a_row_that_scip_left_out_is_noted():
    head = "* SCIP STATISTICS\n*   Constraints      : {}\n"
    assert parse(head.format(1) + mps()).notes == ()
    assert "free rows" in parse(head.format(2) + mps()).notes[0]


def test_glpk_keeps_the_sign_of_the_constant_and_loses_the_sense():
    text = "* Problem:    p\n* Class:      LP\n* Rows:       1\n" + mps("RHS\n rhs cost 7", head="{}")
    model, mended = parse(text.format("")), parse(text.format("OBJSENSE MAX\n"))
    assert objective_sum(model) == objective_sum(mended) == {"x": 1000, "": 7}
    assert ["sense" in note for note in model.notes + mended.notes] == [True, False, False]


@pytest.mark.parametrize(
    "text", [mps(head="OBJSENSE\n MAX\n"), mps(head="OBJSENSE MAXIMIZE\n"), "*SENSE:Maximize\n" + mps()]
)
def test_the_sense_and_the_constant(text):
    model = parse(text.replace("ENDATA", "RHS\n rhs cost 7\nENDATA"))
    assert (model.objectives[0].sense, objective_sum(model)) == ("max", {"x": 1000, "": -7})


def test_several_n_rows():
    text = mps(kind="N")
    first, named, every = parse(text), parse(mps(kind="N", head="OBJNAME\n cost\n")), parse(text, "mop")
    assert (objective_sum(first), objective_sum(named)) == (ROW, {"x": 1000})
    assert "dropped" in first.notes[0]
    assert ([o.name for o in every.objectives], every.multiplies, every.notes) == (["r", "cost"], False, ())


def test_fixed_format_allows_spaces_in_names():
    model = parse(
        "NAME\nROWS\n N  all cost\n L  row 1\nCOLUMNS\n"
        "    col 1     all cost            2.   row 1               3.\n"
        "RHS\n              row 1               4.\nENDATA"
    )
    assert (objective_sum(model), rows(model)) == ({"col 1": 2}, {"row 1": (None, {"col 1": 3}, 4)})


@pytest.mark.parametrize(
    "section",
    [
        "QUADOBJ\n x x 2\n x y 1\n y y 6",
        "QUADOBJ\n x x 2\n x y 1\n y x 1\n y y 6",
        "QMATRIX\n x x 2\n x y 1\n y x 1\n y y 6",
        "QSECTION cost\n x x 2\n y x 1\n y y 6",
        "QCMATRIX cost\n x x 1\n x y .5\n y x .5\n y y 1.5\n y y 1.5",
    ],
)
def test_quadratic_sections(section):
    assert objective_sum(parse(mps(section))) == {"x": 1000, "x*x": 1, "x*y": 1, "y*y": 3}


def test_empty_integer_markers_are_harmless():
    assert parse(mps(columns=" m 'MARKER' 'INTORG'\n m 'MARKER' 'INTEND'\n")) == parse(mps())


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (mps("BOUNDS\n SC b x 4"), "semi-continuous", 9),
        (mps("BOUNDS\n UP b x 4\n UP b 4"), "needs a column and a value", 10),
        (mps("QUADOBJ\n x z 1"), "'z' is not listed", 9),
        (mps("BOUNDS\n LO b x inf"), "cannot be +infinity", 9),
        (mps("SOS\n S1 s"), "SOS", 9),
        (mps("INDICATORS\n IF r x 1"), "indicator", 9),
        (mps("EXTRAS"), "not a section", 8),
        (mps(" y r 2"), "two values", 8),
        (mps(" z r 2,5"), "decimal comma", 8),
        (mps(" z nowhere 2"), "'nowhere' is not listed", 8),
        (mps("QUADOBJ\n x y 1\n y x 2"), "two values", 10),
        (mps(" z r 1\nQUADOBJ\n x y 1\n y x 1\n x z 1"), "one for others", 4),
        (mps("QMATRIX\n x y 1"), "one triangle", 4),
        (mps().replace("N cost", "L r"), "'r' is repeated", 4),
        (mps().replace("ENDATA", ""), "cut off", 7),
        (mps() + "QUADOBJ\n", "follows ENDATA", 10),
    ],
)
def test_mps_refusals(text, cause, line):
    error = refusal(text)
    assert cause in error.cause
    assert error.line == line


VLP = """c columns 3 and row 2 have no bounds
p vlp max 2 3 0 2 0 dualcone 3 4
a 1 1 0.1
A 1 2 2
o 1 1 1
o 2 2 -1
i 1 d 1 4
j 1 l -1
j 2 f
k 1 1 1
k 2 2 1
k 1 3 2
k 2 3 -1
k 1 0 5
e
"""


def test_vlp_defaults_and_cone():
    model = parse(VLP)
    assert bounds(model) == {"x1": (-1, None), "x2": (None, None), "x3": (0, 0)}
    assert rows(model) == {"r1": (1, {"x1": F(1, 10), "x2": 2}, 4), "r2": (None, {}, None)}
    assert [objective_sum(model, 0), objective_sum(model, 1)] == [{"x1": 1}, {"x2": -1}]
    assert [(o.sense, o.line) for o in model.objectives] == [("max", 5), ("max", 6)]
    assert (model.cone, model.multiplies) == (Cone(((1, 0), (0, 1), (2, -1)), dual=True), False)


@pytest.mark.parametrize(
    ("counts", "noted"),
    [
        ("0 2 0 dualcone 3 4", ""),
        ("2 2 2 dualcone 3 4", ""),
        ("3 2 1 dualcone 3 5", "aok"),
        ("2 2 9 cone 3 0", "o"),
    ],
)
def test_vlp_counts_that_do_not_match_are_noted(counts, noted):
    notes = parse(VLP.replace("0 2 0 dualcone 3 4", counts)).notes
    assert "".join(note.partition("start with '")[2][0] for note in notes) == noted


def test_the_duality_parameter_is_kept_as_written():
    assert parse(VLP).cone.along == parse(VLP, snap=True).cone.along == (5, 0)
    assert parse(VLP.replace("k 1 0 5\n", "")).cone.along is None


@pytest.mark.parametrize(
    ("old", "new", "cause", "line"),
    [
        ("a 1 1 0.1", "a 3 1 0.1", "row index is '3'", 3),
        ("a 1 1 0.1", "a 1 1", "two indices and a value", 3),
        ("j 2 f", "j 1 f", "two different bounds", 9),
        ("j 2 f", "j 2 d 1", "a bound is", 9),
        (" dualcone 3 4", "", "declares no cone", 10),
        ("\ne\n", "\n", "cut off", 14),
        ("max", "best", "expected the line", 2),
    ],
)
def test_vlp_refusals(old, new, cause, line):
    error = refusal(VLP.replace(old, new))
    assert cause in error.cause
    assert error.line == line
