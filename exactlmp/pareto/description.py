"""An upper image by its generators and its cuts, and the cheaper of the two proofs that they agree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ..lp.system import Q
from ..outcome.facts import Cut, Integers, Point, Ray
from ..proof import encode
from ..proof.encode import Json
from ..proof.triangulation import TooManyCells, triangulate

# Past this many objectives, fans explode.
FANS_UP_TO = 7


@dataclass
class Description:
    """Every outcome lies within epsilon of conv(points) + cone(rays) + the ordering cone."""

    points: list[Point]
    cuts: list[Cut]
    rays: list[Ray] = field(default_factory=list)
    # The extreme directions, those of the ordering cone included.
    directions: list[Integers] = field(default_factory=list)
    epsilon: Q = 0
    # If a fan can prove it: each vertex of the polyhedron, as its point and its tight cuts.
    corners: list[tuple[int, set[int]]] | None = None
    # Whether a replay could prove it too: that needs a cut for each facet of the points' hull.
    can_replay: bool = True

    def proof(self, cut_json: Callable[[Cut], Json | None] = encode.cut) -> Json:
        return {
            "points": list(map(encode.point, self.points)),
            "rays": list(map(encode.ray, self.rays)),
            "cuts": list(map(cut_json, self.cuts)),
            "cover": self._fan() or self._replay(),
        }

    def _fan(self) -> Json | None:
        size = len(self.points[0].y.values)
        if self.corners is None or (self.can_replay and size > FANS_UP_TO):
            return None
        # A replay takes one product for each point and facet; a cell costs about twenty.
        most = (10 + len(self.points) // 20) * len(self.cuts) if self.can_replay else None
        units = [{k for k, cut in enumerate(self.cuts) if not cut.normal[i]} for i in range(size)]
        try:
            fans = triangulate([tight for _, tight in self.corners], units, size, most)
        except TooManyCells:
            return None
        return {
            "rule": "fan",
            "cells": [[k, *cell] for (k, _), fan in zip(self.corners, fans) for cell in fan],
        }

    def _replay(self) -> Json:
        count = len(self.points)
        return {"rule": "replay", "order": [0, *range(count, count + len(self.rays)), *range(1, count)]}


def maximal(sets: Sequence[set[int]]) -> list[int]:
    """The positions of the sets that no other contains; of equal ones, the first."""
    holders = defaultdict(set)
    for position, members in enumerate(sets):
        for member in members:
            holders[member].add(position)
    kept = []
    for position, members in enumerate(sets):
        groups = sorted((holders[member] for member in members), key=len)
        containing = set.intersection(*groups) if groups else range(len(sets))
        if all(len(sets[other]) == len(members) and other >= position for other in containing):
            kept.append(position)
    return kept
