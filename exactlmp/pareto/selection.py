"""The incumbent of a search for the best nondominated point."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..arithmetic.numerals import exact
from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, direction_of
from ..oracles.facts import Point, Support
from ..proof.conclusion import ImageProof, SelectionProof
from .sandwich import Sandwich


class Selection:
    """Maximise weights . y, with y as the sandwich sees it: every objective minimised."""

    def __init__(self, sandwich: Sandwich, weights: Sequence[Rational]) -> None:
        self.sandwich, self.weights = sandwich, weights
        self.direction = direction_of(weights)
        # The best nondominated point so far, with the cut that shows it to be nondominated.
        self.best: Support = sandwich.start()

    def score(self, y: Dense) -> Rational:
        return y.weighted(self.weights)

    @property
    def value(self) -> Rational:
        return self.score(self.best.point.y)

    def offer(self, points: Iterable[Point]) -> bool:
        """Take the best of these nondominated points if it beats the incumbent."""
        point = max(points, key=lambda point: self.score(point.y), default=self.best.point)
        if self.score(point.y) <= self.value:
            return False
        support = self.sandwich.below(point)
        if self.score(support.point.y) <= self.value:
            return False
        self.best = support
        self.sandwich.control.report(lambda: (exact(self.value), None))
        return True

    def proof(self, image: ImageProof | None = None) -> SelectionProof:
        return SelectionProof(self.best.point.x, self.best.cut, image)
