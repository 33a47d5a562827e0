"""The three ways to give an epsilon, on linear, convex and integer models."""

import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.cli.main import main
from exactlmp.families import shao_ehrgott
from exactlmp.formats import parse
from tests.support import integers, strategies
from tests.support.answers import assert_certified
from tests.support.frontiers import assert_within_epsilon, quarter_circle
from tests.support.integers import knapsack

# Its ends are (0, 4000) and (2, 0), though other points minimise each objective too.
POLYGON = """Minimize
 cost: x
Maximize
 gain: -1000 y
Subject To
 a: 4 x + y >= 4
 b: x + y >= 1.8
 c: x + 4 y >= 2
 d: 2 x + y >= 2.9
Bounds
 x <= 9
 y <= 9
End
"""
# A quarter of a circle, stretched: its ends are (0, 1000) and (1, 0).
ARC = "Minimize\n a: x\n b: 1000 y\nSubject To\n disc: (x - 1)^2 + (y - 1)^2 <= 1\nEnd\n"
# The segments from (0, 10) to (2, 6), and from (5, 3) to (8, 0).
MIXED = """Minimize
 a: x
 b: y
Subject To
 near: 2 x + y + 100 z >= 10
 high: y + 100 z >= 6
 far: x + y - 8 z >= 0
 right: x - 5 z >= 0
Bounds
 x <= 50
 y <= 50
Binaries
 z
End
"""


@pytest.mark.parametrize("method", ["primal", "dual"])
@given(model=strategies.vector_models(), data=st.data())
def test_each_objective_may_have_its_own_error_or_none(model, data, method):
    size = len(model.objectives)
    errors = data.draw(st.lists(st.sampled_from(["0", "1/100", "3"]), min_size=size, max_size=size))
    if model.cone is None:
        result = exactlmp.frontier(model, method=method, epsilon=errors)
        assert_certified(result, model)
        if result.status == "approximate":
            assert result.along == list(map(Fraction, errors))
            assert result.epsilon <= 1
        if result.vertices:
            assert_within_epsilon(result, model)


@pytest.mark.parametrize("method", ["primal", "dual"])
def test_a_percentage_is_of_the_ranges_between_the_ends(method):
    model = parse(POLYGON, "lmp")
    result = exactlmp.frontier(model, method=method, epsilon="20%")
    assert (result.status, result.along) == ("approximate", [2, 4000])
    assert 0 < result.epsilon <= Fraction(1, 5)
    assert "along    2, 4000" in repr(result)
    assert_within_epsilon(result, model)


@pytest.mark.parametrize("epsilon", ["0%", [0, 0], "0,0"])
def test_no_error_is_the_whole_frontier(epsilon):
    assert exactlmp.frontier(parse(POLYGON, "lmp"), epsilon=epsilon).status == "complete"


def test_a_percentage_of_one_point_is_that_point():
    result = exactlmp.frontier(parse("Minimize\n a: x + 1\n b: x + y\nEnd\n", "lmp"), epsilon="5%")
    assert (result.status, result.vertices) == ("complete", [[1, 0]])


@pytest.mark.parametrize("method", ["primal", "dual"])
@pytest.mark.parametrize(("epsilon", "size"), [("1%", 0.01), (["0.01", 10], 1)])
def test_a_curved_frontier_is_as_near_as_each_objective_asks(epsilon, size, method):
    result = exactlmp.frontier(parse(ARC, "lmp"), method=method, epsilon=epsilon)
    assert result.epsilon <= Fraction(str(size))
    assert [float(size * entry) for entry in result.along] == pytest.approx([0.01, 10], rel=0.02)
    assert 5 <= len(result.vertices) <= 20
    for w in (0.1, 0.3, 0.5, 0.7, 0.9):
        least = min(w * a + (1 - w) * b / 1000 for a, b in result.vertices)
        assert least - (1 - (w * w + (1 - w) ** 2) ** 0.5) <= 0.01


def test_a_convex_selection_takes_a_percentage():
    result = exactlmp.select(parse(ARC, "lmp"), [-1000, -1], epsilon="0.1%")
    assert (result.status, result.epsilon) == ("approximate", Fraction(1, 1000))
    assert float(result.factors["a"]) == pytest.approx(1 - 0.5**0.5, abs=0.01)
    along = [float(Fraction(entry)) for entry in result.certificate["claim"]["along"]]
    assert along == pytest.approx([1, 1000], rel=0.02)


