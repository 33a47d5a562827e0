"""The answer, down to the certificate, does not depend on who does the work."""

import copy
import json
import os
import signal
import time
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from threading import Timer

import psutil
import pytest
from distributed import Client, LocalCluster

import exactlmp
from exactlmp import checking
from exactlmp.cli.main import main
from exactlmp.families import shao_ehrgott
from exactlmp.formats import lmp_text
from exactlmp.product.methods.tree import rounds
from exactlmp.run.workers import executor_source, run_all

MODEL = shao_ehrgott(7, 30, 20, seed=1)


@pytest.fixture
def alone(monkeypatch):
    """Small tasks, so that a small model is shared out."""
    monkeypatch.setattr(rounds, "_BUDGET", 2100)
    monkeypatch.setattr(rounds, "_BOXES_OF_A_TASK", 6)
    monkeypatch.setattr(rounds, "_SHARED_FROM_NODES", 0)
    monkeypatch.setattr(checking, "_SHARED_FROM_BULK", 0)
    return exactlmp.solve(MODEL)


class Watched:
    """An executor that counts its tasks, and does something after the third."""

    def __init__(self, executor, action=lambda: None):
        self.executor, self.action, self.tasks = executor, action, []

    def submit(self, function, *arguments):
        future = self.executor.submit(function, *arguments)
        self.tasks.append(function.__name__)
        if len(self.tasks) == 3:
            self.action()
        return future


def test_the_tree_agrees_with_the_fan(alone):
    assert alone.method == "tree"
    assert "exact_rebuilds" not in alone.stats
    assert alone.value == exactlmp.solve(MODEL, method="primal").value


def test_processes_give_the_same_certificate(alone):
    assert exactlmp.solve(MODEL, workers=2).certificate == alone.certificate


def test_any_executor_shares_the_search_and_the_check(alone):
    with ThreadPoolExecutor(3) as threads:
        watched = Watched(threads)
        assert exactlmp.solve(MODEL, executor=watched, workers=3).certificate == alone.certificate
    assert watched.tasks.count("explore") > 3
    assert watched.tasks.count("verify") == 3


def test_a_small_model_uses_no_worker():
    watched = Watched(None)
    assert exactlmp.solve(MODEL, executor=watched, workers=8).status == "optimal"
    assert watched.tasks == []


def test_a_shared_check_finds_a_false_leaf_whoever_gets_it(alone):
    steps = alone.certificate["proof"]["bound"]["then"]["tree"]["steps"]
    with ThreadPoolExecutor(3) as threads:
        for k in [k for k, step in enumerate(steps) if step.startswith("cell")][:1] + list(range(20, 32)):
            forged = copy.deepcopy(alone.certificate)
            forged["proof"]["bound"]["then"]["tree"]["steps"][k] = "secant 0"
            assert not exactlmp.check(forged, executor=threads, workers=3)


def test_a_killed_process_loses_nothing(alone):
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        victim = processes.submit(os.getpid).result()
        watched = Watched(processes, lambda: os.kill(victim, signal.SIGKILL))
        assert exactlmp.solve(MODEL, executor=watched).certificate == alone.certificate


def test_a_dask_cluster_with_a_worker_killed_on_the_way(alone, tmp_path, capsys):
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, local_directory=str(tmp_path)) as cluster, Client(cluster) as client:
        path = tmp_path / "model.lmp"
        path.write_text(lmp_text(MODEL))
        assert main(["solve", str(path), "--scheduler", cluster.scheduler_address, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["value"] == alone.to_json()["value"]
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 3

        victim = min(client.run(os.getpid).values())
        watched = Watched(client.get_executor(pure=False), lambda: os.kill(victim, signal.SIGKILL))
        assert exactlmp.solve(MODEL, executor=watched, workers=2).certificate == alone.certificate
        assert victim not in client.run(os.getpid).values()


POWERS = [(2, k) for k in range(4)]


class Faulty:
    """An executor that does something other than its tasks."""

    def __init__(self, treat):
        self.treat = treat

    def submit(self, function, *arguments):
        future = Future()
        self.treat(future)
        return future


def refuse(future):
    raise RuntimeError("cannot schedule new futures after shutdown")


@pytest.mark.parametrize(
    "treat",
    [lambda future: None, Future.cancel, lambda future: future.set_exception(OSError()), refuse],
    ids=["never starts", "cancels", "fails", "refuses"],
)
def test_the_parent_does_what_an_executor_does_not(treat):
    assert run_all(lambda: Faulty(treat), pow, POWERS) == [1, 2, 4, 8]


def test_a_running_task_is_waited_for_and_not_repeated():
    calls = []

    def slow(k):
        calls.append(k)
        time.sleep(0.8)
        return k

    with ThreadPoolExecutor(1) as thread:
        assert run_all(lambda: thread, slow, [(0,), (1,)]) == calls == [0, 1]


def test_the_first_failing_task_gives_the_exception():
    with executor_source(2, None) as source, pytest.raises(ValueError, match="'one'"):
        run_all(source, int, [("0",), ("one",), ("two",)])


def test_our_workers_do_the_work_and_one_may_die():
    with executor_source(2, None) as source:
        assert os.getpid() not in run_all(source, os.getpid, [()] * 4)
        for _ in range(2):
            if (victim := run_all(source, os.getpid, [()] * 4)[-1]) != os.getpid():
                os.kill(victim, signal.SIGKILL)
            assert run_all(source, pow, POWERS) == [1, 2, 4, 8]


def test_a_stop_ends_workers_in_the_middle_of_a_task():
    def stop():
        raise TimeoutError

    with executor_source(2, None) as source:
        workers = run_all(source, os.getpid, [()] * 4)
        with pytest.raises(TimeoutError):
            run_all(source, time.sleep, [(3600,)] * 2, stop)
    assert not any(map(psutil.pid_exists, workers))


def test_workers_asked_for_inside_a_pool():
    program = (
        "from exactlmp.run.workers import executor_source, run_all\n"
        "with executor_source(2, None) as source:\n"
        f"    raise ValueError(run_all(source, pow, {POWERS}))"
    )
    with get_context("spawn").Pool(1) as pool, pytest.raises(ValueError, match=r"\[1, 2, 4, 8\]"):
        pool.apply(exec, (program, {}))


def test_dask_with_its_futures_cancelled_and_then_its_last_worker_gone(alone, tmp_path):
    parent = os.getpid()

    def slow_elsewhere(k):
        time.sleep(0 if os.getpid() == parent else 2)
        return k

    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, local_directory=str(tmp_path)) as cluster, Client(cluster) as client:
        executor = client.get_executor(pure=False)
        for mishap in (lambda: client.cancel(list(executor._futures)), lambda: cluster.scale(0)):
            timer = Timer(0.3, mishap)
            timer.start()
            assert run_all(lambda: executor, slow_elsewhere, [(0,), (1,), (2,)]) == [0, 1, 2]
            timer.join()
        assert not client.nthreads()
        assert exactlmp.check(alone.certificate, executor=executor, workers=2)
        assert exactlmp.solve(MODEL, executor=executor, workers=2).certificate == alone.certificate
