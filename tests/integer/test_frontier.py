from fractions import Fraction
from operator import mul

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from tests.support import brute_force, integers
from tests.support.answers import assert_certified


def assert_attained(result, model):
    for vertex, x in zip(result.vertices, result.solutions):
        assert integers.is_feasible(model, list(x.values()))
        assert integers.outcome_of(model, list(x.values())) == vertex


@pytest.mark.parametrize("pure", [False, True])
@given(model=integers.vector_models())
def test_the_nondominated_set_is_that_of_enumeration(model, pure):
    result, expected = exactlmp.frontier(model, pure=pure), integers.nondominated_set(model)
    assert_certified(result, model)
    assert result.status == ("complete" if expected else "infeasible")
    if expected:
        assert (result.vertices, result.facets) == (expected, None)
        assert_attained(result, model)


@given(integers.vector_models(sizes=(2, 3)), st.data())
def test_variables_without_bounds_change_nothing(model, data):
    steps = [data.draw(st.integers(-3, 3)) for _ in model.variables]
    result = exactlmp.frontier(integers.with_unbounded_variables(model, steps))
    assert (result.vertices or []) == integers.nondominated_set(model)


@given(integers.vector_models(sizes=(2, 3)), st.sampled_from(["0.1", "1", "2.5", "30"]))
def test_every_point_is_within_epsilon_of_a_listed_one(model, epsilon):
    result, expected = exactlmp.frontier(model, epsilon=epsilon), integers.nondominated_set(model)
    assert_certified(result, model)
    assert (result.status == "infeasible") == (not expected)
    assert result.status != "complete" or result.vertices == expected
    for y in expected:
        assert any(integers.is_as_good(model, v, y, Fraction(epsilon)) for v in result.vertices)


@pytest.mark.parametrize("pure", [False, True])
@given(model=integers.vector_models(continuous=1, sizes=(2, 3)))
def test_continuous_objectives_are_covered_within_epsilon(model, pure):
    """With one continuous variable each assignment leaves a segment, which is sampled."""
    epsilon = 4
    result = exactlmp.frontier(model, epsilon=epsilon, pure=pure)
    assert_certified(result, model)
    samples = []
    for part in integers.slices(model):
        ends = brute_force.generators(brute_force.inequalities(part))[0]
        mixes = [Fraction(k, 7) for k in range(8)] if ends else []
        samples += [
            [
                a + t * (b - a)
                for a, b in zip(ends[0][-len(model.variables) :], ends[-1][-len(model.variables) :])
            ]
            for t in mixes
        ]
    assert (result.status == "infeasible") == (not samples)
    for y in (integers.outcome_of(model, x) for x in samples):
        assert any(integers.is_as_good(model, v, y, epsilon) for v in result.vertices)
    if samples:
        assert_attained(result, model)


@given(integers.vector_models(), st.data())
def test_the_selection_is_the_best_nondominated_point(model, data):
    weights = [data.draw(st.fractions(-3, 3, max_denominator=2)) for _ in model.objectives]
    result, expected = exactlmp.select(model, weights), integers.nondominated_set(model)
    assert_certified(result, model)
    assert result.status == ("optimal" if expected else "infeasible")
    if expected:
        assert result.value == max(sum(map(mul, weights, y)) for y in expected)
        assert list(result.factors.values()) in expected
