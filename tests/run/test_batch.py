"""Jobs that share one time limit, and workers that fail them."""

import os
from concurrent.futures import Future
from threading import Event

import pytest

from exactlmp.run import batch, clock
from exactlmp.run.batch import Crashed, run_batch


@pytest.fixture
def tries(monkeypatch):
    """For jobs that need so many seconds of a clock that only they move: each try, and its success."""
    now = [0.0]
    monkeypatch.setattr(clock, "now", lambda: now[0])

    def work(needed, seconds, _):
        now[0] += min(needed, seconds)
        return needed <= seconds

    def tries(needs, limit):
        made = list(run_batch(work, needs.__getitem__, len(needs), lambda done: not done, limit, Event()))
        assert now[0] <= limit
        return [(job, done) for job, done, _ in made]

    return tries


def test_a_hard_job_waits_for_the_others_and_gets_what_they_spare(tries):
    assert tries([70, 1, 1, 1], 100) == [(0, False), (1, True), (2, True), (3, True), (0, True)]


def test_hard_jobs_share_the_time_equally(tries):
    assert tries([51, 51], 100) == [(0, False), (1, False)]


def fatal_if_zero(number, *_):
    return number or os._exit(1)


def test_a_job_that_kills_its_worker_is_the_only_loss():
    found = {job: outcome for job, outcome, _ in run_batch(fatal_if_zero, int, 4, bool, None, Event(), 2)}
    assert isinstance(found.pop(0), Crashed) and found == {1: 1, 2: 2, 3: 3}


@pytest.mark.parametrize("fate", [Future.cancel, lambda future: future.set_exception(OSError()), id])
def test_jobs_that_a_cluster_drops_are_done_here(monkeypatch, fate):
    class Failing:
        def submit(self, *_):
            fate(future := Future())
            return future

    monkeypatch.setattr(batch, "_IDLE_SECONDS", 0)
    found = run_batch(fatal_if_zero, lambda k: k + 1, 3, bool, None, Event(), 2, Failing())
    assert sorted(outcome for _, outcome, _ in found) == [1, 2, 3]
