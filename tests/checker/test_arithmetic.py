"""The checker's own algorithms, against Fraction, Decimal, FLINT and cdd."""

from decimal import Decimal, localcontext
from fractions import Fraction
from math import prod
from random import Random

import cdd
import cdd.gmp
from flint import fmpz_mat


def test_logarithms_are_enclosed_tightly(checker):
    random = Random(1)
    bases = [1, 2, 3, 2**64 - 1, 2**64 + 1, 3**2000, *(random.getrandbits(90) + 1 for _ in range(10))]
    with localcontext(prec=120):
        for bits in (64, 256):
            for top in bases:
                bottom, exponent = (
                    random.choice(bases),
                    Fraction(random.randint(-999, 999), random.choice([7, 10**9])),
                )
                low, high = checker.powers.log_range([(Fraction(top, bottom), exponent)], bits)
                exact = Fraction((Decimal(top) / bottom).ln()) * exponent * 2**bits
                assert low <= exact <= high <= low + 8 * abs(exponent) + 2
        low, high = checker.powers.log_range([(1 << 2**20, 1)], 64)
        assert low <= Decimal(2).ln() * 2**84 <= high


def test_products_of_powers_compare_as_their_sixth_powers_do(checker):
    random, powers = Random(2), checker.powers
    for _ in range(150):
        left = [
            (Fraction(random.randint(1, 40), random.randint(1, 40)), Fraction(random.randint(1, 200), 6))
            for _ in range(3)
        ]
        # The same number over other bases, and then a nudge.
        (a, i), (b, j), (c, k) = left
        nudge = 1 + Fraction(random.choice([-1, 0, 0, 1]), 10 ** random.choice([1, 18, 30, 90]))
        right = [(a * b * c, i), (b, j - i), (c * c, (k - i) / 2), (nudge, 1)]
        sixth = [prod(base ** int(12 * power) for base, power in side) for side in (left, right)]
        for sign in (1, -1):
            first, second = powers.product(sign, left), powers.product(sign, right)
            assert powers.at_least(first, second) == (sign * sixth[0] >= sign * sixth[1])
            assert powers.at_least(second, first) == (sign * sixth[1] >= sign * sixth[0])


def test_a_tie_is_found_where_the_powers_are_too_long_to_compute(checker):
    a, powers = Fraction(10**30 - 1, 10**30), checker.powers
    left, right = [(2**11 * 3**5, a), (Fraction(35, 9), 2 * a)], [(Fraction(2**10 * 49, 5), a), (750, a)]
    assert powers.at_least(powers.product(1, left), powers.product(1, right))
    assert powers.at_least(powers.product(1, right), powers.product(1, left))
    nudged = powers.product(1 + Fraction(1, 10**40), right)
    assert powers.at_least(nudged, powers.product(1, left))
    assert not powers.at_least(powers.product(1, left), nudged)


def test_a_difference_at_the_last_bit_of_the_first_enclosure(checker):
    for k in range(1, 12):
        above, one = (checker.powers.Real(1, [(base, Fraction(k, 3000 << 64))]) for base in (2**2000, 1))
        assert checker.powers.at_least(above, one) and not checker.powers.at_least(one, above)


def matrices(seed, count):
    random = Random(seed)
    for _ in range(count):
        size = random.randint(2, 6)
        yield size, [[random.randint(-1, 2) for _ in range(size)] for _ in range(random.randint(1, 10))]


def test_ranks_are_flints(checker):
    for size, rows in matrices(3, 100):
        rows = [*rows[:2], [a - 3 * b for a, b in zip(rows[0], rows[:2][-1])], *rows[2:5], rows[:5][-1]]
        for enough in (size, 2):
            assert checker.image.rank(rows, enough) == min(enough, fmpz_mat(rows).rank())


def test_dual_cones_are_cdds(checker):
    def signs(rays, rows):
        products = ([sum(a * b for a, b in zip(ray, row)) for row in rows] for ray in rays)
        return sorted([(value > 0) - (value < 0) for value in values] for values in products)

    for size, rows in matrices(4, 100):
        matrix = cdd.gmp.matrix_from_array([[0, *row] for row in rows], rep_type=cdd.RepType.INEQUALITY)
        found = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix))
        rays = [row[1:] for k, row in enumerate(found.array) if not row[0] and k not in found.lin_set]
        cone = checker.replay.DualCone(size, rows, 1000)
        assert (signs(cone.rays.values(), rows), len(cone.lines)) == (signs(rays, rows), len(found.lin_set))


def test_a_tie_of_many_long_powers(checker):
    product, at_least = checker.powers.product, checker.powers.at_least
    # As one power, the quotient would have more than 2^23 bits.
    left = product(1, [(b, 2 * 10**5) for b in range(2, 22)])
    right = product(1, [(b * b, 10**5) for b in range(2, 22)])
    assert at_least(left, right) and at_least(right, left)
