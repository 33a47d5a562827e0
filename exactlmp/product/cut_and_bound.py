"""The loop that Shao and Ehrgott's two algorithms share: cut at the outer vertex of least product."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeAlias

from ..arithmetic.vectors import Dense
from ..oracles.facts import Cut, Support
from ..run.control import Stopped
from ..search.objective import Leaf
from .outer_bound import Breakdown, ExactOuterBound, OuterBound
from .subproblem import Subproblem

# With two factors the polygon is so small that exact arithmetic is faster than numpy.
FLOATS_FROM_FACTORS = 3

Shortcut: TypeAlias = Callable[[Dense], Cut | None]


def cut_and_bound(
    subproblem: Subproblem,
    ideal: Sequence[Cut],
    probe: Callable[[Dense], Support],
    known: Sequence[Cut] = (),
    shortcut: Shortcut | None = None,
) -> Leaf:
    """`probe` answers a vertex with a cut that removes it, or with a point that is new.

    `shortcut` is asked first where floating point is in use.
    """
    outer: OuterBound
    if subproblem.control.pure or subproblem.size < FLOATS_FROM_FACTORS:
        outer = ExactOuterBound(subproblem, [*ideal, *known])
    else:
        from .float_outer_bound import FloatOuterBound

        outer = FloatOuterBound(subproblem, list(ideal))
        try:
            return _refine(subproblem, outer, probe, known, shortcut)
        except Breakdown:
            subproblem.control.count("exact_rebuilds")
            outer = ExactOuterBound(subproblem, outer.cuts)
    return _refine(subproblem, outer, probe)


def _refine(
    subproblem: Subproblem,
    outer: OuterBound,
    probe: Callable[[Dense], Support],
    known: Sequence[Cut] = (),
    shortcut: Shortcut | None = None,
) -> Leaf:
    incumbent, precision = subproblem.incumbent, subproblem.oracle.precision
    with suppress(Stopped):
        for cut in known:
            if outer.lowest(incumbent.target()) is None:
                break
            outer.add(cut)
        while (vertex := outer.lowest(incumbent.target())) is not None:
            incumbent.report(lambda: subproblem.value(vertex))
            subproblem.control.count("cuts")
            if shortcut and (rough := shortcut(vertex)) and outer.add(rough):
                continue
            point, cut, _ = probe(vertex)
            improved = subproblem.offer(point)
            if improved:
                subproblem.descend(point)
            if not improved and cut.slack(vertex) >= 0 and precision:
                precision.double(subproblem.control)
            elif not outer.add(cut) and not improved and cut.slack(vertex) < 0:
                raise Breakdown
        if incumbent.gap:
            outer.lowest(incumbent.target(0))  # makes the apexes exact if the gap has in fact closed
    return outer.leaf()
