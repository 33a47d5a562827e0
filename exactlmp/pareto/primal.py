"""Benson's outer approximation algorithm, with one LP for each vertex, as set out by Liu and Ehrgott,
"Primal and dual algorithms for optimization over the efficient set".

The outer polyhedron is held in homogeneous coordinates, so its directions are tested like its
vertices, and no ideal point is needed.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from ..lp.system import Q
from ..outcome.enumeration import enumeration_for
from ..outcome.facts import Cut, Integers, Point, Vector, primitive, unit
from ..outcome.oracle import Separator, bounded, oracle_for
from . import dual
from .description import FANS_UP_TO, Description, maximal
from .survey import Survey


class Outer:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.cone = enumeration_for(survey.size + 1, survey.control)
        self.cuts: list[Cut] = []
        # For each accepted vertex, a nondominated point within epsilon of it.
        self.witnesses: dict[Integers, Point] = {}
        self._directions: set[Integers] = set()
        # Row 0 is the face at infinity, so cut k is row k + 1.
        self.cone.add(unit(survey.size + 1, survey.size))
        for cut in survey.ideal:
            self.add(cut)

    def add(self, cut: Cut) -> None:
        self.cone.add(cut.lifted())
        self.cuts.append(cut)

    def shrink(self) -> None:
        """Until every vertex is within epsilon of the image, and every direction is one of its own."""
        while not all(self._has_direction(side) for line in self.cone.lines() for side in _both_ways(line)):
            pass
        while batch := self.cone.fresh():
            for ray in batch:
                if not self.cone.keeps(ray):
                    continue
                if ray[-1]:
                    self.visit(ray)
                else:
                    self._has_direction(ray[:-1])

    def visit(self, ray: Integers) -> Point | None:
        """Accept the vertex and give its witness, or cut it off."""
        survey, vertex = self.survey, Vector(ray[:-1], ray[-1])
        survey.tick()
        point = survey.points.get(ray)
        if point is None:
            found = survey.separator.separate(vertex)
            if survey.order.distance(found.point.y, vertex) > survey.epsilon:
                if survey.order.is_strict(found.cut.normal):
                    survey.keep(found.point)
                survey.cuts.append(found.cut)
                self.add(found.cut)
                return None
            # A vertex of the outer polyhedron that lies in the image is a vertex of the image.
            point = survey.keep(survey.nondominated(found) if survey.epsilon else found.point)
        self.witnesses[ray] = point
        return point

    @cached_property
    def _recession(self) -> Separator:
        order = self.survey.order
        return oracle_for(self.survey.space.recession(), self.survey.control).separator(
            order.inward, order.duals
        )

    def _has_direction(self, change: Integers) -> bool:
        """Accept the direction, or cut it off."""
        survey, target = self.survey, Vector(change, 1)
        if change in self._directions or survey.order.contains(change):
            return True
        found = self._recession.separate(target)
        if found.cut.slack(target) < 0:
            survey.cuts.append(bounded(survey.oracle.minimise(primitive(found.cut.normal))).cut)
            self.add(survey.cuts[-1])
            return False
        self._directions.add(change)
        if any(found.point.y.values):
            survey.rays.append(survey.space.ray(found.point.x))
        return True

    def description(self) -> Description:
        survey, incidence = self.survey, self.cone.incidence()
        witnesses = {ray: self.witnesses[ray] for ray in incidence if ray[-1]}
        if survey.rays or not survey.order.is_orthant or (survey.epsilon and survey.size > FANS_UP_TO):
            # Only a replay proves these, and it needs the facets of the points' hull.
            return dual.describe(survey, dict.fromkeys(witnesses.values()))
        return outer_description(survey, self.cuts, incidence, witnesses)


def outer_description(
    survey: Survey,
    cuts: list[Cut],
    incidence: Mapping[Integers, set[int]],
    witnesses: Mapping[Integers, Point],
) -> Description:
    """An outer polyhedron that recedes along the orthant alone, with a point near each vertex."""
    on_cut: list[set[int]] = [set() for _ in cuts]
    for k, rows in enumerate(incidence.values()):
        for row in rows - {0}:
            on_cut[row - 1].add(k)
    facets = maximal(on_cut)
    place = {k + 1: position for position, k in enumerate(facets)}
    points = {point: k for k, point in enumerate(dict.fromkeys(witnesses.values()))}
    epsilon: Q = max(
        0, *(survey.order.distance(p.y, Vector(ray[:-1], ray[-1])) for ray, p in witnesses.items())
    )
    return Description(
        list(points),
        [cuts[k] for k in facets],
        directions=survey.order.generators,
        epsilon=epsilon,
        corners=[
            (points[p], {place[row] for row in incidence[ray] if row in place})
            for ray, p in witnesses.items()
        ],
        can_replay=not epsilon,
    )


def _both_ways(line: Integers) -> tuple[Integers, Integers]:
    return line[:-1], tuple(-entry for entry in line[:-1])


def describe(survey: Survey) -> Description:
    outer = Outer(survey)
    outer.shrink()
    return outer.description()
