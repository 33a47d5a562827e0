"""The best nondominated point, by the frontier of those outcomes that score at least the incumbent.

That slice is far smaller than the whole frontier, and describing it is the proof. Every vertex of it
that scores more is nondominated in the whole model, so the slice starts again from there.
"""

from __future__ import annotations

from collections.abc import Callable

from ...oracles.oracle import oracle_for
from ..inner import InnerApproximation
from ..method import SelectMethod, Slice
from ..sandwich import Sandwich
from ..selection import Selection


def describe(selection: Selection) -> Slice:
    sandwich = selection.sandwich
    while True:
        level = selection.best.point.y.weighted(selection.direction)
        formulation = sandwich.formulation.with_threshold(selection.direction, level)
        sliced = Sandwich(oracle_for(formulation, sandwich.control), sandwich.order)
        hull = InnerApproximation(sliced, [selection.best.point])
        while hull.grow_once():
            if selection.offer(sliced.points.values()):
                break
        else:
            return Slice(hull.description(), level)


def proved_by_slice(name: str, search: Callable[[Selection], None]) -> SelectMethod:
    """The method of a search that proves nothing by itself. The slice at its point is small."""

    def search_and_describe(selection: Selection) -> Slice:
        search(selection)
        selection.sandwich.control.counters.copy_count("lps", to="search_lps")
        return describe(selection)

    return SelectMethod(name=name, describe=search_and_describe, search=search, takes_quadratics=True)


METHOD = SelectMethod(name="slice", describe=describe)
