"""A survey of a convex model, whose oracle is right only to within a share of epsilon."""

from __future__ import annotations

from gmpy2 import mpq

from ..errors import ModelError
from ..lp.system import Q
from ..outcome.convex.problem import bend
from ..outcome.convex.questions import PENALTY
from ..outcome.facts import Descent, Point, Support, dot
from ..outcome.oracle import Oracle, bounded
from ..program import Program
from ..proof.convexity import wrong_side
from .order import Order
from .survey import Survey

_ORACLE_BITS = 8


class ConvexSurvey(Survey):
    """A quarter of epsilon is kept back for the oracle's errors and for breaking ties."""

    def __init__(self, program: Program, oracle: Oracle, epsilon: Q) -> None:
        if program.model.cone is not None:
            raise ModelError("an ordering cone is for linear models, and this one has quadratics")
        for term, form in zip(program.terms, oracle.space.objectives):
            if bend(form) < 0:
                raise wrong_side(term, -1 if term.sense == "min" else 1)
        super().__init__(oracle, Order.of(None, oracle.space.size), epsilon * mpq(3, 4))
        self.terms = program.terms
        self.control.unit, self.control.bits = self.epsilon, _ORACLE_BITS

    def start(self) -> Support:
        found = super().start()
        for term, dual in zip(self.terms, self.order.duals):
            if isinstance(self.oracle.minimise(dual), Descent):
                raise ModelError(
                    f"the objective {term.name} is unbounded, which a model with quadratics does not allow",
                    term.line,
                )
        return found

    def below(self, point: Point) -> Support:
        """A point that dominates this one, or all but does so by a wide margin; else the point itself.

        On a curved frontier the penalty buys a gain of about twice its cost, which is no domination.
        """
        found = bounded(self.separator.minimise_below(self.order.strict, point.y))
        rise = self.order.distance(found.point.y, point.y)
        gain = (point.y.weighted(self.order.strict) - found.point.y.weighted(self.order.strict)) / self.size
        if rise <= 0 or (rise <= self.epsilon / 8 and gain > 8 * PENALTY * rise):
            return found
        support = self.separator.separate(point.y)
        inside = self.order.distance(support.point.y, point.y) < -self.epsilon / 2
        return support if inside else Support(point, support.cut)

    def nondominated(self, support: Support) -> Point:
        """A weight next to zero is as likely to be noise as to rule out a tie."""
        normal = support.cut.normal
        if min(normal) * PENALTY * self.size >= dot(normal, self.order.inward):
            return support.point
        return self.below(support.point).point
