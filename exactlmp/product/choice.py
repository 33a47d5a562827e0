"""The methods of `solve`, and which one `auto` picks."""

from __future__ import annotations

from ..methods import Registry, refusal
from ..oracles.facts import Support
from ..oracles.formulation import Formulation
from ..search.objective import Leaf
from . import ties
from .methods import (
    ascent,
    barrier,
    cutting_plane,
    dual,
    heuristic,
    local_search,
    parametric,
    polyblock,
    primal,
    secant,
    tree,
)
from .subproblem import Subproblem

TREE_FROM_FACTORS = 7
MANY_FACTORS = 8
_PARAMETRIC_UP_TO_ENTRIES = 5000

PRODUCT_METHODS = Registry(
    "solve",
    [
        primal.METHOD,
        dual.METHOD,
        tree.METHOD,
        secant.METHOD,
        parametric.METHOD,
        ascent.METHOD,
        barrier.METHOD,
        polyblock.METHOD,
        cutting_plane.METHOD,
        heuristic.METHOD,
        heuristic.WIDE_METHOD,
        local_search.METHOD,
    ],
    general="primal",
)


class Chooser:
    """Runs the named method, or the best one, on each subproblem that the search of signs comes to."""

    def __init__(self, name: str, formulation: Formulation, pure: bool, has_incumbent: bool = True) -> None:
        """Without an incumbent, only a value to beat is known, and the method `tree` needs a point."""
        self._has_incumbent = has_incumbent
        self._named = None if name == "auto" else PRODUCT_METHODS.named(name, formulation, pure)
        # Until a subproblem needs more, weighted sums decide everything; that is how `primal` starts.
        self.used = self._named or primal.METHOD

    def minimise(self, subproblem: Subproblem, ideal: list[Support]) -> Leaf:
        floats = subproblem.oracle.formulation.is_linear and not subproblem.control.pure
        best = (
            tree.METHOD
            if floats and self._has_incumbent and subproblem.size >= TREE_FROM_FACTORS
            else primal.METHOD
        )
        if self._named is None and best is tree.METHOD:
            self.used = best
            self.used, leaf = ties.minimise(subproblem, ideal)
            return leaf
        self.used = self._named or best
        if self.used.minimise is None:
            reason = "maximises the size of a product, and here its size must be minimised"
            raise refusal(self.used, reason, best.name)
        # One factor is settled by its extreme, which not every method is made for.
        return (self.used.minimise if subproblem.size > 1 else primal.minimise)(subproblem, ideal)

    def maximise(self, subproblem: Subproblem, most: list[Support]) -> Leaf:
        formulation = subproblem.oracle.formulation
        small = sum(len(row.form.terms) for row in formulation.rows) <= _PARAMETRIC_UP_TO_ENTRIES
        best = ascent.METHOD
        if formulation.is_linear and subproblem.size == 2 and small:
            best = parametric.METHOD
        elif formulation.is_linear and subproblem.size >= MANY_FACTORS and not subproblem.control.pure:
            best = barrier.METHOD
        self.used = self._named or best
        if subproblem.size == 1:
            return ascent.maximise(subproblem, most)
        if self.used.maximise is None:
            raise refusal(
                self.used,
                "minimises a product of factors that keep their signs, and here the size of the product "
                "must be maximised (it is a maximum, or a minimum that is negative)",
                best.name,
            )
        return self.used.maximise(subproblem, most)
