"""Good points that are exactly feasible, from a relaxation's point."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import Range, Rational, clip, closest_fraction, magnitude
from ..arithmetic.vectors import Vector
from ..lp.floats import Array
from ..proof.conclusion import CurveProof
from ..run.control import Control
from .active_set import ActiveSet, Falls, Stationary
from .affine_lp import AffineLp, Vertex
from .columns import NonlinearColumns
from .evaluation import dense
from .goal import NonlinearGoal
from .local_search import SmoothModel
from .repair import Repair

# Above this size the exact active-set method starts from an optimum in floating point.
_MOST_FROM_A_VERTEX = 25
_SIMPLE_DENOMINATOR = 1000
_SNAPS_WITHIN = 1e-7
# A point is worth making exact if it gains this share of the tolerance.
_WORTHWHILE = mpq(1, 10)
_MARGINS = (0.0, 1e-11, 1e-8)
_RADII = (1e-12, 1e-8, 1e-5, 1e-2)
_BACK_OFF = (0.0, 1e-10, 1e-7, 1e-3, 1.0)
_FEASIBLE, _NEARLY_FEASIBLE = 1e-9, 1e-4
_NUDGE, _NUDGES = 1e-8, 2
_LARGEST = 10**30


class PointFinder:
    def __init__(self, columns: NonlinearColumns, control: Control) -> None:
        self.columns, self.control = columns, control
        self.lp = AffineLp(columns, control)
        # Of a quadratic program: stationary points, each with the face on which it is one.
        self.stationary: list[tuple[Stationary, Mapping[int, Range]]] = []
        self._random = np.random.default_rng(0)
        self._tried: set[object] = set()

    @property
    def searches(self) -> int:
        return len(self._tried)

    @cached_property
    def smooth(self) -> SmoothModel:
        return SmoothModel(self.columns, self.control)

    @cached_property
    def _active_set(self) -> ActiveSet:
        return ActiveSet(self.lp, self.control)

    @cached_property
    def _repair(self) -> Repair:
        return Repair(self.columns, self.control)

    def start(self, goal: NonlinearGoal) -> None:
        """First points, so that the cutoff can make ranges finite. The affine rows must have one."""
        columns, found = self.columns, self.lp.minimise({}, {})
        assert isinstance(found, Vertex)
        self._offer(goal, found.x)
        self.improve(goal, vertex := _floats(found.x) / self.smooth.units.of_variables)
        if not columns.is_quadratic_program:
            # A vertex is often a pole or a saddle, so try an uneven point inside too.
            inside = [
                clip(value + 1 + mpq(j, 7 * columns.width), *columns[j]) for j, value in enumerate(found.x)
            ]
            self.improve(goal, (vertex + 2 * _floats(inside) / self.smooth.units.of_variables) / 3)

    def improve(self, goal: NonlinearGoal, point: Array, face: Mapping[int, Range] | None = None) -> None:
        """From a point in units that starts with the variables. Integer ones keep their nearest values."""
        columns, x = (
            self.columns,
            np.clip(np.nan_to_num(self.smooth.units.variables(point)), -float(_LARGEST), float(_LARGEST)),
        )
        whole = {j: clip(round(x[j]), *columns[j]) for j in columns.integers}
        fixed: dict[int, Range] = {**(face or {}), **{j: (value, value) for j, value in whole.items()}}
        x[list(whole)] = _floats(list(whole.values()))
        is_decided = columns.is_pure or (whole and columns.is_quadratic_program)
        if (name := (*fixed.items(), None if is_decided else x.tobytes())) in self._tried:
            return
        self._tried.add(name)
        if columns.is_pure:
            self._offer(goal, list(whole.values()))
        elif columns.is_quadratic_program:
            self._descend(goal, x, fixed)
        elif columns.has_affine_rows:
            self._on_polyhedron(goal, x, fixed)
        else:
            self._within_nonlinear_rows(goal, x, fixed)

    def descend_from(self, goal: NonlinearGoal, x: list[Rational], face: Mapping[int, Range]) -> None:
        self.control.count("descents")
        try:
            found = self._active_set.descend(x, face)
        except Falls as falls:
            goal.curve = CurveProof(Vector.sparse(falls.x), {1: Vector(falls.ray)})
            return
        self._offer(goal, found.x)
        self.stationary.append((found, face))

    def _offer(self, goal: NonlinearGoal, x: Sequence[Rational] | None) -> None:
        if x is not None:
            goal.offer(self.columns, Vector.sparse(x))

    def _gradient(self, x: Array) -> dict[int, Rational]:
        gradient = np.nan_to_num(self.smooth.objective(x)[1])
        scaled = np.rint(gradient / max(abs(gradient).max(), 1e-300) * 2.0**50)
        return dict(enumerate(map(int, scaled.tolist())))

    def _vertex(self, x: Array, fixed: Mapping[int, Range]) -> list[Rational] | None:
        found = self.lp.minimise(self._gradient(x), fixed)
        return found.x if isinstance(found, Vertex) else None

    def _descend(self, goal: NonlinearGoal, x: Array, face: Mapping[int, Range]) -> None:
        if (start := self._vertex(x, face)) is None:
            return
        ranges = (face.get(j, self.columns[j]) for j in range(self.columns.width))
        is_wide = sum(lower is None or lower != upper for lower, upper in ranges) > _MOST_FROM_A_VERTEX
        at_vertex = self.smooth.objective(_floats(start))[0]
        # After the first search, a vertex that beats the point is taken to be near a minimum.
        if is_wide and (face or not self.stationary or at_vertex > self.smooth.objective(x)[0]):
            x = self.smooth.local_optimum(x, face)
        if at_vertex > self.smooth.objective(x)[0]:
            start = self._active_set.start_near(x.tolist(), face) or start
        self.descend_from(goal, start, face)

    def _on_polyhedron(self, goal: NonlinearGoal, start: Array, fixed: Mapping[int, Range]) -> None:
        if (vertex := self._vertex(start, fixed)) is None:
            return
        self._offer(goal, vertex)
        best = self.smooth.local_optimum(start, fixed)
        if self._is_promising(goal, best, 0):
            self._offer(goal, self._vertex(best, fixed))
            self._offer(goal, [closest_fraction(mpq(value), _SIMPLE_DENOMINATOR) for value in best.tolist()])
        for x in _backed_off(best, start):
            if self._is_promising(goal, x, _WORTHWHILE):
                self._offer(goal, self.lp.near(x.tolist(), self._gradient(x), fixed, _RADII))

    def _within_nonlinear_rows(self, goal: NonlinearGoal, start: Array, fixed: Mapping[int, Range]) -> None:
        best = self.smooth.local_optimum(start, fixed)
        if self.smooth.violation(best) < _NEARLY_FEASIBLE and self._is_promising(goal, best, 0):
            self._repair_from(goal, self._snapped(best, fixed), best, fixed)
            for margin in _MARGINS:
                if self._is_promising(goal, best, _WORTHWHILE):
                    x = self.smooth.local_optimum(best, fixed, margin) if margin else best
                    self._repair_from(goal, self.lp.near(x.tolist(), {}, fixed, _RADII), x, fixed)
            # On the edge of what the other variables allow, a fixed value may be just too good.
            for x in self._nudged(goal, best):
                if self._is_promising(goal, best, _WORTHWHILE):
                    self._repair_from(goal, self.lp.near(x.tolist(), {}, fixed, _RADII), best, fixed)
        for x in _backed_off(best, start)[1:] if self.columns.poles or goal.upper is None else ():
            if self.smooth.violation(x) < _NEARLY_FEASIBLE and self._is_promising(goal, x, _WORTHWHILE):
                self._repair_from(goal, self.lp.near(x.tolist(), {}, fixed, _RADII), x, fixed)
        is_unreached = self.smooth.violation(best) < _FEASIBLE and self._is_promising(goal, best, mpq(1, 2))
        if is_unreached and (value := self.smooth.value(best)) is not None:
            goal.note_inexact(value)

    def _nudged(self, goal: NonlinearGoal, x: Array) -> list[Array]:
        """Towards points that are known to be feasible, and at random."""
        known = [_floats(dense(point, len(x))) for point in goal.points[-_NUDGES:]]
        shaken = x * (1 + self._random.uniform(-1, 1, (_NUDGES, len(x))))
        return [x + _NUDGE * (other - x) for other in (*known, *shaken)]

    def _repair_from(
        self, goal: NonlinearGoal, start: list[Rational] | None, x: Array, fixed: Mapping[int, Range]
    ) -> None:
        self._offer(goal, start)
        for point in self._repair.points(start, fixed, list(self._gradient(x).values())) if start else ():
            goal.offer(self.columns, point)
            if not self._is_promising(goal, x, _WORTHWHILE):
                return

    def _snapped(self, x: Array, fixed: Mapping[int, Range]) -> list[Rational] | None:
        """With the simple fractions that x is near, if the affine rows allow them."""
        held = dict(fixed)
        for j, value in enumerate(x.tolist()):
            simple = clip(closest_fraction(mpq(value), _SIMPLE_DENOMINATOR), *self.columns[j])
            if magnitude(simple - mpq(value)) < mpq(_SNAPS_WITHIN * (1 + abs(value))):
                held[j] = simple, simple
        return self.lp.near(x.tolist(), {}, held, _RADII[:3]) if held else None

    def _is_promising(self, goal: NonlinearGoal, x: Array, share: Rational) -> bool:
        """Whether x beats the incumbent by that share of the tolerance. With no share, a tie will do."""
        if (value := self.smooth.value(x)) is None or goal.upper is None:
            return True
        if not share:
            return goal.tolerance.allows(goal.upper, value)
        return not goal.tolerance.allows(value, goal.upper, share)


def _backed_off(best: Array, start: Array) -> list[Array]:
    """A local search may end on a pole, where no point is feasible."""
    return [best + share * (start - best) for share in _BACK_OFF]


def _floats(values: Sequence[Rational]) -> Array:
    return np.array([float(clip(value, -_LARGEST, _LARGEST)) for value in values])
