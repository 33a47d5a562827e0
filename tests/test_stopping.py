"""A run that is stopped at any moment still proves what it says."""

from functools import partial

import pytest

import exactlmp
from exactlmp.families import mixed_signs, nash_welfare, shao_ehrgott
from exactlmp.product.tree import rounds
from tests import oracles
from tests.support import assert_certified
from tests.test_frontiers import assert_within_epsilon


class After:
    """An event that sets itself once it has been asked so many times."""

    def __init__(self, times):
        self.left = times

    def is_set(self):
        self.left -= 1
        return self.left < 0


def stopped_runs(job):
    """The results of stopping later and later, up to the first that is not stopped."""
    times, results = 0, []
    while not results or results[-1].status == "limit":
        results.append(job(stop=After(times)))
        times += 1 + times // 4
    assert len(results) > 3
    return results


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (shao_ehrgott(4, 8, 6, 1), {"method": "primal"}),
        (shao_ehrgott(4, 8, 6, 1), {"method": "primal", "pure": True}),
        (shao_ehrgott(4, 8, 6, 1), {"method": "dual"}),
        (shao_ehrgott(5, 8, 6, 1), {"method": "tree"}),
        (shao_ehrgott(2, 9, 7, 1), {"method": "parametric"}),
        (mixed_signs(2, 5, 4, 1), {}),
        (mixed_signs(3, 5, 4, 1), {}),
        (nash_welfare(3, 3, 0, 1), {}),
    ],
)
def test_a_stopped_product_has_true_bounds(model, options, monkeypatch):
    monkeypatch.setattr(rounds, "_BUDGET", 200)
    low, high = oracles.optimum_bracket(model)
    results = stopped_runs(partial(exactlmp.solve, model, **options))
    for result in results:
        assert result.lower is None or result.lower <= high
        assert result.upper is None or result.upper >= low
        assert result.x is None or oracles.is_feasible(model, result.x)
        assert_certified(result, model)
    assert any(None not in (result.lower, result.upper) for result in results[:-1])


@pytest.mark.parametrize("pure", [False, True])
@pytest.mark.parametrize("method", ["primal", "dual"])
def test_a_stopped_frontier_is_nondominated_and_says_how_far_the_rest_is(method, pure):
    model = shao_ehrgott(3, 7, 6, 1)
    results = stopped_runs(partial(exactlmp.frontier, model, method=method, pure=pure))
    measured = [result for result in results[:-1] if result.epsilon is not None]
    assert measured
    for result in measured:
        assert_within_epsilon(result, model)
    for result in results:
        assert_certified(result, model)


@pytest.mark.parametrize("method", ["enumerate", "primal", "dual", "slice"])
def test_a_stopped_selection_has_a_true_lower_bound(method):
    model = shao_ehrgott(3, 6, 5, 1)
    best = oracles.best_nondominated(model, [1, 1, 1])
    results = stopped_runs(partial(exactlmp.select, model, [1, 1, 1], method=method))
    assert all(result.lower is None or result.lower <= best for result in results)
    assert any(result.lower is not None for result in results[:-1])
    for result in results:
        assert_certified(result, model)


def test_a_time_limit_of_zero_proves_nothing_and_says_so():
    result = exactlmp.solve(shao_ehrgott(3, 6, 5, 1), time_limit=0)
    assert (result.status, result.x, result.lower, result.upper) == ("limit", None, None, None)
