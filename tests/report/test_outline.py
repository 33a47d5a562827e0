"""The picture of a projection, in each dimension that it can have."""

from itertools import combinations

import pytest

import exactlmp
from exactlmp.cli.main import main
from exactlmp.formats import parse


def projected(rows, onto, bounds=""):
    return exactlmp.project(parse(f"Minimize\n x\nSubject To\n{rows}\nBounds\n{bounds}\nEnd"), onto)


def traces(result):
    return {trace.name: trace for trace in exactlmp.plot(result).data}


def edges(result):
    """Each as the set of its two ends."""
    trace = traces(result)["edges"]
    points = list(zip(*(trace[letter] for letter in "xyz"[: len(result.coordinates)])))
    return {
        frozenset(tuple(round(y, 9) for y in end) for end in points[k : k + 2])
        for k in range(0, len(points), 3)
    }


@pytest.mark.parametrize(
    ("rows", "onto"),
    [
        ("x + y <= 2", "x"),
        ("x + y = 2", "x,y"),
        ("x + y <= 2", "x,y"),
        ("x + y + z = 2", "x,y,z"),
        ("x + y + z <= 2", "x,y,z"),
    ],
)
def test_a_simplex_has_an_edge_between_any_two_vertices(rows, onto):
    result = projected(rows, onto)
    assert edges(result) == set(map(frozenset, combinations(map(tuple, result.vertices), 2)))
    assert ("feasible" in traces(result)) == (len(result.vertices) > 2)


def test_an_unbounded_set_has_no_edge_where_it_is_cut_off():
    strip = projected("x - y <= 1\n x - y >= -1", "x,y", "x free\n y free")
    assert sorted(sorted(round(x - y) for x, y in edge) for edge in edges(strip)) == [[-1, -1], [1, 1]]
    assert set(traces(projected("x + y + z >= 0", "x,y", "x free\n y free"))) == {"feasible", "vertices"}


def test_a_point_and_many_coordinates_have_only_vertices():
    assert set(traces(projected("x + y = 0", "x,y"))) == {"vertices"}
    assert set(traces(projected("x + y + z + w <= 1", "x,y,z,w"))) == {"vertices"}
    assert not traces(projected("x <= -1", "x"))


def test_the_page_lists_the_description_as_text(tmp_path):
    projected('x - "<i>" = 1', "x,<i>").save_certificate(tmp_path / "c.json")
    assert main(["report", str(tmp_path / "c.json"), "-o", str(tmp_path / "page.html")]) == 0
    text = (tmp_path / "page.html").read_text("utf-8").partition("<script")[0]
    assert ">x - &lt;i&gt; = 1<" in text and ">x &gt;= 1<" in text and ">Directions<" in text
