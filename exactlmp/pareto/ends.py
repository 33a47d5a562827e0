"""The ends of a frontier, which are the optima of each objective alone, and the ranges that they span."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.rationals import Rational, rational
from ..oracles.facts import Point
from ..oracles.oracle import bounded
from .sandwich import Sandwich


def ends_of(sandwich: Sandwich) -> list[Point]:
    """Nondominated ones. The sandwich must have an ideal point."""
    return [sandwich.nondominated(bounded(sandwich.oracle.minimise(dual))) for dual in sandwich.order.duals]


def ranges_over(points: Sequence[Point]) -> list[Rational]:
    return [rational(max(values) - min(values)) for values in zip(*(point.y.rationals() for point in points))]
