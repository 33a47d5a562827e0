"""SIGTERM stops a command as Ctrl-C does, and no worker is left, however the parent ends."""

import json
import os
import pty
import signal
import sys
from contextlib import suppress
from fractions import Fraction
from threading import Event

import psutil
import pytest

import exactlmp
from exactlmp.cli import signals
from exactlmp.cli.main import main
from tests.cli.support import COMMAND, ENVIRONMENT, PATIENCE, eventually, started

BOTH = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
# The command, with a search that is shared while it is still small.
SHARING = """
import sys
from exactlmp.cli.main import main
from exactlmp.product.methods.tree import rounds
rounds._BUDGET, rounds._BOXES_OF_A_TASK, rounds._SHARED_FROM_NODES = 4000, 10, 0
sys.exit(main())
"""


@pytest.fixture
def hard():
    main(["generate", "shao-ehrgott", "-p", "20", "-m", "60", "-n", "40", "-o", "hard.lmp"])
    return "hard.lmp"


def family_with_workers(process):
    family = psutil.Process(process.pid).children(recursive=True)
    return family if sum("spawn_main" in " ".join(child.cmdline()) for child in family) == 2 else None


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize(
    ("number", "send", "options"),
    [
        (signal.SIGINT, os.killpg, ["--workers=2"]),
        (signal.SIGTERM, os.kill, ["--workers=2"]),
        (signal.SIGINT, os.kill, ["--workers=2", "--time-limit=600"]),
        (signal.SIGTERM, os.killpg, ["--workers=2", "--time-limit=600"]),
    ],
)
def test_a_shared_search_ends_with_proven_bounds(hard, number, send, options):
    with started([sys.executable, "-c", SHARING, "solve", hard, "--certify", "--json", *options]) as process:
        family = eventually(lambda: family_with_workers(process))
        send(process.pid, number)
        out, err = process.communicate(timeout=PATIENCE)
    answer = json.loads(out)
    assert (process.returncode, answer["status"], err) == (3, "limit", "")
    assert 0 < Fraction(answer["lower"]) < Fraction(answer["upper"])
    assert exactlmp.check("hard.cert.json", model=exactlmp.read(hard))
    eventually(lambda: all(map(is_gone, family)))


def test_busy_workers_end_when_the_parent_is_killed(folder):
    task = "open(f'busy{k}', 'w').close()\nwhile True: pass"
    program = (
        "from exactlmp.run.workers import executor_source, run_all\n"
        "with executor_source(2, None) as source:\n"
        f"    run_all(source, exec, [({task!r}, {{'k': k}}) for k in range(2)])"
    )
    with started([sys.executable, "-c", program]) as process:
        eventually(lambda: len(list(folder.glob("busy*"))) == 2)
        family = family_with_workers(process)
        process.kill()
        try:
            assert process.communicate(timeout=PATIENCE) == ("", "")
            eventually(lambda: all(map(is_gone, family)))
        finally:
            for child in family:
                with suppress(psutil.NoSuchProcess):
                    child.kill()


@BOTH
def test_a_stopped_audit_gives_what_is_proved(hard, number):
    ours, theirs = pty.openpty()
    environment = ENVIRONMENT | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    with started(
        [*COMMAND, "audit", hard, "--value=-1", "--json"], stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        shown = b""
        while b"upper" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(number)
        verdict = json.loads(process.communicate(timeout=PATIENCE)[0])
    os.close(ours)
    # No factor is negative, so the bounds so far already refute the value.
    assert (process.returncode, verdict["passed"], verdict["optimum"]["status"]) == (1, False, "limit")


@BOTH
@pytest.mark.parametrize(
    "words", ["solve pipe", "check pipe", "audit model.lmp pipe", "report pipe -o page.html"]
)
def test_a_command_that_waits_for_its_input_ends(number, words):
    os.mkfifo("pipe")
    with started([*COMMAND, *words.split()]) as process, open("pipe", "w"):
        eventually(lambda: psutil.Process(process.pid).status() == psutil.STATUS_SLEEPING)
        process.send_signal(number)
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out, err) == (
        3,
        "",
        "exactlmp: error: interrupted before anything was proved\n",
    )


@BOTH
def test_a_second_signal_ends_the_command_but_an_echo_does_not(monkeypatch, number):
    stop, before = Event(), signal.getsignal(number)
    with signals.signals_interrupt(), signals.stop_on_signal(stop):
        monkeypatch.setattr(signals, "monotonic", lambda: 0)
        signal.raise_signal(number)
        signal.raise_signal(number)
        assert stop.is_set()
        monkeypatch.setattr(signals, "monotonic", lambda: 1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(number)
    assert signal.getsignal(number) is before
