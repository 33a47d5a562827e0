"""A run that is stopped at any moment still proves what it says."""

from functools import partial
from itertools import count
from threading import Event

import pytest

import exactlmp
from exactlmp.families import mixed_signs, nash_welfare, shao_ehrgott
from exactlmp.product.methods.tree import rounds
from exactlmp.run import clock
from exactlmp.run.control import Control, Stopped, StopReason
from exactlmp.run.options import Options
from tests.support import brute_force
from tests.support.answers import assert_certified
from tests.support.frontiers import assert_within_epsilon
from tests.support.stopping import stopped_runs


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
    low, high = brute_force.optimum_bracket(model)
    results = stopped_runs(partial(exactlmp.solve, model, **options))
    for result in results:
        assert result.lower is None or result.lower <= high
        assert result.upper is None or result.upper >= low
        assert result.x is None or brute_force.is_feasible(model, result.x)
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
    best = brute_force.best_nondominated(model, [1, 1, 1])
    results = stopped_runs(partial(exactlmp.select, model, [1, 1, 1], method=method))
    assert all(result.lower is None or result.lower <= best for result in results)
    assert any(result.lower is not None for result in results[:-1])
    for result in results:
        assert_certified(result, model)


def test_a_time_limit_of_zero_proves_nothing_and_says_so():
    result = exactlmp.solve(shao_ehrgott(3, 6, 5, 1), time_limit=0)
    assert (result.status, result.x, result.lower, result.upper) == ("limit", None, None, None)


@pytest.fixture
def ticking(monkeypatch):
    """A clock that goes on by a hundredth of a second each time that it is read."""
    ticks = count()
    monkeypatch.setattr(clock, "now", lambda: next(ticks) / 100)


def runs_with_longer_and_longer_limits(job):
    limit, runs = 0.05, []
    while not runs or runs[-1][1].status == "limit":
        runs.append((limit, job(time_limit=limit)))
        limit *= 1.3
    assert len(runs) > 4
    for limit, result in runs[:-1]:
        assert limit * 0.9 - 0.1 <= result.seconds <= limit * 1.1 + 1
    return [result for _, result in runs]


@pytest.mark.usefixtures("ticking")
@pytest.mark.parametrize(
    ("model", "method"),
    [
        (shao_ehrgott(4, 8, 6, 1), "primal"),
        (shao_ehrgott(5, 8, 6, 1), "tree"),
        (shao_ehrgott(3, 8, 6, 1), "polyblock"),
        (mixed_signs(3, 5, 4, 1), "auto"),
        (nash_welfare(3, 3, 0, 1), "auto"),
    ],
)
def test_a_time_limit_that_expires_gives_true_bounds_in_time(model, method):
    low, high = brute_force.optimum_bracket(model)
    results = runs_with_longer_and_longer_limits(partial(exactlmp.solve, model, method=method))
    assert all(result.lower is None or result.lower <= high for result in results)
    assert all(result.upper is None or result.upper >= low for result in results)
    assert any(None not in (result.lower, result.upper) for result in results[:-1])


@pytest.mark.usefixtures("ticking")
def test_a_time_limit_that_expires_gives_a_part_of_the_frontier_in_time():
    model = shao_ehrgott(3, 7, 6, 1)
    results = runs_with_longer_and_longer_limits(partial(exactlmp.frontier, model))
    measured = [result for result in results[:-1] if result.epsilon is not None]
    assert measured
    for result in measured:
        assert_within_epsilon(result, model)


@pytest.mark.usefixtures("ticking")
def test_a_time_limit_that_expires_gives_a_selection_in_time():
    model = shao_ehrgott(3, 6, 5, 1)
    results = runs_with_longer_and_longer_limits(partial(exactlmp.select, model, [1, 1, 1]))
    scores = [result.lower for result in results if result.lower is not None]
    assert len(scores) > 1 and max(scores) == brute_force.best_nondominated(model, [1, 1, 1])


def test_the_first_reason_for_a_stop_is_kept():
    stop = Event()
    control = Control(Options(time_limit=5, stop=stop))
    control.poll()
    assert control.stop_reason is None
    with pytest.raises(Stopped):
        control.poll(reserve=5)
    stop.set()
    with pytest.raises(Stopped):
        control.poll()
    assert control.stop_reason is StopReason.TIME_LIMIT
