"""The hull of the points found, which grows where it is furthest from the upper image."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf

from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Integers, direction_of, dot, primitive
from ..lp.combination import nonnegative_combination
from ..oracles.facts import Cut, Descent, Point, Ray
from ..polyhedra.enumeration import enumeration_for
from ..polyhedra.faces import maximal
from ..polyhedra.outer import HalfSpace
from .description import Description
from .sandwich import Probe, Sandwich

# A gap's rank grows by 4 when the gap doubles. This is for a gap that is unknown, or past any epsilon.
_TOP_RANK = 1 << 60
# When time is short, a point waits if some facet may have a gap this many ranks larger.
_PATIENCE = 2
# For each objective.
_FACETS_OF_A_POINT = 2


class InnerApproximation:
    """conv(points) + cone(rays) + the ordering cone; a facet (w, c) says w . y + c >= 0.

    A facet's gap is how far the image reaches beyond it. Until that is known, the facet is ranked by the gap
    that its newest point has closed.
    """

    def __init__(self, sandwich: Sandwich, points: Iterable[Point], walls: Iterable[Integers] = ()) -> None:
        """Only the facets with w . g >= 0 for each wall g are sought."""
        self.sandwich = sandwich
        self.facets = enumeration_for(sandwich.size + 1, sandwich.control)
        self.generators: list[Point | Ray | None] = []
        self.cuts = {primitive(cut.normal): cut for cut in (*sandwich.ideal, *sandwich.cuts)}
        self._along = direction_of(sandwich.order.along)
        # Negated ranks, and a probe for each facet whose gap is known.
        self._open: list[tuple[int, int, Integers, Probe | None]] = []
        self._numbers, self._last_rank = count(), _TOP_RANK
        # How many facets have turned out to be within epsilon.
        self.closed = 0
        self._unprobed, self._steps_to_recount = 0, 0
        for generator in (*sandwich.order.generators, *walls):
            self._add((*generator, 0), None)
        for ray in sandwich.rays:
            self._add((*ray.change, 0), ray)
        for point in points:
            self.add(point)

    @property
    def points(self) -> list[Point]:
        return [generator for generator in self.generators if isinstance(generator, Point)]

    @property
    def is_open(self) -> bool:
        self._open_fresh(any)
        return bool(self._open)

    @property
    def worst_rank(self) -> int:
        """Of a hull that is open."""
        return -self._open[0][0]

    def add(self, point: Point, beyond: Integers | None = None) -> None:
        self.facets.add(point.y.lifted(), beyond)
        self.generators.append(point)

    def _add(self, row: Integers, generator: Ray | None) -> None:
        self.facets.add(row)
        self.generators.append(generator)

    def grow(self, wanted: Callable[[Integers], bool] = any, most_points: float = inf) -> None:
        """Until every facet whose normal is wanted is within epsilon of a cut."""
        while len(self.sandwich.points) < most_points and self.grow_once(wanted, most_points):
            pass

    def grow_once(self, wanted: Callable[[Integers], bool] = any, most_points: float = inf) -> bool:
        """Try as many facets as are open now, those of worst gap first; say whether there were any."""
        self._open_fresh(wanted)
        steps = len(self._open)
        for _ in range(steps):
            if len(self.sandwich.points) >= most_points:
                break
            _, _, facet, probe = heappop(self._open)
            if self.facets.keeps(facet):
                self.sandwich.tick(self.facets.ray_count, self._still_unprobed())
                if self._push(facet, probe) and self.facets.incremental:
                    self._open_fresh(wanted)
        return steps > 0

    def _open_fresh(self, wanted: Callable[[Integers], bool]) -> None:
        for facet in self.facets.fresh():
            if wanted(facet[:-1]):
                heappush(self._open, (-self._last_rank, next(self._numbers), facet, None))
                self._unprobed += 1

    def _still_unprobed(self) -> int:
        """About how many facets a stop would leave to measure, if one more point is added.

        Facets that a later point has removed are noticed only now and then.
        """
        self._steps_to_recount -= 1
        if self._steps_to_recount < 0 and self.sandwich.is_pressed:
            self._unprobed = sum(probe is None and self.facets.keeps(f) for _, _, f, probe in self._open)
            self._steps_to_recount = len(self._open) // 16
        return self._unprobed + _FACETS_OF_A_POINT * self.sandwich.size

    def _push(self, facet: Integers, probe: Probe | None) -> bool:
        """Close the facet, or let it wait, or add what lies beyond it. Says whether the hull has grown."""
        sandwich, weights = self.sandwich, primitive(facet[:-1])
        if probe is None:
            if weights in self.cuts and self._reaches(facet, self.cuts[weights]):
                return False
            near, self._unprobed = self._near(facet), self._unprobed - 1
            if near and (point := sandwich.guess_beyond(weights, facet, near)):
                self._last_rank = self._rank(facet, point.depth_beyond(facet), point.y.over)
                self.add(point, facet)
                return True
            if (probe := self._probe(weights, near)) is None:
                return True
            if self._reaches(facet, probe.bound):
                self.cuts[weights], self.closed = probe.cut(), self.closed + 1
                return False
        rank = self._rank(facet, *_depth(facet, probe.bound))
        if sandwich.is_pressed and self._open and rank + _PATIENCE < self.worst_rank:
            heappush(self._open, (-rank, next(self._numbers), facet, probe))
            return False
        self._last_rank = rank
        self.add(sandwich.keep(probe.vertex(facet)), facet)
        return True

    def _near(self, facet: Integers) -> Point | None:
        """The minimiser is a few pivots at most from any vertex on the facet."""
        newest = self.generators[max(self.facets.tight(facet))]
        return newest if isinstance(newest, Point) else None

    def _probe(self, weights: Integers, near: Point | None) -> Probe | None:
        """None if the image has no end that way; the hull has then gained a ray."""
        found = self.sandwich.probe(weights, near)
        if isinstance(found, Descent):
            self.sandwich.rays.append(found.ray)
            self._add((*found.ray.change, 0), found.ray)
            return None
        return found

    def take_known(self, best_for: Callable[[Integers], Point]) -> Iterator[None]:
        """Add points that are found already, one for each step, and those of the worst gaps first."""
        waiting: list[tuple[int, int, Integers, Point]] = []
        while True:
            for facet in self.facets.fresh():
                point = best_for(facet[:-1])
                if (depth := point.depth_beyond(facet)) > 0:
                    rank = self._rank(facet, depth, point.y.over)
                    heappush(waiting, (-rank, next(self._numbers), facet, point))
            while waiting and not self.facets.keeps(waiting[0][2]):
                heappop(waiting)
            if not waiting:
                return
            _, _, facet, point = heappop(waiting)
            self.add(point, facet)
            yield

    def measure(self, start_for: Callable[[Integers], Point] | None = None) -> bool:
        """Give each facet a cut, and add no point. Says whether some epsilon then covers every gap.

        `start_for` may know a point that is nearer to a facet's minimiser than the hull's own are.
        """
        for _, _, facet, probe in self._open:
            if probe is not None and self.facets.keeps(facet):
                self.sandwich.control.poll()
                self.cuts[primitive(facet[:-1])] = probe.cut()
        while True:
            normals = {f: primitive(f[:-1]) for f in self.facets.incidence() if any(f[:-1])}
            unmeasured = [(facet, weights) for facet, weights in normals.items() if weights not in self.cuts]
            if not unmeasured:
                return all(dot(w, self._along) or self._reaches(f, self.cuts[w]) for f, w in normals.items())
            for facet, weights in unmeasured:
                if self.facets.keeps(facet):
                    near = start_for(weights) if start_for else self._near(facet)
                    if probe := self._probe(weights, near):
                        self.cuts[weights] = probe.cut()

    def _reaches(self, facet: Integers, bound: HalfSpace) -> bool:
        if bound.lifted() == facet:
            return True
        depth, over = _depth(facet, bound)
        return depth <= self.sandwich.epsilon * over * dot(facet, self.sandwich.order.along)

    def _gap(self, facet: Integers, cut: Cut) -> Rational:
        """In units of epsilon."""
        depth, over = _depth(facet, cut)
        return mpq(depth, over) / dot(facet, self.sandwich.order.along) if depth else 0

    def _rank(self, facet: Integers, depth: int, over: int) -> int:
        over *= dot(facet, self._along)
        if not over:
            return _TOP_RANK
        shift = over.bit_length() - depth.bit_length() + 8
        leading = (depth << shift) // over if shift >= 0 else depth // (over << -shift)
        return (leading**4).bit_length() - 4 * shift

    def description(self, is_finished: bool = True) -> Description:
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
            0 if is_finished and not self.sandwich.epsilon else max(map(self._gap, incidence, cuts)),
            [(k, on) for k, (_, on) in enumerate(vertices)] if has_fan else None,
        )

    def _spanning(self, rows: list[int]) -> list[int]:
        """Of the directions along lines of the image, leave out those that the others generate."""
        for row in list(rows):
            others = [self.facets.rows[other] for other in rows if other != row]
            if nonnegative_combination(others, self.facets.rows[row], self.sandwich.control) is not None:
                rows.remove(row)
        return rows


def _depth(facet: Integers, bound: HalfSpace) -> tuple[int, int]:
    """The most that -(w . y + c) can be in a parallel half-space, as a numerator and a denominator."""
    i = next(i for i, entry in enumerate(facet) if entry)
    return -facet[-1] * abs(bound.normal[i]) - bound.rhs * abs(facet[i]), abs(bound.normal[i])
