"""The checker's two ways to subtract squares, against the rule of SPEC section 3.4 in plain fractions."""

import random
from fractions import Fraction as F
from itertools import combinations_with_replacement


def test_a_rest_with_no_slack_passes_and_any_worse_one_fails(checker):
    for seed in range(8):
        for shares_a_weight in (False, True):
            assert_tight(checker, seed, shares_a_weight)


def assert_tight(checker, seed, shares_a_weight):
    def is_accepted(products, listed):
        try:
            checker.squares.require_dominant_rest(products, listed)
        except checker.Rejected:
            return False
        return True

    r, size, top = random.Random(seed), 9, 2 ** (1, 7, 8, 70)[seed % 4]
    weights = [
        F(7, 12) if shares_a_weight else F(r.randint(0, 9), r.choice([1, 2, 3, 12])) for _ in range(16)
    ]
    bases = [[6 * r.choice([-top, top - 1, r.randint(-top, top), 0]) for _ in range(size)] for _ in weights]
    listed = [
        (weight, checker.reading.Sparse([j for j, a in enumerate(base) if a], [a for a in base if a], 1))
        for weight, base in zip(weights, bases)
    ]
    assert not shares_a_weight or checker.squares._summed([base for _, base in listed], 10**6)
    products = []
    for i, j in combinations_with_replacement(range(size), 2):
        products.append((j, i, int((1 + (i < j)) * sum(w * b[i] * b[j] for w, b in zip(weights, bases)))))
        if i < j and (left := r.randint(-3, 3)):
            products += [(i, j, 2 * left), (i, i, abs(left)), (j, j, abs(left))]
    assert is_accepted(products, listed)
    for j in range(size):
        assert not is_accepted([*products, (j, j, -1)], listed)
        assert not is_accepted([*products, (j, j - 1 if j else size, 15)], listed)
    assert not is_accepted(products, [*listed, (F(1, 10**40), listed[0][1])])
