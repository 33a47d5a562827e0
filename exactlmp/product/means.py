"""Upper bounds on a product of nonnegative factors, by the inequality of the means."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, shortened
from ..arithmetic.vectors import Dense, direction_of
from ..oracles.facts import Cut, Point, Support
from ..oracles.oracle import Oracle, bounded
from ..proof.nodes import MeanNode
from ..search.box import Box
from ..search.objective import Leaf
from .mixture import Mixture
from .subproblem import Subproblem

_FIRST_BITS = 64
_PRUNING_STEPS = 4


class Step(NamedTuple):
    """The best mix so far, the LP's answer at its gradient, and whether this precision is used up."""

    point: Point
    vertex: Point
    cut: Cut
    mixture: Mixture
    settled: bool


def steps_up(oracle: Oracle, exponents: Sequence[Rational], most: list[Support]) -> Iterator[Step]:
    """Ever better mixes, for ever; the precision doubles each time that it is used up."""
    mixture = Mixture(exponents, [support.point for support in most], _FIRST_BITS, oracle.control)
    tolerance = mpq(1, 4)
    while True:
        mixture.improve(tolerance)
        point = oracle.formulation.mix(mixture.points, mixture.shares())
        slopes = [shortened(a / y, mixture.bits) if a else 0 for a, y in zip(exponents, point.y.rationals())]
        weights = direction_of(slopes)
        vertex, cut, _ = bounded(oracle.minimise(tuple(-weight for weight in weights)))
        gain = vertex.y.weighted(weights) / point.y.weighted(weights) - 1
        finest = mpq(1, 1 << (mixture.bits - 12))
        is_new = gain > 16 * finest and mixture.add(vertex)
        settled = not is_new and tolerance <= finest
        yield Step(point, vertex, cut, mixture, settled)
        if settled:
            mixture.bits *= 2
            if oracle.precision and mixture.bits > 4 * oracle.precision.bits:
                oracle.precision.double(oracle.control)
        tolerance = min(tolerance, gain / 4) if is_new else mpq(1, 1 << (mixture.bits - 12))


def mean_leaf(cut: Cut, exponents: Sequence[Rational], scale: Power) -> Leaf:
    """Its floor is the scale, which is negative, times the greatest product that the cut allows."""
    total = sum(exponents)
    peak = [(mpq(cut.rhs) * a / (entry * total), a) for entry, a in zip(cut.normal, exponents) if a]
    return Leaf(MeanNode(cut), Power(scale.sign, [*scale.terms, *peak]))


def tangent_leaf(subproblem: Subproblem, y: Dense) -> Leaf:
    """The bound at the exact gradient, which is tight if y is optimal."""
    objective = subproblem.objective
    cut = bounded(subproblem.oracle.minimise(tuple(-weight for weight in objective.gradient(y)))).cut
    return mean_leaf(cut, objective.exponents, Power(objective.coefficient))


def pruned_by_means(subproblem: Subproblem, box: Box, most: list[Support]) -> Leaf | None:
    """The means for the factors that keep their sign and the ranges for the others, if that is enough."""
    changing, incumbent = box.maybe_negative(), subproblem.incumbent
    rest = subproblem.objective.least_by_size(box, changing)
    if rest is None:
        return None
    exponents = [0 if i in changing else a for i, a in enumerate(subproblem.exponents)]
    for _, step in zip(range(_PRUNING_STEPS), steps_up(subproblem.oracle, exponents, most)):
        subproblem.offer(step.vertex)
        leaf = mean_leaf(step.cut, exponents, rest)
        if incumbent.is_proved_by(leaf.floor):
            return leaf
        reached = [(y, a) for y, a in zip(step.point.y.rationals(), exponents) if a]
        if Power(-1, [*rest.terms, *reached]) < incumbent.target():
            break
    return None
