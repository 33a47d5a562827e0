"""The greatest product of many affine factors over linear rows, found in floats and proved by one cut.

An interior-point method tells which limits hold at the optimum. Newton's method on that face then gives
the point and its multipliers to any precision. If either fails, `ascent` takes over.
"""

from __future__ import annotations

from ....oracles.facts import Support
from ....search.objective import Leaf
from ...method import ProductMethod
from ...subproblem import Subproblem


def maximise(subproblem: Subproblem, most: list[Support]) -> Leaf:
    from .peak import Peak  # numpy is loaded only when it is used

    return Peak(subproblem, most).run()


METHOD = ProductMethod(name="barrier", maximise=maximise, can_be_pure=False)
