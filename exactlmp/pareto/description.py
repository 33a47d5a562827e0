"""An upper image by its generators and its cuts, and the cheaper of the two proofs that they agree."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Integers, Vector
from ..oracles.facts import Cut, Point, Ray
from ..polyhedra.faces import maximal
from ..polyhedra.outer import Incidence
from ..polyhedra.triangulation import FANS_UP_TO, TooManyCells, triangulate
from ..proof.conclusion import FanCover, ImageProof, ReplayCover
from ..proof.stepping import STEPS_FROM_ENTRIES
from .sandwich import Sandwich

_MOST_NEIGHBOURS = 64


@dataclass
class Description:
    """Every outcome lies within epsilon of conv(points) + cone(rays) + the ordering cone."""

    points: list[Point]
    cuts: list[Cut]
    rays: list[Ray] = field(default_factory=list)
    epsilon: Rational = 0
    # If a fan can prove it: each vertex of the polyhedron, as its point and its tight cuts.
    corners: list[tuple[int, set[int]]] | None = None
    # Whether a replay could prove it too: that needs a cut for each facet of the points' hull.
    can_replay: bool = True

    def proof(self) -> ImageProof:
        cover = self._fan() or self._replay()
        points, rays = [point.x for point in self.points], [ray.r for ray in self.rays]
        if self.corners and sum(len(x.values) for x in points) >= STEPS_FROM_ENTRIES * len(points):
            tour = _tour(self.corners, len(points))
            points, place = [points[k] for k in tour], {k: position for position, k in enumerate(tour)}
            if isinstance(cover, FanCover):
                cover = FanCover([[place[k], *cuts] for k, *cuts in cover.cells])
            else:
                cover = ReplayCover([place.get(k, k) for k in cover.order])
        return ImageProof(points, rays, self.cuts, cover)

    def _fan(self) -> FanCover | None:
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
        return FanCover([[k, *cell] for (k, _), fan in zip(self.corners, fans) for cell in fan])

    def _replay(self) -> ReplayCover:
        count = len(self.points)
        return ReplayCover([0, *range(count, count + len(self.rays)), *range(1, count)])


def _tour(corners: list[tuple[int, set[int]]], count: int) -> list[int]:
    """The points in an order in which most follow a neighbour, so that the steps between them are short."""
    tight = dict(corners)
    unseen: dict[int, set[int]] = defaultdict(set)
    for k, cuts in tight.items():
        for cut in cuts:
            unseen[cut].add(k)
    tour: dict[int, None] = {}
    for start in range(count):
        path = [] if start in tour else [start]
        while path:
            here = path[-1]
            tour[here], near = None, Counter[int]()
            for cut in tight.get(here, ()):
                unseen[cut].discard(here)
                near.update(islice(unseen[cut], _MOST_NEIGHBOURS))
            if near:
                path.append(max(near, key=near.__getitem__))
            else:
                path.pop()
    return list(tour)


def outer_description(
    sandwich: Sandwich, cuts: list[Cut], incidence: Incidence, witnesses: Mapping[Integers, Point]
) -> Description:
    """An outer polyhedron that recedes along the orthant alone, with a point near each vertex."""
    on_cut: list[set[int]] = [set() for _ in cuts]
    for k, tight in enumerate(incidence.values()):
        for cut in tight:
            on_cut[cut].add(k)
    facets = maximal(on_cut)
    place = {cut: position for position, cut in enumerate(facets)}
    points = {point: k for k, point in enumerate(dict.fromkeys(witnesses.values()))}
    epsilon = max(0, *(sandwich.order.distance(p.y, Vector.from_lifted(ray)) for ray, p in witnesses.items()))
    corners = [
        (points[p], {place[cut] for cut in incidence[ray] if cut in place}) for ray, p in witnesses.items()
    ]
    return Description(
        list(points), [cuts[k] for k in facets], epsilon=epsilon, corners=corners, can_replay=not epsilon
    )
