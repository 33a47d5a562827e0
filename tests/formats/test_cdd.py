"""cdd's .ine and .ext, read and written."""

from fractions import Fraction

import pytest
from hypothesis import given, settings

import exactlmp
from exactlmp.formats import parse
from tests.support.strategies import vector_models

TRIANGLE = """* a triangle in the plane x3 = 1/2
triangle
H-representation
linearity 1 4
begin
 4 4 real
 0 1 0 0
 0 0 1.0 0
 3e0 -1 -1.5
   0
 1/2 0 0 -1
end
"""
HALF = Fraction(1, 2)


def test_a_file_with_no_objective_is_enumerated():
    assert exactlmp.project(parse(TRIANGLE)).vertices == [[0, 0, HALF], [0, 2, HALF], [3, 0, HALF]]


def test_an_objective_has_its_constant_first():
    assert exactlmp.solve(parse(TRIANGLE + "maximize\n 10 1 2 2\n")).value == 15


def test_options_after_the_matrix():
    assert exactlmp.project(parse(TRIANGLE + "project 1 2\n")).vertices == [[0], [2]]
    model = parse(TRIANGLE.replace("linearity 1 4\n", "") + "adjacency\nequality 1 4\neliminate 2 1 2\n")
    assert exactlmp.project(model).vertices == [[HALF]] and "'adjacency' is not used" in model.notes[0]
    assert exactlmp.project(parse("nonnegative\nbegin\n1 2 integer\n4 -1\nend")).vertices == [[0], [4]]


def test_rays_alone_are_a_cone():
    result = exactlmp.project(parse("V-representation\nbegin\n***** 3 rational\n0 1 0\n0 1 2\n0 1 1\nend"))
    assert (result.vertices, result.directions) == ([[0, 0]], [[1, 0], [1, 2]])


@pytest.mark.parametrize(
    ("old", "new", "cause", "line"),
    [
        ("4 4 real", "5 4 real", "5 rows are declared, but there are 4", 12),
        ("4 4 real", "3 4 real", "expected 'end' after 3 rows", 11),
        ("   0\n", "", "row 4 has 3 numbers, and needs 4", 11),
        ("real", "float", "integer, rational or real", 6),
        ("1.0", "1,0", "comma", 8),
        ("end\n", "", "cut off", 11),
        ("linearity 1 4", "linearity 1 5", "row 5 is listed as linear", 4),
        ("linearity 1 4", "linearity 1 4 2", "more entries", 4),
        ("end\n", "end\n1 0 0 0", "follows 'end'", 13),
        ("end\n", "end\nminimize 0 1", "cut off", 13),
        ("end\n", "end\nproject 1 4", "the variable 4", 13),
        ("H-rep", "V-rep", "starts with 1 for a point", 10),
    ],
)
def test_faults(old, new, cause, line):
    with pytest.raises(exactlmp.ModelError, match=cause) as caught:
        parse(TRIANGLE.replace(old, new), source="a.ine")
    assert caught.value.line == line


@settings(max_examples=settings().max_examples // 2)
@given(model=vector_models(extreme=False))
def test_both_files_describe_the_projection(model, tmp_path_factory):
    ine, ext = (tmp_path_factory.getbasetemp() / name for name in ("image.ine", "image.ext"))
    result = exactlmp.project(model, ine=ine, ext=ext)
    for path in (ine, ext):
        again = exactlmp.project(exactlmp.read(path))
        assert (again.status, again.facets, again.equations) == (
            result.status,
            result.facets,
            result.equations,
        )
