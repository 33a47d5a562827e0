"""A command ends at its limit whatever it is doing, and prints what it has proved by then."""

import json
import os
import subprocess
import sys
from time import monotonic

import pytest

import exactlmp
from exactlmp.cli.main import main
from tests.cli.support import COMMAND, ENVIRONMENT, OPTIMUM, PATIENCE

# Far above what a loaded machine adds to a limit.
PROMPT = 20
# Once `name` is called, the process that works sleeps where no alarm reaches it, and the limit is up.
STUCK = """
import os, sys, time
import exactlmp.cli.main as cli, exactlmp.cli.limit as limit, exactlmp.cli.running as running
from exactlmp.run import clock

def stuck(*_):
    open("stuck", "w").close()
    time.sleep(600)

limit._LONGEST_WAIT = 0.05
clock.now = lambda: time.monotonic() + 1000 * os.path.exists("stuck")
{name} = stuck
sys.exit(cli.main())
"""


def printed(*words):
    before = monotonic()
    done = subprocess.run(words, capture_output=True, text=True, env=ENVIRONMENT, timeout=PATIENCE)
    assert monotonic() - before < PROMPT
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def stuck_in(name, words):
    return printed(sys.executable, "-c", STUCK.format(name=name), *words.split(), "--time-limit=99", "--json")


@pytest.mark.parametrize("command", ["solve", "frontier", "audit --value=1"])
def test_time_that_runs_out_while_reading_gives_the_usual_keys_and_no_bounds(command, capsys):
    os.mkfifo("pipe")
    code, [answer] = printed(*COMMAND, *command.split(), "pipe", "--certify", "--time-limit=0", "--json")
    main([*command.split(), "model.lmp", "--json"])
    assert (code, set(answer)) == (3, set(json.loads(capsys.readouterr().out)))
    answer = answer.get("optimum", answer)
    assert answer["status"] == "limit"
    assert [answer.get(key) for key in ("lower", "upper", "vertices", "certificate")] == [None] * 4


def test_within_another_program_a_long_reading_ends_too(folder, capsys):
    terms = " + ".join(f"x{j}" for j in range(1000))
    (folder / "square.lmp").write_text(f"Minimize\n ({terms})^2 + x0\nEnd")
    assert main(["solve", "square.lmp", "--time-limit=0"]) == 3
    assert "time ran out" in capsys.readouterr().out


def test_a_certificate_that_is_not_written_in_time_costs_only_itself(folder):
    before = set(os.listdir())
    code, [answer] = stuck_in("os.fsync", "solve model.lmp --certificate true.json")
    assert (code, answer["status"], answer["value"], answer["certificate"]) == (3, "optimal", OPTIMUM, None)
    assert set(os.listdir()) == before | {"stuck"} and exactlmp.check("true.json")


def test_a_frontier_that_is_not_printed_in_time_loses_its_solutions():
    code, [answer] = stuck_in("running._print", "frontier model.lmp --certify")
    assert (code, answer["vertices"], answer["solutions"]) == (3, [["1", "3"], ["4/3", "2"]], None)
    assert exactlmp.check(answer["certificate"])


def test_a_table_keeps_the_lines_that_are_done(folder):
    (folder / "second.lmp").write_text("Minimize\n x\nEnd")
    stuck = "import exactlmp.formats as formats; first = formats.read_text\n"
    stuck += "formats.read_text = lambda name: (stuck if name == 'second.lmp' else first)(name); _"
    code, lines = stuck_in(stuck, "solve model.lmp second.lmp")
    assert (code, [(line["status"], line["value"]) for line in lines]) == (
        3,
        [("optimal", OPTIMUM), ("limit", None)],
    )


def test_in_time_the_output_and_the_errors_are_the_same():
    assert printed(*COMMAND, "solve", "model.lmp", "--time-limit=99", "--json")[1][0]["value"] == OPTIMUM
    code, [error] = printed(*COMMAND, "solve", "true.json", "--time-limit=99", "--json")
    assert (code, error["line"]) == (2, 1)


def test_a_slow_start_counts_towards_the_limit_of_a_check():
    slow = "import sys, exactlmp.cli.main as cli; cli._START_SECONDS = 1e4; cli.process_time = lambda: 1e4"
    words = ["check", "true.json", "--time-limit=99", "--json"]
    code, [verdict] = printed(sys.executable, "-c", f"{slow}; sys.exit(cli.main())", *words)
    assert (code, verdict["verified"]) == (3, False)
