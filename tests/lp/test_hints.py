"""A wrong, failed or overflowing hint costs time and nothing else."""

from functools import partial
from math import nan
from random import Random
from types import SimpleNamespace

import highspy
import numpy as np
import pytest
from hypothesis import given

import exactlmp
from exactlmp.families import shao_ehrgott
from exactlmp.formats import parse
from exactlmp.lp import hints, solver  # noqa: F401 (loaded before HiGHS is replaced)
from exactlmp.lp.tableau import Tableau
from tests.support import brute_force, strategies
from tests.support.stopping import stopped_runs

SOUND = highspy.Highs
MODEL = shao_ehrgott(3, 7, 6, seed=5)


def fails(*_):
    raise RuntimeError("HiGHS has failed")


def basis(choose):
    def listed(highs):
        height, width = highs.getNumRow(), highs.getNumCol()
        return highspy.HighsStatus.kOk, np.array(choose(Random(highs.getRunTime()), height, width), np.int32)

    return {"getBasicVariables": listed}


def solution(spoil):
    def spoilt(highs):
        true = SOUND.getSolution(highs)
        names = ("col_value", "row_value", "row_dual")
        return SimpleNamespace(**{name: spoil(getattr(true, name)) for name in names})

    return {"getSolution": spoilt}


FAULTS = {
    "wrong basis": basis(lambda random, height, width: random.sample(range(-height, width), height)),
    "repeated columns": basis(lambda random, height, width: [0] * height),
    "out of range": basis(lambda random, height, width: [width + 10**6] * height),
    "empty basis": basis(lambda random, height, width: []),
    "no basis": {"getBasicVariables": lambda highs: (highspy.HighsStatus.kError, np.array([], np.int32))},
    "calls it infeasible": {"getModelStatus": lambda highs: highspy.HighsModelStatus.kInfeasible},
    "calls it unbounded": {"getModelStatus": lambda highs: highspy.HighsModelStatus.kUnbounded},
    "always out of time": {"getModelStatus": lambda highs: highspy.HighsModelStatus.kTimeLimit},
    "does nothing": {"run": lambda highs: None},
    "raises": {"run": fails},
    "cannot start": {"addRows": fails},
    "NaN": solution(lambda values: [nan] * len(values)),
    "wrong numbers": solution(lambda values: [7.0 - value for value in values]),
    "no numbers": solution(lambda values: []),
}


@pytest.fixture(scope="module")
def truth():
    return brute_force.least_product(MODEL), brute_force.upper_image(MODEL)[1]


@pytest.mark.usefixtures("failed_hints")
@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_highs_changes_no_answer(fault, truth, monkeypatch):
    made = []
    faulty = type("Faulty", (SOUND,), FAULTS[fault])
    monkeypatch.setattr(highspy, "Highs", lambda: made.append(fault) or faulty())
    for method in ("primal", "dual", "tree"):
        assert exactlmp.solve(MODEL, method=method).value == truth[0]
    assert brute_force.as_facet_rows(exactlmp.frontier(MODEL).facets) == truth[1]
    assert made


@pytest.mark.parametrize("method", ["primal", "tree"])
@given(model=strategies.hostile_products((3, 4)))
def test_hints_on_hostile_models_that_would_be_too_small_for_them(model, method):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "HINTS_FROM_ENTRIES", 0)
        assert exactlmp.solve(model, method=method).value == brute_force.least_product(model)


@pytest.mark.parametrize("method", ["primal", "dual"])
@given(model=strategies.vector_models())
def test_hints_on_hostile_frontiers_that_would_be_too_small_for_them(model, method):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "HINTS_FROM_ENTRIES", 0)
        result = exactlmp.frontier(model, method=method)
    assert brute_force.as_facet_rows(result.facets or []) == brute_force.upper_image(model)[1]


def test_highs_is_not_asked_about_an_empty_matrix(monkeypatch):
    monkeypatch.setattr(solver, "HINTS_FROM_ENTRIES", 0)
    assert exactlmp.solve(parse("Minimize\n f: x + 2\nSubject To\n c: 0 x >= -1\nEnd\n", "lmp")).value == 2


def test_a_wrong_guess_at_a_vertex_is_not_reported(truth, monkeypatch):
    walk = Tableau.walk

    def astray(tableau, floats, weights):
        walked = walk(tableau, floats, weights - 0.3 * weights[::-1])
        return walked and (walked[0], True)

    monkeypatch.setattr(Tableau, "walk", astray)
    runs = stopped_runs(partial(exactlmp.frontier, MODEL))
    assert brute_force.as_facet_rows(runs[-1].facets) == truth[1]
    assert all(vertex in runs[-1].vertices for run in runs for vertex in run.vertices)


def test_a_fault_in_our_own_hints_is_logged_with_its_cause(truth, failed_hints, monkeypatch):
    monkeypatch.setattr(Tableau, "walk", lambda *_: eval("misspelt"))
    result = exactlmp.frontier(MODEL)
    assert brute_force.as_facet_rows(result.facets) == truth[1]
    assert [type(error) for error in failed_hints] == [NameError] * result.stats["failed_hints"] != []


def test_data_that_highs_refuses_is_a_failed_hint(truth, failed_hints, monkeypatch):
    refusing = type("Refusing", (SOUND,), {"addRows": lambda *_: highspy.HighsStatus.kError})
    monkeypatch.setattr(highspy, "Highs", refusing)
    assert exactlmp.solve(MODEL).value == truth[0]
    assert "refused" in str(failed_hints[0])
