"""A stopped frontier is about as near as one whose epsilon takes as long. Time is counted in solves."""

from functools import partial
from threading import Event

import pytest

import exactlmp
from exactlmp.checker.facts import Region
from exactlmp.families import shao_ehrgott
from exactlmp.formats import parse
from exactlmp.integer import nondominated
from exactlmp.pareto.inner import InnerApproximation
from exactlmp.run import clock
from exactlmp.run.control import Control
from exactlmp.run.counters import Counters
from exactlmp.run.limit import Stage
from exactlmp.run.options import Options
from tests.support import integers


def count_as_seconds(monkeypatch, *names):
    calls = []
    monkeypatch.setattr(Counters, "add", lambda _, name, amount=1: name in names and calls.append(name))
    for reading in ("now", "worked"):
        monkeypatch.setattr(clock, reading, lambda: float(len(calls)))


@pytest.mark.parametrize("limit", [60, 150])
def test_half_the_error_of_a_stopped_run_takes_longer(monkeypatch, limit):
    model = shao_ehrgott(3, 60, 40, 1)
    count_as_seconds(monkeypatch, "lps")
    stopped = exactlmp.frontier(model, method="dual", time_limit=limit)
    assert stopped.status == "limit" and stopped.seconds <= 1.1 * limit + 1
    assert exactlmp.frontier(model, epsilon=stopped.epsilon / 2).seconds > stopped.seconds


@pytest.mark.parametrize("load", [3, 6])
def test_a_busy_machine_gets_as_near_with_the_same_share_of_a_processor(monkeypatch, load):
    model = shao_ehrgott(3, 60, 40, 1)
    count_as_seconds(monkeypatch, "lps")
    quiet = exactlmp.frontier(model, method="dual", time_limit=150)
    monkeypatch.setattr(clock, "now", lambda: load * clock.worked())
    busy = exactlmp.frontier(model, method="dual", time_limit=load * 150)
    assert busy.status == "limit" and busy.seconds <= 1.1 * load * 150 + 1
    assert busy.epsilon <= 2 * quiet.epsilon


@pytest.mark.parametrize(("size", "method"), [(4, "dual"), (5, "dual"), (5, "primal")])
def test_a_stop_leaves_time_to_check_the_many_facets_of_more_objectives(monkeypatch, size, method):
    """Each solve and each check of a cut takes 0.4 ms. A proof that is overdue would be dropped."""
    steps, check_cut = [], Region.cut
    monkeypatch.setattr(Counters, "add", lambda _, name, amount=1: name == "lps" and steps.append(name))
    monkeypatch.setattr(Region, "cut", lambda *given: steps.append("cut") or check_cut(*given))
    monkeypatch.setattr("exactlmp.run.control.until", lambda deadline, work, *_: work())
    for reading in ("now", "worked"):
        monkeypatch.setattr(clock, reading, lambda: 4e-4 * len(steps))
    result = exactlmp.frontier(shao_ehrgott(size, 60, 40, 1), method=method, time_limit=1.5)
    assert result.status == "limit" and result.epsilon and "cut" in steps
    assert result.seconds <= Stage.PROOF.ends_after(1.5)


def test_the_limit_gives_grace_on_the_clock_and_none_after_an_interrupt(monkeypatch):
    seconds, stop = [0.0], Event()
    monkeypatch.setattr(clock, "now", lambda: seconds[0])
    monkeypatch.setattr(clock, "worked", lambda: seconds[0] / 8)
    control, seconds[0] = Control(Options(time_limit=100, stop=stop)), 40.0
    assert control.grace_before(1) == pytest.approx(Stage.PLAN.ends_after(100) - 40 - 8)
    stop.set()
    assert control.grace_before(0) == 0


@pytest.mark.parametrize(("size", "is_select"), [(4, True), (6, False)])
def test_no_time_is_kept_back_for_facets_that_a_stop_would_not_prove(monkeypatch, size, is_select):
    count_as_seconds(monkeypatch, "lps")
    monkeypatch.setattr("exactlmp.pareto.sandwich._SECONDS_IN_A_FAN", 10**6)
    model = shao_ehrgott(size, 10, 8, 1)
    run = partial(exactlmp.select, model, [1] * size) if is_select else partial(exactlmp.frontier, model)
    assert run(time_limit=3 * run().seconds).status in ("optimal", "complete")


def test_a_stopped_polyblock_of_many_objectives_lists_all_its_points(monkeypatch):
    count_as_seconds(monkeypatch, "lps")
    seen = []
    result = exactlmp.frontier(
        shao_ehrgott(6, 30, 20, 1), method="polyblock", points=10**5, time_limit=7000, progress=seen.append
    )
    assert result.status == "limit" and len(result.vertices) >= seen[-1].points > 30


def test_a_hull_that_is_large_early_on_does_not_stop_a_run_with_time_to_spare(monkeypatch):
    count_as_seconds(monkeypatch, "lps")
    monkeypatch.setattr(InnerApproximation, "_still_unprobed", lambda hull: 10**12)
    assert exactlmp.frontier(shao_ehrgott(3, 12, 8, 1), method="dual", time_limit=10_000).status == "complete"


def test_a_stopped_set_of_integer_points_is_spread_over_the_whole(monkeypatch):
    model = integers.knapsack(3, 1, 20, spread=(-19, 60))
    count_as_seconds(monkeypatch, "boxes", "coarse_boxes")
    stopped = exactlmp.frontier(model, time_limit=60)
    assert stopped.status == "limit"
    assert exactlmp.frontier(model, epsilon=stopped.epsilon / 3).seconds > stopped.seconds


def line(scales, kinds="x y"):
    """Every point of x + y = 400 is nondominated."""
    objectives = f" a: {scales[0]} x\n b: {scales[1]} y\n"
    return parse(f"Minimize\n{objectives}Subject To\n x + y >= 400\nGeneral\n {kinds}\nEnd\n", "lmp")


@pytest.mark.parametrize("kinds", ["x y", "x", "y"])
@pytest.mark.parametrize("scales", [(1, 100), (100, 1)])
def test_the_objective_of_least_range_decides_how_many_points_an_epsilon_takes(scales, kinds):
    result = exactlmp.frontier(line(scales, kinds), epsilon=100)
    assert result.status == "approximate" and len(result.vertices) <= 10
    for x in range(401):
        y = scales[0] * x, scales[1] * (400 - x)
        assert any(a <= y[0] + 100 and b <= y[1] + 100 for a, b in result.vertices)


def test_an_interrupt_after_a_few_hard_boxes_leaves_points_all_over(monkeypatch):
    stop, boxes = Event(), []

    def count(_, name, amount=1):
        if name == "boxes" and (boxes.append(name) or len(boxes) == 45):
            stop.set()

    monkeypatch.setattr(Counters, "add", count)
    # As if the first box had taken a second.
    monkeypatch.setattr(nondominated, "_WORK_BEFORE_COARSE", -1)
    monkeypatch.setattr(nondominated, "_MOST_EXCHANGED", 0)
    result = exactlmp.frontier(line((1, 1)), stop=stop)
    assert result.status == "limit" and result.epsilon <= 40
