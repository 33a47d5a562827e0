"""The incumbent of a search for the best nondominated point."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..lp.system import Q
from ..numerals import exact
from ..outcome.facts import Point, Support, Vector, direction_of
from .survey import Survey


class Selection:
    """Maximise weights . y, with y as the survey sees it: every objective minimised."""

    def __init__(self, survey: Survey, weights: Sequence[Q]) -> None:
        self.survey, self.weights = survey, weights
        self.direction = direction_of(weights)
        # The best nondominated point so far, with the cut that shows it to be nondominated.
        self.best: Support = survey.start()

    def score(self, y: Vector) -> Q:
        return y.weighted(self.weights)

    @property
    def value(self) -> Q:
        return self.score(self.best.point.y)

    def offer(self, points: Iterable[Point]) -> bool:
        """Take the best of these nondominated points if it beats the incumbent."""
        point = max(points, key=lambda point: self.score(point.y), default=self.best.point)
        if self.score(point.y) <= self.value:
            return False
        support = self.survey.below(point)
        if self.score(support.point.y) <= self.value:
            return False
        self.best = support
        self.survey.control.report(lambda: (exact(self.value), None))
        return True
