"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithms 3
and 5: their primal and dual searches on a convex model, where a vertex within epsilon is accepted.

The repairs of the linear searches carry over. Cuts are tangents at rational points, and the incumbent
is exactly feasible. The objectives' own minimisers are candidates too: the primal search comes near
the end of a curved frontier only to within the square root of epsilon.

The nondominated set does not move continuously with the data, so epsilon bounds no score. The claim
is only that the point is feasible and that no outcome beats it by epsilon in every objective.
"""

from __future__ import annotations

from collections.abc import Callable

from ..control import Stopped
from ..lp.system import Q
from ..outcome.oracle import bounded
from ..proof import encode
from ..proof.encode import Json
from ..proof.finding import Finding
from .selection import Selection


def best_within(
    selection: Selection, search: Callable[[Selection], None], method: str, claim: Json, epsilon: Q
) -> Finding:
    survey = selection.survey
    try:
        for dual in survey.order.duals:
            selection.offer([survey.keep(survey.nondominated(bounded(survey.oracle.minimise(dual))))])
        search(selection)
    except Stopped:
        # A bound on the score would need a point that is exactly nondominated.
        claim = claim | {"status": "limit", "lower": None, "upper": None}
        return Finding(method, claim, {}, selection.best.point)
    point, cut, _ = selection.best
    along = encode.integers(survey.order.inward)
    claim = claim | {"status": "approximate", "epsilon": encode.number(epsilon), "along": along}
    proof = {"point": encode.point(point), "support": encode.cut(cut)}
    return Finding(method, claim, proof, point, epsilon=epsilon)
