from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.families import shao_ehrgott
from tests.support import strategies
from tests.support.answers import assert_certified, known_answers, public_answers
from tests.support.frontiers import FRONTIER, assert_upper_image, assert_within_epsilon, quarter_circle


@pytest.mark.parametrize(("method", "pure"), FRONTIER)
@pytest.mark.parametrize(("path", "case"), known_answers("frontier"))
def test_known_frontiers(path, case, method, pure):
    model = exactlmp.read(path)
    result = exactlmp.frontier(model, method=method, pure=pure)
    assert result.status == case["status"]
    if "vertices" in case:
        assert result.vertices == [list(map(Fraction, vertex)) for vertex in case["vertices"]]
    if "facets" in case:
        assert len(result.facets) == case["facets"]
    assert_certified(result, model)


def is_quick(case):
    return case["objectives"] < 10 and case["columns"] * case["rows"] < 10**5


@pytest.mark.parametrize("method", ["primal", "dual"])
@pytest.mark.parametrize(("path", "case"), public_answers("frontier", is_quick))
def test_public_frontiers(path, case, method):
    model = exactlmp.read(path)
    result = exactlmp.frontier(model, method=method)
    assert result.status == case["status"]
    assert (len(result.vertices or ()), len(result.facets or ())) == (
        case.get("vertices", 0),
        case.get("facets", 0),
    )
    assert_certified(result, model)


@pytest.mark.parametrize(("path", "case"), public_answers("frontier", lambda case: "12-844" in case["file"]))
def test_ten_objectives_are_proved_by_replay(path, case):
    result = exactlmp.frontier(exactlmp.read(path))
    assert (len(result.vertices), len(result.facets)) == (case["vertices"], case["facets"])
    assert result.certificate["proof"]["cover"]["rule"] == "replay"


@pytest.mark.parametrize(("method", "pure"), FRONTIER)
@given(model=strategies.vector_models())
def test_the_frontier_is_cdds_projection(model, method, pure):
    result = exactlmp.frontier(model, method=method, pure=pure)
    assert_upper_image(result, model)
    assert_certified(result, model)


@pytest.mark.parametrize("method", ["primal", "dual"])
@given(model=strategies.vector_models(), epsilon=st.sampled_from(["1e-9", "0.3", "2"]))
def test_an_epsilon_frontier_is_nondominated_and_near(model, epsilon, method):
    result = exactlmp.frontier(model, method=method, epsilon=epsilon)
    assert_certified(result, model)
    if result.vertices:
        assert result.epsilon <= Fraction(epsilon)
        assert_within_epsilon(result, model)


@pytest.mark.parametrize("method", ["primal", "dual"])
def test_epsilon_saves_work(method):
    model = shao_ehrgott(3, 12, 10, seed=1)
    whole, rough = exactlmp.frontier(model), exactlmp.frontier(model, method=method, epsilon="0.5")
    assert rough.status == "approximate"
    assert 0 < rough.epsilon <= Fraction(1, 2)
    assert rough.stats["lps"] < whole.stats["lps"]


@pytest.mark.parametrize("method", ["primal", "dual"])
@pytest.mark.parametrize(
    ("parameter", "along", "notes"),
    [("", [1, 1], 0), ("k 1 0 2\nk 2 0 0.5\n", [2, Fraction(1, 2)], 0), ("k 1 0 -1\nk 2 0 1\n", [1, 1], 1)],
    ids=["none", "inside", "outside"],
)
def test_epsilon_is_along_the_duality_parameter_or_a_unit_vector(parameter, along, notes, method):
    model = quarter_circle(parameter)
    result = exactlmp.frontier(model, method=method, epsilon="0.005")
    assert (result.status, result.along) == ("approximate", along)
    assert result.epsilon <= Fraction("0.005")
    assert sum("duality parameter" in note for note in result.notes) == notes
    assert f"along    {float(along[0]):g}, {float(along[1]):g}" in repr(result)
    assert_within_epsilon(result, model)
