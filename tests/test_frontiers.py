from fractions import Fraction
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.families import shao_ehrgott
from tests import oracles, strategies
from tests.support import assert_certified, assert_expected, known_answers, public_answers

FRONTIER = [(method, pure) for method in ("primal", "dual") for pure in (False, True)]
SELECT = [(method, pure) for method in ("enumerate", "primal", "dual", "slice") for pure in (False, True)]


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
    status, facets, points, rays, _ = oracles.upper_image(model)
    assert result.status == status
    assert_certified(result, model)
    if status != "complete":
        return
    assert oracles.as_facet_rows(result.facets) == facets

    def faces(vectors, t):
        return sorted([oracles.dot(facet, [t, *y]) == 0 for facet in facets] for y in vectors)

    # By their faces, because a point of a minimal face is not unique if the image holds a line.
    assert faces(result.vertices, 1) == faces(points, 1)
    assert [f for f in faces(result.directions, 0) if not all(f)] == [f for f in faces(rays, 0) if not all(f)]
    assert result.vertices == sorted(result.vertices)
    for vertex, x in zip(result.vertices, result.solutions):
        assert oracles.is_feasible(model, x)
        assert vertex == [oracles.dot(f, [1, *x.values()]) for f, _ in oracles.factors(model)]


def assert_within_epsilon(result, model):
    """The points are nondominated, and no true facet is further than epsilon from their hull."""
    _, facets, _, _, cone = oracles.upper_image(model)
    for y in result.vertices:
        tight = [facet[1:] for facet in facets if oracles.dot(facet, [1, *y]) == 0]
        assert all(any(oracles.dot(normal, g) for normal in tight) for g in cone)
    shift = [result.epsilon * sum(entries) for entries in zip(*cone)]
    moved = [[y - step for y, step in zip(vertex, shift)] for vertex in result.vertices]
    for facet in facets:
        assert min(oracles.dot(facet, [1, *y]) for y in moved) <= 0


@pytest.mark.parametrize("method", ["primal", "dual"])
@given(model=strategies.vector_models(cones=False), epsilon=st.sampled_from(["1e-9", "0.3", "2"]))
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


@pytest.mark.parametrize(("method", "pure"), SELECT)
@pytest.mark.parametrize(("path", "case"), known_answers("select"))
def test_known_selections(path, case, method, pure):
    model = exactlmp.read(path)
    result = exactlmp.select(model, case["args"][0].partition("=")[2].split(","), method=method, pure=pure)
    assert_expected(result, case)
    assert_certified(result, model)


@pytest.mark.parametrize(("method", "pure"), SELECT)
@given(model=strategies.vector_models(), data=st.data())
def test_the_selection_is_the_best_nondominated_point(model, data, method, pure):
    weights = data.draw(strategies.vectors(len(model.objectives), st.fractions(-3, 3, max_denominator=2)))
    result, best = (
        exactlmp.select(model, weights, method=method, pure=pure),
        oracles.best_nondominated(model, weights),
    )
    assert result.status == {None: "infeasible", inf: "unbounded"}.get(best, "optimal")
    assert_certified(result, model)
    if result.status == "optimal":
        assert result.value == best == oracles.dot(weights, result.factors.values())
        _, facets, _, _, cone = oracles.upper_image(model)
        tight = [facet[1:] for facet in facets if oracles.dot(facet, [1, *result.factors.values()]) == 0]
        assert all(any(oracles.dot(normal, g) for normal in tight) for g in cone)
