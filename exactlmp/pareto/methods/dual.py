"""The dual variant of Benson's algorithm, in the sandwich form of Shao and Ehrgott, "Primal and dual
multi-objective linear programming algorithms for linear multiplicative programmes", Algorithm 3.9.

The vertices of their outer polyhedron in the dual space are the facets of the hull of the points
found, and their inner one is spanned by the cuts. A facet is done when a cut lies within epsilon of it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gmpy2 import mpq

from ...arithmetic.rationals import Rational
from ...arithmetic.vectors import Integers, dot, primitive
from ...lp.combination import nonnegative_combination
from ...oracles.facts import Cut, Descent, Point, Ray
from ...polyhedra.enumeration import enumeration_for
from ...polyhedra.faces import maximal
from ..description import Description
from ..method import FrontierMethod
from ..sandwich import Sandwich


class InnerApproximation:
    """conv(points) + cone(rays) + the ordering cone; a facet (w, c) says w . y + c >= 0."""

    def __init__(self, sandwich: Sandwich, points: Iterable[Point]) -> None:
        self.sandwich = sandwich
        self.facets = enumeration_for(sandwich.size + 1, sandwich.control)
        self.generators: list[Point | Ray | None] = []
        self.cuts = {primitive(cut.normal): cut for cut in (*sandwich.ideal, *sandwich.cuts)}
        for generator in sandwich.order.generators:
            self._add((*generator, 0), None)
        for ray in sandwich.rays:
            self._add((*ray.change, 0), ray)
        for point in points:
            self._add(point.y.lifted(), point)

    def _add(self, row: Integers, generator: Point | Ray | None) -> None:
        self.facets.add(row)
        self.generators.append(generator)

    def grow(self, wanted: Callable[[Integers], bool] = any) -> None:
        """Until every facet whose normal is wanted is within epsilon of a cut."""
        while self.grow_once(wanted):
            pass

    def grow_once(self, wanted: Callable[[Integers], bool] = any) -> bool:
        """Try the facets that are new since the last time; say whether there were any."""
        batch = self.facets.fresh()
        for facet in batch:
            if wanted(facet[:-1]) and self.facets.keeps(facet):
                self._push(facet)
        return bool(batch)

    def _push(self, facet: Integers) -> None:
        sandwich, weights = self.sandwich, primitive(facet[:-1])
        sandwich.tick()
        if weights in self.cuts and self._reaches(facet, self.cuts[weights]):
            return
        # The minimiser is a few pivots at most from any vertex on the facet.
        newest = self.generators[max(self.facets.tight(facet))]
        near = newest if isinstance(newest, Point) else None
        if near and (point := sandwich.guess_beyond(facet, near)):
            self._add(point.y.lifted(), point)
            return
        found = sandwich.oracle.minimise(weights, near)
        if isinstance(found, Descent):
            sandwich.rays.append(found.ray)
            self._add((*found.ray.change, 0), found.ray)
            return
        self.cuts[weights] = found.cut
        sandwich.cuts.append(found.cut)
        if not self._reaches(facet, found.cut):
            point = sandwich.keep(sandwich.vertex_beyond(facet, found))
            self._add(point.y.lifted(), point)

    def _reaches(self, facet: Integers, cut: Cut) -> bool:
        return cut.lifted() == facet or self._shortfall(facet, cut) <= self.sandwich.epsilon

    def _shortfall(self, facet: Integers, cut: Cut) -> Rational:
        """How far, along the inward direction, the parallel cut lies outside the facet."""
        inward = self.sandwich.order.inward
        return mpq(-facet[-1], dot(facet, inward)) - mpq(cut.rhs, dot(cut.normal, inward))

    def description(self) -> Description:
        incidence = {facet: rows for facet, rows in self.facets.incidence().items() if any(facet[:-1])}
        cuts = [self.cuts[primitive(facet[:-1])] for facet in incidence]
        tight: list[set[int]] = [set() for _ in self.generators]
        for k, rows in enumerate(incidence.values()):
            for row in rows:
                tight[row].add(k)

        found = [(g, on) for g, on in zip(self.generators, tight) if isinstance(g, Point)]
        vertices = [found[k] for k in maximal([on for _, on in found])]
        steps = [row for row, generator in enumerate(self.generators) if not isinstance(generator, Point)]
        proper = [row for row in steps if len(tight[row]) < len(cuts)]
        extreme = [proper[k] for k in maximal([tight[row] for row in proper])]
        extreme += self._spanning([row for row in steps if len(tight[row]) == len(cuts)])
        rays = [ray for row in extreme if isinstance(ray := self.generators[row], Ray)]
        has_fan = self.sandwich.order.is_orthant and not rays
        return Description(
            [point for point, _ in vertices],
            cuts,
            rays,
            max(map(self._shortfall, incidence, cuts)) if self.sandwich.epsilon else 0,
            [(k, on) for k, (_, on) in enumerate(vertices)] if has_fan else None,
        )

    def _spanning(self, rows: list[int]) -> list[int]:
        """Of the directions along lines of the image, leave out those that the others generate."""
        for row in list(rows):
            others = [self.facets.rows[other] for other in rows if other != row]
            if nonnegative_combination(others, self.facets.rows[row], self.sandwich.control) is not None:
                rows.remove(row)
        return rows


def describe(sandwich: Sandwich, points: Iterable[Point] | None = None) -> Description:
    """The frontier, starting from what the sandwich knows."""
    hull = InnerApproximation(sandwich, list(sandwich.points.values()) if points is None else points)
    hull.grow()
    return hull.description()


METHOD = FrontierMethod(name="dual", describe=describe, takes_quadratics=True)
