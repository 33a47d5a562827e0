"""Duals, against slopes that are taken by differences."""

from fractions import Fraction
from math import lcm, prod
from random import Random

from tests.checker import false_duals, sampling, truth
from tests.checker import writing as w

SIZE = 3


def test_true_multipliers_are_accepted(checker):
    assert not truth.is_false(false_duals.TRUE)
    assert checker.verify(false_duals.TRUE).endswith("its duals are multipliers of the rows there")


def curved(random, exponents):
    """Its term's factors are 4 or 9 where x0 is 0 or 5, so their roots are rational."""
    small = [-2, -1, 0, 1, 3]
    products = [(*random.choices(range(SIZE), k=2), random.choice(small)) for _ in range(2)]
    rest = w.function(
        *random.choices(small, k=SIZE), constant=random.choice(small), products=products, over=2
    )
    factors = [(w.function(1, constant=4), a) for a in random.choices(exponents, k=2)]
    return w.powers(*factors, coefficient=random.choice([-1, 2]), beside=rest)


def sample(random):
    """Variables and rows that are tight at x on one side or both."""

    def around(value):
        return random.choice([(value, value)] * 3 + [(value, None), (None, value)])

    x = [random.choice([0, 5]), *random.choices([0, 1, -2], k=SIZE - 1)]
    f = curved(random, [w.HALF, -w.HALF, 2])
    lower, upper = around(sampling.value(f, x))
    exponents = random.choice([[1], [1], [2], [1, -1]])
    objectives = [curved(random, [1, 3, -2]) for _ in exponents]
    sense, coefficient = random.choice([1, -1]), random.choice([1, 7, -7])
    about = w.smooth(
        *map(around, x),
        rows=[(lower, f, upper)],
        objectives=objectives,
        exponents=exponents,
        coefficient=coefficient,
        sense="min" if sense > 0 else "max",
    )
    return about, x, sense * coefficient


def test_multipliers_are_accepted_exactly_if_they_are_true(checker):
    verdicts = []
    for seed in range(80):
        random = Random(seed)
        about, x, scale = sample(random)
        pairs = sampling.bases(about["objectives"], x)
        value = scale * prod(y ** int(a) for y, a in pairs)
        gradient = [value * a / y if y else Fraction(scale) for y, a in pairs]
        level = sum(slope * y for slope, (y, _) in zip(gradient, pairs))
        over = random.choice([1, 1, 1, -1]) * lcm(*(part.denominator for part in (*gradient, level)))
        share = {"at": [0], "values": [random.choice([0, 1, -1, 10**6, -(10**6)]) * over], "over": 1}
        duals = {
            "normal": [int(slope * over) for slope in gradient],
            "rhs": int(level * over),
            "multipliers": share,
        }
        is_true = sampling.are_multipliers(about, x, duals)
        # A row that is listed must be at its lower end, even if its multiplier is 0.
        is_true &= share["values"] != [0] or about["rows"][0]["lower"] is not None
        try:
            checker.duals.check_duals(checker.Model(about, 2), w.sparse(*x), (value > 0) - (value < 0), duals)
        except checker.Rejected:
            assert not is_true, seed
        else:
            assert is_true, seed
        verdicts.append(is_true)
    assert 15 < sum(verdicts) < 65


def test_slopes_are_quotients_of_differences(checker):
    for seed in range(20):
        about, x, _ = sample(Random(seed))
        model, entries = checker.Model(about, 2), {j: Fraction(entry) for j, entry in enumerate(x) if entry}
        for f, part in zip(model.functions, about["rows"] + about["objectives"]):
            slopes = checker.duals._slopes_at(f, sampling.value(part["function"], x), entries)
            for j in range(SIZE):
                assert abs(slopes.get(j, 0) - sampling.slope(part["function"], x, j)) < sampling.NEAR


def test_a_slope_of_less_than_one_and_a_value_of_zero(checker):
    """The least of 7 x / 2 on [0, 1] is 0."""
    about = w.model((0, 1), objectives=[w.function(1, over=2)], coefficient=7)
    true = w.bounds(about, "optimal", 0, 0, w.sparse(0), w.linear(w.cut([1], 0)))
    assert checker.verify(false_duals.with_duals(true, [1], 0)).endswith("multipliers of the rows there")
