"""Whether a claim that says it is done is as close as was asked.

The checker verifies two bounds, or an epsilon, however wide they are. It does not know the request.
"""

from __future__ import annotations

from fractions import Fraction

from ..program import Program
from ..run.epsilon import Epsilon
from ..run.tolerances import CURVED_GAP, LINEAR_GAP, ZERO_SIZE
from .claims import Claim


def is_within_gap(program: Program, gap: Fraction | None, claim: Claim[Fraction]) -> bool:
    if claim.status != "bounded":
        return True
    assert claim.lower is not None and claim.upper is not None
    is_curved = program.is_quadratic or program.is_nonlinear
    gap = gap or (CURVED_GAP if is_curved else LINEAR_GAP)
    sizes = abs(claim.lower), abs(claim.upper)
    is_near_zero = min(sizes) <= gap * ZERO_SIZE
    return claim.upper - claim.lower <= gap * max(*sizes, ZERO_SIZE * is_near_zero)


def is_within_epsilon(program: Program, epsilon: Epsilon | None, claim: Claim[Fraction]) -> bool:
    if claim.status != "approximate":
        return True
    if epsilon is None or claim.epsilon is None or claim.along is None:
        return False
    if epsilon.along is not None:
        return claim.epsilon <= epsilon.size and tuple(claim.along) == epsilon.along
    # Ranges, and a vector inside a cone, are the search's to find.
    is_any_vector = epsilon.of_ranges or program.model.cone is not None
    return claim.epsilon <= epsilon.size and (is_any_vector or set(claim.along) == {1})
