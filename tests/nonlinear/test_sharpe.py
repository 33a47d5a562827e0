"""The greatest ratio of a gain to a norm. Expected squares are by hand."""

from fractions import Fraction as F

import pytest

import exactlmp
from exactlmp.formats import parse

RISK = "(x^2 + 2 y^2)^(-1/2)"


def solved(objective, rows, bounds="", sense="Maximize", **options):
    text = f"{sense}\n {objective}\nSubject To\n {rows}\nBounds\n {bounds}\nEnd\n"
    return exactlmp.solve(parse(text, "lmp"), **options)


@pytest.mark.parametrize(
    ("objective", "rows", "bounds", "sense", "square"),
    [
        (f"(x + 2 y) * {RISK}", "x + y = 1", "", "Maximize", 3),
        (f"-2 * {RISK} * (x + 2 y)", "x + y = 1", "", "Minimize", 12),
        (f"(x + 2 y) * {RISK}", "x + y = 1", "y <= 0.25", "Maximize", F(25, 11)),
        (f"(2 x + 3 y - 1) * {RISK}", "x + y = 1", "", "Maximize", 3),
        (f"(2 x - y) * {RISK}", "x + y = 1", "y free", "Maximize", F(9, 2)),
        (f"(x + 2 y) * {RISK}", "x + y + z = 1", "x = 0.5", "Maximize", 3),
    ],
)
def test_one_cut_proves_it(objective, rows, bounds, sense, square):
    result = solved(objective, rows, bounds, sense)
    assert (result.status, result.certificate["proof"]["bound"]["rule"]) == ("optimal", "norm")
    assert min(result.lower**2, result.upper**2) <= square <= max(result.lower**2, result.upper**2)


@pytest.mark.parametrize(
    ("objective", "rows", "value"),
    [
        (f"(0 - x - 2 y) * {RISK}", "x + y = 1", -1),
        ("(x + 2 y) * (x^2 + 2 y^2 + 1)^(-1/2)", "x + y = 1", 1.4**0.5),
        ("(x + 1) * (x^2 + 3 x * y + y^2)^(-1/2)", "x + y = 1", 2),
    ],
    ids=["a loss everywhere", "no norm", "not convex"],
)
def test_other_ratios_are_branched_on(objective, rows, value):
    assert solved(objective, rows).approx == pytest.approx(value, rel=1e-5)


def test_no_feasible_point():
    assert solved(f"(x + 2 y) * {RISK}", "x + y = -1").status == "infeasible"
