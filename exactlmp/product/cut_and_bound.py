"""The loop that Shao and Ehrgott's two algorithms share: cut at the outer vertex of least product."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..control import Stopped
from ..outcome.facts import Cut, Support, Vector
from ..outcome.oracle import ask_for_precision
from .outer import Breakdown, ExactOuter, Outer
from .search import Leaf, Part

# With two factors the polygon is so small that exact arithmetic is faster than numpy.
FLOATS_FROM_FACTORS = 3


def cut_and_bound(
    part: Part, ideal: Sequence[Cut], probe: Callable[[Vector], Support], known: Sequence[Cut] = ()
) -> Leaf:
    """`probe` answers a vertex with a cut that removes it, or with a point that is new."""
    outer: Outer
    if part.control.pure or part.size < FLOATS_FROM_FACTORS:
        outer = ExactOuter(part, [*ideal, *known])
    else:
        from .float_outer import FloatOuter

        outer = FloatOuter(part, list(ideal))
        try:
            return _refine(part, outer, probe, known)
        except Breakdown:
            part.control.stats["exact_rebuilds"] += 1
            outer = ExactOuter(part, outer.cuts)
    return _refine(part, outer, probe)


def _refine(part: Part, outer: Outer, probe: Callable[[Vector], Support], known: Sequence[Cut] = ()) -> Leaf:
    search = part.search
    try:
        for cut in known:
            if outer.lowest(search.target()) is None:
                break
            outer.add(cut)
        while (vertex := outer.lowest(search.target())) is not None:
            search.report(lambda: part.value(vertex))
            point, cut, _ = probe(vertex)
            improved = part.offer(point)
            if improved:
                part.descend(point)
            part.control.stats["cuts"] += 1
            if not improved and cut.slack(vertex) >= 0 and not part.oracle.space.is_linear:
                ask_for_precision(part.control)
            elif not outer.add(cut) and not improved and cut.slack(vertex) < 0:
                raise Breakdown
        if search.gap:
            outer.lowest(search.target(0))  # makes the apexes exact if the gap has in fact closed
    except Stopped:
        search.stopped = True
    return outer.leaf()
