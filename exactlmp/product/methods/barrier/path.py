"""A primal-dual interior-point method for the greatest sum of a_i ln y_i, with Mehrotra's corrector.

Each finite limit has a slack s and a multiplier z. At the optimum s z is 0, except at the limit y_i >= 0
of a factor, where it is a_i. So this is the path of an LP with no cost, aimed at other products than 0.
A conic solver on exponential cones stops too early to tell which limits hold.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ....arithmetic.rationals import Bound, Rational, binary_size
from ....lp.floats import Array
from ....oracles.convex.problem import Functions
from ....oracles.facts import Point
from ....run.control import Control
from .matrix import REGULARISATION, Matrix

_BALANCING_ROUNDS = 4
_MOST_STEPS = 150
_STEPS_WITHOUT_GAIN = 8
_TOLERANCE = 1e-14
_TO_THE_BOUNDARY = 0.995
_SHORT_STEP = 0.1
# On the diagonal, this keeps a fixed variable where it is.
_RIGID = 1e30


class Scaled:
    """The model in units that are powers of two. Its *values* are the variables and then the functions."""

    def __init__(self, functions: Functions, exponents: Sequence[Rational], inside: Point) -> None:
        """`inside` is a feasible point with positive factors, which tells how large the variables are."""
        forms, first, width = functions.forms, functions.first_outcome, functions.width
        rows = np.repeat(np.arange(len(forms)), [len(form.terms) for form in forms])
        columns = np.fromiter(chain.from_iterable(form.terms for form in forms), np.intp)
        self.entries = np.array([a for form in forms for a in form.terms.values()], object)
        values = self.entries.astype(float)
        sizes = _balanced(np.log2(np.abs(values)), columns, rows + width, width + len(forms))
        x, over = inside.x
        sizes += max((binary_size(mpq(value, over)) - sizes[j] for j, value in x.items()), default=0)
        self.units = [mpq(2) ** size for size in sizes.tolist()]
        self.shifts = sizes[columns] - sizes[rows + width]
        self.matrix = Matrix(rows, columns, np.ldexp(values, self.shifts), len(forms), width, first)
        ranges = [*functions.formulation.bounds, *zip(functions.lower[:first], functions.upper)]
        self.ranges = ranges + [(-form.constant, None) for form in forms[first:]]
        self.lower = self._floats([lower for lower, _ in self.ranges], -inf)
        self.upper = self._floats([upper for _, upper in self.ranges], inf)
        mean = mpq(sum(exponents), len(exponents))
        self.exponents = [a / mean for a in exponents]

    def _floats(self, ends: list[Bound], missing: float) -> Array:
        return np.array([missing if end is None else float(end / u) for end, u in zip(ends, self.units)])


def _balanced(logarithms: Array, columns: Array, rows: Array, count: int) -> Array:
    """Logarithms of units in which the entries of each row and column have a geometric mean of about 1."""
    sizes = np.zeros(count)
    for _ in range(_BALANCING_ROUNDS):
        for places, sign in ((rows, 1), (columns, -1)):
            sums = np.bincount(places, logarithms + sizes[columns] - sizes[rows], count)
            sizes += sign * sums / np.bincount(places, minlength=count).clip(1)
    return sizes.round().astype(int)


class PathEnd(NamedTuple):
    """The variables and the functions' multipliers. `sides` is 1 at a lower end, and -1 at an upper one."""

    x: Array
    u: Array
    sides: Array


class _Step(NamedTuple):
    x: Array
    u: Array
    slacks: Array
    duals: Array


