"""`solve` with several models."""

import json
import os
from pathlib import Path
from select import select

import pytest

import exactlmp
from exactlmp.cli.main import main
from tests.bridges.markets import market
from tests.cli.support import COMMAND, OPTIMUM, PATIENCE, started

MODELS = ["model.lmp", "broken.lmp", "absent.lmp", "empty.lmp", "root.lmp"]


@pytest.fixture(autouse=True)
def models(folder):
    (folder / "broken.lmp").write_text("Minimize\n x\nSubject To\n x >= >= 1\nEnd")
    (folder / "empty.lmp").write_text("Minimize\n x\nSubject To\n x <= -1\nEnd")
    (folder / "root.lmp").write_text("Maximize\n x^(1/2)\nSubject To\n x <= 2\nEnd")


@pytest.mark.parametrize("options", [[], ["--workers=2", "--time-limit=600"]])
def test_each_model_has_its_line_and_its_certificate(capsys, options):
    assert main(["solve", *MODELS, "--json", "--certify", *options]) == 2
    out, err = capsys.readouterr()
    lines = [json.loads(line) for line in out.splitlines()]
    assert [line["model"] for line in lines] == MODELS
    assert [line["status"] for line in lines] == ["optimal", "error", "error", "infeasible", "optimal"]
    assert (lines[0]["value"], lines[1]["line"], lines[4]["x"]) == (OPTIMUM, 4, {"x": "2"})
    assert "broken.lmp, line 4" in err and "absent.lmp: cannot read" in err
    for line in (lines[0], *lines[3:]):
        assert exactlmp.check(line["certificate"], model=exactlmp.read(line["model"]))


def test_the_text_is_a_table(capsys):
    assert main(["solve", "model.lmp", "--gap", "0", "empty.lmp", "root.lmp"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "model.lmp  optimal     8/3 (about 2.66666666667)",
        "empty.lmp  infeasible",
        "root.lmp   optimal     2^(1/2) (about 1.41421356237)",
    ]


def test_a_limit_shows_in_the_exit_code():
    assert main(["solve", "model.lmp", "root.lmp", "--time-limit=0"]) == 3


def test_certificates_go_to_a_folder_and_never_replace_each_other(folder, capsys):
    os.mkdir("proofs")
    assert main(["solve", "model.lmp", "root.lmp", "--certificate", "proofs"]) == 0
    assert sorted(os.listdir("proofs")) == ["model.cert.json", "root.cert.json"]
    assert main(["solve", "model.lmp", "root.lmp", "--certificate", "one.json"]) == 2
    assert main(["solve", "model.lmp", "proofs/model.lp", "--certify"]) == 2
    assert "both model.lmp and proofs/model.lp" in capsys.readouterr().err


@pytest.mark.parametrize("options", [[], ["--time-limit=600"]])
def test_a_line_is_printed_before_the_next_model_is_read(options):
    os.mkfifo("late.lmp")
    with started([*COMMAND, "solve", "model.lmp", "late.lmp", *options]) as process:
        assert select([process.stdout], [], [], PATIENCE)[0]
        assert process.stdout.readline().startswith("model.lmp  optimal")
        Path("late.lmp").write_text("Minimize\n x + 7\nEnd")
        assert (process.stdout.read(), process.wait()) == ("late.lmp   optimal     7\n", 0)


def test_nl_files_keep_the_names_beside_them(capsys):
    market(lambda m: m.x * m.y**2).write("market.nl", io_options={"symbolic_solver_labels": True})
    assert main(["solve", "market.nl", "model.lmp", "--json", "--certify"]) == 0
    assert json.loads(capsys.readouterr().out.splitlines()[0])["x"] == {"x": "8", "y": "8"}
    assert main(["check", "market.cert.json", "--model", "market.nl"]) == 0
