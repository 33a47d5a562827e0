"""A step that does not look at the clock is cut short, and the answer is the best that can be verified."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import exactlmp
from exactlmp import pipeline
from exactlmp.families import indivisible_goods, nash_welfare, shao_ehrgott
from exactlmp.oracles.linear import LinearOracle
from exactlmp.run import alarm, clock
from exactlmp.run.limit import Stage
from tests.support import brute_force
from tests.support.answers import assert_certified

LIMIT = 0.05
MODEL = shao_ehrgott(3, 6, 5, 1)
# An alarm spares code that is not the package's own, so this must pass for that.
_OURS = {"__name__": "exactlmp.stuck", "sleep": time.sleep}
exec(
    """
def forever():
    for _ in range(6000):
        sleep(0.005)
    raise SystemExit("no alarm came")

def stuck_at(calls, function, before):
    made = []
    def stuck(*arguments, **keywords):
        made.append(None)
        if len(made) in calls:
            before()
            forever()
        return function(*arguments, **keywords)
    return stuck
""",
    _OURS,
)


@pytest.fixture
def stick(monkeypatch):
    """Make some calls of a function never return. The clock stands until then, and jumps to a stage's end."""
    now = [0.0]
    monkeypatch.setattr(clock, "now", lambda: now[0])
    monkeypatch.setattr(clock, "worked", lambda: 0.0)
    monkeypatch.setattr(pipeline, "monotonic", lambda: 0.0)

    def stick(owner, name, calls, *stages):
        times = [stage.ends_after(LIMIT) for stage in stages]
        stuck = _OURS["stuck_at"](calls, getattr(owner, name), lambda: now.__setitem__(0, times.pop(0)))
        monkeypatch.setattr(owner, name, stuck)

    return stick


def test_a_search_that_does_not_poll_hands_in_what_it_has(stick):
    stick(LinearOracle, "minimise", {4}, Stage.SEARCH)
    with ThreadPoolExecutor(1) as thread:
        result = thread.submit(exactlmp.solve, MODEL, method="dual", time_limit=LIMIT).result()
    assert result.status == "limit" and brute_force.is_feasible(MODEL, result.x)
    assert result.upper >= brute_force.optimum_bracket(MODEL)[0]
    assert_certified(result, MODEL)


@pytest.mark.parametrize("job", [exactlmp.solve, exactlmp.frontier, partial(exactlmp.select, weights=[1])])
def test_a_proof_of_convexity_that_does_not_end_claims_nothing(stick, job):
    model = exactlmp.formats.parse("Minimize\n x^2 + y^2 + x\nSubject To\n x + y >= 1\nEnd")
    stick(pipeline, "prove_convexity", {1}, Stage.SEARCH)
    result = job(model, time_limit=LIMIT)
    assert result.status == "limit"
    # Every certificate about a frontier proves the model convex.
    assert (
        exactlmp.check(result.certificate, model=model) if job is exactlmp.solve else not result.certificate
    )


@pytest.mark.parametrize("model", [MODEL, nash_welfare(2, 3, 0, 1), indivisible_goods(2, 3, 0, 1)])
def test_a_check_that_does_not_end_leaves_the_best_point(stick, model):
    whole = exactlmp.solve(model)
    stick(pipeline, "verify_shared", {1}, Stage.PROOF)
    result = exactlmp.solve(model, time_limit=LIMIT)
    ends = (None, whole.value) if whole.sense == "min" else (whole.value, None)
    assert (result.status, result.x, (result.lower, result.upper)) == ("limit", whole.x, ends)
    assert "cut short" in result.notes[-1]
    assert exactlmp.check(result.certificate, model=model)


def test_a_frontier_keeps_as_many_points_as_can_be_checked(stick):
    model = shao_ehrgott(3, 12, 10, 1)
    whole = exactlmp.frontier(model)
    stick(pipeline, "verify_shared", {1, 3}, Stage.PROOF, Stage.WEAKER_PROOF)
    result = exactlmp.frontier(model, time_limit=LIMIT)
    assert result.status == "limit" and 1 < len(result.vertices) < len(whole.vertices)
    assert all(vertex in whole.vertices for vertex in result.vertices)
    assert exactlmp.check(result.certificate, model=model)


def test_with_no_time_for_any_check_there_is_no_certificate(stick, tmp_path):
    stick(pipeline, "verify_shared", {1, 2}, Stage.PROOF, Stage.WEAKER_PROOF)
    result = exactlmp.solve(MODEL, time_limit=LIMIT)
    assert (result.status, result.sense, result.certificate) == ("limit", "min", {})
    assert result.x is result.lower is result.upper is None
    with pytest.raises(exactlmp.ModelError, match="no certificate"):
        result.save_certificate(tmp_path / "c.json")


def test_an_alarm_waits_for_the_end_of_an_import(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("import time\ntime.sleep(0.1)\nloaded = True")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(alarm.Overdue):
        alarm.until(clock.now(), eval("lambda: (__import__('slow_to_load'), forever())", _OURS))
    assert sys.modules.pop("slow_to_load").loaded
