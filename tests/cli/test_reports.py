"""Inputs of the kinds that broke a solver or a reader, through the command line."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from exactlmp.cli.main import main

REPORTS = Path(__file__).parents[1] / "data" / "reports"
CASES = [
    pytest.param(folder, case, id=case["file"])
    for folder in (REPORTS, REPORTS / "commands")
    for case in json.loads((folder / "expected.json").read_text())
]
KEYS = {"file", "command", "args", "note", "status", "value", "between", "vertices", "at_least"}
KEYS |= {"names", "or_point", "doubtful", "notes"}
# The doubtful cases that get a note in place of the stated answer, and what the note must name.
DOUBTS = {"typed-exponent-or-name.lmp": "'2e1'", "vlp-lines-lost.vlp": "no line was lost"}
EXIT_CODES = {"rejected": 1, "error": 2, "limit": 3}


def assert_as_stated(answer, case):
    assert answer["status"] in (("bounded", "optimal") if case["status"] == "bounded" else (case["status"],))
    if "names" in case:
        assert case["names"] in answer["message"].removeprefix(case["file"]).partition(": ")[2]
    if "value" in case:
        assert Fraction(answer["value"]) == Fraction(case["value"])
    if "between" in case:
        low, high = map(Fraction, case["between"])
        lower, upper = Fraction(answer["lower"]), Fraction(answer["upper"])
        assert lower <= high and low <= upper
        assert upper - lower <= max(abs(lower), abs(upper)) / 10**6
    if "vertices" in case:
        found, expected = ([list(map(Fraction, v)) for v in side["vertices"]] for side in (answer, case))
        assert found == expected
    if "at_least" in case:
        assert len(answer["vertices"]) >= case["at_least"]
    for name in case.get("notes", ()):
        assert any(repr(name) in note for note in answer["notes"])


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_a_reported_input(folder, case, capsys, monkeypatch):
    assert case.keys() <= KEYS
    monkeypatch.chdir(folder)
    code = main([case["command"], case["file"], *case.get("args", ()), "--json"])
    answer = json.loads(capsys.readouterr().out)
    if "passed" in answer:
        answer["status"] = "passed" if answer["passed"] else "rejected"
    assert code == EXIT_CODES.get(answer["status"], 0)
    if "or_point" in case and answer["status"] != "error":
        assert answer["x"] == case["or_point"]
    elif case.get("doubtful") and answer["status"] == "error":
        assert answer["line"] or "layout" in answer["message"]
    elif case["file"] in DOUBTS:
        assert any(DOUBTS[case["file"]] in note for note in answer["notes"])
        assert case["doubtful"]
    else:
        assert_as_stated(answer, case)
