"""A wrong, failed or overflowing hint costs time and nothing else."""

from dataclasses import replace
from fractions import Fraction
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
from exactlmp.lp import solver
from exactlmp.lp.tableau import Tableau
from exactlmp.model import Function, Row, Variable
from exactlmp.proof import encode
from tests import oracles, strategies
from tests.support import assert_certified
from tests.test_stopping import stopped_runs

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
    return oracles.least_product(MODEL), oracles.upper_image(MODEL)[1]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_highs_changes_no_answer(fault, truth, monkeypatch):
    made = []
    faulty = type("Faulty", (SOUND,), FAULTS[fault])
    monkeypatch.setattr(highspy, "Highs", lambda: made.append(fault) or faulty())
    for method in ("primal", "dual", "tree"):
        assert exactlmp.solve(MODEL, method=method).value == truth[0]
    assert oracles.as_facet_rows(exactlmp.frontier(MODEL).facets) == truth[1]
    assert made


@pytest.mark.parametrize("method", ["primal", "tree"])
@given(model=strategies.hostile_products((3, 4)))
def test_hints_on_hostile_models_that_would_be_too_small_for_them(model, method):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "HINTS_FROM_ENTRIES", 0)
        assert exactlmp.solve(model, method=method).value == oracles.least_product(model)


@pytest.mark.parametrize("method", ["primal", "dual"])
@given(model=strategies.vector_models())
def test_hints_on_hostile_frontiers_that_would_be_too_small_for_them(model, method):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "HINTS_FROM_ENTRIES", 0)
        result = exactlmp.frontier(model, method=method)
    assert oracles.as_facet_rows(result.facets or []) == oracles.upper_image(model)[1]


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
    assert oracles.as_facet_rows(runs[-1].facets) == truth[1]
    assert all(vertex in runs[-1].vertices for run in runs for vertex in run.vertices)


@pytest.mark.parametrize("power", [400, -400])
@pytest.mark.parametrize("method", ["primal", "dual", "tree"])
def test_data_that_overflow_a_float(power, method, truth):
    scale = Fraction(10) ** power
    model = strategies.in_other_units(MODEL, [scale, 1, 1 / scale, 1, 1, scale])
    first, *others = model.objectives
    larger = replace(
        first, factors=(replace(first.factors[0], function=first.factors[0].function.scaled(scale)),)
    )
    far = Row("far", Function.of({1: Fraction(1)}), None, Fraction(10) ** 400)
    model = replace(model, objectives=(larger, *others), rows=(*model.rows, far))
    result = exactlmp.solve(model, method=method)
    assert result.value == truth[0] * scale
    assert result.approx == (None if power > 0 else 0)
    assert len(exactlmp.frontier(model).facets) == len(truth[1])


def test_the_tree_hands_over_factors_that_range_too_widely_for_floating_point():
    bounds = "".join(f" {name} >= 1e-30\n" for name in "xyz")
    model = parse(f"Minimize\n f: x * y * z\nSubject To\n c: x + y + z >= 1\nBounds\n{bounds}End\n", "lmp")
    result, least = exactlmp.solve(model, method="tree"), Fraction(1, 10**30)
    assert result.value == least * least * (1 - 2 * least)
    assert result.stats["exact_rebuilds"] >= 1


def test_bounds_that_overflow_a_float():
    huge = Fraction(10) ** 400
    variables = tuple(Variable(v.name, huge, 2 * huge) for v in MODEL.variables)
    model = replace(MODEL, variables=variables)
    assert exactlmp.solve(model).value == oracles.least_product(model)


@pytest.mark.parametrize("sense", ["Minimize", "Maximize"])
def test_numbers_of_ten_thousand_digits(sense):
    long, value = "1." + "0" * 9998 + "7", 1 + Fraction(7, 10**9999)
    model = parse(f"{sense}\n f: (x + 1) * (y + 1)\nSubject To\n c: x + {long} y = 4\nEnd\n", "lmp")
    result = exactlmp.solve(model)
    assert result.value == (4 / value + 1 if sense == "Minimize" else (5 + value) ** 2 / (4 * value))
    assert len(repr(result)) < 1000
    assert len(result.to_json()["value"]) > 10_000
    assert_certified(result, model)


def test_a_value_too_long_to_write_is_refused():
    model = parse("Minimize\n f: (x + 1e9999)^1000 * (y + 3)\nEnd\n", "lmp")
    with pytest.raises(exactlmp.ModelError, match="past the limit"):
        exactlmp.solve(model)


def test_no_answer_is_given_if_the_checker_rejects_the_proof(monkeypatch):
    monkeypatch.setattr(encode, "point", lambda point: encode.sparse({}))
    with pytest.raises(exactlmp.InternalError, match="the point breaks row"):
        exactlmp.solve(MODEL)
