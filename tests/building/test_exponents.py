from fractions import Fraction as F

import pytest

import exactlmp
from exactlmp import ModelError, from_arrays
from exactlmp.formats import parse


def model(objective, rows="", sense="Maximize"):
    return parse(f"{sense}\n {objective}\nSubject To\n c: u + v <= 11\n{rows}End\n", "lmp")


def test_entitlements_keep_an_exact_value_and_say_how():
    result = exactlmp.solve(model("u^120000 * v^45000"))
    assert (result.status, result.x, result.value) == ("optimal", {"u": 8, "v": 3}, 8**8 * 3**3)
    assert any("divided by 15000" in note for note in result.notes)
    assert exactlmp.check(result.certificate, model=model("u^120000 * v^45000"))


def test_without_a_common_divisor_the_value_is_the_weighted_mean():
    given = from_arrays(
        [[1, 0], [0, 1]], A_ub=[[1, 1]], b_ub=[165001], sense="max", exponents=[120001, 45000]
    )
    result = exactlmp.solve(given)
    assert (given.exponent_scale, list(result.x.values())) == (165001, [120001, 45000])
    assert result.approx == pytest.approx(120001 ** (120001 / 165001) * 45000 ** (45000 / 165001))


def test_even_powers_stay_even():
    """As written, the product is greatest where the first factor is negative."""
    assert exactlmp.solve(model("(u - 10)^3000 * v^2000")).x == {"u": 0, "v": 11}
    assert exactlmp.solve(model("(u - 10)^3003 * v^1001")).x == {"u": F(43, 4), "v": F(1, 4)}


def test_a_root_is_taken_only_of_what_is_not_negative():
    with pytest.raises(ModelError, match=r"line 2.*may be negative"):
        model("(u - 1)^3001 * v^2000")
    assert exactlmp.solve(model("(u - 1)^3001 * v^1999", " d: u >= 1\n")).x["v"] == F(1999, 500)


@pytest.mark.parametrize("row", ["u - v >= 1", "v - u <= -1", "3 u - 3 v >= 3", "2 v - 2 u <= -3"])
def test_the_row_that_keeps_a_factor_from_below_zero_may_be_any_multiple_of_it(row):
    """At u = 11 - v the factors are 10 - 2 v and v, which share 10 as their exponents do."""
    assert exactlmp.solve(model("(u - v - 1)^3001 * v^1999", f" {row}\n")).x["v"] == F(1999, 1000)


@pytest.mark.parametrize("row", ["u - v <= 1", "v - u >= -1", "3 u - 3 v >= 2", "2 v - 2 u <= -1"])
def test_a_row_that_lets_the_factor_be_negative_does_not_count(row):
    with pytest.raises(ModelError, match="may be negative"):
        model("(u - v - 1)^3001 * v^1999", f" {row}\n")


def test_a_frontier_is_not_rescaled():
    with pytest.raises(ModelError, match="must be affine"):
        exactlmp.frontier(model("a: u^2000\n b: v^2000"))
