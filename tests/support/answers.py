"""Where the test data are, and what every answer must satisfy."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

import exactlmp

ROOT = Path(__file__).parents[2]
PUBLIC = ROOT.parent / "shared" / "public"


def known_answers(command):
    """The linear cases of one command, as pytest parameters (path, expected)."""
    return [
        pytest.param(folder / case["file"], case, id=case["file"])
        for folder in (ROOT / "tests" / "data" / "cases", ROOT / "tests" / "data" / "reports")
        for case in json.loads((folder / "expected.json").read_text())
        if case["command"] == command and not case.get("quadratic")
    ]


def public_answers(command, wanted=lambda case: True):
    """The same for the public files; there are none if that folder is absent."""
    cases = json.loads((PUBLIC / "index.json").read_text()) if PUBLIC.is_dir() else []
    return [
        pytest.param(PUBLIC / case["file"], case, id=case["file"])
        for case in cases
        if case["command"] == command and wanted(case)
    ]


def stored(result):
    """The certificate as it would come back from a file."""
    return json.loads(json.dumps(result.certificate))


def assert_certified(result, model):
    verdict = exactlmp.check(stored(result), model=model)
    assert verdict.verified, verdict.reason
    assert verdict.claim["status"] == result.status


def assert_expected(result, case):
    assert result.status in ({"bounded": ("bounded", "optimal")}.get(case["status"], (case["status"],)))
    if "value" in case:
        assert result.value == result.lower == result.upper == Fraction(case["value"])
    if "between" in case:
        low, high = map(Fraction, case["between"])
        assert result.lower <= high and low <= result.upper
        assert result.upper - result.lower <= abs(high) / 10**9