class Path:
    def __init__(self, model: Scaled) -> None:
        self.model, self.matrix, width = model, model.matrix, model.matrix.width
        self.fixed = model.lower == model.upper
        self._must_pivot = bool((np.isinf(model.lower) & np.isinf(model.upper))[:width].any())
        lows, highs = (np.flatnonzero(np.isfinite(ends) & ~self.fixed) for ends in (model.lower, model.upper))
        # For each limit: the value that it is on, its side, its end, and what s z is at the optimum.
        self.at = np.concatenate([highs, lows])
        self.signs = np.repeat([-1, 1], [len(highs), len(lows)])
        self.ends = np.concatenate([model.upper[highs], model.lower[lows]])
        self.products = np.zeros(len(self.at))
        self.products[-len(model.exponents) :] = list(map(float, model.exponents))
        self.x = np.clip(0, model.lower[:width], model.upper[:width])
        self.slacks = np.maximum(self.signs * (self._values(self.x)[self.at] - self.ends), 1)
        self.duals = (1 + self.products) / self.slacks
        self.u = self._summed(self.signs * self.duals)[width:]

    def follow(self, control: Control) -> PathEnd:
        """To the end, or for as long as floating point makes headway."""
        best, least, idle = self._estimate(), inf, 0
        for _ in range(_MOST_STEPS):
            control.poll()
            control.count("barrier_steps")
            length = self._advance()
            error = self._mean_error(self.slacks, self.duals)
            idle = 0 if error < 0.9 * least or error > _TOLERANCE**0.5 else idle + 1
            if error < least:
                best, least = self._estimate(), error
            if error < _TOLERANCE or idle == _STEPS_WITHOUT_GAIN or not length > _TOLERANCE:
                break
        return best

    def _estimate(self) -> PathEnd:
        holds = (self.duals > self.slacks) & (self.products == 0)
        return PathEnd(self.x, self.u, np.sign(self._summed(self.signs * holds)) + self.fixed)

    def _advance(self) -> float:
        direction, error = self._newton(), self._mean_error(self.slacks, self.duals)
        step = direction(self.products)
        length = self._room(step)
        reached = self._mean_error(self.slacks + length * step.slacks, self.duals + length * step.duals)
        centring = error * min(reached / error, 1) ** 3
        step = direction(self.products + centring - length * step.slacks * step.duals)
        if (length := self._safe_length(step)) < _SHORT_STEP:
            step = direction(self.products + error / 2)
            length = self._safe_length(step)
        self.x, self.u = self.x + length * step.x, self.u + length * step.u
        self.slacks, self.duals = self.slacks + length * step.slacks, self.duals + length * step.duals
        return length

    def _newton(self) -> Callable[[Array], _Step]:
        """The step as a function of the products s z that it aims at.

        With the slacks and duals eliminated, each value's multiplier becomes pull - stiffness * its change.
        """
        width, slacks, duals, fixed = self.matrix.width, self.slacks, self.duals, self.fixed
        values, prices = self._values(self.x), self.matrix.transposed_times(self.u)
        lacking = self.signs * (values[self.at] - self.ends) - slacks
        stiffness = self._summed(duals / slacks)
        of_columns = np.where(fixed[:width], _RIGID, stiffness[:width] + REGULARISATION)
        give = np.where(fixed[width:], 0, 1 / stiffness[width:])
        solve = self.matrix.solver(np.concatenate([of_columns, give + REGULARISATION]), self._must_pivot)

        def direction(aims: Array) -> _Step:
            pull = self._summed(self.signs * (aims - duals * lacking) / slacks)
            moves = np.where(
                fixed[width:], (self.model.lower - values)[width:], (pull[width:] - self.u) * give
            )
            dx, du = np.split(solve(np.concatenate([-prices - pull[:width], moves])), [width])
            # A row that holds moves by far less than the error of A dx, so its multiplier tells how far.
            changes = np.concatenate([dx, moves - give * du])
            d_slacks = self.signs * changes[self.at] + lacking
            return _Step(dx, du, d_slacks, (aims - duals * d_slacks) / slacks - duals)

        return direction

    def _safe_length(self, step: _Step) -> float:
        """A factor's s z must not collapse, since the steps that follow would be blocked by it."""
        count, length = len(self.model.exponents), _TO_THE_BOUNDARY * self._room(step)
        s, z, ds, dz = (part[-count:] for part in (self.slacks, self.duals, step.slacks, step.duals))
        least = np.minimum(s * z, self.products[-count:]) / 2
        while ((s + length * ds) * (z + length * dz) < least).any():
            length *= 0.8
        return length

    def _room(self, step: _Step) -> float:
        return float(1 / max(1, np.max(-step.slacks / self.slacks), np.max(-step.duals / self.duals)))

    def _mean_error(self, slacks: Array, duals: Array) -> float:
        return float((np.abs(slacks * duals - self.products) / np.maximum(self.products, 1)).mean())

    def _values(self, x: Array) -> Array:
        return np.concatenate([x, self.matrix.times(x)])

    def _summed(self, of_limits: Array) -> Array:
        return np.bincount(self.at, of_limits, len(self.fixed))
