"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithm 1: the
best vertex of the whole frontier.
"""

from __future__ import annotations

from ...polyhedra.triangulation import FANS_UP_TO
from ..method import SelectMethod, Slice
from ..selection import Selection
from . import dual, primal


def describe(selection: Selection) -> Slice:
    sandwich = selection.sandwich
    return Slice(primal.describe(sandwich) if sandwich.size <= FANS_UP_TO else dual.describe(sandwich), 0)


def search(selection: Selection) -> None:
    selection.offer(dual.describe(selection.sandwich).points)


METHOD = SelectMethod(name="enumerate", describe=describe, search=search, takes_quadratics=True)
