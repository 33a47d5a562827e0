"""The checker's two ways to subtract squares, against the rule of SPEC section 3.4 in plain fractions."""

import random
from fractions import Fraction as F
from itertools import combinations_with_replacement
from math import ceil
from unittest.mock import patch


def is_accepted(checker, products, listed):
    try:
        checker.squares.require_dominant_rest(products, listed)
    except checker.Rejected:
        return False
    return True


def square(checker, weight, base):
    return weight, checker.reading.Sparse([j for j, a in enumerate(base) if a], [a for a in base if a], 1)


def test_a_rest_of_fractions_needs_its_diagonal_rounded_up(checker):
    for seed in range(60):
        r, size = random.Random(seed), 3
        pool = [F(r.randint(1, 9), r.choice([1, 2, 3, 5])) for _ in range(r.randint(1, 3))]
        given = [(r.choice(pool), r.choices([-2, 0, 1, 1, 3], k=size)) for _ in range(r.choice([3, 12]))]
        total = [[sum(w * b[i] * b[j] for w, b in given) for j in range(size)] for i in range(size)]
        products = [(i, j, round(2 * total[i][j])) for j in range(size) for i in range(j)]
        needed = [
            total[j][j] + sum(abs(F(a, 2) - total[i][k]) for i, k, a in products if j in (i, k))
            for j in range(size)
        ]
        products += [(j, j, ceil(least)) for j, least in enumerate(needed)]
        listed = [square(checker, *pair) for pair in given]
        assert is_accepted(checker, products, listed)
        assert not any(is_accepted(checker, [*products, (j, j, -1)], listed) for j in range(size))
    assert not is_accepted(checker, [], [square(checker, F(1), [1])])
    half = [square(checker, F(1), []), square(checker, F(1, 2), [1])]
    assert is_accepted(checker, [(0, 0, 2), (0, 1, 2), (1, 1, 1)], half)


def test_a_packed_sum_that_nearly_fills_its_slot(checker):
    products = [(0, 0, 31**3), (0, 1, -2 * 31**3), (1, 1, 31**3)]
    assert is_accepted(checker, products, [square(checker, F(1), [31, -31])] * 31)


def test_the_limit_counts_the_terms_met_so_far(checker):
    """Two different products allow 20 more. Before the last square there are those two and 11 * 3."""
    products = [(0, 0, 1), (0, 1, 0), (1, 0, 0)]
    listed = [square(checker, F(0), [0] * (2 + 2 * k) + [1, 1]) for k in range(11) for _ in range(2)]
    for spare in (14, 15):
        with patch.object(checker.squares, "MAX_SPARE_TERMS", spare):
            assert is_accepted(checker, products, [*listed, square(checker, F(1), [1])]) == (spare == 15)


def test_a_rest_with_no_slack_passes_and_any_worse_one_fails(checker):
    for seed in range(8):
        for shares_a_weight in (False, True):
            assert_tight(checker, seed, shares_a_weight)


def assert_tight(checker, seed, shares_a_weight):
    r, size, top = random.Random(seed), 9, 2 ** (1, 7, 8, 70)[seed % 4]
    weights = [
        F(7, 12) if shares_a_weight else F(r.randint(0, 9), r.choice([1, 2, 3, 12])) for _ in range(16)
    ]
    bases = [[6 * r.choice([-top, top - 1, r.randint(-top, top), 0]) for _ in range(size)] for _ in weights]
    listed = [square(checker, *pair) for pair in zip(weights, bases)]
    assert not shares_a_weight or checker.squares._summed([base for _, base in listed], 10**6)
    products = []
    for i, j in combinations_with_replacement(range(size), 2):
        products.append((j, i, int((1 + (i < j)) * sum(w * b[i] * b[j] for w, b in zip(weights, bases)))))
        if i < j and (left := r.randint(-3, 3)):
            products += [(i, j, 2 * left), (i, i, abs(left)), (j, j, abs(left))]
    assert is_accepted(checker, products, listed)
    for j in range(size):
        assert not is_accepted(checker, [*products, (j, j, -1)], listed)
        assert not is_accepted(checker, [*products, (j, j - 1 if j else size, 15)], listed)
    assert not is_accepted(checker, products, [*listed, (F(1, 10**40), listed[0][1])])
