"""Small files, within every limit, that keep the checker busy for minutes, each in its own way."""

import gzip
import json
from fractions import Fraction

from tests.checker import writing as w


def _axes(size):
    return [w.cut([int(i == j) for j in range(size)], 0) for i in range(size)]


def _zero_objectives(size):
    return w.model(objectives=[w.function()] * size)


def replay():
    """Each of 1,000 insertions slides 1,000 lines of 1,000 entries."""
    return w.within(_zero_objectives(1000), 0, w.cover([()], []))


def fan():
    """Each cell has 1,000 ridges of 999 cuts."""
    cells = [[0, *range(1000)]] * 3001
    return w.within(_zero_objectives(1000), 0, w.cover([()], _axes(1000), cells=cells))


def roots():
    """A near tie, which takes logarithms of 16,384 bits of every factor."""
    over = "1" + "0" * 4000
    x = w.sparse(*(f"{over[:-4]}{k:04}" for k in range(1, 1001)), over=over)
    return w.attains(w.model(*[(1, 2)] * 1000, exponents=[Fraction(1, 7)] * 1000), 1, x)


def powers():
    """Near ties that only the powers themselves, of millions of bits, decide."""
    over = "1" + "0" * 6000
    node = w.fan([], [], []) | {"apexes": [w.dense(over[:-1] + "1", over=over)] * 500}
    return w.no_better(w.model((1, 2), exponents=[200]), 1, node)


def squares():
    """Each square has a million terms."""
    wide = w.model(*[(0, 1)] * 1400, objectives=[w.X_SQUARED])
    return w.no_better(wide, None, None, convex=[w.convex(0, 1, *[(0, w.sparse(*[1] * 1400))] * 500)])


def integers():
    """One call of `lcm` takes minutes, during which Python runs no signal handler and no other thread."""
    objectives = [w.function(constant=1, over="7" * 49_997 + f"{k:03}") for k in range(100)]
    return w.attains(w.model(objectives=objectives), 1, w.sparse())


def repetition():
    """gzip hides 200,000 cuts, and each costs a pass over 20,000 variables."""
    wide = w.model(*[(1, 2)] * 20_000, objectives=[w.function(1)])
    return w.no_better(wide, 1, w.narrow([w.FROM_ONE] * 200_000, w.CORNER))


KINDS = (replay, fan, roots, powers, squares, integers, repetition)


def write(kind, folder):
    path = folder / f"{kind.__name__}.json.gz"
    path.write_bytes(gzip.compress(json.dumps(kind(), separators=(",", ":")).encode(), 6))
    return path
