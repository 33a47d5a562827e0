"""Cuts from duals in floating point: rounded multipliers, and the right side that they really prove."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, log
from operator import mul

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Sparse, Vector
from ..oracles.facts import Cut
from ..oracles.linear import LinearSeparator
from .subproblem import Subproblem

# So coarse that facets which meet in a degenerate way are moved clearly apart.
_NORMAL_BITS = 22
_SPARE_BITS = 20
# Within this share of the incumbent, or of its value, a cut must be exact.
_NEAR = 1e-4


class FarCuts:
    """For the primal algorithm, whose cuts need to be exact only around an optimum."""

    def __init__(self, subproblem: Subproblem, separator: LinearSeparator, along: Sequence[Rational]) -> None:
        self.subproblem, self.separator, self.along = subproblem, separator, along
        self._incumbent: Sparse | None = None
        self._best: list[float] = []

    def cut(self, vertex: Dense) -> Cut | None:
        """One that removes the vertex, unless the facet that does may touch a point as good as the best."""
        try:
            return self._cut([value / vertex.over for value in vertex.values])
        except (OverflowError, ZeroDivisionError, ValueError):  # beyond the range of floating point
            return None

    def _cut(self, y: list[float]) -> Cut | None:
        subproblem = self.subproblem
        if self._incumbent is not subproblem.incumbent.x:
            self._best = list(map(float, subproblem.best_point.y.rationals()))
            self._incumbent = subproblem.incumbent.x
        height = ceil(max(self._best)) << _NORMAL_BITS
        cut = rough_cut(self.separator, y, height, _SPARE_BITS)
        if cut is None:
            return None
        depth = cut.rhs - sum(map(mul, cut.normal, y))
        if not (depth > _NEAR * height and sum(map(mul, cut.normal, self._best)) > cut.rhs * (1 + _NEAR)):
            return None
        step = depth / float(sum(map(mul, cut.normal, self.along)))
        ratios = [(start + step * float(way)) / best for start, way, best in zip(y, self.along, self._best)]
        excess = sum(float(a) * log(ratio) for a, ratio in zip(subproblem.exponents, ratios))
        if not excess > _NEAR * float(sum(subproblem.exponents)):
            return None
        subproblem.control.count("lps")
        return cut


def rough_cut(separator: LinearSeparator, target: list[float], height: int, spare_bits: int) -> Cut | None:
    """A cut that separates the target, with a normal whose product with it is about `height`.

    Multipliers keep `spare_bits` more than the normal, since large bounds magnify their errors.
    """
    guess = separator.guess_multipliers(target)
    if guess is None:
        return None
    normal, multipliers = guess
    reached = sum(map(mul, normal, target))
    if not 1e-200 < reached < 1e200:
        return None
    formulation, system, scale = separator.formulation, separator.solver.system, height / reached
    weights = [max(0, ceil(entry * scale)) for entry in normal]
    fine = [weight << spare_bits for weight in weights]
    rest, proof = formulation.cost(fine), {}
    rhs: Rational = sum(weight * form.constant for weight, form in zip(fine, formulation.objectives))
    for i, multiplier in multipliers.items():
        share = int(multiplier * scale * (1 << spare_bits))
        end = (system.lower if share > 0 else system.upper)[system.width + i]
        if share and end is not None:
            origin, form, _, _ = formulation.constraints[i]
            proof[origin] = share * form.over
            rhs += share * end
            for j, a in form.terms.items():
                rest[j] -= share * a
    for left, (lower, upper) in zip(rest, formulation.bounds):
        end = lower if left > 0 else upper if left < 0 else 0
        if end is None:
            return None
        if end:
            rhs += left * end
    over = formulation.over << spare_bits
    return Cut(tuple(weights), int(rhs // over), Vector(proof, over))
