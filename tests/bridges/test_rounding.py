"""A value that is judged by its digits."""

from decimal import Decimal

import pytest

from exactlmp import ModelError, audit, check, read
from exactlmp.cli.main import main
from exactlmp.formats import parse


def fixed(value):
    return parse(f"Minimize\n x\nBounds\n x = {value}\nEnd")


@pytest.mark.parametrize(
    ("optimum", "value", "passes", "note"),
    [
        ("0.890190", "0.8902", True, ""),
        ("0.890190", Decimal("0.890"), True, ""),
        ("0.890190", "0.89020", False, ""),
        ("0.890190", "0.8901", False, "cut off"),
        ("-0.890190", "-0.8901", False, "cut off"),
        ("0.125", "0.12", True, ""),
        ("0.125", "0.13", True, ""),
        ("0.0004", "0.000", True, ""),
        ("281734", "2.817e5", True, ""),
        ("281734", 281700, False, "only fill places"),
    ],
)
def test_each_printed_digit_counts(optimum, value, passes, note):
    verdict = audit(fixed(optimum), value=value, rounded=True)
    assert verdict.passed is passes and bool(verdict.notes) == bool(note) and note in "".join(verdict.notes)


def test_a_bracket_is_narrowed_until_it_decides():
    # The maximum is (20 + 14 sqrt 7) / 27.
    model, best = parse("Maximize\n x * (x + 1) * (2 - x)\nEnd"), (20 + 14 * Decimal(7).sqrt()) / 27
    assert audit(model, value=round(best, 20), rounded=True)
    assert audit(model, value=round(best, 20) + Decimal("1e-20"), rounded=True).passed is False


@pytest.mark.parametrize("given", [{"value": 0.89}, {"value": "8/9"}, {"x": [1]}])
def test_only_a_written_decimal_has_digits(given):
    with pytest.raises(ModelError):
        audit(fixed(1), rounded=True, **given)


def test_the_command_keeps_last_zeros_and_writes_its_certificate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.lmp").write_text("Minimize\n x\nSubject To\n 3 x >= 2\nEnd")
    assert main(["audit", "m.lmp", "--rounded", "--value", "0.67"]) == 0
    assert main(["audit", "m.lmp", "--rounded", "--value", "0.670", "--certify"]) == 1
    assert check("m.cert.json", model=read("m.lmp")).claim["lower"] == "2/3"
