"""Points as steps, and the ranges that a sum of rows gives a shift, on random linear models."""

from fractions import Fraction
from itertools import repeat
from math import inf
from random import Random

from tests.checker import sampling
from tests.checker import writing as w

SIZE, SMALL = 3, [-3, -1, 0, 1, 2]


def affine(random, **more):
    return w.function(
        *random.choices(SMALL, k=SIZE), constant=random.choice(SMALL), over=random.randint(1, 3), **more
    )


def test_every_share_finds_the_outcomes_of_points_and_of_steps(checker):
    for seed in range(30):
        random, is_quadratic = Random(seed), seed % 5 == 0
        objectives = [affine(random, products=[(0, 1, 1)] * is_quadratic) for _ in range(2)]
        objectives[0] = objectives[0] if seed % 7 else w.function(constant=1)
        about = w.smooth(*[(None, None)] * SIZE, rows=[(None, affine(random), None)], objectives=objectives)
        points, expected, x = [], [], None
        for _ in range(5):
            values, over = random.choices(SMALL, k=SIZE), random.randint(1, 4)
            is_step = x is not None and not is_quadratic and random.random() < 0.7
            x = [(x[j] if is_step else 0) + Fraction(value, over) for j, value in enumerate(values)]
            points.append({"step": w.sparse(*values, over=over)} if is_step else w.sparse(*values, over=over))
            expected.append([sign * sampling.value(f, x) for sign, f in zip((1, -1), objectives)])
        for is_own in (False, True):
            region = checker.Region(checker.Model(about, 2), [1, -1], [(None, None)] * 2, repeat(is_own))
            assert list(map(checker.facts.fractions, checker.steps.outcomes(region, points))) == expected


def test_a_sum_of_rows_narrows_each_variable_by_the_others(checker):
    for seed in range(150):
        random = Random(seed)
        ranges = [(random.choice([-inf, -2, 0, 0]), random.choice([inf, 0, 1, 5])) for _ in range(SIZE)]
        rows = [
            (random.choice([-4, 0, 0]), w.function(*random.choices(SMALL, k=SIZE)), random.choice([0, 3]))
            for _ in range(2)
        ]
        shares = random.choices(SMALL, k=2)
        # With a multiplier of 0, it is the lower end that a row must have.
        rows = [(lower, f, upper if u else None) for (lower, f, upper), u in zip(rows, shares)]
        level = sum(u * (upper if u < 0 else lower) for (lower, _, upper), u in zip(rows, shares))
        units = [[int(i == j) for i in range(SIZE)] for j in range(SIZE)]
        c = [sum(u * sampling.value(f, unit) for (_, f, _), u in zip(rows, shares)) for unit in units]
        expected = []
        for j, (lower, upper) in enumerate(ranges):
            others = sum(max(c[i] * end for end in ranges[i]) for i in range(SIZE) if i != j and c[i])
            end = c[j] and (level - others) / c[j]
            expected.append((max(lower, end) if c[j] > 0 else lower, min(upper, end) if c[j] < 0 else upper))
        bounds, expected = (
            [tuple(None if abs(end) == inf else end for end in ends) for ends in listed]
            for listed in (ranges, expected)
        )
        model = checker.Model(w.smooth(*bounds, rows=rows), 2)
        checker.shifts._narrow(model, bounds, {"at": [0, 1], "values": shares, "over": 1})
        assert bounds == expected, seed
