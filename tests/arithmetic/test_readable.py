"""What is printed of a number is true. Texts are read back by Python's own Fraction and Decimal."""

import random
import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction as F

import pytest

from exactlmp.arithmetic import readable
from exactlmp.arithmetic.numerals import DOWN, NEAREST, UP, decimal_text, digit_count
from tests.support.numbers import hostile_numbers, read_back

NUMBERS = hostile_numbers(600)


def test_decimals_are_rounded_as_the_standard_library_does():
    ways = {DOWN: ROUND_FLOOR, NEAREST: ROUND_HALF_EVEN, UP: ROUND_CEILING}
    for k, value in enumerate([*NUMBERS, F(25), F(-35), F(995, 10)]):
        for digits in (1, 2 + k % 20):
            for rounding, way in ways.items():
                context = Context(digits, way, MIN_EMIN, MAX_EMAX)
                expected = context.divide(Decimal(value.numerator), Decimal(value.denominator))
                assert Decimal(decimal_text(value, digits, rounding)) == expected


def test_digits_are_counted():
    for k in (1, 2, 15, 16, 308, 5000):
        assert [digit_count(n) for n in (10**k - 1, 10**k, 1 - 10**k, -(10**k))] == [k, k + 1, k, k + 1]


@pytest.mark.parametrize("show", [readable.number, readable.brief, readable.narrow_number])
def test_a_number_is_exact_or_marked_and_keeps_its_size(show):
    for value in NUMBERS:
        text = show(value)
        assert len(text) <= 110
        for mark, shown in re.findall(r"(about |~|exactly |^)(-?\d[\d./e+-]*)", text):
            if mark in ("about ", "~"):
                assert 0 < abs(read_back(shown) - value) <= abs(value) / 10**7, text
            else:
                assert read_back(shown) == value, text
        first = text.removeprefix("about ").split()[0]
        assert "/" not in first or len(first) <= 11, "a long fraction comes after its decimal"


def test_a_typed_decimal_is_shown_as_typed():
    generator = random.Random(1)
    for _ in range(300):
        whole, decimals = (generator.randrange(10 ** generator.randint(0, k)) for k in (9, 4))
        typed = f"{generator.choice(['', '-'])}{whole}.{decimals}{generator.randint(1, 9)}"
        shown = {show(F(typed)) for show in (readable.number, readable.brief, readable.narrow_number)}
        assert shown | set(readable.bounds(F(typed), F(typed))) == {typed}


@pytest.mark.parametrize("show", [readable.bounds, readable.outwards])
def test_printed_bounds_enclose_the_exact_ones_closely(show):
    for lower, width in zip(NUMBERS, reversed(NUMBERS)):
        upper = lower + abs(width)
        low, high = (read_back(text.split()[0]) for text in show(lower, upper))
        assert lower - abs(lower) / 10**11 <= low <= lower and upper <= high <= upper + abs(upper) / 10**11
        if lower < upper:
            share = 100 * (upper - lower) / max(abs(lower), abs(upper))
            assert share <= read_back(readable.gap(lower, upper).removesuffix("%")) <= share * F(101, 100)
    assert show(None, None) == ("-infinity", "infinity")


def test_a_bound_is_marked_if_and_only_if_it_is_rounded():
    for value in NUMBERS:
        for rounding, word in ((DOWN, "rounded down"), (UP, "rounded up")):
            text = readable.bound(value, rounding, 3)
            assert (word in text) == (read_back(text.split()[0]) != value), text


def test_close_numbers_get_the_digits_that_tell_them_apart():
    third = F(1, 3) + F(1, 7**40)
    assert readable.column([third, third + F(1, 10**10)]) == ["~0.3333333333", "~0.3333333334"]
    assert readable.bounds(third, third + F(1, 10**16)) == (
        "0.3333333333333333 (rounded down)",
        "0.3333333333333335 (rounded up)",
    )


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (F(203349, 250000), "0.813396"),
        (F("0.30000000000000004"), "0.30000000000000004"),
        (F(10**14), "100000000000000"),
        (F(-1, 10**400), "-1e-400"),
        (F(-22, 7), "-22/7 (about -3.14285714286)"),
        (F(10**6, 3 * 10**6 + 1), "about 0.333333222222 (exactly 1000000/3000001)"),
        (F(2**64), "about 1.84467440737e+19 (exactly 18446744073709551616)"),
        (F(10**5000 + 1), "about 1e+5000 (a whole number of 5,001 digits)"),
        (F(1, 3 * 10**5000), "about 3.33333333333e-5001 (a fraction of 1 digit over 5,001)"),
    ],
    ids=range(9),
)
def test_the_forms_of_a_number(value, text):
    assert readable.number(value) == text


def test_a_product_of_powers_has_its_size_in_sight():
    half, show = F(1, 2), readable.product_of_powers
    assert show([(F(1), F(1)), (F(9, 4), half), (F(2, 3), F(-1))], F(9, 4)).startswith(
        "2.25^(1/2) * (2/3)^(-1) ("
    )
    assert show([(F(100), half)] * 500, F(10**500)) == "about 1e+500 (a product of 500 powers)"
    assert show([(F(10**200 + 1), half)], F(10**100)) == "about 1e+100 (a power of a long number)"
    assert show([(F(10**4), half)] * 3, F(10**6)).startswith("about 1000000 (exactly 10000^(1/2) * ")
