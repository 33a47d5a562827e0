"""The multi-objective simplex method, in the form of Rudloff, Ulus and Vanderbei, "A parametric simplex
algorithm for linear vector optimization problems": from each basis, through each wall of its cone of weights.

It is for models with no ties, where each vertex has one basis and each facet p - 1 prices that are zero.
Floats then survey all bases in large batches, and one exact solve proves each vertex and each facet. No hull
is built.
"""

from __future__ import annotations

from contextlib import suppress

from ....arithmetic.vectors import Integers
from ....oracles.formulation import Formulation
from ....oracles.linear import LinearOracle
from ....oracles.oracle import bounded
from ....polyhedra.triangulation import FANS_UP_TO
from ....proof.conclusion import ImageProof
from ....run.control import Stopped
from ...description import Description
from ...method import FrontierMethod
from ...sandwich import Sandwich, is_sparse
from .. import dual

# On smaller models every method is quick. On larger ones, dense arrays are not.
_FROM_ENTRIES, _MOST_ENTRIES = 500, 100_000
# After Ctrl-C, `dual` gets this long, or that share of the time so far, to find a frontier that is even.
_LEAST_SECONDS, _SHARE_OF_A_RUN = 0.1, 0.05


def is_quickest(formulation: Formulation) -> bool:
    is_dense = _entries(formulation) >= _FROM_ENTRIES and not is_sparse(formulation)
    return formulation.is_linear and is_dense and formulation.size >= 3


def _entries(formulation: Formulation) -> int:
    return len(formulation.rows) * len(formulation.bounds)


def prove(sandwich: Sandwich, _weights: Integers) -> ImageProof | None:
    """None if there is a tie, a cone, no ideal point, no room, or no time to check the whole frontier."""
    control, is_small = sandwich.control, 0 < _entries(sandwich.formulation) <= _MOST_ENTRIES
    is_plain = sandwich.order.is_orthant and sandwich.has_ideal_point
    if not (is_small and is_plain and 2 <= sandwich.size <= FANS_UP_TO):
        return None
    try:
        description = _describe(sandwich)
    except Stopped:
        with control.grace(max(_LEAST_SECONDS, _SHARE_OF_A_RUN * control.seconds)):
            return dual.describe(sandwich).proof()
    return None if description is None else description.proof()


def _describe(sandwich: Sandwich) -> Description | None:
    oracle = sandwich.oracle
    assert isinstance(oracle, LinearOracle)
    start = oracle.basis_at(bounded(oracle.minimise(sandwich.order.duals[0])).point)
    assert start is not None
    with suppress(ImportError):  # numpy only gives hints
        from .exact import proved
        from .survey import survey

        found = survey(sandwich.formulation, start, sandwich.control)
        return found and proved(sandwich.formulation, found, sandwich.control)
    return None


METHOD = FrontierMethod(name="simplex", prove=prove, can_be_pure=False)
