"""Kelly's portfolio in whole lots: far more factors than variables."""

from itertools import product
from math import prod
from random import Random

import pytest

import exactlmp
from exactlmp.formats import parse


@pytest.mark.parametrize("least", [0, -2])
def test_the_search_does_not_grow_with_the_factors(least):
    r = Random(least)
    returns = [[r.randint(-20, 22) for _ in range(3)] for _ in range(80)]
    factors = (f"(100 + {a} x + {b} y + {c} z)^(1/80)".replace("+ -", "- ") for a, b, c in returns)
    bounds = "".join(f" {name} >= {least}\n" for name in "xyz")
    text = (
        f"Maximize\n {' * '.join(factors)}\nSubject To\n x + y + z = 3\nBounds\n{bounds}General\n x y z\nEnd"
    )

    def wealth(lots):
        return prod(max(100 + sum(a * n for a, n in zip(row, lots)), 0) for row in returns)

    result = exactlmp.solve(parse(text, "lmp"))
    best = max((lots for lots in product(range(least, 8), repeat=3) if sum(lots) == 3), key=wealth)
    assert (result.status, tuple(result.x[name] for name in "xyz")) == ("optimal", best)
    assert result.stats["nodes"] < len(returns)
