"""Newton's method on the optimality conditions, to any precision: steps in floats, residuals exact.

It aims a hair inside each row and each price's allowed sign, so that the rounded result is feasible
and proves its bound as it is, in short binary fractions.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, ldexp

import numpy as np
from gmpy2 import mpq

from ...arithmetic.rationals import Bound, Rational, finite
from ...lp.floats import Array
from ...run.control import Control
from .conic import FloatProblem, ratio
from .problem import Guess

# Floats could not hold smaller residuals.
MOST_BITS = 900
_GUARD_BITS = 14
_BITS_IN_A_STEP = 25
_SPARE_STEPS = 8
_MOST_SETBACKS = 2
_NUMPY_UP_TO = 120
_SINGULAR = 1e-13


def polished(floating: FloatProblem, guess: Guess, bits: int, control: Control) -> Guess | None:
    """None if the steps do not shrink, as when the guess is too far off to tell which rows hold."""
    problem, grid = floating.problem, 1 << (bits + _GUARD_BITS)
    sizes = [problem.scale / scale for scale in problem.functions.scales]
    guess = Guess(guess.x, guess.u)
    shortest, setbacks = inf, 0
    for _ in range(_SPARE_STEPS + bits // _BITS_IN_A_STEP):
        control.poll()
        control.count("newton_steps")
        step = _Step(floating, guess, ldexp(1, -bits))
        dx, du, length = step.solve()
        x = [
            finite(bounds[side < 0]) if side else mpq((value + mpq(change)) * grid // 1, grid)
            for value, change, side, bounds in zip(
                guess.x, dx.tolist(), step.resting.tolist(), problem.bounds
            )
        ]
        u = [
            mpq((value / size + mpq(change)) * grid // 1, grid) * size if side else 0
            for value, change, side, size in zip(guess.u, du.tolist(), step.active.tolist(), sizes)
        ]
        guess = Guess(x, u)
        if length < ldexp(1, 10 - bits):
            break
        setbacks += length > shortest / 2
        shortest = min(shortest, length)
        if setbacks > _MOST_SETBACKS:
            return None
    return guess


def _least_squares(system: Array, rhs: Array) -> Array:
    """scipy's method is the faster, but for a small system not by as much as it takes to load."""
    if len(rhs) <= _NUMPY_UP_TO:
        return np.linalg.lstsq(system, rhs, rcond=_SINGULAR)[0]
    from scipy.linalg import lstsq

    step: Array = lstsq(system, rhs, cond=_SINGULAR, lapack_driver="gelsy")[0]
    return step


def _sides(multiplier: Array, above: Array, below: Array, fixed: Array) -> Array:
    """1 for what belongs at its lower bound, -1 at its upper: the multiplier outweighs the room."""
    return np.where(fixed | (multiplier > above), 1, np.where(-multiplier > below, -1, 0))


def _room(
    values: Sequence[Rational], lower: list[Bound], upper: list[Bound], scales: list[int]
) -> tuple[Array, Array]:
    above = [inf if end is None else ratio(v - end, s) for v, end, s in zip(values, lower, scales)]
    below = [inf if end is None else ratio(end - v, s) for v, end, s in zip(values, upper, scales)]
    return np.array(above), np.array(below)


class _Step:
    """The rows and bounds that seem to hold at a guess, and the linear system that they give."""

    def __init__(self, floating: FloatProblem, guess: Guess, hair: float) -> None:
        problem, hessians = floating.problem, floating.floats.hessians
        scales = problem.functions.scales
        self.x = x = np.array([ratio(value) for value in guess.x])
        self.u = np.array([ratio(u * scale, problem.scale) for u, scale in zip(guess.u, scales)])
        self.shares = floating.weights - self.u
        self.floating = floating
        self.curves = {k: hessian @ x for k, hessian in hessians.items()}
        self.x_size = max(1, np.abs(x).max())
        self.u_size = max(1, np.abs(self.u).max())

        values = problem.functions.values(guess.x)
        for k, slope in problem.slopes.items():
            values[k] -= slope * guess.x[-1]
        fixed = floating.lower == floating.upper
        margin = np.where(fixed, 0, hair * self.x_size)
        margin[list(hessians)] *= self.x_size
        margin[list(problem.slopes)] = 0
        above, below = (room - margin for room in _room(values, problem.lower, problem.upper, scales))
        self.active = _sides(self.u, above, below, fixed)
        self.row_change = np.where(self.active > 0, -above, below)

        prices = np.array([ratio(price, problem.scale) for price in problem.prices(guess)[0]])
        one_sided = np.isfinite(floating.least) * 1.0 - np.isfinite(floating.most)
        self.prices = prices - one_sided * hair * self.x_size * self.u_size
        lower, upper = ([bounds[side] for bounds in problem.bounds] for side in (0, 1))
        above, below = _room(guess.x, lower, upper, [1] * len(x))
        self.resting = _sides(self.prices, above, below, floating.least == floating.most)
        self.settling = np.where(self.resting > 0, -above, np.where(self.resting < 0, below, 0))

    def solve(self) -> tuple[Array, Array, float]:
        """The changes to x and to the multipliers, and their relative length."""
        floating, rows, free = self.floating, np.flatnonzero(self.active), np.flatnonzero(self.resting == 0)
        jacobian = floating.linear[rows].toarray()
        hessian = np.zeros((len(free), len(self.x)))
        dx, du = self.settling.copy(), np.where(self.active, 0, -self.u)
        prices = self.prices - du @ floating.linear
        for k, curve in self.curves.items():
            jacobian[rows == k] += curve
            prices -= du[k] * curve
            if self.shares[k]:
                hessian += self.shares[k] * floating.floats.hessians[k].toarray()[free]
        block = jacobian[:, free]
        system = np.block([[hessian[:, free], -block.T], [block, np.zeros((len(rows), len(rows)))]])
        rhs = np.concatenate([-prices[free] - hessian @ dx, self.row_change[rows] - jacobian @ dx])
        if len(rhs):
            sizes = np.sqrt(np.abs(system).max(axis=1))
            sizes[sizes == 0] = 1
            balanced = system / sizes / sizes[:, None]
            step = _least_squares(balanced, rhs / sizes) / sizes
            dx[free], du[rows] = step[: len(free)], step[len(free) :]
        length = max(np.abs(dx).max() / self.x_size, np.abs(du).max() / self.u_size)
        return dx, du, float(length)
