"""Branch and bound on boxes in outcome space, over a shared pool of cuts.

On a box, each a ln y lies above its secant, so one small LP over the pool bounds the product there.
The search runs in floating point; what it records is rounded to the safe side. Secants never close
around an optimum, so an exact cell does that. If floating point cannot finish, the primal algorithm does.
"""

from __future__ import annotations

from ....oracles.facts import Support
from ....search.objective import Leaf
from ...method import ProductMethod
from ...subproblem import Subproblem


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    from .rounds import search_in_rounds  # numpy is loaded only when it is used

    return search_in_rounds(subproblem, ideal)


METHOD = ProductMethod(name="tree", minimise=minimise, can_be_pure=False)
