"""A large frontier in parts, one for each cone of weights, which workers can finish on their own.

A wall w . g >= 0 on the weights is one more direction g for the hull. A part's vertices are vertices of the
whole. So are its facets, except for some on the walls, which touch the whole in a smaller face.

When to part, and where, depends on the model alone, so the certificate is the same for any number of workers.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.rationals import shortened
from ..arithmetic.vectors import Integers, dot, primitive
from ..lp.system import Basis
from ..oracles.facts import Cut, Point
from ..oracles.formulation import Formulation
from ..oracles.linear import LinearOracle
from ..polyhedra.cones import OrderingCone
from ..polyhedra.faces import maximal
from ..polyhedra.triangulation import FANS_UP_TO
from ..run.collector import rare_collections
from ..run.control import Control, Stopped
from ..run.counters import Counters
from ..run.options import Options
from ..run.workers import run_all
from .description import Description
from .inner import InnerApproximation
from .sandwich import Sandwich

# The vertices along a wall are found twice, which is a small share only of a large frontier. A hull of this
# many points, of whose facets hardly any have turned out to be final, has several times as many to come.
POINTS_BEFORE_PARTS = 2000
_MOST_FINAL_SHARE = mpq(1, 10)
_WALL_BITS = 10


class _Task(NamedTuple):
    formulation: Formulation
    walls: list[Integers]
    seeds: list[tuple[Point, Basis | None]]

    def hull(self, control: Control) -> InnerApproximation:
        oracle = LinearOracle(self.formulation, control)
        for point, basis in self.seeds:
            oracle.remember(point, basis)
        sandwich = Sandwich(oracle, OrderingCone.of(None, self.formulation.size))
        return InnerApproximation(sandwich, [point for point, _ in self.seeds], self.walls)


def may_have_parts(sandwich: Sandwich) -> bool:
    """Under a time limit there is one hull, so that the worst gap of all is always the next."""
    is_plain = sandwich.order.is_orthant and sandwich.has_ideal_point and not sandwich.epsilon
    has_time = sandwich.control.options.time_limit is None
    return is_plain and has_time and 3 <= sandwich.size <= FANS_UP_TO and not sandwich.control.pure


def is_worth_parts(hull: InnerApproximation) -> bool:
    return hull.is_open and hull.closed <= _MOST_FINAL_SHARE * len(hull.points)


def describe_in_parts(hull: InnerApproximation) -> Description:
    sandwich, control = hull.sandwich, hull.sandwich.control
    facets = [(facet[:-1], rows) for facet, rows in hull.facets.incidence().items() if any(facet[:-1])]
    tasks = []
    for walls in _cones([normal for normal, _ in facets], sandwich.size):
        inside = (rows for normal, rows in facets if all(dot(normal, wall) >= 0 for wall in walls))
        near = (hull.generators[row] for row in sorted(set(chain.from_iterable(inside))))
        seeds = [point for point in near if isinstance(point, Point)] or hull.points[:1]
        tasks.append(_Task(sandwich.formulation, walls, [(p, sandwich.basis_at(p)) for p in seeds]))
    control.count("parts", len(tasks))
    if control.executor is None:
        return _joined(_finished_in_turns(tasks, sandwich))
    finished = run_all(control.executor, finish_part, [(task,) for task in tasks], control.poll)
    for _, counters in finished:
        control.counters.absorb(counters)
    return _joined([description for description, _ in finished])


def finish_part(task: _Task) -> tuple[Description, Counters]:
    control = Control(Options())
    with rare_collections():
        hull = task.hull(control)
        hull.grow()
        return hull.description(), control.counters


def _finished_in_turns(tasks: Sequence[_Task], sandwich: Sandwich) -> list[Description]:
    """The part with the worst gap goes next, so that an interrupt leaves points all over the frontier."""
    hulls = [task.hull(sandwich.control) for task in tasks]
    try:
        while unfinished := [hull for hull in hulls if hull.is_open]:
            hull = max(unfinished, key=lambda hull: hull.worst_rank)
            others = [sandwich, *(other.sandwich for other in hulls if other is not hull)]
            hull.sandwich.points_elsewhere = sum(len(other.points) for other in others)
            hull.grow_once()
    except Stopped:
        sandwich.absorb([hull.sandwich for hull in hulls])
        raise
    return [hull.description() for hull in hulls]


def _cones(normals: list[Integers], size: int) -> Iterator[list[Integers]]:
    """The walls of cones that fill the orthant, and hold about equally many of the normals."""
    for first in _halves(normals, 0, size):
        inside = [normal for normal in normals if all(dot(normal, wall) >= 0 for wall in first)]
        for second in _halves(inside, 1, size):
            yield first + second


def _halves(normals: list[Integers], i: int, size: int) -> list[list[Integers]]:
    """The two sides of a wall at the median of weight i over weight i + 1."""
    ratios = sorted(shortened(mpq(w[i], w[i + 1]), _WALL_BITS) for w in normals if w[i] and w[i + 1])
    if not ratios:
        return [[]]
    top, bottom = map(int, ratios[len(ratios) // 2].as_integer_ratio())
    return [[(0,) * i + (sign * bottom, -sign * top) + (0,) * (size - i - 2)] for sign in (1, -1)]


def _joined(parts: Sequence[Description]) -> Description:
    points: dict[Integers, tuple[int, Point]] = {}
    cuts: dict[Integers, tuple[Cut, set[int]]] = {}
    for part in parts:
        # A facet holds the direction of each objective that it does not weigh; those get negative numbers.
        holders = [
            cuts.setdefault(primitive(cut.normal), (cut, {~i for i, w in enumerate(cut.normal) if not w}))[1]
            for cut in part.cuts
        ]
        for k, tight in part.corners or ():
            number, _ = points.setdefault(part.points[k].y.lifted(), (len(points), part.points[k]))
            for cut in tight:
                holders[cut].add(number)
    listed = list(cuts.values())
    facets = [listed[k] for k in maximal([held for _, held in listed])]
    corners = [(k, set[int]()) for k in range(len(points))]
    for position, (_, held) in enumerate(facets):
        for k in held:
            if k >= 0:
                corners[k][1].add(position)
    return Description([point for _, point in points.values()], [cut for cut, _ in facets], corners=corners)
