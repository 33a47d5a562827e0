"""Liu and Ehrgott, "Primal and dual algorithms for optimization over the efficient set", Algorithms 3
and 5: their primal and dual searches on a convex model, where a vertex within epsilon is accepted.

The repairs of the linear searches carry over. Cuts are tangents at rational points, and the incumbent
is exactly feasible. The objectives' own minimisers are candidates too: the primal search comes near
the end of a curved frontier only to within the square root of epsilon.

The nondominated set does not move continuously with the data, so epsilon bounds no score. The claim
is only that the point is feasible and that no outcome beats it by epsilon in every objective.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Integers
from ..oracles.facts import Descent, Point, Support
from ..oracles.formulation import Formulation
from ..oracles.oracle import Oracle, Separator
from ..proof.claims import Claim
from ..proof.conclusion import Proof
from ..run.control import Stopped
from .method import SelectMethod
from .selection import Selection


class _Scoring:
    """An oracle whose every weighted minimum is a candidate, as in line 7 of Algorithm 5."""

    def __init__(self, oracle: Oracle, selection: Selection) -> None:
        self._oracle, self._selection = oracle, selection
        self.formulation, self.control, self.precision = oracle.formulation, oracle.control, oracle.precision

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        found = self._oracle.minimise(weights, near)
        self._selection.offer([found.point])
        return found

    def separator(self, direction: Sequence[Rational], duals: Sequence[Integers] | None = None) -> Separator:
        return self._oracle.separator(direction, duals)

    def branch(self, formulation: Formulation) -> Oracle:
        return self._oracle.branch(formulation)


def best_within(
    selection: Selection, method: SelectMethod, epsilon: Rational
) -> tuple[Claim[Rational], Proof | None]:
    assert method.search is not None
    sandwich = selection.sandwich
    sandwich.oracle = _Scoring(sandwich.oracle, selection)
    try:
        for dual in sandwich.order.duals:
            sandwich.oracle.minimise(dual)
        method.search(selection)
    except Stopped:
        # A bound on the score needs a point that is exactly nondominated.
        point, cut, _ = selection.best
        if sandwich.order.is_strict(cut.normal) and cut.slack(point.y) == 0:
            return Claim("select", "limit", selection.value), selection.proof()
        return Claim("select", "limit"), None
    return Claim("select", "approximate", epsilon=epsilon, along=sandwich.order.inward), selection.proof()
