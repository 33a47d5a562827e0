"""The steps: the path, the face, a point with its cut, and the search for a rational optimum."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np
from gmpy2 import lcm, mpq, mpz

from ....arithmetic.powers import Power
from ....arithmetic.rationals import Rational, binary_size
from ....oracles.convex.problem import Functions
from ....oracles.facts import Support
from ....run.control import Stopped
from ....search.objective import Leaf
from ...means import mean_leaf, tangent_leaf
from ...subproblem import Subproblem
from .. import ascent
from ..ascent import IRRATIONAL_GAP, MOST_RECOVERY_BITS, short_outcome
from .exact import cut_near, point_near, point_with
from .face import ActiveFace, Lost
from .path import Path, Scaled

# Beyond what the gap needs, for the hair, for corrections and for the errors of many terms.
_SPARE_BITS = 50
_DOUBTFUL_BITS = 40
# Where the optimum is seldom rational, this bounds the bits times the face's entries.
_RECOVERY_WORK = 400_000
_STEP_WORK = 200
# The exact gradient has the factors' common denominator in each entry; this bounds the bits of all.
_LONGEST_GRADIENT = 50_000_000
_FAILURES = (Lost, ArithmeticError, np.linalg.LinAlgError, RuntimeError)


class Peak:
    def __init__(self, subproblem: Subproblem, most: list[Support]) -> None:
        self.subproblem, self.most, self.incumbent = subproblem, most, subproblem.incumbent
        formulation = subproblem.oracle.formulation
        self.inside = formulation.mix([support.point for support in most], [1] * len(most))
        # The logarithms keep the factors positive anyway.
        conditions = tuple(c for c in formulation.conditions if (c.lower, c.upper) != (0, None))
        self.functions = Functions(replace(formulation, conditions=conditions))
        self.gap = self.incumbent.gap or IRRATIONAL_GAP
        self.bits = _SPARE_BITS - binary_size(min(mpq(self.gap) / sum(subproblem.exponents), IRRATIONAL_GAP))

    def run(self) -> Leaf:
        subproblem, control = self.subproblem, self.subproblem.control
        subproblem.offer(self.inside)
        with suppress(*_FAILURES), np.errstate(all="ignore"):
            model = Scaled(self.functions, subproblem.exponents, self.inside)
            self.face = ActiveFace(model, Path(model).follow(control), control)
            self.face.settle(self.bits)
            subproblem.offer(point_near(self.functions, self.face, self.bits))
            cut = cut_near(self.functions, self.face, self.bits)
            self.leaf = mean_leaf(cut, subproblem.exponents, Power(subproblem.objective.coefficient))
            if not self.leaf.floor < self.incumbent.target(self.gap):
                return replace(self.leaf, sharpener=self)
        control.count("exact_rebuilds")
        return ascent.maximise(subproblem, self.most)

    def sharpened(self) -> Leaf:
        if self.incumbent.gap <= IRRATIONAL_GAP and self.leaf.floor < self.incumbent.target(0):
            with suppress(Stopped, *_FAILURES), np.errstate(all="ignore"):
                self._recover()
        return self.leaf

    def _recover(self) -> None:
        """Double the precision until the outcome is next to a short one, which its tangent proves optimal."""
        subproblem, bits, most = self.subproblem, self.bits, self._most_bits()
        while True:
            near = self.functions.point(self.face.variables(bits))
            y = short_outcome(near.y, bits - _DOUBTFUL_BITS)
            if y and _has_short_gradient(y) and (point := point_with(self.functions, self.face, y)):
                leaf = tangent_leaf(subproblem, point.y)
                if leaf.floor == subproblem.value(point.y):
                    subproblem.offer(point)
                    self.leaf = leaf
                    return
            bits *= 2
            if bits > most or not self.face.refine(bits):
                return

    def _most_bits(self) -> int:
        """A vertex is rational. So is a market, where a variable is in one factor and one row at most."""
        matrix, kept = self.face.model.matrix.part(self.face.held, self.face.free)
        of_data = sum(a.bit_length() + 1 for a in self.face.model.entries[kept])
        is_market = np.bincount(2 * matrix.columns + (matrix.rows < matrix.first)).max(initial=0) <= 1
        is_likely = is_market or matrix.width <= matrix.first
        most = MOST_RECOVERY_BITS if is_likely else _RECOVERY_WORK // (len(matrix.values) + _STEP_WORK)
        return min(4 * of_data + 1024, most)


def _has_short_gradient(y: list[Rational]) -> bool:
    common = mpz(1)
    for value in y:
        if (common := lcm(common, value.numerator)).bit_length() * len(y) > _LONGEST_GRADIENT:
            return False
    return True
