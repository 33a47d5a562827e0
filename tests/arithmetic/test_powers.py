"""Products of roots, against their sixth powers, which are plain fractions."""

from math import prod
from random import Random

import pytest
from gmpy2 import mpq

from exactlmp.arithmetic.powers import Power


def random_terms(draw):
    bases = [mpq(draw.choice([1, 2, 3, 4, 8, 9, 12]), draw.choice([1, 2, 27])) for _ in range(2)]
    return [(base, mpq(draw.randint(1, 4), draw.choice([1, 2, 3]))) for base in bases]


def sixth_power(terms):
    return prod(base ** int(6 * exponent) for base, exponent in terms)


def test_powers_compare_as_their_sixth_powers_do():
    draw = Random(0)
    samples = [random_terms(draw) for _ in range(40)]
    for left in samples:
        for right in samples:
            assert (Power(1, left) < Power(1, right)) == (sixth_power(left) < sixth_power(right))
            assert (Power(-1, left) < Power(-1, right)) == (sixth_power(left) > sixth_power(right))


def test_an_enclosure_holds_the_value_and_is_narrow():
    draw = Random(1)
    for terms in (random_terms(draw) for _ in range(100)):
        low, high = Power(1, terms).enclose(30)
        assert low**6 <= sixth_power(terms) <= high**6
        assert high - low <= high / 10**29
        assert Power(-1, terms).enclose(30) == (-high, -low)


def test_a_tie_is_told_from_a_near_tie():
    half = mpq(1, 2)
    six = Power(1, [(2, half), (18, half)])
    assert six == Power(6)
    assert six < Power(1, [(2, half), (18 + mpq(1, 10**200), half)])


@pytest.mark.parametrize(
    ("terms", "value"),
    [
        ([(2, mpq(1, 2)), (8, mpq(1, 2))], 4),
        ([(mpq(8, 27), mpq(2, 3))], mpq(4, 9)),
        ([(-2, 3), (-1, 2)], -8),
        ([(0, mpq(1, 2)), (3, 1)], 0),
        ([(2, mpq(1, 2)), (3, mpq(1, 2))], None),
    ],
)
def test_a_value_is_exact_if_it_is_rational(terms, value):
    assert Power(1, terms).exact() == value
