"""Shao and Ehrgott, "Primal and dual multi-objective linear programming algorithms for linear
multiplicative programmes", Algorithm 3.2.

Departures: a local descent gives a good incumbent first, and separation runs along the direction
of that incumbent in place of (1, ..., 1), so that the scale of a factor does not matter.
Away from the incumbent, a cut is a facet that is rounded to the safe side.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...oracles.facts import Cut, Support
from ...oracles.linear import LinearSeparator
from ...search.objective import Leaf
from ..cut_and_bound import cut_and_bound
from ..method import ProductMethod
from ..rough_cuts import FarCuts
from ..subproblem import Subproblem, direction_through


def minimise(subproblem: Subproblem, ideal: list[Support], known: Sequence[Cut] = ()) -> Leaf:
    """With the cuts that another method has found, this is the step that finishes its proof."""
    start = subproblem.descend(subproblem.lowest_of(ideal))
    direction = direction_through(start.point)
    separator = subproblem.oracle.separator(direction)
    far = FarCuts(subproblem, separator, direction).cut if isinstance(separator, LinearSeparator) else None
    return cut_and_bound(subproblem, [support.cut for support in ideal], separator.separate, known, far)


METHOD = ProductMethod(name="primal", minimise=minimise, takes_quadratics=True)
