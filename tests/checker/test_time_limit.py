"""`check` ends at its time limit, whatever keeps it busy, and changes no verdict within it."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from time import monotonic, sleep

import pytest
from distributed import Client, LocalCluster

import exactlmp
from exactlmp import checking
from exactlmp.cli.main import main
from exactlmp.run import deadline
from tests.checker import busy
from tests.checker import writing as w
from tests.checker.store_false import edited, nested
from tests.checker.stored import EXAMPLES, FALSE

WORKED, WORKED_MODEL = str(EXAMPLES / "worked.cert.json"), str(EXAMPLES / "worked.lmp")
LATE = "the time limit was reached before the check was finished"
# Far above what a loaded machine adds to a limit, and far below what the work would take.
PROMPT, AMPLE = 15, 300
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and named pipes")


@pytest.fixture
def started(monkeypatch):
    """The processes that this test starts."""
    processes = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            processes.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return processes


@pytest.fixture
def shared(monkeypatch):
    monkeypatch.setattr(checking, "_SHARED_FROM_BULK", 0)


def assert_stops(certificate, seconds=0.5, **options):
    before = monotonic()
    verdict = exactlmp.check(certificate, time_limit=seconds, **options)
    assert (verdict.verified, verdict.claim, verdict.reason) == (False, None, LATE)
    assert seconds <= monotonic() - before < PROMPT


def command(*words, **options):
    words = [sys.executable, "-m", "exactlmp", "check", *map(str, words)]
    return subprocess.run(words, capture_output=True, text=True, timeout=AMPLE, **options)


@pytest.mark.parametrize("kind", busy.KINDS)
def test_each_kind_of_work_is_stopped(kind, tmp_path, started):
    path = busy.write(kind, tmp_path)
    assert path.stat().st_size < 150_000
    assert_stops(path)
    assert [process.returncode is None for process in started] == [False]


def test_from_another_thread():
    with ThreadPoolExecutor(1) as thread:
        thread.submit(assert_stops, busy.integers()).result()


def test_from_a_worker_of_a_pool():
    with get_context("spawn").Pool(1) as pool:
        assert pool.apply(exactlmp.check, [WORKED], {"time_limit": AMPLE, "workers": 2}).verified


def test_workers_are_stopped_too(shared, started):
    assert_stops(busy.powers(), 1, workers=2)
    assert [process.returncode is None for process in started] == [False, False]


def test_an_executor_is_free_again_afterwards(shared):
    with ThreadPoolExecutor(1) as thread:
        assert_stops(busy.integers(), executor=thread)
        assert thread.submit(int).result(timeout=PROMPT) == 0


def test_an_executor_that_never_answers(shared):
    class Hanging:
        def submit(self, *_):
            future = Future()
            future.set_running_or_notify_cancel()
            return future

    assert_stops(w.WORKED_PROOF, executor=Hanging())


def test_a_dask_cluster_checks_in_time_and_is_free_again_afterwards(shared, tmp_path):
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**options, processes=False, protocol="tcp", local_directory=str(tmp_path)) as cluster,
        Client(cluster) as client,
    ):
        assert main(["check", WORKED, f"--scheduler={cluster.scheduler_address}", "--time-limit=300"]) == 0
        assert exactlmp.check(WORKED, executor=client.get_executor(pure=False), time_limit=AMPLE)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
        assert_stops(busy.powers(), 1, executor=client.get_executor(pure=False))
        assert client.submit(int).result(timeout=PROMPT) == 0


def test_a_scheduler_that_never_answers():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert main(["check", WORKED, "--scheduler", address, "--time-limit=1"]) == 3


def test_packing_a_large_value_is_stopped():
    numbers = [Fraction(k, 3) for k in range(100_000)]
    with pytest.raises(deadline.OutOfTime):
        deadline.packed(monotonic(), numbers)


@pytest.mark.parametrize("help_from", ["nobody", "workers", "executor"])
def test_in_time_the_verdict_is_the_same(help_from, shared, tmp_path):
    model = exactlmp.read(FALSE / "other-model.lmp")
    (tmp_path / "cut-off.json").write_text("{")
    (tmp_path / "path.json").write_text(json.dumps(WORKED))
    # With two shares, the first of these false cuts falls to one, and the second to the other.
    false_cuts = [edited(9, "proof", "bound", "cuts", k, "rhs") for k in (0, 1)]
    files = [WORKED, tmp_path / "cut-off.json", tmp_path / "path.json"]
    verified = []
    with ThreadPoolExecutor(2) as threads:
        options = {"nobody": {}, "workers": {"workers": 2}, "executor": {"executor": threads}}[help_from]
        for certificate in (w.WORKED_PROOF, *false_cuts, nested(200), *files):
            plain = exactlmp.check(certificate, model=model)
            timed = exactlmp.check(certificate, model=model, time_limit=AMPLE, **options)
            assert (timed.verified, timed.claim, timed.reason) == (plain.verified, plain.claim, plain.reason)
            verified.append(timed.verified)
    assert verified == [True] + [False] * 6


def test_values_that_are_not_json_are_rejected():
    for value in (lambda: 4, Fraction(4), (n for n in [4])):
        verdict = exactlmp.check(edited(value, "claim", "lower"), time_limit=AMPLE)
        assert verdict.reason.endswith(
            ("is not a JSON value, or is nested too deeply", "expected an integer")
        )
    assert "nest" in exactlmp.check(nested(20_000), time_limit=AMPLE).reason


def test_the_range_of_limits():
    assert_stops(WORKED, 0)
    for seconds in (float("inf"), 10**400, Fraction(601, 2)):
        assert exactlmp.check(WORKED, time_limit=seconds)
    for seconds in (-1, float("nan"), "3"):
        with pytest.raises(exactlmp.ModelError, match="the time limit"):
            exactlmp.check(WORKED, time_limit=seconds)
    with pytest.raises(FileNotFoundError):
        exactlmp.check("absent.json", time_limit=AMPLE)


def test_a_process_that_dies_gives_no_verdict():
    with pytest.raises(exactlmp.InternalError, match="ended with code 7"):
        deadline.call(monotonic() + AMPLE, os._exit, 7)


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        ([WORKED, "--time-limit=300", "--model", WORKED_MODEL], 0, "is about the model in"),
        ([WORKED, "--time-limit=601/2", "--workers=2"], 0, "verified: the minimum is exactly 4"),
        ([str(FALSE / "latin-1.json"), "--time-limit=300"], 1, "rejected: "),
        ([WORKED, "--time-limit=300", "--model=absent.lmp"], 2, "absent.lmp: cannot read"),
        (["absent.json", "--time-limit=300"], 2, "absent.json: No such file"),
        ([WORKED, "--time-limit=-1"], 2, "not a number of seconds"),
        ([WORKED, "--time-limit=nan"], 2, "not a number of seconds"),
        ([WORKED, "--time-limit=0"], 3, f"not verified: {LATE}"),
    ],
)
def test_the_exit_codes(words, code, said, capsys):
    assert main(["check", *words]) == code
    assert said in "".join(capsys.readouterr())


def test_the_json_when_time_runs_out(tmp_path):
    done = command(busy.write(busy.integers, tmp_path), "--time-limit=1", "--workers=2", "--json")
    printed = json.loads(done.stdout)
    assert 1 <= printed.pop("seconds") < PROMPT
    assert printed == {"verified": False, "claim": None, "reason": LATE, "notes": []}
    assert (done.returncode, done.stderr) == (3, "")


@posix
def test_the_shells_descriptors_can_be_read():
    with open(WORKED_MODEL) as model, open(WORKED) as file:
        options = {"stdin": model, "pass_fds": [file.fileno()]}
        done = command(f"/dev/fd/{file.fileno()}", "--model=-", "--time-limit=300", **options)
    assert done.returncode == 0, done.stderr


@posix
def test_input_that_never_comes(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    assert_stops(pipe)
    assert command(WORKED, "--model", pipe, "--time-limit=1").returncode == 3


@posix
@pytest.mark.parametrize(("number", "code"), [(signal.SIGTERM, 3), (signal.SIGKILL, -signal.SIGKILL)])
def test_no_process_outlives_the_command(number, code, tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    words = [sys.executable, "-m", "exactlmp", "check", path, "--time-limit=300"]
    # Opening returns once the child is reading, and writing fails once it is gone.
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as parent, open(path, "wb", buffering=0) as pipe:
        parent.send_signal(number)
        assert parent.wait(PROMPT) == code
        with pytest.raises(BrokenPipeError):
            for _ in range(10 * PROMPT):
                pipe.write(b" ")
                sleep(0.1)
