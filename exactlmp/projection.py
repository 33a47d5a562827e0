"""The image of a polyhedron under a linear map, by the convex hull method of Lassez and Lassez.

First its affine hull is found. Then each facet of the hull of the points found is pushed outwards by an LP,
which either proves it or gives a point or a ray beyond it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from .arithmetic.elimination import kernel_and_solution
from .arithmetic.vectors import Integers, Vector, direction_of, primitive, unit
from .errors import ModelError
from .oracles.facts import Cut, Descent, Empty, Point, Ray
from .oracles.formulation import Formulation
from .oracles.linear import LinearOracle
from .polyhedra.double_description import DoubleDescription
from .polyhedra.faces import maximal
from .proof.claims import Claim
from .proof.conclusion import Conclusion, ImageProof, InfeasibilityProof, ProjectionProof, ReplayCover
from .run.control import Control, Stopped

METHOD = "hull"
_CONSTANT = "the objective is constant; --onto (onto=) names variables to project onto"
# Writing, checking and listing one point or cut, for each variable and row.
_SECONDS_FOR_A_NAME = 4e-6
# The checker's replay holds so many facets, and so many more for each that is listed (SPEC section 9.2).
_SPARE_FACETS, _FACETS_FOR_EACH = 20_000, 100
_PAST_THE_LIMIT = (
    "all vertices and facets were found, but the proof that none is missing is past the checker's limit; "
    "project onto fewer coordinates"
)


class _InnerHull:
    """conv(points) + cone(rays), thickened along the coordinates that equations fix.

    So it has an interior, and its facets (w, c), which say w . y + c >= 0, are 0 in those coordinates.
    """

    def __init__(self, formulation: Formulation, control: Control) -> None:
        self.oracle, self.control, self.size = LinearOracle(formulation, control), control, formulation.size
        self.facets = DoubleDescription(self.size + 1, control)
        # One for each row of `facets`.
        self.generators: list[Point | Ray | None] = []
        self.cuts: dict[Integers, Cut] = {}
        self.equations: list[tuple[Cut, Cut]] = []
        self._seconds_each = _SECONDS_FOR_A_NAME * (len(formulation.bounds) + len(formulation.rows))

    def span(self) -> None:
        """Each coordinate in turn is fixed by those before it, or else gets a generator that frees it."""
        self._add(self.oracle.minimise(unit(self.size, 0)).point)
        for i in range(self.size):
            rows = [[*row[: i + 1], row[-1], 0] for row in self.facets.rows]
            ((*weights, offset),) = kernel_and_solution(rows, i + 2)[0]
            level = direction_of([*weights, *[0] * (self.size - i - 1), offset])
            level = level if level[i] > 0 else tuple(-a for a in level)
            sides = level, tuple(-a for a in level)
            if all(map(self._holds, sides)):
                above, below = (self.cuts.pop(primitive(side[:-1])) for side in sides)
                self.equations.append((above, below))
                for sign in (1, -1):
                    self.facets.add(unit(self.size + 1, i, sign))
                    self.generators.append(None)

    def take_all_vertices(self) -> None:
        """For an image that is the feasible set itself, whose inequalities are known.

        Hulls of some of its vertices can have far more facets than it has, but seldom in lexicographic order.
        """
        formulation = self.oracle.formulation
        width = len(formulation.bounds)
        cone = DoubleDescription(width + 1, self.control)
        for row in [unit(width + 1, width), *sorted(_inequalities(formulation))]:
            self.control.poll()
            cone.add(row)
        members = [*cone.incidence(), *cone.lines(), *(tuple(-a for a in line) for line in cone.lines())]
        for *x, over in sorted(members, key=_in_order):
            self._tick()
            entries = {j: a for j, a in enumerate(x) if a}
            self._add(formulation.point(Vector(entries, over)) if over else formulation.ray(entries))

    def grow(self) -> None:
        while batch := self.facets.fresh():
            for facet in batch:
                if any(facet[:-1]) and self.facets.keeps(facet):
                    # The minimiser is likely to be a few pivots from a point on the facet.
                    newest = self.generators[max(self.facets.tight(facet))]
                    self._holds(facet, newest if isinstance(newest, Point) else None)

    def _holds(self, inequality: Integers, near: Point | None = None) -> bool:
        """Prove it, or add a generator that breaks it."""
        self._tick()
        weights = primitive(inequality[:-1])
        if weights in self.cuts and self.cuts[weights].lifted() == inequality:
            return True
        found = self.oracle.minimise(weights, near)
        if isinstance(found, Descent):
            self._add(found.ray)
            return False
        self.cuts[weights] = found.cut
        if found.point.depth_beyond(inequality) > 0:
            self._add(found.point)
            return False
        return True

    def _tick(self) -> None:
        self.control.poll(self._seconds_each * (len(self.generators) + len(self.cuts)))
        self.control.report(None, len(self.generators) - 2 * len(self.equations))

    def _add(self, generator: Point | Ray) -> None:
        self.facets.add(_lifted(generator))
        self.generators.append(generator)

    def proof(self) -> ProjectionProof | None:
        """None if the checker could not replay it."""
        incidence = {facet: rows for facet, rows in self.facets.incidence().items() if any(facet[:-1])}
        tight: list[set[int]] = [set() for _ in self.generators]
        for k, rows in enumerate(incidence.values()):
            for row in rows:
                tight[row].add(k)
        found = [row for row, generator in enumerate(self.generators) if isinstance(generator, Point)]
        vertices = {found[k] for k in maximal([tight[row] for row in found])}
        kept = [g for row, g in enumerate(self.generators) if g and (row in vertices or isinstance(g, Ray))]
        points, rays = [g for g in kept if isinstance(g, Point)], [g for g in kept if isinstance(g, Ray)]
        most = _SPARE_FACETS + _FACETS_FOR_EACH * (len(incidence) + len(kept))
        # With fewer points its hulls differ a little, so it is tried if the search came near the limit.
        if self.facets.peak > most // 4:
            orders = kept, sorted(kept, key=lambda generator: _in_order(_lifted(generator)))
            if not (kept := next((order for order in orders if self._replay_fits(order, most)), [])):
                return None
        number = {generator: k for k, generator in enumerate([*points, *rays])}
        image = ImageProof(
            [point.x for point in points],
            [ray.r for ray in rays],
            [self.cuts[primitive(facet[:-1])] for facet in incidence],
            ReplayCover([number[generator] for generator in kept]),
        )
        return ProjectionProof(image, self.equations)

    def _replay_fits(self, order: Sequence[Point | Ray], most: int) -> bool:
        replay = DoubleDescription(self.size + 1, self.control)
        thickening = (row for row, generator in zip(self.facets.rows, self.generators) if generator is None)
        for row in [*thickening, *map(_lifted, order)]:
            replay.add(row)
            if replay.peak > most:
                return False
        return True

    def so_far(self) -> ProjectionProof:
        points = [g.x for g in self.generators if isinstance(g, Point)]
        rays = [g.r for g in self.generators if isinstance(g, Ray)]
        return ProjectionProof(ImageProof(points, rays, list(self.cuts.values())), self.equations)


def _lifted(generator: Point | Ray) -> Integers:
    return generator.y.lifted() if isinstance(generator, Point) else (*generator.change, 0)


def _in_order(lifted: Integers) -> tuple[bool, list[mpq]]:
    """Rays before points, and each lexicographically."""
    return lifted[-1] > 0, [mpq(a, lifted[-1] or 1) for a in lifted]


def _inequalities(formulation: Formulation) -> Iterator[Integers]:
    """Each (a, c) with a . x + c >= 0."""
    ranges = [({j: 1}, *ends) for j, ends in enumerate(formulation.bounds)]
    for terms, lower, upper in [*ranges, *(row.lp_row() for row in formulation.rows)]:
        dense = [terms.get(j, 0) for j in range(len(ranges))]
        for sign, end in ((1, lower), (-1, upper)):
            if end is not None:
                yield direction_of(sign * a for a in (*dense, -end))


def _keeps_every_variable(formulation: Formulation) -> bool:
    alone = {j for form in formulation.objectives if len(form.terms) == 1 for j in form.terms}
    return len(alone) == len(formulation.bounds)


def project(formulation: Formulation, method: str, onto: list[int] | None, control: Control) -> Conclusion:
    """The formulation's objectives are the coordinates. `onto` says which variables they are, if so."""
    if method not in ("auto", METHOD):
        raise ModelError(f"project has no method {method!r}; it has auto, {METHOD}")
    hull = _InnerHull(formulation, control)
    try:
        hull.span()
        if _keeps_every_variable(formulation):
            hull.take_all_vertices()
        hull.grow()
        proof = hull.proof()
    except Empty as empty:
        return Conclusion(METHOD, Claim("projection", "infeasible", onto=onto), InfeasibilityProof(empty.cut))
    except Stopped:
        return Conclusion(METHOD, Claim("projection", "limit", onto=onto), hull.so_far())
    if proof is None:
        return Conclusion(METHOD, Claim("projection", "limit", onto=onto), hull.so_far(), (_PAST_THE_LIMIT,))
    remarks = () if any(form.terms for form in formulation.objectives) else (_CONSTANT,)
    return Conclusion(METHOD, Claim("projection", "complete", onto=onto), proof, remarks)
