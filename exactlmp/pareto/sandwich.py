"""An upper image between the hull of the points found and the polyhedron of the cuts found."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, zip_longest
from random import Random
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Integers, dot
from ..lp.system import Basis
from ..oracles.facts import Cut, Descent, Point, Ray, Support
from ..oracles.formulation import Formulation
from ..oracles.linear import LinearOracle
from ..oracles.oracle import Oracle, Separator, bounded
from ..polyhedra.cones import OrderingCone
from ..polyhedra.outer import HalfSpace
from ..polyhedra.triangulation import FANS_UP_TO, SMALL_FANS_UP_TO
from ..proof.conclusion import RayProof
from ..run import clock
from ..run.control import Stopped

if TYPE_CHECKING:
    from .local import LocalSolver

# Writing, checking and listing a point and two cuts: for each variable and row, and for each product of a
# coefficient with one machine word of the point.
_SECONDS_FOR_A_NAME = 2e-6
_SECONDS_FOR_A_WORD = 5e-8
# What a facet adds to the cover: in a fan this doubles with each objective; in a replay it is per point.
_SECONDS_IN_A_FAN, _SECONDS_IN_A_REPLAY = 1.4e-5, 3e-6
# A proof that ends early costs a few points. One that ends late loses the bound.
_CAUTION = 1.4
# A run that has used this share of its time limit works towards a good stop, which costs a little speed.
_PRESSED_FROM_SHARE = 0.05
# Probes are timed from then on, and their pace is trusted from this share on.
_TIMED_FROM_SHARE = 0.1
_RECENT_PROBES = 16
# A tilt overshoots if the objectives differ much in size; a slighter one is then tried.
_TILT_BITS = 28, 38, 48
_SPARSE_FROM_ROWS, _SPARSE_ENTRIES = 20, 5
# A local pivot updates multipliers for each objective; past this, one solve for their sum is quicker.
_LOCAL_UP_TO = 6


def is_sparse(formulation: Formulation) -> bool:
    """Whether a pivot is likely to change a small part of the basis."""
    height, width = len(formulation.rows), len(formulation.bounds)
    entries = sum(len(row.form.terms) for row in formulation.rows)
    return height >= _SPARSE_FROM_ROWS and entries <= _SPARSE_ENTRIES * max(height, width)


class AllDominated(Exception):
    """Along this ray every point is improved."""

    def __init__(self, descent: Descent) -> None:
        super().__init__(descent)
        self.proof = RayProof(descent.point.x, descent.ray.r)


class Probe(Protocol):
    """The least value of a weighted sum. Its proof and its point can be dear, and one is often enough."""

    @property
    def bound(self) -> HalfSpace: ...

    def cut(self) -> Cut: ...

    def vertex(self, facet: Integers) -> Point:
        """A nondominated point beyond a facet that the bound does not reach."""


class _SupportProbe(NamedTuple):
    sandwich: Sandwich
    support: Support

    @property
    def bound(self) -> HalfSpace:
        return self.support.cut

    def cut(self) -> Cut:
        return self.support.cut

    def vertex(self, facet: Integers) -> Point:
        return self.sandwich.vertex_beyond(facet, self.support)


class Sandwich:
    """All objectives are minimised here. `points` holds nondominated points only, but for guesses."""

    def __init__(self, oracle: Oracle, order: OrderingCone, epsilon: Rational = 0) -> None:
        self.oracle, self.order, self.epsilon = oracle, order, epsilon
        self.formulation, self.control, self.size = (
            oracle.formulation,
            oracle.control,
            oracle.formulation.size,
        )
        self.points: dict[Integers, Point] = {}
        self.points_elsewhere = 0
        self.rays: list[Ray] = []
        self.cuts: list[Cut] = []
        # A cut for each dual generator that is bounded below: with all of them, the ideal point.
        self.ideal: list[Cut] = []
        # The points where those are tight, which may be dominated.
        self.optima: list[Point] = []
        self._guesses: list[tuple[Integers, Point]] = []
        self._random = Random(0)
        self._listing_seconds = self._probe_seconds = 0.0
        self.keeps_time_for_facets = False
        self.is_pressed, self._probes, self._unprobed = False, 0, 0
        self._column_length = sum(len(row.form.terms) for row in self.formulation.rows) / max(
            len(self.formulation.bounds), 1
        )

    @cached_property
    def separator(self) -> Separator:
        return self.oracle.separator(self.order.inward, self.order.duals)

    @cached_property
    def local(self) -> LocalSolver | None:
        if self.control.pure or self.size > _LOCAL_UP_TO:
            return None
        if not (isinstance(self.oracle, LinearOracle) and is_sparse(self.formulation)):
            return None
        try:
            from .local import LocalSolver
        except ImportError:  # numpy only gives hints
            return None
        return LocalSolver(self, self.oracle)

    @property
    def has_ideal_point(self) -> bool:
        return len(self.ideal) == len(self.order.duals)

    def start(self) -> Support:
        """Find the ideal point and one nondominated point. Raises Empty or AllDominated."""
        found = self.oracle.minimise(self.order.strict)
        if isinstance(found, Descent):
            found = self.separator.minimise_below(self.order.strict, found.point.y)
            if isinstance(found, Descent):
                raise AllDominated(found)
        self.keep(found.point)
        for dual in self.order.duals:
            least = self.oracle.minimise(dual)
            if isinstance(least, Support):
                self.ideal.append(least.cut)
                self.optima.append(least.point)
        return found

    def keep(self, point: Point) -> Point:
        kept = self.points.setdefault(point.y.lifted(), point)
        if kept is point:
            names = len(self.formulation.bounds) + len(self.formulation.rows)
            words = point.x.over.bit_length() // 64
            # Common divisors and decimal digits take time that is quadratic in the words.
            products = len(point.x.values) * (self._column_length + words) * (4 + words)
            self._listing_seconds += names * _SECONDS_FOR_A_NAME + products * _SECONDS_FOR_A_WORD
        return kept

    def proving_seconds(self, facets: int) -> float:
        """For the points and that many cuts. From four objectives on, a point has many facets."""
        points = max(len(self.points), 1)
        covering = 2 ** min(self.size, SMALL_FANS_UP_TO) * _SECONDS_IN_A_FAN if self.size <= FANS_UP_TO else 0
        if self.size > SMALL_FANS_UP_TO:
            covering += points * _SECONDS_IN_A_REPLAY
        facets = int(_CAUTION * facets)
        return self._listing_seconds * max(1, facets / (2 * points)) + facets * covering

    def probe(self, weights: Integers, near: Point | None) -> Probe | Descent:
        before = clock.worked() if self.is_pressed else None
        found = (self.local and near and self.local.probe(weights, near)) or self._ask_oracle(weights, near)
        if before is not None:
            # One slow probe must not count for thousands.
            self._probes = min(self._probes + 1, max(_RECENT_PROBES, self._unprobed // _RECENT_PROBES))
            self._probe_seconds += (clock.worked() - before - self._probe_seconds) / self._probes
        return found

    def _ask_oracle(self, weights: Integers, near: Point | None) -> Probe | Descent:
        # A walk that is too long for local pivots is too long for a dense tableau.
        found = self.oracle.minimise(weights, None if self.local else near)
        if isinstance(found, Descent):
            return found
        if self.local and near:
            self.local.learn(near, found.point)
        self.cuts.append(found.cut)
        return _SupportProbe(self, found)

    def guess_beyond(self, weights: Integers, facet: Integers, near: Point) -> Point | None:
        """A feasible point beyond the facet that is very likely a vertex, for less than a probe costs.

        A finished frontier shows by itself which points are vertices, so only a stop must ask again.
        """
        if self.epsilon or self.is_pressed or not isinstance(self.oracle, LinearOracle):
            return None
        if self.local:
            return self._step_beyond(self.local, weights, facet, near)
        point = self.oracle.likely_minimiser(weights, near)
        if point is None or point.depth_beyond(facet) <= 0:
            return None
        self._guesses.append((weights, point))
        return self.keep(point)

    def _step_beyond(
        self, local: LocalSolver, weights: Integers, facet: Integers, near: Point
    ) -> Point | None:
        """A step gives a sure vertex. It hides the size of the gap, which matters under a time limit."""
        if not self.order.is_orthant or self.control.options.time_limit is not None:
            return None
        point = local.step(weights, near)
        return self.keep(point) if point and point.depth_beyond(facet) > 0 else None

    def basis_at(self, point: Point) -> Basis | None:
        if self.local:
            return self.local.basis_at(point)
        return self.oracle.basis_at(point) if isinstance(self.oracle, LinearOracle) else None

    def absorb(self, others: Sequence[Sandwich]) -> None:
        """After a stop: take the points of other sandwiches of the same model, from each in turn."""
        for point in filter(None, chain(*zip_longest(*(other.points.values() for other in others)))):
            self.keep(point)
        for other in others:
            for _, point in other._guesses:
                assert isinstance(self.oracle, LinearOracle)
                self.oracle.remember(point, other.basis_at(point))
        self._guesses += filter(None, chain(*zip_longest(*(other._guesses for other in others))))

    def settle_guesses(self, seconds: float) -> None:
        """After a stop: keep the guesses that can be shown nondominated in that time."""
        doubtful = {point for _, point in self._guesses}
        with self.control.grace(seconds), suppress(Stopped):
            for weights, point in self._guesses:
                found = bounded(self.oracle.minimise(weights, point))
                self.cuts.append(found.cut)
                if found.cut.slack(point.y) == 0 and (found.unique or self.order.is_strict(weights)):
                    doubtful.discard(point)
        self.points = {y: point for y, point in self.points.items() if point not in doubtful}
        self._guesses = []

    def tick(self, facets: int = 0, unprobed: int = 0) -> None:
        """A stop would leave that many facets to prove, and that many weighted sums to minimise."""
        control, limit = self.control, self.control.options.time_limit
        if limit is not None and not self.is_pressed:
            self.is_pressed = control.seconds / _PRESSED_FROM_SHARE > limit
        probe_seconds = self._probe_seconds or self._listing_seconds / max(len(self.points), 1)
        self._unprobed = unprobed + len(self._guesses)
        if limit is None or control.seconds / _TIMED_FROM_SHARE < limit:
            control.poll(self._listing_seconds)
        else:
            proving = self.proving_seconds(facets if self.keeps_time_for_facets else 0)
            control.poll(proving + self._unprobed * probe_seconds)
        control.report(None, self.points_elsewhere + len(self.points))

    def below(self, point: Point) -> Support:
        """A nondominated point at least as good as this one, with a cut that proves it so."""
        return bounded(self.separator.minimise_below(self.order.strict, point.y))

    def nondominated(self, support: Support) -> Point:
        if self.order.is_strict(support.cut.normal):
            return support.point
        return self.below(support.point).point

    def vertex_beyond(self, facet: Integers, support: Support) -> Point:
        """Given a minimiser beyond a facet of the hull, a nondominated point beyond it.

        A tie is broken by tilting the weights at random, which all but surely gives a vertex; points
        inside faces would burden the enumeration for nothing.
        """
        if support.unique:
            return support.point
        for bits in _TILT_BITS if self.formulation.is_linear else ():
            weights = facet[:-1]
            tilt = [self._random.randrange(1, 1 << 12) for _ in self.order.duals]
            scale = max(map(abs, weights))
            tilted = [
                (w << bits) + scale * dot(tilt, column) for w, column in zip(weights, zip(*self.order.duals))
            ]
            found = self.oracle.minimise(tuple(tilted))
            if isinstance(found, Support) and found.point.depth_beyond(facet) > 0:
                return found.point
        return self.nondominated(support)
