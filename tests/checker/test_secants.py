"""Secants, against the least over all corners of the box."""

from contextlib import nullcontext
from fractions import Fraction
from itertools import product, repeat
from math import exp
from random import Random

import pytest

from tests.checker import writing as w
from tests.checker.stored import is_rejected


def test_the_bound_is_that_of_the_worst_corner(checker):
    """With the multiplier s ln 2, the bound at the corner (x, y) is x y^2 2^(s (level - x - 2 y))."""
    for seed in range(40):
        random = Random(seed)
        box = [sorted(random.sample(range(1, 8), 2)) for _ in range(2)]
        level, share = random.randint(3, 15), Fraction(random.randint(0, 6), 8)
        about = w.smooth(*box, rows=[(level, w.function(1, 2), None)], exponents=[1, 2])
        ends = [
            w.cut([sign * (i == j) for j in range(2)], sign * end)
            for i in range(2)
            for sign, end in zip((1, -1), box[i])
        ]
        shares = [w.dense(share.numerator, over=share.denominator)]
        node = w.narrow(ends, w.rule("secants", bases=[2], cuts=[w.cut([1, 2], level, 1)], shares=shares))
        least = min(x * y**2 * 2 ** float(share * (level - x - 2 * y)) for x, y in product(*box))
        for off in (-1e-9, 1e-9):
            assert is_rejected(checker, w.no_better(about, Fraction(least * (1 + off)), node)) == (off > 0)


def test_a_trees_secant_is_that_of_the_worst_corner(checker):
    """A split can leave the ends of a side in either order, or equal."""
    for seed in range(40):
        random = Random(seed)
        grid, level, share = random.choices(range(1, 9), k=4), random.randint(3, 15), random.randint(0, 6)
        about = w.model((1, 8), (1, 8), rows=[(level, w.function(1, 2), None)], exponents=[1, 2])
        region = checker.Region(checker.Model(about), [1, 1], [(None, None)] * 2, repeat(True))
        data = w.tree(grid, [0, 2], [1, 3], [], [w.cut([1, 2], level, 1)], scale=8)["tree"]
        least = min(x * y**2 * exp(share / 8 * (level - x - 2 * y)) for x, y in product(grid[:2], grid[2:]))
        for off in (-1e-9, 1e-9):
            tree = checker.tree.Tree(region, checker.powers.product(Fraction(least * (1 + off)), []), data)
            box = [checker.tree._side(tree._end(i, 2 * i), tree._end(i, 2 * i + 1)) for i in (0, 1)]
            with pytest.raises(checker.Rejected) if off > 0 else nullcontext():
                tree._secant(box, 0, [0], [share])
