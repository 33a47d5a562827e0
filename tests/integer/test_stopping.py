"""Stopped runs, workers, and floating point that fails."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import exactlmp
from exactlmp.branching import tree
from exactlmp.branching.diving import Diver
from exactlmp.formats import lmp_text
from exactlmp.integer import branch_and_cut, float_lp
from tests.support import integers
from tests.support.answers import assert_certified
from tests.support.integers import knapsack
from tests.support.stopping import stopped_runs


@pytest.mark.parametrize("factors", [1, 3])
def test_a_stopped_run_has_a_feasible_point_and_a_true_bound(monkeypatch, factors):
    monkeypatch.setattr(Diver, "dive_nodes", 4)
    model = knapsack(1, factors)
    best = integers.best_rank(model)
    results = stopped_runs(lambda stop: exactlmp.solve(model, stop=stop))
    for result in results:
        assert_certified(result, model)
        assert result.x is None or integers.is_feasible(model, list(result.x.values()))
        assert result.lower is None or result.lower <= best
        assert result.upper is None or result.upper >= best
    assert any(r.status == "limit" and None not in (r.lower, r.upper) for r in results)


def test_a_stopped_frontier_is_as_near_as_it_says():
    model = knapsack(2, 1)
    expected = integers.nondominated_set(model)
    results = stopped_runs(lambda stop: exactlmp.frontier(model, stop=stop))
    for result in results:
        assert_certified(result, model)
        for y in expected if result.epsilon is not None else []:
            assert any(integers.is_as_good(model, v, y, result.epsilon) for v in result.vertices)
    assert any(result.status == "limit" and result.epsilon for result in results)


def test_a_stopped_selection_is_nondominated():
    model = knapsack(2, 1)
    expected = integers.nondominated_set(model)
    for result in stopped_runs(lambda stop: exactlmp.select(model, [1, 2], stop=stop)):
        assert result.x is None or list(result.factors.values()) in expected


def test_progress_has_both_bounds(monkeypatch):
    monkeypatch.setattr("exactlmp.run.control._REPORT_SECONDS", 0)
    monkeypatch.setattr(Diver, "dive_nodes", 5)
    seen, model = [], knapsack(1, 3)
    exactlmp.solve(model, progress=seen.append)
    both = [(p.lower, p.upper) for p in seen if None not in (p.lower, p.upper)]
    best = integers.best_rank(model)
    assert both and all(lower <= best <= upper * (1 + Fraction(1, 10**10)) for lower, upper in both)


class Counting(ThreadPoolExecutor):
    searches = 0

    def submit(self, function, *arguments):
        self.searches += function is tree.search_task
        return super().submit(function, *arguments)


@pytest.mark.parametrize("factors", [1, 2])
def test_the_certificate_does_not_depend_on_the_workers(monkeypatch, factors):
    monkeypatch.setattr(tree, "_ROUNDS_FROM_NODES", 0)
    monkeypatch.setattr(branch_and_cut, "_FIRST_TRY_NODES", 10**9)
    model = knapsack(1, factors, 20, spread=(20, 21))
    assert exactlmp.solve(model, workers=2).certificate == exactlmp.solve(model).certificate
    # Short tasks make several rounds. Only threads see that setting.
    monkeypatch.setattr(tree, "_TASK_NODES", 20)
    with Counting(1) as executor:
        assert exactlmp.solve(model, executor=executor).certificate == exactlmp.solve(model).certificate
    assert executor.searches >= 16


@pytest.mark.parametrize("factors", [1, 2])
@pytest.mark.parametrize("fault", ["raises", "wrong duals", "wrong point"])
def test_a_wrong_hint_costs_only_time(monkeypatch, failed_hints, fault, factors):
    honest, draw = float_lp.FloatLp.solve, random.Random(1)

    def faulty(*arguments):
        solution = honest(*arguments)
        if fault == "raises":
            raise RuntimeError("no advice")
        if solution and fault == "wrong duals":
            values = [u * draw.randint(-1, 3) for u in solution.multipliers.values]
            return solution._replace(multipliers=solution.multipliers._replace(values=values))
        return solution and solution._replace(values=[draw.random() for _ in solution.values])

    monkeypatch.setattr(float_lp.FloatLp, "solve", faulty)
    model = knapsack(1, factors, 7)
    result = exactlmp.solve(model)
    assert (result.status, result.value) == ("optimal", integers.best_rank(model))
    assert bool(failed_hints) == (fault == "raises")


def test_pure_loads_no_floating_point_package():
    script = (
        "import sys, exactlmp; model = exactlmp.read('-', format='lmp');"
        "exactlmp.solve(model, pure=True, product=True); exactlmp.frontier(model, pure=True);"
        "print({'numpy', 'highspy'} & set(sys.modules))"
    )
    text = lmp_text(knapsack(2, 1, 6))
    done = subprocess.run([sys.executable, "-c", script], input=text, text=True, capture_output=True)
    assert done.stdout == "set()\n", done.stderr
