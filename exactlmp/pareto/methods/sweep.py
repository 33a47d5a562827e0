"""The frontier of two objectives by the parametric simplex method of Kaltinska and Christov, "Algorithms for
solving linear multiplicative programming problems", with work and a proof that follow what changes.

It minimises (1 - t) f_1 + t f_2, from one optimal basis down to t = 0 and up to t = 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from operator import attrgetter

from ...arithmetic.rationals import Rational
from ...arithmetic.vectors import Entries, Integers, Sparse, Vector, inner
from ...lp.basis import SparseBasis
from ...lp.parametric import Event, Parametric
from ...lp.system import Cost, Optimal
from ...oracles.formulation import Formulation
from ...oracles.linear import LinearOracle
from ...program import Program
from ...proof.conclusion import SweepProof
from ...run import clock
from ...run.control import Stopped
from ..method import FrontierMethod
from ..remainder import spread_points
from ..sandwich import Sandwich

# On smaller models every method is quick, and the others' certificates need only version 1.
_FROM_SIZE = 150
# With longer columns than both of these, a pivot changes nearly everything, and HiGHS pivots faster.
_SHORT_COLUMN, _SPARSE_SHARE = 4, 0.06
# Writing, checking and listing the events take about this share of the time to find them.
_PROVING = 1.0
# `dual` finds a vertex in the time that pivots take to change this share of the model's numbers. An
# assignment needs dozens of pivots for a vertex, each of which changes many prices.
_SHARE_FOR_A_VERTEX, _VERTICES_OF_GRACE = 0.5, 6
_MOST_SAMPLES = 16
# After so many, their pace and the distance to the ends tell early whether a time limit is too short.
_EVENTS_TO_TIME = 100


def takes(program: Program, formulation: Formulation) -> bool:
    return formulation.is_linear and formulation.size == 2 and program.model.cone is None


def is_quickest(formulation: Formulation) -> bool:
    rows, columns = len(formulation.rows), len(formulation.bounds)
    entries = sum(len(row.form.terms) for row in formulation.rows)
    return rows + columns >= _FROM_SIZE and entries <= columns * max(_SHORT_COLUMN, rows * _SPARSE_SHARE)


def prove(sandwich: Sandwich, weights: Integers, only_if_quickest: bool = False) -> SweepProof | None:
    """Starting from positive weights that have an optimum.

    None if no others have, or if the time limit leaves no time to check the whole sweep. A part of
    one would be a poor frontier, and the time that its check would take is enough for a good one.
    """
    oracle, control = sandwich.oracle, sandwich.control
    assert isinstance(oracle, LinearOracle)
    first, second = (form.terms for form in sandwich.formulation.objectives)
    start, system = oracle.solver.minimise(Cost(weights, (first, second))), oracle.solver.system
    assert isinstance(start, Optimal)
    costs = first, {j: second.get(j, 0) - first.get(j, 0) for j in first | second}
    events: list[Event] = []
    samples, began, steps = _Samples(), clock.worked(), 0
    size = len(system.lower) + sum(map(len, system.rows))
    fewest = sum(map(start.basis.pivots_to, filter(None, map(oracle.basis_at, sandwich.optima))))
    try:
        down, up = (Parametric(SparseBasis(system, start.basis, costs, control.poll), w) for w in (-1, 1))
        ready = clock.worked()
        for half in (down, up):
            events.reverse()
            for event in half.events():
                control.poll()
                now, count = clock.worked(), len(events)
                ahead = max(fewest - count, 0) * (now - ready) / count if count >= _EVENTS_TO_TIME else 0
                if not control.has_time_for(ahead + _PROVING * (now - began + ahead)):
                    return None
                steps += event.step is not None
                allowed = _SHARE_FOR_A_VERTEX * size * (steps + _VERTICES_OF_GRACE)
                if only_if_quickest and down.work + up.work > allowed:
                    return None
                events.append(event)
                samples.offer(half.basis)
                control.report(None, samples.offered)
    except Stopped:
        for x in samples.points():
            sandwich.keep(sandwich.formulation.point(x))
        spread_points(sandwich)
        raise
    if down.end == up.end:
        return None
    point = {j: value for j, value in enumerate(down.basis.values[: system.width]) if value}
    bases, slopes = map(down.basis.multipliers, costs)
    ends = down.end, up.end
    vertices = _count_vertices(ends, events, (first, second))
    return SweepProof(ends, (down.ray, up.ray), point, bases, slopes, events, vertices, samples.points)


def _count_vertices(
    ends: tuple[Rational, Rational], events: list[Event], functions: Sequence[Entries]
) -> int:
    """One, and one more for each inner weight at which the outcome changes."""
    count = 1
    for t, together in groupby(events, key=attrgetter("t")):
        steps = [event.step for event in together if event.step and t not in ends]
        count += any(sum(times * inner(terms, entries) for entries, times in steps) for terms in functions)
    return count


class _Samples:
    """A few points at even distances along the sweep, which is what an interrupt leaves of it."""

    def __init__(self) -> None:
        self.kept: list[list[Rational]] = []
        self.offered, self._stride = 0, 1

    def offer(self, basis: SparseBasis) -> None:
        self.offered += 1
        if self.offered % self._stride == 0:
            self.kept.append(basis.values[: basis.width])
            if len(self.kept) == _MOST_SAMPLES:
                self.kept, self._stride = self.kept[1::2], 2 * self._stride

    def points(self) -> list[Sparse]:
        return list(map(Vector.sparse, self.kept))


METHOD = FrontierMethod(name="sweep", prove=prove)
WHILE_QUICKEST = FrontierMethod(name="sweep", prove=partial(prove, only_if_quickest=True))
