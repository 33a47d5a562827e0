"""Small convex models, and answers that do not come from the solver."""

import json
from fractions import Fraction

import pytest

import exactlmp
from exactlmp.formats import parse
from tests.support.answers import ROOT, assert_certified

CASES = ROOT / "tests" / "data" / "cases"
BENSON = CASES / "convex" / "benson.lmp"


def quadratic_cases(command):
    return [
        pytest.param(CASES / case["file"], case, id=case["file"])
        for case in json.loads((CASES / "expected.json").read_text())
        if case["command"] == command and case.get("quadratic")
    ]


def plane(objective, rows="", sense="Minimize", bounds="x free\n y free"):
    """The objective is on line 2, and with one objective line the first row is on line 4."""
    return parse(f"{sense}\n {objective}\nSubject To\n {rows}\nBounds\n {bounds}\nEnd", "lmp")


def assert_encloses(result, model, low, high=None, gap=Fraction(1, 10**6)):
    """The optimum is known to lie between low and high."""
    assert result.status in ("bounded", "optimal")
    assert result.lower <= Fraction(low if high is None else high) and Fraction(low) <= result.upper
    assert result.upper - result.lower <= gap * max(abs(result.lower), abs(result.upper))
    assert_certified(result, model)


def assert_solves_case(path, case, **options):
    model = exactlmp.read(path)
    result = exactlmp.solve(model, **options)
    if case["status"] == "infeasible":
        assert (result.status, set(result.conflict)) == ("infeasible", {"c1", "c2"})
        assert_certified(result, model)
    else:
        assert_encloses(result, model, *case["between"], gap=Fraction(options.get("gap", "1e-6")))
