"""Benson's outer approximation algorithm, with one LP for each vertex, as set out by Liu and Ehrgott,
"Primal and dual algorithms for optimization over the efficient set".

The outer polyhedron is held in homogeneous coordinates, so its directions are tested like its
vertices, and no ideal point is needed.
"""

from __future__ import annotations

from functools import cached_property

from ...arithmetic.vectors import Integers, Vector, primitive
from ...oracles.facts import Point
from ...oracles.oracle import Separator, bounded, oracle_for
from ...polyhedra.enumeration import enumeration_for
from ...polyhedra.outer import OuterPolyhedron
from ...polyhedra.triangulation import FANS_UP_TO
from ..description import Description, outer_description
from ..method import FrontierMethod
from ..sandwich import Sandwich
from . import dual

# After a stop, the hull of the points is measured.
_FACETS_FOR_A_POINT = 3


class OuterApproximation:
    def __init__(self, sandwich: Sandwich) -> None:
        self.sandwich = sandwich
        self.cone = enumeration_for(sandwich.size + 1, sandwich.control)
        self.polyhedron = OuterPolyhedron(sandwich.size, self.cone, sandwich.ideal)
        # For each accepted vertex, a nondominated point within epsilon of it.
        self.witnesses: dict[Integers, Point] = {}
        self._directions: set[Integers] = set()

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
        sandwich, vertex = self.sandwich, Vector.from_lifted(ray)
        facets = _FACETS_FOR_A_POINT * len(sandwich.points)
        sandwich.tick(facets, unprobed=facets)
        point = sandwich.points.get(ray)
        if point is None:
            found = sandwich.separator.separate(vertex)
            if sandwich.order.distance(found.point.y, vertex) > sandwich.epsilon:
                if sandwich.order.is_strict(found.cut.normal):
                    sandwich.keep(found.point)
                sandwich.cuts.append(found.cut)
                self.polyhedron.add(found.cut, ray)
                return None
            # A vertex of the outer polyhedron that lies in the image is a vertex of the image.
            point = sandwich.keep(sandwich.nondominated(found) if sandwich.epsilon else found.point)
        self.witnesses[ray] = point
        return point

    @cached_property
    def _recession(self) -> Separator:
        order = self.sandwich.order
        return oracle_for(self.sandwich.formulation.recession(), self.sandwich.control).separator(
            order.inward, order.duals
        )

    def _has_direction(self, change: Integers) -> bool:
        """Accept the direction, or cut it off."""
        sandwich, target = self.sandwich, Vector(change, 1)
        if change in self._directions or sandwich.order.contains(change):
            return True
        found = self._recession.separate(target)
        if found.cut.slack(target) < 0:
            sandwich.cuts.append(bounded(sandwich.oracle.minimise(primitive(found.cut.normal))).cut)
            self.polyhedron.add(sandwich.cuts[-1])
            return False
        self._directions.add(change)
        if any(found.point.y.values):
            sandwich.rays.append(sandwich.formulation.ray(found.point.x.values))
        return True

    def description(self) -> Description:
        sandwich, incidence = self.sandwich, self.polyhedron.incidence()
        witnesses = {ray: self.witnesses[ray] for ray in incidence if ray[-1]}
        if (
            sandwich.rays
            or not sandwich.order.is_orthant
            or sandwich.order.along != sandwich.order.inward
            or (sandwich.epsilon and sandwich.size > FANS_UP_TO)
        ):
            # The proofs of these need the facets of the points' hull.
            return dual.describe(sandwich, dict.fromkeys(witnesses.values()))
        return outer_description(sandwich, self.polyhedron.cuts, incidence, witnesses)


def _both_ways(line: Integers) -> tuple[Integers, Integers]:
    return line[:-1], tuple(-entry for entry in line[:-1])


def describe(sandwich: Sandwich) -> Description:
    outer = OuterApproximation(sandwich)
    outer.shrink()
    return outer.description()


METHOD = FrontierMethod(name="primal", describe=describe, takes_quadratics=True)
