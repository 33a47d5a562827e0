"""The answer, down to the certificate, does not depend on who does the work."""

import copy
import json
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster

import exactlmp
from exactlmp import api
from exactlmp.cli.main import main
from exactlmp.families import shao_ehrgott
from exactlmp.formats import lmp_text
from exactlmp.product.tree import rounds

MODEL = shao_ehrgott(7, 30, 20, seed=1)


@pytest.fixture
def alone(monkeypatch):
    """Small tasks, so that a small model is shared out."""
    monkeypatch.setattr(rounds, "_BUDGET", 2100)
    monkeypatch.setattr(rounds, "_BOXES_OF_A_TASK", 6)
    monkeypatch.setattr(rounds, "_SHARED_FROM_NODES", 0)
    monkeypatch.setattr(api, "_SHARED_CHECK_FROM", 0)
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
