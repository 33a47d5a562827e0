"""Integer models through the commands. Each expected value is worked out by hand."""

import json
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

from exactlmp import Progress, read, solve
from exactlmp.cli.main import main
from exactlmp.cli.progress import _line

# The best (a, b) are (1, 6), (2, 4), (3, 3) and (4, 1); no weights find the second. Without integrality
# they are the edge 3 a + 2 b = 15, on which the product is greatest at (5/2, 15/4).
STRIP = "Maximize\n a: x + 1\n b: y + 1\nSubject To\n room: 3 x + 2 y <= 10\nGeneral\n x y\nEnd\n"


@pytest.fixture
def run(capsys):
    Path("strip.lmp").write_text(STRIP)

    def run(*words):
        code, printed = main(list(words)), capsys.readouterr()
        return code, json.loads(printed.out) if "--json" in words else printed.out + printed.err

    return run


@pytest.mark.parametrize(
    ("words", "key", "whole", "relaxed"),
    [
        (["solve"], "value", "9", "75/8"),
        (["select", "--weights=2,1"], "value", "9", "29/3"),
        (
            ["frontier"],
            "vertices",
            [["1", "6"], ["2", "4"], ["3", "3"], ["4", "1"]],
            [["1", "6"], ["13/3", "1"]],
        ),
        (["audit", "--value", "9"], "passed", True, False),
    ],
)
def test_relax_drops_integrality_and_says_so(run, words, key, whole, relaxed):
    answer = run(*words, "strip.lmp", "--json")[1]
    assert (answer[key], answer["notes"]) == (whole, [])
    answer = run(*words, "strip.lmp", "--json", "--relax")[1]
    assert answer[key] == relaxed
    assert ["relaxation" in note for note in answer["notes"]] == [True]
    assert run(*words, "strip.lmp", "--relax")[1].count("integrality is dropped for 2 variables") == 1


def test_relax_changes_nothing_without_integers(run):
    assert run("solve", "model.lmp", "--relax", "--json")[1]["notes"] == []
    assert "about the model in" in run("check", "true.json", "--model", "model.lmp", "--relax")[1]


@pytest.mark.parametrize("limit", [[], ["--time-limit", "100"]])
def test_a_relaxations_certificate_never_passes_for_the_integer_model(run, limit):
    run("solve", "strip.lmp", "--relax", "--certificate", "relaxed.json")
    words = ["check", "relaxed.json", "--model", "strip.lmp", *limit]
    code, verdict = run(*words, "--json")
    assert (code, verdict["verified"], "--relax" in verdict["reason"]) == (1, False, True)
    code, text = run(*words, "--relax")
    assert code == 0
    assert "(in the relaxation, " in text and "about only the relaxation of the model in strip.lmp" in text


def test_other_mismatches_of_integrality(run):
    run("solve", "strip.lmp", "--certificate", "whole.json")
    run("solve", "strip.lmp", "--relax", "--certificate", "relaxed.json")
    Path("half.lmp").write_text(STRIP.replace(" x y\n", " x\n"))
    Path("wider.lmp").write_text(STRIP.replace("10", "11"))
    assert run("check", "whole.json", "--model", "strip.lmp")[0] == 0
    assert run("check", "relaxed.json", "--relax")[0] == 2
    for certificate, model, flags, reason in [
        ("whole.json", "strip.lmp", ["--relax"], "'x' is an integer in the certificate and continuous"),
        ("whole.json", "half.lmp", [], "'y' is an integer in the certificate and continuous"),
        ("relaxed.json", "wider.lmp", [], "the row 'room' differs"),
        ("relaxed.json", "wider.lmp", ["--relax"], "the row 'room' differs"),
    ]:
        code, text = run("check", certificate, "--model", model, *flags)
        assert (code, reason in text) == (1, True)


def test_a_nondominated_set_is_shown_as_points(run):
    code, text = run("frontier", "strip.lmp", "--csv", "points.csv")
    assert (code, "points  4" in text) == (0, True)
    assert not any(word in text for word in ("vert", "facet", "direction"))
    assert Path("points.csv").read_text().split() == ["a,b,x,y", "1,6,0,5", "2,4,1,3", "3,3,2,2", "4,1,3,0"]
    assert run("frontier", "strip.lmp", "--json")[1]["facets"] is None


@pytest.mark.parametrize(
    ("lower", "upper", "ending"),
    [(95, 100, "gap 5%"), (-8, -7, "gap 12.5%"), (0, 0, "gap 0%"), (3, None, "upper infinity")],
)
def test_the_progress_line_has_the_gap(lower, upper, ending):
    assert _line(Progress(1.0, F(lower), upper and F(upper))).endswith(ending)


def test_a_stopped_run_shows_its_gap(run):
    stopped = replace(solve(read("strip.lmp")), status="limit", upper=F(10))
    assert "gap 10%" in " ".join(repr(stopped).split())
