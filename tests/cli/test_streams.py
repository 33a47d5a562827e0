"""Exit codes when standard output or standard error takes nothing, and notes in JSON."""

import json
import os
import resource
import subprocess
from itertools import cycle

import pytest

import exactlmp
from exactlmp.cli.main import main
from tests.cli.support import COMMAND, ENVIRONMENT, OPTIMUM, PATIENCE

CODES = {
    "solve model.lmp": 0,
    "frontier model.lmp --json": 0,
    "solve model.lmp model.lmp": 0,
    "solve model.lmp model.lmp --time-limit 600": 0,
    "select model.lmp --weights=1,1": 0,
    "solve model.lmp --time-limit 0": 3,
    "solve absent.lmp --json": 2,
    "check true.json": 0,
    "check false.json": 1,
    "check false.json --json": 1,
    "audit model.lmp --value 3": 1,
    "report false.json -o page.html": 1,
    "generate shao-ehrgott -m 200": 0,
    "solve --help": 0,
    "--version": 0,
}
ONE_FOR_EACH_CODE = list({code: words for words, code in reversed(CODES.items())}.values())
NOTED = "Minimize\n a: x + 1\nBounds\n x <= -1\nEnd\n"


def run(words, descriptor, fault, environment=ENVIRONMENT):
    """Run a command whose one stream is a pipe that nobody reads, a file that cannot grow, or closed."""

    def spoil():
        if fault == "closed":
            os.close(descriptor)
        elif fault == "no reader":
            reader, writer = os.pipe()
            os.close(reader)
            os.dup2(writer, descriptor)
        else:
            os.dup2(os.open("stream", os.O_WRONLY | os.O_CREAT), descriptor)
            resource.setrlimit(resource.RLIMIT_FSIZE, (5, 5))

    environment = environment | {"PYTHONDONTWRITEBYTECODE": "1"}
    options = {"capture_output": True, "text": True, "env": environment, "timeout": PATIENCE}
    return subprocess.run([*COMMAND, *words.split()], preexec_fn=spoil, **options)


@pytest.mark.parametrize("words", ONE_FOR_EACH_CODE)
def test_a_reader_that_has_gone_changes_no_exit_code(words):
    done = run(words, 1, "no reader")
    assert done.returncode == CODES[words]
    assert done.stderr.count("\n") == ("absent" in words)


@pytest.mark.parametrize(("words", "fault"), list(zip(CODES, cycle(["full", "closed"]))))
def test_lost_output_is_never_a_success(words, fault):
    done = run(words, 1, fault)
    assert done.returncode == (CODES[words] or 2)
    assert "cannot write to standard output" in done.stderr
    assert all(line.startswith("exactlmp: error: ") for line in done.stderr.splitlines())


def test_unbuffered_output_that_is_cut_short():
    assert run("solve model.lmp", 1, "full", ENVIRONMENT | {"PYTHONUNBUFFERED": "1"}).returncode == 2


def test_a_command_with_nothing_to_print_needs_no_standard_output():
    assert run("generate shao-ehrgott -n 7 -o random.lmp", 1, "closed").returncode == 0
    assert len(exactlmp.read("random.lmp").variables) == 7


@pytest.mark.parametrize("fault", ["no reader", "full", "closed"])
def test_standard_error_changes_nothing(folder, fault):
    (folder / "noted.lmp").write_text(NOTED)
    for model, code, status in (("noted.lmp", 0, "infeasible"), ("absent.lmp", 2, "error")):
        done = run(f"solve {model} --json", 2, fault)
        assert (done.returncode, json.loads(done.stdout)["status"]) == (code, status)


@pytest.mark.parametrize("words", ["solve", "frontier", "select --weights=1", "audit --value 1"])
def test_json_has_the_models_notes(folder, capsys, words):
    (folder / "noted.lmp").write_text(NOTED)
    main([*words.split(), "noted.lmp", "--json"])
    notes = json.loads(capsys.readouterr().out)["notes"]
    assert "negative upper bound" in notes[0]
    assert "cannot all hold" in notes[-1]


def test_no_notes_are_an_empty_list():
    printed = exactlmp.solve(exactlmp.read("model.lmp")).to_json()
    assert (printed["value"], printed["notes"]) == (OPTIMUM, [])
