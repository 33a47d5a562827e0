"""HiGHS is shared with the caller, and is given numbers that it can work with."""

from dataclasses import replace
from fractions import Fraction

import highspy
import pytest

import exactlmp
from exactlmp.families import dispatch, shao_ehrgott
from exactlmp.lp.highs_runner import HighsRunner
from tests.support import brute_force

SMALL = shao_ehrgott(3, 7, 6, seed=5)


@pytest.fixture
def callers_run():
    def run(threads):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", threads)
        highs.addVar(0, 1)
        return highs.run()

    highspy.Highs.resetGlobalScheduler(True)
    yield run
    highspy.Highs.resetGlobalScheduler(True)


@pytest.mark.parametrize("threads", [1, 2, 3])
def test_the_caller_can_use_any_number_of_threads_afterwards(threads, callers_run):
    exactlmp.solve(SMALL)
    assert callers_run(threads) == highspy.HighsStatus.kOk


def test_the_callers_threads_are_used_and_left_as_they_were(callers_run):
    assert callers_run(3) == highspy.HighsStatus.kOk
    result = exactlmp.solve(SMALL)
    assert result.value == brute_force.least_product(SMALL)
    assert "exact_pivots" not in result.stats
    assert callers_run(2) == highspy.HighsStatus.kError


def magnified(model, scale):
    """The feasible set, and so each factor, times the scale."""

    def moved(part):
        lower, upper = (None if end is None else end * scale for end in (part.lower, part.upper))
        return replace(part, lower=lower, upper=upper)

    return replace(model, variables=tuple(map(moved, model.variables)), rows=tuple(map(moved, model.rows)))


@pytest.mark.parametrize("power", [21, 60, -9, -60])
@pytest.mark.parametrize("method", ["primal", "tree"])
def test_huge_and_tiny_right_sides_need_no_exact_repair(power, method):
    scale = Fraction(10) ** power
    result = exactlmp.solve(magnified(SMALL, scale), method=method)
    assert result.value == brute_force.least_product(SMALL) * scale**3
    assert not {"exact_pivots", "failed_hints"} & set(result.stats)


def test_a_ray_that_the_primal_method_only_imagines_costs_no_exact_pivots(monkeypatch):
    """HiGHS does this on Netlib's share1b with more objectives."""
    run, imagined = HighsRunner.run, []

    def imagining(runner):
        if runner.solver.getOptionValue("simplex_strategy")[1] != 4:
            return run(runner)
        imagined.append(runner)
        return highspy.HighsModelStatus.kUnbounded

    monkeypatch.setattr(HighsRunner, "run", imagining)
    result = exactlmp.frontier(dispatch(4, 1), epsilon=100)
    assert imagined and result.status == "approximate" and "exact_pivots" not in result.stats
