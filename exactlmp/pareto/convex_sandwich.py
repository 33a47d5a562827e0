"""A sandwich of a convex model, whose oracle is right only to within a share of epsilon."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, log10

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, magnitude, shortened
from ..arithmetic.vectors import direction_of, dot
from ..errors import ModelError
from ..oracles.convex.oracle import MOST_LOSS
from ..oracles.convex.solver import PENALTY
from ..oracles.facts import Descent, Empty, Point, Support
from ..oracles.formulation import Formulation
from ..oracles.oracle import Oracle, bounded, oracle_for
from ..oracles.precision import Precision
from ..polyhedra.cones import OrderingCone
from ..program import Program, Term
from ..proof.convexity import NotConvex, wrong_side
from ..run.control import Control
from .ends import ends_of, ranges_over
from .sandwich import Sandwich

_ORACLE_BITS = 8
_WEIGHT_BITS = 4
# The ends are found to this share of the ranges, and a range is at least that share of its objective's size.
_END_SHARE, _LEAST_RANGE = mpq(1, 10**4), mpq(1, 10**4)
_RANGE_DIGITS = 4


class ConvexSandwich(Sandwich):
    """A quarter of epsilon is kept back for the oracle's errors and for breaking ties."""

    def __init__(
        self,
        program: Program,
        formulation: Formulation,
        order: OrderingCone,
        epsilon: Rational,
        control: Control,
    ) -> None:
        if not all(order.along):
            raise ModelError("a model with quadratics needs a positive epsilon for each objective")
        _require_convex(program, formulation)
        used = epsilon * mpq(3, 4)
        for (kind, i), loss in formulation.losses:
            if kind == "outcome" and (needed := 2 * loss / MOST_LOSS) > epsilon * min(order.along):
                term = program.terms[i]
                power = ceil(log10(int(needed.numerator)) - log10(int(needed.denominator)))
                raise NotConvex(
                    f"{term.name} is a nonconvex quadratic, and too far from convex for this epsilon: "
                    f"it needs one of 1e{power} or more",
                    term.line,
                )
        oracle = oracle_for(formulation, control, Precision(_ORACLE_BITS, unit=used * min(order.along)))
        super().__init__(oracle, order, used)
        self.terms = program.terms

    def start(self) -> Support:
        found = super().start()
        _minimisers(self.oracle, self.terms)
        return found

    def below(self, point: Point) -> Support:
        """A point that dominates this one, or all but does so by a wide margin; else the point itself.

        On a curved frontier the penalty buys a gain of about twice its cost, which is no domination.
        """
        weights = direction_of(1 / shortened(entry, _WEIGHT_BITS) for entry in self.order.inward)
        found = bounded(self.separator.minimise_below(weights, point.y))
        rise = self.order.distance(found.point.y, point.y)
        gain = (point.y.weighted(weights) - found.point.y.weighted(weights)) / dot(weights, self.order.inward)
        if rise <= 0 or (rise <= mpq(self.epsilon, 8) and gain > 8 * PENALTY * rise):
            return found
        support = self.separator.separate(point.y)
        inside = self.order.distance(support.point.y, point.y) < mpq(-self.epsilon, 2)
        return support if inside else Support(point, support.cut)

    def nondominated(self, support: Support) -> Point:
        """A weight next to zero is as likely to be noise as to rule out a tie."""
        shares = [weight * entry for weight, entry in zip(support.cut.normal, self.order.inward)]
        if min(shares) * PENALTY * self.size >= sum(shares):
            return support.point
        return self.below(support.point).point


def convex_ranges(
    program: Program, formulation: Formulation, order: OrderingCone, share: Rational, control: Control
) -> tuple[list[Point], list[Rational]]:
    """The ends, and the ranges over them. Rough minimisers come first, to tell how precise to be."""
    _require_convex(program, formulation)
    lossless = replace(formulation, losses=())
    oracle = oracle_for(lossless, control)
    try:
        Sandwich(oracle, order).start()
    except Empty:
        # The proof of that must allow for the losses.
        oracle_for(formulation, control).minimise(order.strict)
    rough = _minimisers(oracle, program.terms)
    floors = [_LEAST_RANGE * (magnitude(y) or _LEAST_RANGE) for y in rough[0].y.rationals()]

    def ranges(points: Sequence[Point]) -> list[Rational]:
        return [Power(max(pair)).enclose(_RANGE_DIGITS)[0] for pair in zip(ranges_over(points), floors)]

    scaled = order.measured_along(ranges(rough))
    ends = ends_of(ConvexSandwich(program, lossless, scaled, min(share, _END_SHARE), control))
    return ends, ranges(ends)


def _require_convex(program: Program, formulation: Formulation) -> None:
    if program.model.cone is not None:
        raise ModelError("an ordering cone is for linear models, and this one has quadratics")
    for term, form in zip(program.terms, formulation.objectives):
        if form.curvature < 0:
            raise wrong_side(term, -1 if term.sense == "min" else 1)


def _minimisers(oracle: Oracle, terms: Sequence[Term]) -> list[Point]:
    points = []
    for term, weights in zip(terms, oracle.formulation.units()):
        found = oracle.minimise(weights)
        if isinstance(found, Descent):
            raise ModelError(
                f"the objective {term.name} is unbounded, which a model with quadratics does not allow",
                term.line,
            )
        points.append(found.point)
    return points
