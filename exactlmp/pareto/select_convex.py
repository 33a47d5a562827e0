"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithms 3
and 5: their primal and dual searches on a convex model, where a vertex within epsilon is accepted.

The repairs of the linear searches carry over. Cuts are tangents at rational points, and the incumbent
is exactly feasible. The objectives' own minimisers are candidates too: the primal search comes near
the end of a curved frontier only to within the square root of epsilon.

The nondominated set does not move continuously with the data, so epsilon bounds no score. The claim
is only that the point is feasible and that no outcome beats it by epsilon in every objective.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..control import Stopped
from ..lp.system import Q
from ..outcome.facts import Descent, Integers, Point, Support
from ..outcome.oracle import Oracle, Separator
from ..proof import encode
from ..proof.encode import Json
from ..proof.finding import Finding
from .selection import Selection


class _Scoring:
    """An oracle whose every weighted minimum is a candidate, as in line 7 of Algorithm 5."""

    def __init__(self, oracle: Oracle, selection: Selection) -> None:
        self._oracle, self._selection = oracle, selection
        self.space, self.control = oracle.space, oracle.control

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        found = self._oracle.minimise(weights, near)
        self._selection.offer([found.point])
        return found

    def separator(self, direction: Sequence[Q], duals: Sequence[Integers] | None = None) -> Separator:
        return self._oracle.separator(direction, duals)


def best_within(
    selection: Selection, search: Callable[[Selection], None], method: str, claim: Json, epsilon: Q
) -> Finding:
    survey = selection.survey
    survey.oracle = _Scoring(survey.oracle, selection)
    try:
        for dual in survey.order.duals:
            survey.oracle.minimise(dual)
        search(selection)
    except Stopped:
        # A bound on the score would need a point that is exactly nondominated.
        claim = claim | {"status": "limit", "lower": None, "upper": None}
        return Finding(method, claim, {}, selection.best.point)
    point, cut, _ = selection.best
    along = encode.rationals(survey.order.inward)
    claim = claim | {"status": "approximate", "epsilon": encode.number(epsilon), "along": along}
    proof = {"point": encode.point(point), "support": encode.cut(cut)}
    return Finding(method, claim, proof, point, epsilon=epsilon)
