"""The points that a certificate lists, in order, with the knee and each one's neighbours."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import cached_property
from math import ceil
from typing import Any

from ..analysis.survey import Survey
from ..proof.reader import Certificate, Plan
from .geometry import Axis, shares

MOST_DRAWN = 3000


class Vertices:
    """They are numbered as in a result: by their outcomes, from the least."""

    def __init__(self, certificate: Certificate) -> None:
        self.certificate, claim = certificate, certificate.claim
        outcomes = certificate.outcomes()
        self._positions = sorted(range(len(outcomes)), key=outcomes.__getitem__)
        self.outcomes = [outcomes[k] for k in self._positions]
        self.is_exact_hull = claim.status == "complete" and not certificate.has_integers
        self.noun, self.plural = ("vertex", "vertices") if self.is_exact_hull else ("point", "points")
        self.survey = None
        if claim.problem != "projection":
            facets = [] if certificate.has_integers else certificate.facets()
            self.survey = Survey(certificate, self.outcomes, facets, self._positions)
        self.knee = self.survey.knee if self.survey and claim.problem == "frontier" else None
        self.stride = ceil(len(outcomes) / MOST_DRAWN)
        # A sample keeps the extremes, so that the axes span the whole.
        extremes = (ys.index(pick(ys)) for ys in zip(*self.outcomes) for pick in (min, max))
        self.drawn = sorted({*range(0, len(outcomes), self.stride), *extremes, self.knee or 0})

    def plan(self, k: int) -> Plan:
        return Plan(self.certificate.solution(self._positions[k]), self.outcomes[k])

    def neighbours(self, k: int) -> list[int]:
        """In a chain, the points before and after. Otherwise the nearest, along an edge if any is known."""
        count = len(self.outcomes)
        if self.survey is None or count == 1:
            return []
        if self.survey.is_chain:
            return [other for other in (k - 1, k + 1) if 0 <= other < count]
        distances = ((self._scaled - self._scaled[k]) ** 2).sum(axis=1)
        distances[k] = float("inf")
        joined = self._joined(k, self.survey.incidence) if self.is_exact_hull else []
        return [min(joined, key=distances.__getitem__) if joined else int(distances.argmin())]

    def _joined(self, k: int, incidence: list[list[int]]) -> list[int]:
        """Two vertices span an edge if no third lies on all the facets that they share."""
        shared = Counter(other for facet in incidence[k] for other in self._members[facet] if other != k)
        least, own = len(self.outcomes[k]) - 1, set(incidence[k])
        faces = {other: own.intersection(incidence[other]) for other, n in shared.items() if n >= least}
        return [other for other, face in faces.items() if sum(face <= f for f in faces.values()) == 1]

    @cached_property
    def _members(self) -> dict[int, list[int]]:
        members = defaultdict(list)
        for k, facets in enumerate(self.survey.incidence if self.survey else ()):
            for facet in facets:
                members[facet].append(k)
        return members

    @cached_property
    def _scaled(self) -> Any:
        return shares([Axis.over(values) for values in zip(*self.outcomes)], self.outcomes)
