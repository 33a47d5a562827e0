"""A frontier's solutions are built late, had singly, streamed or left out."""

import csv
import json
import pickle
from dataclasses import replace
from fractions import Fraction

import pytest

import exactlmp
from exactlmp.cli.main import main
from exactlmp.formats import parse

TEXT = """Maximize\n f: x\nMinimize\n g: y + z\nSubject To\n x - y <= 0\n 2 x - z <= 2
Bounds\n x <= 3\nEnd\n"""
VERTICES = [[0, 0], [1, 1], [3, 7]]
SOLUTIONS = [{"x": 0, "y": 0, "z": 0}, {"x": 1, "y": 1, "z": 0}, {"x": 3, "y": 3, "z": 4}]

each_method = pytest.mark.parametrize("method", ["sweep", "dual"])


@each_method
def test_solutions_are_a_list_that_is_built_on_first_access(method):
    found = exactlmp.frontier(parse(TEXT, "lmp"), method=method)
    assert [found.solution(k) for k in (2, 0, -2)] == [SOLUTIONS[k] for k in (2, 0, 1)]
    repr(found)
    assert "solutions" not in vars(found)
    stored = pickle.loads(pickle.dumps(found))
    assert type(found.solutions) is list and found.solutions is found.solutions
    assert found.solutions == stored.solutions == replace(found, notes=()).solutions == SOLUTIONS
    assert {type(value) for x in found.solutions for value in x.values()} == {Fraction}
    with pytest.raises(IndexError):
        found.solution(3)


def test_one_can_be_had_when_all_were_left_out():
    found = exactlmp.frontier(parse(TEXT, "lmp"), solutions=False)
    assert (found.solutions, found.vertices, found.solution(2)) == (None, VERTICES, SOLUTIONS[2])


@each_method
@pytest.mark.parametrize("flags", [[], ["--no-solutions"], ["--time-limit", "60"]])
def test_json_and_csv(method, flags, tmp_path, capsys):
    (tmp_path / "m.lmp").write_text(TEXT)
    words = ["frontier", str(tmp_path / "m.lmp"), "--json", "--csv", str(tmp_path / "m.csv")]
    assert main([*words, "--method", method, *flags]) == 0
    printed, is_left_out = json.loads(capsys.readouterr().out), "--no-solutions" in flags
    spelled = [{name: str(value) for name, value in x.items()} for x in SOLUTIONS]
    assert printed["solutions"] == (None if is_left_out else spelled)
    with open(tmp_path / "m.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows == [
        {"f": str(f), "g": str(g)} | ({} if is_left_out else x) for (f, g), x in zip(VERTICES, spelled)
    ]
