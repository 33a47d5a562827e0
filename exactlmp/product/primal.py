"""Shao and Ehrgott, "Primal and dual multi-objective linear programming algorithms for linear
multiplicative programmes", Algorithm 3.2.

Departures: a local descent gives a good incumbent first, and separation runs along the direction
of that incumbent in place of (1, ..., 1), so that the scale of a factor does not matter.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..outcome.facts import Cut, Support, shortened
from ..outcome.oracle import Separator
from .cut_and_bound import cut_and_bound
from .search import Leaf, Part


def separator_at(part: Part, support: Support) -> Separator:
    return part.oracle.separator([shortened(y, 4) for y in support.point.y.rationals()])


def minimise(part: Part, ideal: list[Support], known: Sequence[Cut] = ()) -> Leaf:
    """With the cuts that another method has found, this is the step that finishes its proof."""
    start = part.descend(min((support.point for support in ideal), key=lambda point: part.value(point.y)))
    return cut_and_bound(part, [support.cut for support in ideal], separator_at(part, start).separate, known)
