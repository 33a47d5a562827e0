"""Portfolios over random daily returns: many factors, or a dense covariance in doubles."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import reduce
from operator import add, mul
from random import Random

from ..errors import ModelError
from ..model import ONE, ZERO, Factor, Function, Model, Objective, Row, Variable


def _total(values: Iterable[float]) -> float:
    """Added in order, since `sum` rounds differently from one version of Python to the next."""
    return reduce(add, values, 0.0)


def _returns(days: int, assets: int, seed: int) -> list[list[float]]:
    """For each asset: the market's move and its own, shifted to a mean of 2 to 6 basis points."""
    random = Random(f"returns-{seed}")
    market = [random.gauss(0, 0.01) for _ in range(days)]
    by_day = [[move + random.gauss(0, 0.02) for _ in range(assets)] for move in market]
    series = []
    for moves in zip(*by_day):
        shift = random.uniform(0.0002, 0.0006) - _total(moves) / days
        series.append([move + shift for move in moves])
    return series


def _fully_invested(assets: int, objectives: Iterable[Objective], *rows: Row) -> Model:
    budget = Row("budget", Function.of(dict.fromkeys(range(assets), ONE)), ONE, ONE)
    return Model(tuple(Variable(f"w{j}") for j in range(assets)), (budget, *rows), tuple(objectives))


def kelly(scenarios: int, assets: int, seed: int) -> Model:
    """The greatest geometric mean of the growth in each scenario."""
    share = Fraction(1, scenarios)
    factors = tuple(
        Factor(Function.of({j: Fraction(f"{move:.5f}") for j, move in enumerate(day)}, ONE), share)
        for day in zip(*_returns(scenarios, assets, seed))
    )
    return _fully_invested(assets, [Objective("growth", "max", factors)])


def portfolio(assets: int, observations: int, seed: int, kind: int = 0) -> Model:
    """Kind 0 is the least variance at a given return, 1 variance against return, and 2 the Sharpe ratio.

    With fewer observations than assets the covariance is singular, and its rounding makes it indefinite.
    """
    if observations < 2:
        raise ModelError("a covariance needs at least two observations")
    series = _returns(observations, assets, seed)
    means = [_total(moves) / observations for moves in series]
    centred = [[move - mean for move in moves] for moves, mean in zip(series, means)]
    covariance = {
        (i, j): Fraction(repr((1 if i == j else 2) * _total(map(mul, left, right)) / (observations - 1)))
        for i, left in enumerate(centred)
        for j, right in enumerate(centred[i:], i)
    }
    risk = Factor(Function.of({}, ZERO, covariance))
    gain = Factor(Function.of({j: Fraction(f"{mean:.7f}") for j, mean in enumerate(means)}))
    if kind == 0:
        least_gain = Row("gain", gain.function, Fraction(5, 10_000))
        return _fully_invested(assets, [Objective("risk", "min", (risk,))], least_gain)
    if kind == 1:
        return _fully_invested(assets, [Objective("risk", "min", (risk,)), Objective("gain", "max", (gain,))])
    return _fully_invested(assets, [Objective("sharpe", "max", (gain, Factor(risk.function, -ONE / 2)))])
