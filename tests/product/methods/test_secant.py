"""Least products with many tied optima."""

import pytest
from hypothesis import given

import exactlmp
from exactlmp.formats import parse
from tests.support import strategies
from tests.support.answers import assert_certified


def least(count, rows, most=None, factor="(x{} + 1)"):
    bounds = "".join(f" x{i} <= {most}\n" for i in range(count)) if most else ""
    product = " * ".join(map(factor.format, range(count)))
    return parse(f"Minimize\n {product}\nSubject To\n" + "\n".join(rows) + f"\nBounds\n{bounds}End\n", "lmp")


def total(indices, side):
    return " + ".join(f"x{i}" for i in indices) + f" >= {side}"


@pytest.mark.parametrize(
    ("model", "value", "method"),
    [
        (least(10, [total(range(10), 5)], 1), 2**5, "secant"),
        (least(16, [total(range(16), 8)], 1, "(3 x{} + 1)^0.5"), 2**8, "secant"),
        (least(8, [total([2 * k, 2 * k + 1], k + 1) for k in range(4)]), 2 * 3 * 4 * 5, "primal"),
    ],
    ids=["252 optima", "12,870 optima", "no upper ends"],
)
def test_auto_leaves_the_tree_when_optima_tie(model, value, method):
    result = exactlmp.solve(model)
    assert (result.status, result.value, result.method) == ("optimal", value, method)
    assert result.stats["lps"] < 1000


def test_a_tie_between_the_corners_is_split():
    result = exactlmp.solve(least(5, [total(range(5), 2.5)], 1), method="secant", pure=True)
    assert (result.status, result.value) == ("optimal", 6)


@given(strategies.hostile_products())
def test_it_agrees_with_primal(model):
    try:
        expected = exactlmp.solve(model, method="primal")
    except exactlmp.ModelError:
        return
    result = exactlmp.solve(model, method="secant")
    assert (result.status, result.value) == (expected.status, expected.value)
    assert_certified(result, model)


def test_a_box_with_one_optimum_needs_no_cut_for_each_base():
    """Of the three vertices, z = 7 is the best."""
    factors = "(3 x + 9 y + 8 z + 2) * (5 x + 9 y + 7 z + 5) * (x + 9 y + 4) * (4 x + 8 y + 3 z + 2)"
    model = parse(f"Minimize\n {factors}\nSubject To\n x + y + z = 7\nEnd", "lmp")
    result = exactlmp.solve(model, method="secant")
    assert result.value == 58 * 54 * 4 * 23
    # Each factor's range and the first descent take the others.
    assert result.stats["lps"] <= 2 * result.stats["secant_boxes"] + 16
