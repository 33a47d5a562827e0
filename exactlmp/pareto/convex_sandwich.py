"""A sandwich of a convex model, whose oracle is right only to within a share of epsilon."""

from __future__ import annotations

from math import ceil, log10

from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import dot
from ..errors import ModelError
from ..oracles.convex.oracle import MOST_LOSS
from ..oracles.convex.solver import PENALTY
from ..oracles.facts import Descent, Point, Support
from ..oracles.formulation import Formulation
from ..oracles.oracle import bounded, oracle_for
from ..oracles.precision import Precision
from ..polyhedra.cones import OrderingCone
from ..program import Program
from ..proof.convexity import NotConvex, wrong_side
from ..run.control import Control
from .sandwich import Sandwich

_ORACLE_BITS = 8


class ConvexSandwich(Sandwich):
    """A quarter of epsilon is kept back for the oracle's errors and for breaking ties."""

    def __init__(
        self, program: Program, formulation: Formulation, epsilon: Rational, control: Control
    ) -> None:
        if program.model.cone is not None:
            raise ModelError("an ordering cone is for linear models, and this one has quadratics")
        for term, form in zip(program.terms, formulation.objectives):
            if form.curvature < 0:
                raise wrong_side(term, -1 if term.sense == "min" else 1)
        used = epsilon * mpq(3, 4)
        for (kind, i), loss in formulation.losses:
            if kind == "outcome" and (needed := 2 * loss / MOST_LOSS) > epsilon:
                term = program.terms[i]
                power = ceil(log10(int(needed.numerator)) - log10(int(needed.denominator)))
                raise NotConvex(
                    f"{term.name} is a nonconvex quadratic, and too far from convex for this epsilon: "
                    f"it needs one of 1e{power} or more",
                    term.line,
                )
        oracle = oracle_for(formulation, control, Precision(_ORACLE_BITS, unit=used))
        super().__init__(oracle, OrderingCone.of(None, formulation.size), used)
        self.terms = program.terms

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
        if rise <= 0 or (rise <= mpq(self.epsilon, 8) and gain > 8 * PENALTY * rise):
            return found
        support = self.separator.separate(point.y)
        inside = self.order.distance(support.point.y, point.y) < mpq(-self.epsilon, 2)
        return support if inside else Support(point, support.cut)

    def nondominated(self, support: Support) -> Point:
        """A weight next to zero is as likely to be noise as to rule out a tie."""
        normal = support.cut.normal
        if min(normal) * PENALTY * self.size >= dot(normal, self.order.inward):
            return support.point
        return self.below(support.point).point
