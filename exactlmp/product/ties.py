"""A least product of many factors, where many optima may be tied.

`tree` needs a cell around each optimum. `secant` closes ties in bulk, and `primal` does not notice them, but
each of those can be far slower than the others. So once ties show, the three take turns with growing budgets.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from ..oracles.facts import Support
from ..search.objective import Leaf
from .method import ProductMethod
from .methods import primal, secant, tree
from .subproblem import Budget, OverBudget, Subproblem

# Tied optima for `tree`, cells for `primal` and nodes for `secant`. The last can be taken up again.
_TIES, _CELLS, _NODES = 3, 2000, 600
# Where `secant` suits a model, it often needs no more nodes than this.
_FIRST_NODES = 20
_GROWTH = 4


def minimise(subproblem: Subproblem, ideal: list[Support]) -> tuple[ProductMethod, Leaf]:
    """With the method that has finished."""
    search, size = secant.SecantSearch(subproblem), 1
    while True:
        with suppress(OverBudget):
            return tree.METHOD, tree.minimise(replace(subproblem, budget=Budget(ties=_TIES * size)), ideal)
        if leaf := search.run(_FIRST_NODES):
            return secant.METHOD, leaf
        with suppress(OverBudget):
            return primal.METHOD, primal.minimise(replace(subproblem, budget=Budget(_CELLS * size)), ideal)
        if leaf := search.run(_NODES * size):
            return secant.METHOD, leaf
        size *= _GROWTH
