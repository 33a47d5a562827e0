"""Solutions as spreadsheets, data frames and scripts save them."""

import csv
import io
from decimal import Decimal
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactlmp.errors import ModelError
from exactlmp.formats.solutions import parse_solution, read_solution

POINT = {"x": F(5, 4), "y": -2}


def read(text, names=POINT):
    return parse_solution(text, names=set(names))


@pytest.mark.parametrize(
    "text",
    [
        'name,value\n"x","1.25"\n,\n"y","-2"\n,\n',
        "\ufeffVariable;Wert\r\nx;1,25\r\ny;−2\r\n;\r\n",
        "x;1,25\ny;-2",
        "x;125E-02;\ny;-0,2e1;",
        'x,"1,25"\ny,-2',
        "x\t1,25\ny\t-2",
        "sep=;\nplant;tonnes\nx;1.25\ny;-2",
        "Plan 2031,\nmade on,12\n,\nname,value\nx,1.25\ny,-2",
        "My plan\nx,1.25\ny,-2",
        ",,\n,name,value,\n,x,1.25,\n,y,-2,",
        ",name,value\n0,x,1.25\n1,y,-2",
        ",0\nx,1.25\ny,-2",
        "0,x,1.25\n1,y,-2",
        "value,name\n1.25,x\n-2,y",
        "Cell,Name,Original Value,Final Value\n$B$1,x,0,1.25\n$B$2,y,0,-2",
        "name,lower,Value (t),reduced cost\nx,0,1.25,7\ny,,-2,",
        'name,amount,remark\nx,1.25,"two\nlines, with a comma"\ny,-2,',
        "name, value\nx, 125%\nname, value\ny, -4/2",
        "| name | value |\n|---|--:|\n| x | 1.25 |\n| y | -2 |",
        "x,y\n1.25,-2",
        "A plan;\nx;y\n1,25;-2",
        ",x,y\n0,1.25,-2",
        "run,x,y\nbest,1.25,-2",
    ],
)
def test_ways_to_save_one_point(text):
    solution = read(text)
    assert (solution.values, solution.omits_zeros, solution.notes) == (POINT, False, ())


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("name,value\nx[1,2],3\nred,ripe,4", {"x[1,2]": 3, "red,ripe": 4}),
        ("f,1 500\nf,2 250", {"f,1": 500, "f,2": 250}),
        ("# Objective value = 1\na;1 5\nb|2,3 6", {"a;1": 5, "b|2,3": 6}),
        ("year,tonnes\n2030,5\n2031,6", {"2030": 5, "2031": 6}),
        ("2030,2031\n5,6", {"2030": 5, "2031": 6}),
        ("name,value\nname,1\nvalue,2", {"name": 1, "value": 2}),
        ("name,value\nvalue,2", {"value": 2}),
        ("plant 1,5", {"plant 1": 5}),
        ("'=a,1\ncafe\u0301,2", {"=a": 1, "caf\xe9": 2}),
    ],
)
def test_awkward_names(text, values):
    assert read(text, values).values == values


@pytest.mark.parametrize(
    ("text", "x", "is_noted"),
    [
        ('x,"1,234.5"', F("1234.5"), False),
        ("x;1.234,5", F("1234.5"), False),
        ("x;1\u202f234,5", F("1234.5"), False),
        ("x;1'234.5", F("1234.5"), False),
        ("x;1.234.567", 1234567, False),
        ("x;0,125", F("0.125"), False),
        ("x,1.250", F("1.25"), False),
        ("x;1,250\ny;2,5", F("1.25"), False),
        ("x;1.250\ny;2.5", F("1.25"), False),
        ("x;1,250", F("1.25"), True),
        ("x;1.250", F("1.25"), True),
        ("x;1.250\ny;2,5", 1250, True),
        ('x,"1,250"\ny,2.5', 1250, True),
    ],
)
def test_decimal_marks_and_thousands(text, x, is_noted):
    solution = read(text)
    assert (solution.values["x"], bool(solution.notes)) == (x, is_noted)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ('y,2\nx,"1,250"', "ambiguous", 2),
        ("x\t1,250", "ambiguous", 1),
        ("x;1,250\ny;2,5\nz;2.5", "ambiguous", 1),
        ("name,value\ny,2\nx,1,5", "decimal comma", 3),
        ("y,2\nx,1,5", "decimal comma", 2),
        ("name,low,high\nx,1,2", "which column", 1),
        ("name,value\nx,\ny,2", "is empty", 2),
        ("x,#N/A\ny,2", "'#N/A', the value of 'x', is not a number", 1),
        ("name;value\nx;02-Jan\ny;2", "not a number", 2),
        ("name;value\nx;1,2,3", "not a number", 2),
        ("x,y\n1,2\n3,4", "more than one solution", 3),
        ("name,value\nx,1\n\nx,2", "repeated", 4),
        ("name,value\n", "no variable", 1),
    ],
)
def test_refusals(text, cause, line):
    with pytest.raises(ModelError) as caught:
        read(text)
    assert cause in caught.value.cause
    assert caught.value.line == line


def test_a_row_that_is_passed_over_is_noted_and_an_unknown_name_is_kept():
    solution = read("z,1\nx,2\nmade by hand\n")
    assert solution.values == {"z": 1, "x": 2}
    assert "line 3" in solution.notes[0]


def test_excels_unicode_text(tmp_path):
    (tmp_path / "plan.txt").write_bytes("Name\tValue\r\nx\t1,25\r\ny\t-2\r\n".encode("utf-16"))
    assert read_solution(tmp_path / "plan.txt").values == POINT


@given(
    st.dictionaries(
        st.from_regex(r"[a-zé][a-z0-9_,;|\" -]{0,5}[a-z0-9]", fullmatch=True),
        st.decimals(-(10**6), 10**6, places=4),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from([(",", "."), (",", ","), (";", "."), (";", ","), ("\t", "."), ("\t", ",")]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.booleans(),
)
def test_what_the_csv_module_writes_is_read_back(values: dict[str, Decimal], marks, quoting, has_header):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=marks[0], quoting=quoting)
    writer.writerows([("Name", "Value")] * has_header)
    writer.writerows((name, f"{value:f}".replace(".", marks[1])) for name, value in values.items())
    assert read(text.getvalue(), values).values == {name: F(value) for name, value in values.items()}


@given(
    st.lists(st.sampled_from([*',;\t|"\n\n #[]xy1.', "value", "name", "0", "sep="]), max_size=25),
    st.booleans(),
)
def test_any_text_is_read_or_refused(pieces, knows_names):
    try:
        solution = read("".join(pieces), POINT if knows_names else ())
    except ModelError as error:
        assert error.cause
    else:
        assert solution.values
