"""An upper image and its geometric dual, after Heyde and Löhne, "Geometric duality in multiple objective
linear programming", in the coordinates that Bensolve uses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import isqrt
from operator import mul

from ..checker.image import rank
from ..checker.replay import DualCone, primitive
from ..formats.bensolve import Skeleton
from ..model import ONE, ZERO
from ..proof.reader import Inequality
from ..proof.values import Nonzeros
from .directions import NO_LIMIT, Direction, cone_generators, dual_rays, extreme_directions, shortest
from .incidence import lifted, orthogonal
from .survey import Survey

_ROOT_BITS = 64
_MINOR_SHARE = Fraction(1, 5)


class NoDualImage(Exception):
    """The text says why."""


class DualImages:
    """Members are the vertices in the result's order, and then the directions; so too for the facets.

    The cone C is where outcomes get worse, or if all objectives are maximised, where they get better.
    A facet is then w . y >= b, or w . y <= b, with c . w = 1 for the duality parameter c inside C.
    """

    def __init__(self, survey: Survey, along: Sequence[Fraction] | None) -> None:
        """`along` is the model's own duality parameter, whose entries count towards worse."""
        self.certificate = certificate = survey.certificate
        self.sense = max(certificate.signs)
        self.worse = cone_generators(certificate.cone, certificate.signs)
        self.cone = [[self.sense * entry for entry in g] for g in self.worse]
        self.dual_cone = dual_rays(self.cone, len(certificate.signs))
        given = along and [self.sense * sign * entry for sign, entry in zip(certificate.signs, along)]
        self.is_given = bool(given and given[-1] and all(sum(map(mul, z, given)) > 0 for z in self.dual_cone))
        if given and self.is_given:
            inside = given
        else:
            inside = _inside(self.cone) if certificate.cone else [sum(g, ZERO) for g in zip(*self.cone)]
        self.parameter = [entry / abs(inside[-1]) for entry in inside]

        self.points, self.directions = survey.points, sorted(extreme_directions(certificate))
        is_complete = certificate.claim.status == "complete"
        self.facets = survey.facets if is_complete else self._hull()
        normals = [facet.normal for facet in self.facets]
        if certificate.rays() and rank(normals, len(inside)) < len(inside):
            raise NoDualImage("the image holds a line, so it has no vertex")
        rows = [[*normal, -rhs] for normal, rhs in self.facets]
        at_points = survey.incidence if is_complete else orthogonal(list(map(lifted, self.points)), rows)
        # The dual image's one direction stands for the plane at infinity.
        self.incidence = [*at_points, *([*on, len(normals)] for on in orthogonal(self.directions, normals))]

    def images(self) -> tuple[Skeleton, Skeleton]:
        members = [[ONE, *y] for y in self.points] + [[ZERO, *_of_size_one(d)] for d in self.directions]
        duals = []
        for normal, rhs in self.facets:
            scale = self._scale(normal)
            duals.append([ONE, *(self.parameter[-1] * a * scale for a in normal[:-1]), rhs * scale])
        duals.append([*[ZERO] * len(self.parameter), Fraction(-self.sense)])
        return _skeletons(members, duals, self.incidence)

    def cones(self) -> tuple[Skeleton, Skeleton]:
        """C and its dual cone, each with the origin first."""
        origin, every = [ONE, *[ZERO] * len(self.parameter)], list(range(1, len(self.dual_cone) + 1))
        members, duals = (
            [origin, *([ZERO, *_of_size_one(g)] for g in c)] for c in (self.cone, self.dual_cone)
        )
        on_rays = ([0, *(k + 1 for k in on)] for on in orthogonal(self.cone, self.dual_cone))
        return _skeletons(members, duals, [every, *on_rays])

    def rays(self) -> list[Nonzeros]:
        """For each direction, the ray of the model that leads along it, if the cone C alone does not."""
        found = {tuple(shortest(ray.y)): ray for ray in self.certificate.rays()}
        rays: list[Nonzeros] = []
        for direction in self.directions:
            ray = None if direction in self.worse else found[tuple(direction)]
            rays.append({j: step / max(abs(a) for a in ray.y) for j, step in ray.x.items()} if ray else {})
        return rays

    def dual_solutions(self) -> list[Nonzeros]:
        """For each facet, the multipliers of the rows and then the weights w."""
        certificate, first, solutions = self.certificate, len(self.certificate.rows), list[Nonzeros]()
        listed = zip(certificate.facets(), certificate.facet_multipliers())
        cuts = {tuple(primitive(cut.normal)): (cut.normal, multipliers) for cut, multipliers in listed}
        for facet in self.facets:
            if tuple(primitive(facet.normal)) not in cuts:
                raise NoDualImage(
                    "a facet of the points' hull has no multipliers; the method dual gives them"
                )
            normal, multipliers = cuts[tuple(primitive(facet.normal))]
            scale = self._scale(normal)
            weights = {k: a * scale for k, a in enumerate(normal, first)}
            solutions.append({k: u * scale for k, u in multipliers.items()} | weights)
        return solutions

    def _scale(self, normal: Sequence[int]) -> Fraction:
        return ONE / sum(map(mul, self.parameter, normal))

    def _hull(self) -> list[Inequality]:
        """Of an approximate frontier: the facets of what its points and directions generate."""
        rows = [*([*d, 0] for d in self.directions), *map(lifted, self.points)]
        found = DualCone(len(self.parameter) + 1, rows, NO_LIMIT).rays.values()
        return sorted(Inequality(ray[:-1], -ray[-1]) for ray in found if any(ray[:-1]))