@pytest.mark.parametrize("epsilon", ["10%", [30, 0, 8]])
def test_integer_points_cover_along_the_vector(epsilon):
    model = knapsack(3, 1, 9)
    expected = integers.nondominated_set(model)
    ends = [max(expected, key=lambda y, i=i: [*y[i:], *y[:i]]) for i in range(3)]
    ranges = [max(values) - min(values) for values in zip(*ends)]
    result = exactlmp.frontier(model, epsilon=epsilon)
    assert (result.epsilon, result.along) == ((Fraction(1, 10), ranges) if epsilon == "10%" else (1, epsilon))
    for y in expected:
        wanted = [entry - result.epsilon * by for entry, by in zip(y, result.along)]
        assert any(all(a >= b for a, b in zip(vertex, wanted)) for vertex in result.vertices)


def test_a_mixed_model_takes_a_percentage():
    result = exactlmp.frontier(parse(MIXED, "lmp"), epsilon="5%")
    assert result.epsilon == Fraction(1, 20)
    assert list(map(float, result.along)) == pytest.approx([8, 10], rel=1e-3)
    for x, y in [(k / 4, 10 - k / 2) for k in range(9)] + [(5 + k / 4, 3 - k / 4) for k in range(13)]:
        assert any(a <= x + 0.4 and b <= y + 0.5 for a, b in result.vertices)


@pytest.mark.parametrize("text", [POLYGON, ARC, MIXED])
def test_an_infeasible_model_is_that_whatever_the_epsilon(text):
    model = parse(text.replace("Subject To", "Subject To\n never: x + y <= -1"), "lmp")
    assert exactlmp.frontier(model, epsilon="1%").status == "infeasible"


def test_a_cone_takes_a_vector_inside_it():
    model = quarter_circle("")
    result = exactlmp.frontier(model, epsilon=["0.01", "0.002"])
    assert result.along == [Fraction("0.01"), Fraction("0.002")]
    assert_within_epsilon(result, model)


@pytest.mark.parametrize(
    ("model", "epsilon", "words"),
    [
        (parse(POLYGON, "lmp"), [1, 2, 3], "2 objectives, but epsilon has 3"),
        (parse(POLYGON, "lmp"), [1, -2], "must not be negative"),
        (parse(POLYGON, "lmp"), "1%,2%", "a percentage stands alone"),
        (parse(POLYGON, "lmp"), "few%", "not a number"),
        (parse(POLYGON, "lmp"), {1, 2}, "not a number"),
        (parse("Minimize\n a: x\n b: -x\nEnd\n", "lmp"), "1%", "has no range"),
        (parse(ARC, "lmp"), [1, 0], "positive epsilon for each"),
        (parse(MIXED, "lmp"), [1, 0], "the objective b has continuous"),
        (quarter_circle(""), "1%", "no ranges"),
        (quarter_circle(""), [1, 0], "inside that cone"),
    ],
)
def test_an_epsilon_with_no_meaning_is_refused(model, epsilon, words):
    with pytest.raises(exactlmp.ModelError, match=words):
        exactlmp.frontier(model, epsilon=epsilon)


@pytest.mark.parametrize(("flag", "along"), [("20%", ["2", "4000"]), ("0.5, 800", ["1/2", "800"])])
def test_the_command_takes_the_same(tmp_path, capsys, flag, along):
    (path := tmp_path / "polygon.lmp").write_text(POLYGON)
    assert main(["frontier", str(path), "--epsilon", flag, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["along"] == along


def test_polyblock_includes_the_ends():
    vertices = exactlmp.frontier(parse(POLYGON, "lmp"), method="polyblock", points=3).vertices
    assert (len(vertices), vertices[0], vertices[-1]) == (3, [0, -4000], [2, 0])
    model = shao_ehrgott(3, 8, 6, 1)
    whole, some = exactlmp.frontier(model), exactlmp.frontier(model, method="polyblock", points=5)
    assert list(map(min, zip(*some.vertices))) == list(map(min, zip(*whole.vertices)))
