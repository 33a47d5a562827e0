"""A frontier in parts is the same frontier, whoever finishes them."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from hypothesis import given

import exactlmp
from exactlmp.families import dispatch, shao_ehrgott
from exactlmp.pareto import parts
from tests.support import strategies
from tests.support.frontiers import assert_upper_image, assert_within_epsilon
from tests.support.stopping import stopped_runs


def parted(patch, points):
    patch.setattr(parts, "POINTS_BEFORE_PARTS", points)
    patch.setattr(parts, "_MOST_FINAL_SHARE", 100)


@given(model=strategies.vector_models())
def test_the_frontier_is_cdds_projection(model):
    with pytest.MonkeyPatch.context() as patch:
        parted(patch, 2)
        assert_upper_image(exactlmp.frontier(model, method="dual"), model)


class Counting(ThreadPoolExecutor):
    finished = 0

    def submit(self, function, *arguments):
        self.finished += function is parts.finish_part
        return super().submit(function, *arguments)


@pytest.mark.parametrize("model", [shao_ehrgott(4, 20, 14, 1), dispatch(6, 1, 3)], ids=["dense", "sparse"])
def test_the_certificate_does_not_depend_on_the_workers(monkeypatch, model):
    whole = exactlmp.frontier(model, method="primal")
    parted(monkeypatch, 12)
    alone = exactlmp.frontier(model, method="dual")
    assert (alone.vertices, alone.facets) == (whole.vertices, whole.facets)
    with Counting(1) as executor:
        assert exactlmp.frontier(model, method="dual", executor=executor).certificate == alone.certificate
    assert executor.finished == alone.stats["parts"] > 2


def test_other_processes_finish_the_parts_alike(monkeypatch):
    parted(monkeypatch, 8)
    model = shao_ehrgott(3, 12, 9, 1)
    assert (
        exactlmp.frontier(model, method="dual", workers=2).certificate
        == exactlmp.frontier(model, method="dual").certificate
    )


def test_an_interrupt_keeps_the_points_of_all_parts(monkeypatch):
    parted(monkeypatch, 4)
    model = shao_ehrgott(3, 7, 6, 1)
    results = [r for r in stopped_runs(partial(exactlmp.frontier, model))[:-1] if "parts" in r.stats]
    assert max(len(result.vertices) for result in results) > 4
    for result in results:
        assert_within_epsilon(result, model)