def _inside(generators: list[Direction]) -> list[Fraction]:
    """The parameter that Bensolve takes for a declared cone, so that the dual images are the same.

    It is a mean of the generators at length 1. If only some of them rise in the last entry, the side that
    goes less far gets a small share, which keeps that entry from 0.
    """
    lengths = [Fraction(isqrt(sum(map(mul, g, g)) << 2 * _ROOT_BITS), 1 << _ROOT_BITS) for g in generators]
    units = [[entry / length for entry in g] for g, length in zip(generators, lengths)]
    rising, others = [g for g in units if g[-1] > 0], [g for g in units if g[-1] <= 0]
    if not (rising and others):
        return _mean(units)
    high, low = max(g[-1] for g in rising), min(g[-1] for g in others)
    major, minor = (rising, others) if high >= -low else (others, rising)
    share = _MINOR_SHARE * max(high, -low) / (high - low)
    mixes = ([(1 - t) * a + t * b for a, b in zip(_mean(major), _mean(minor))] for t in (share, share / 2))
    return next(mix for mix in mixes if mix[-1])


def _mean(vectors: list[list[Fraction]]) -> list[Fraction]:
    return [sum(entries, ZERO) / len(vectors) for entries in zip(*vectors)]


def _of_size_one(direction: Direction) -> list[Fraction]:
    return [Fraction(entry, max(map(abs, direction))) for entry in direction]


def _skeletons(
    members: list[list[Fraction]], duals: list[list[Fraction]], incidence: list[list[int]]
) -> tuple[Skeleton, Skeleton]:
    transposed: list[list[int]] = [[] for _ in duals]
    for k, on in enumerate(incidence):
        for facet in on:
            transposed[facet].append(k)
    size = len(members[0]) - 1
    return (
        Skeleton(members, incidence, _adjacency(incidence, transposed, size)),
        Skeleton(duals, transposed, _adjacency(transposed, incidence, size)),
    )


def _adjacency(incidence: list[list[int]], transposed: list[list[int]], size: int) -> list[list[int]]:
    """Two members are neighbours if no third lies on all the facets that they share."""
    if size == 1:
        return [[1], [0]]
    sets, found = list(map(set, incidence)), []
    for k, on in enumerate(sets):
        counts = Counter(other for facet in on for other in transposed[facet] if other != k)
        shared = {other: on & sets[other] for other, count in counts.items() if count >= size - 1}
        found.append(sorted(o for o, mine in shared.items() if sum(mine <= s for s in shared.values()) == 1))
    return found
