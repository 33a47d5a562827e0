"""Sparse models: exact pivots from vertex to vertex, and points written as steps."""

from copy import deepcopy

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.families import dispatch, supply_chain
from exactlmp.formats import parse
from exactlmp.pareto import local, sandwich
from exactlmp.proof import stepping
from exactlmp.proof.reader import Certificate
from tests.checker.stored import VALID
from tests.support import integers, strategies
from tests.support.answers import assert_certified
from tests.support.frontiers import (
    WEIGHTS,
    assert_best_nondominated,
    assert_upper_image,
    assert_within_epsilon,
)


@pytest.fixture(scope="class")
def every_model_is_sparse():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sandwich, "is_sparse", lambda formulation: True)
        patch.setattr(local, "_FIRST_DISTANCE", 0)
        patch.setattr(stepping, "STEPS_FROM_ENTRIES", 0)
        yield


@pytest.mark.usefixtures("every_model_is_sparse")
class TestOnHostileModels:
    @given(model=strategies.vector_models())
    def test_the_frontier_is_cdds_projection(self, model):
        assert_upper_image(exactlmp.frontier(model, method="dual"), model)

    @given(model=strategies.vector_models())
    def test_an_epsilon_frontier_is_nondominated_and_near(self, model):
        result = exactlmp.frontier(model, epsilon="0.3")
        if result.vertices:
            assert_within_epsilon(result, model)

    @given(model=strategies.vector_models(), data=st.data())
    def test_the_selection_is_the_best(self, model, data):
        weights = [data.draw(WEIGHTS) for _ in model.objectives]
        assert_best_nondominated(exactlmp.select(model, weights), model, weights)

    @pytest.mark.parametrize("scale", ["1e-400", "1e-17", "1e400"])
    def test_floats_decide_nothing_out_of_their_range(self, scale):
        rows = f" x + {scale} y >= 2\n y + z >= 3\n {scale} x + 2 z >= 1\n"
        text = f"Minimize\n a: x + {scale} z\n b: y\n c: z + y + {scale} x\nSubject To\n{rows}End\n"
        model = parse(text, "lmp")
        assert_upper_image(exactlmp.frontier(model), model)


def test_a_dispatch_is_found_by_local_pivots_and_written_in_steps():
    model = dispatch(10, 1, 3)
    result, by_cuts = exactlmp.frontier(model), exactlmp.frontier(model, method="primal")
    assert result.stats["local_pivots"] > len(result.vertices) > 50
    assert (result.vertices, result.facets) == (by_cuts.vertices, by_cuts.facets)
    points = result.certificate["proof"]["points"]
    assert result.certificate["version"] == 2
    assert sum("step" in point for point in points) > len(points) / 2
    objectives = [objective.factors[0].function for objective in model.objectives]
    for vertex, x in zip(result.vertices, result.solutions):
        assert integers.is_feasible(model, list(x.values()))
        assert vertex == [function.value(list(x.values())) for function in objectives]
    assert_certified(result, model)


def test_steps_find_the_frontier_of_whole_walks_in_fewer_pivots():
    """A time limit rules steps out."""
    model = supply_chain(3, 4, 1, 3)
    stepped, walked = exactlmp.frontier(model), exactlmp.frontier(model, time_limit=3600)
    assert (stepped.vertices, stepped.facets) == (walked.vertices, walked.facets)
    assert stepped.stats["local_pivots"] < walked.stats["local_pivots"]


def test_ties_between_objectives_of_unlike_size_need_no_second_lp(monkeypatch):
    """That LP's feasible set can be one point, which floating point may fail to find."""
    rows = " x + y >= 2\n x + 3 y >= 4\n 3 x + y >= 3\n"
    model = parse(f"Minimize\n a: x\n b: 1e7 y + 1e7 z\nSubject To\n{rows}Bounds\n w <= 1\nEnd\n", "lmp")
    monkeypatch.delattr(sandwich.Sandwich, "below")
    assert_upper_image(exactlmp.frontier(model, method="dual"), model)


def test_steps_keep_the_constants_of_objectives():
    data = deepcopy(VALID["frontier-steps.cert.json"])
    data["model"]["objectives"][0]["function"]["constant"] = 7
    assert Certificate(data).outcomes() == [[8, 4], [10, 2]]
