"""A stopped frontier is about as near as one whose epsilon takes as long. Time is counted in solves."""

import pytest

import exactlmp
from exactlmp.families import shao_ehrgott
from exactlmp.run import clock
from exactlmp.run.counters import Counters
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


def test_a_stopped_set_of_integer_points_is_spread_over_the_whole(monkeypatch):
    model = integers.knapsack(3, 1, 20, spread=(-19, 60))
    count_as_seconds(monkeypatch, "boxes", "coarse_boxes")
    stopped = exactlmp.frontier(model, time_limit=60)
    assert stopped.status == "limit"
    assert exactlmp.frontier(model, epsilon=stopped.epsilon / 3).seconds > stopped.seconds
