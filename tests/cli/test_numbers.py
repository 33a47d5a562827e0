"""The text of the commands is true of the exact numbers in their JSON, and never loses a number's size."""

import json
import re
from decimal import Context
from fractions import Fraction as F

import pytest

import exactlmp
from exactlmp.bridges.calls import _bounds
from exactlmp.building.logarithms import Logarithm
from exactlmp.cli.main import main
from exactlmp.cli.progress import _line
from exactlmp.control import Progress
from tests.checker.stored import EXAMPLES, VALID
from tests.support.numbers import read_back

CIRCLE = "Maximize\n x + y\nSubject To\n x^2 + y^2 <= 0.813396\nEnd\n"


@pytest.fixture
def said(tmp_path, capsys):
    def said(command, **files):
        for name, text in files.items():
            (tmp_path / f"{name}.lmp").write_text(text)
        main(command.split())
        return capsys.readouterr().out

    return said


def after(words, text):
    return read_back(re.search(rf"{words} +(-?\d[\d./e+-]*)", text)[1])


def test_printed_bounds_hold_for_the_true_optimum(said):
    square = 2 * F("0.813396")
    solved = said("solve a.lmp --certificate c.json", a=CIRCLE)
    for text, lower, upper in (
        (solved, "lower", "upper"),
        (said("check c.json"), "at least", "at most"),
        (said("solve a.lmp b.lmp", b=CIRCLE), "between", "and"),
    ):
        assert after(lower, text) ** 2 < square < after(upper, text) ** 2
    exact = json.loads(said("check c.json --json"))["claim"]
    assert f"at least {exact['lower']} and at most {exact['upper']}" in exact["statement"]
    assert after("gap", solved) >= 100 * (1 - F(exact["lower"]) / F(exact["upper"]))


def test_every_stored_verdict_is_short_and_true():
    brackets = {
        name: c["claim"] for name, c in VALID.items() if c["claim"].get("lower") != c["claim"].get("upper")
    }
    closed = {name: claim for name, claim in brackets.items() if claim["lower"] and claim["upper"]}
    assert len(closed) > 5
    for name, claim in closed.items():
        text = str(exactlmp.check(EXAMPLES / name))
        assert after("at least", text) <= F(claim["lower"]) and F(claim["upper"]) <= after("at most", text)
        assert not re.search(r"\d{21}", text)


def test_a_progress_line_rounds_outwards():
    line = _line(Progress(1.0, F(2, 3), F(10, 3)))
    assert line.endswith("lower 0.666666666   upper 3.33333334   gap 80%")


def test_the_floats_of_a_bracket_enclose_it():
    for k in range(2, 7):
        ends = {"lower": F(k, 11), "upper": F(k, 7)}
        result = exactlmp.Result(status="limit", method="", seconds=0, certificate={}, sense="min", **ends)
        low, high = _bounds(exactlmp.from_arrays([[1]]), result, None)
        assert 0 < ends["lower"] - F(low) < 1e-15 and 0 < F(high) - ends["upper"] < 1e-15


def test_a_typed_decimal_comes_back_as_typed(said):
    model = "Minimize\n a: x\n b: y\nSubject To\n x >= 0.813396\n y >= 1\nEnd\n"
    for command in (
        "solve --product",
        "frontier",
        "project",
        "select --weights=1,0",
        "audit --product --value 2",
    ):
        text = said(f"{command} a.lmp", a=model)
        assert "0.813396" in text and "203349" not in text, text


def test_an_irrational_value_past_the_range_of_floats_keeps_its_size(said, tmp_path):
    model = "Maximize\n x^1000 * y^(1/2)\nSubject To\n x <= 0.01\n y <= 3\nEnd\n"
    (tmp_path / "a.sol").write_text("x 0.01\ny 2\n")
    text = said("audit a.lmp a.sol", a=model)
    assert "about 1.41421356237e-2000" in text and "about 1.73205080757e-2000" in text
    assert "worse by   at least 3.17837245195e-2001" in text  # 3^(1/2) - 2^(1/2) = 0.3178372451957...


def test_two_models_that_differ_past_the_printed_digits_are_told_apart(said):
    model = "Minimize\n x\nSubject To\n x >= 1.{}1\nEnd\n"
    said("solve a.lmp --certificate c.json", a=model.format("0" * 98 + "1"))
    assert "which differ by 1e-99" in said("check c.json --model b.lmp", b=model.format("0" * 99))


@pytest.mark.parametrize("function", ["log", "log10"])
@pytest.mark.parametrize("weight", [F(3, 7), F(-2)])
def test_the_floats_of_a_sum_of_logarithms_enclose_its_bracket(function, weight):
    model, fine = exactlmp.from_arrays([[1]]), Context(prec=80)
    logarithm = fine.ln if function == "log" else fine.log10
    # The logarithms of a long numerator and denominator nearly cancel.
    for lower in (F(2, 11), F(5, 3), F(3**200 + 3**180, 3**200 + 1), F(10**500, 7)):
        ends = {"lower": lower, "upper": lower * (1 + F(1, 10**20))}
        result = exactlmp.Result(status="bounded", method="", seconds=0, certificate={}, sense="min", **ends)
        low, high = _bounds(model, result, Logarithm(function, weight, F(0)))
        least, most = sorted(weight * F(logarithm(fine.divide(*e.as_integer_ratio()))) for e in ends.values())
        assert least - abs(least) / 10**15 < low < least and most < high < most + abs(most) / 10**15


def test_an_open_end_of_a_sum_of_logarithms_is_infinite():
    model, inf = exactlmp.from_arrays([[1]]), float("inf")
    for lower, upper, weight, expected in (
        (None, F(1), 1, (-inf, 5)),
        (F(0), F(1), -1, (5, inf)),
        (F(1), None, -1, (-inf, 5)),
    ):
        ends = {"lower": lower, "upper": upper}
        result = exactlmp.Result(status="limit", method="", seconds=0, certificate={}, sense="min", **ends)
        assert _bounds(model, result, Logarithm("log", F(weight), F(5))) == expected


def test_a_gap_to_zero_is_not_called_relative(said):
    model = "{}\n x\nBounds\n {} <= x <= 1\nEnd\n"
    assert "worse by   3\n" in said("audit a.lmp --value 3", a=model.format("Minimize", 0))
    assert "better by  3\n" in said("audit a.lmp --value=-3")
    assert "better by  2, relatively 2\n" in said("audit a.lmp --value 3", a=model.format("Maximize", 0))


def test_an_irrational_violation_is_rounded_up_and_says_so(said, tmp_path):
    (tmp_path / "a.sol").write_text("x 2\n")
    text = said("audit a.lmp a.sol", a="Maximize\n x\nSubject To\n c: x^0.5 <= 1.41421356\nEnd\n")
    assert "by 2.37309504881e-9 (rounded up)" in text  # 2^(1/2) = 1.41421356237309504880168...
