"""A path that cannot be written is found before the work; a write that fails does not cost the answer."""

import errno
import json
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import exactlmp
from exactlmp.cli.main import main
from exactlmp.cli.saving import require_writable
from tests.cli.support import COMMAND, ENVIRONMENT, OPTIMUM

# The inputs are absent, so only a path that is tested first can be the complaint.
WRITERS = [
    "solve absent.lmp --certificate",
    "select absent.lmp --weights=1 --certificate",
    "frontier absent.lmp --csv",
    "report absent.json -o",
    "generate shao-ehrgott -o",
]


@pytest.mark.parametrize("words", WRITERS)
@pytest.mark.parametrize(
    "path",
    ["", ".", "new/", "no/folder", "model.lmp/x", "x" * 300, "loop", "dangling"],
    ids=lambda path: path[:12],
)
def test_a_path_is_tested_first(folder, capsys, words, path):
    (folder / "loop").symlink_to("loop")
    (folder / "dangling").symlink_to("no/folder")
    before = set(folder.iterdir())
    assert main([*words.split(), path]) == 2
    assert f"{path or repr('')}: cannot write" in capsys.readouterr().err
    assert set(folder.iterdir()) == before


def test_a_folder_without_permission():
    user = os.geteuid()
    with tempfile.TemporaryDirectory() as locked:
        os.chmod(locked, 0o555)
        os.seteuid(user or 65534)  # root may write anywhere
        try:
            with pytest.raises(exactlmp.ModelError, match="Permission denied"):
                require_writable(f"{locked}/c.json", [])
        finally:
            os.seteuid(user)


def test_the_trial_leaves_nothing_and_keeps_an_old_file(folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert main(["frontier", "absent.lmp", "--certificate", "true.json", "--csv", "new.csv"]) == 2
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_named_pipe_is_opened_once(folder):
    os.mkfifo("pipe")
    with ThreadPoolExecutor(1) as thread:
        received = thread.submit((folder / "pipe").read_text)
        assert main(["solve", "model.lmp", "--certificate", "pipe"]) == 0
    assert json.loads(received.result())["claim"]["lower"] == OPTIMUM


def test_a_certificate_added_to_redirected_output(folder):
    (folder / "log").write_text("earlier\n")
    with open("log", "a") as log:
        words = [*COMMAND, "solve", "model.lmp", "--json", "--certificate", "log"]
        assert subprocess.run(words, stdout=log, env=ENVIRONMENT).returncode == 0
    _, certificate, answer = (folder / "log").read_text().splitlines()
    assert json.loads(certificate)["claim"]["lower"] == json.loads(answer)["value"] == OPTIMUM


def fail_to_write(monkeypatch, name, fault):
    replace = os.replace

    def failing(source, target):
        if Path(target).name == name:
            raise fault
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)


@pytest.mark.parametrize(
    "fault", [OSError(errno.ENOSPC, "No space left"), MemoryError(), KeyboardInterrupt()]
)
@pytest.mark.parametrize(("lost", "kept"), [("c.json", "t.csv"), ("t.csv", "c.json")])
def test_the_answer_and_the_other_file_survive(folder, monkeypatch, capsys, fault, lost, kept):
    before = set(os.listdir())
    fail_to_write(monkeypatch, lost, fault)
    assert main(["frontier", "model.lmp", "--certificate", "c.json", "--csv", "t.csv", "--json"]) == 2
    out, err = capsys.readouterr()
    answer = json.loads(out)
    assert answer["vertices"] == [["1", "3"], ["4/3", "2"]]
    assert answer["certificate"] == (kept if kept == "c.json" else None)
    assert f"{lost}: cannot write" in answer["notes"][-1] in err
    assert set(os.listdir()) - before == {kept}


def test_a_report_that_cannot_be_written_still_gives_the_verdict(monkeypatch, capsys):
    fail_to_write(monkeypatch, "page.html", OSError(errno.ENOSPC, "No space left"))
    assert main(["report", "true.json", "-o", "page.html"]) == 2
    out, err = capsys.readouterr()
    assert "verified" in out and "page.html: cannot write: No space left" in err
