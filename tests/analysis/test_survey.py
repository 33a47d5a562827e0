"""Ideal, nadir, knee, incidence and trade-offs, held against cdd and against their definitions."""

import pickle
from fractions import Fraction
from math import inf
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.analysis.incidence import orthogonal
from exactlmp.families import shao_ehrgott
from exactlmp.formats import parse
from tests.support import brute_force
from tests.support.answers import ROOT
from tests.support.brute_force import dot
from tests.support.strategies import vector_models

PLANT = """Maximize
 output: 3 a + 2 b + c
Minimize
 smoke: 6 a + 2 b
Subject To
 a + b + c <= 10
End"""


def true_extent(model):
    """By the best nondominated point for weights on one objective alone."""
    size = len(model.objectives)

    def end(i, way):
        best = brute_force.best_nondominated(model, [way * (j == i) for j in range(size)])
        return None if best == inf else way * best

    signs = [1 if objective.sense == "min" else -1 for objective in model.objectives]
    return [end(i, -s) for i, s in enumerate(signs)], [end(i, s) for i, s in enumerate(signs)]


def assert_incidence(result):
    assert result.incidence == [
        [k for k, facet in enumerate(result.facets) if dot(facet.normal, y) == facet.rhs]
        for y in result.vertices
    ]


def assert_knee(result):
    if None in result.ideal + result.nadir:
        assert result.knee is None
        return
    ends = list(zip(result.ideal, result.nadir))
    sums = [sum((v - a) / (b - a) for v, (a, b) in zip(y, ends) if a != b) for y in result.vertices]
    assert result.knee == sums.index(min(sums))


@given(vector_models(), st.sampled_from([None, None, Fraction(1, 2)]))
def test_on_hostile_models(model, epsilon):
    result = exactlmp.frontier(model, epsilon=epsilon)
    if result.vertices is None:
        assert [result.to_json()[key] for key in ("ideal", "nadir", "knee", "incidence")] == [None] * 4
        return
    for found, true in zip((result.ideal, result.nadir), true_extent(model)):
        assert all(a == b or (a is None and result.status != "complete") for a, b in zip(found, true))
    assert_incidence(result)
    assert_knee(result)
    assert result.status in repr(result)


@pytest.mark.parametrize("size", [2, 3, 4])
@pytest.mark.parametrize("method", ["primal", "dual"])
def test_a_random_frontier(size, method):
    result = exactlmp.frontier(shao_ehrgott(size, 10, 8, seed=size), method=method)
    assert len(result.vertices) > 2
    assert_incidence(result)
    assert_knee(result)
    for k, y in enumerate(result.vertices):
        for weights in result.weights(k):
            assert sum(weights) == 1 and dot(weights, y) == min(dot(weights, v) for v in result.vertices)


def test_a_direction_counts_only_in_a_nondominated_face():
    endless = exactlmp.frontier(parse("Minimize\n f: x\n g: -x\n h: y\nEnd"))
    assert (endless.ideal, endless.nadir, endless.knee) == ([0, None, 0], [None, 0, 0], None)
    assert "unbounded" in repr(endless)
    dominated = exactlmp.frontier(parse("Minimize\n f: x\n g: y\nSubject To\n x + y >= 1\nEnd"))
    assert (dominated.ideal, dominated.nadir, dominated.knee) == ([0, 0], [1, 1], 0)


def test_trade_offs_are_said_in_each_objectives_sense():
    result = exactlmp.frontier(parse(PLANT))
    assert result.vertices == [[10, 0], [20, 20], [30, 60]]
    assert (result.ideal, result.nadir, result.knee) == ([30, 0], [10, 60], 1)
    assert result.trade_offs() == [Fraction(1, 2), Fraction(1, 4)]
    assert result.weights(2) == [[1, 0], [Fraction(4, 5), Fraction(1, 5)]]
    assert "smoke from 60 to 20:  0.25 less output for each unit less of smoke" in repr(result)


def test_integer_points_have_an_extent_and_no_weights():
    result = exactlmp.frontier(parse(PLANT.replace("End", "Generals\n a b c\nEnd")))
    assert (result.ideal, result.nadir, result.incidence) == ([30, 0], [10, 60], None)
    assert result.vertices[result.knee] == [20, 20]
    with pytest.raises(ValueError, match="no facets"):
        result.weights(0)


def test_an_approximate_frontier_gives_the_ends_that_it_proves():
    model = shao_ehrgott(2, 30, 20, seed=2)
    whole, rough = exactlmp.frontier(model), exactlmp.frontier(model, epsilon="0.05")
    assert rough.status == "approximate" and any(rough.ideal)
    assert all(a in (None, b) for a, b in zip(rough.ideal + rough.nadir, whole.ideal + whole.nadir))
    assert_incidence(rough)


def test_a_stored_frontier_answers():
    stored = pickle.loads((ROOT / "tests" / "data" / "pickles" / "version-1.pickle").read_bytes())
    assert stored["frontier"][0].nadir == [Fraction(1565, 2), Fraction(3315, 4)]
    for name in ("frontier", "cone frontier"):
        assert_incidence(stored[name][0])
        assert b"analysis" not in pickle.dumps(stored[name][0])


def test_the_sieve_keeps_every_zero_and_no_multiple_of_its_prime():
    random = Random(0)
    entries = [0, 0, 1, -1, 2, 65521, -65521, 10**40, -(10**40)]
    rows, columns = ([random.choices(entries, k=3) for _ in range(200)] for _ in range(2))
    expected = [[k for k, column in enumerate(columns) if not dot(row, column)] for row in rows]
    assert list(orthogonal(rows, columns)) == expected
