"""The simplex method lists what the other methods do, or hands over to them."""

import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import given

import exactlmp
from exactlmp.families import shao_ehrgott
from exactlmp.model import Factor, Function, Model, Objective, Row, Variable
from exactlmp.pareto.methods.simplex import exact, survey
from tests.support import strategies
from tests.support.frontiers import assert_upper_image, assert_within_epsilon
from tests.support.stopping import stopped_runs


def generic(seed, objectives):
    """No ties, but each kind of bound, row and sense. The origin is feasible, and a variable is free."""
    draw = random.Random(seed)

    def size():
        return Fraction(draw.randint(1, 10**6), 997)

    def affine(constant=0):
        return Function.of({j: size() * draw.choice([-1, 1]) for j in range(6)}, Fraction(constant))

    ends = [(-size(), size()) for _ in range(4)] + [(None, None), (Fraction(1, 3), Fraction(1, 3))]
    far = [1000 * size() for _ in range(5)]
    sides = [(-far[0], far[1]), (None, far[2]), (-far[3], None), (far[4] / 1000, far[4] / 1000)]
    return Model(
        tuple(Variable(f"x{j}", *pair) for j, pair in enumerate(ends)),
        tuple(Row(f"r{i}", affine(i), *pair) for i, pair in enumerate(sides)),
        tuple(Objective(f"f{i}", ("min", "max")[i % 2], (Factor(affine(i)),)) for i in range(objectives)),
    )


@pytest.mark.parametrize("objectives", [2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_with_no_ties_the_frontier_is_cdds_projection(seed, objectives):
    model = generic(seed, objectives)
    result = exactlmp.frontier(model, method="simplex")
    assert result.method == "simplex"
    assert_upper_image(result, model)


@given(model=strategies.vector_models())
def test_with_ties_it_is_so_too(model):
    assert_upper_image(exactlmp.frontier(model, method="simplex"), model)


@given(model=strategies.vector_models())
def test_a_tie_that_the_survey_misses_is_found_by_the_proof(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(survey, "_TOLERANCE", -1e-9)
        assert_upper_image(exactlmp.frontier(model, method="simplex"), model)


def test_it_is_chosen_for_a_dense_model_and_does_not_depend_on_the_workers(monkeypatch):
    monkeypatch.setattr(exact, "SHARED_FROM_VERTICES", 0)
    monkeypatch.setattr(exact, "_VERTICES_OF_A_TASK", 10)
    model, shared = shao_ehrgott(3, 30, 20, 1), []

    class Counting(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            shared.append(function)
            return super().submit(function, *arguments)

    alone, by_hull = exactlmp.frontier(model), exactlmp.frontier(model, method="dual")
    assert (alone.method, alone.vertices, alone.facets) == ("simplex", by_hull.vertices, by_hull.facets)
    with Counting(1) as executor:
        assert exactlmp.frontier(model, executor=executor).certificate == alone.certificate
    assert shared.count(exact.prove_batch) > 1


def test_an_interrupt_leaves_a_frontier_with_a_true_error():
    model = shao_ehrgott(3, 7, 6, 1)
    results = stopped_runs(partial(exactlmp.frontier, model, method="simplex"))
    assert results[-1].status == "complete"
    for result in results:
        if result.epsilon is not None:
            assert_within_epsilon(result, model)
