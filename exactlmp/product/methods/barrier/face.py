"""Newton's method on the face that holds the optimum, to any precision: steps in floats, residuals in MPFR.

The free variables have A'u = 0, the rows that hold have A x = their end, and each factor has y u = a.
"""

from __future__ import annotations

from math import inf

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpq

from ....arithmetic.rationals import Rational, finite
from ....lp.floats import Array
from ....run.control import Control
from .matrix import REGULARISATION
from .path import PathEnd, Scaled

_GUARD_BITS = 40
# Prices are aimed this many bits inside their allowed sign, so that rounding leaves them there.
_HAIR_BITS = 12
_MOST_FACES = 12
_MOST_SETBACKS = 4
_NOISE = 1e-14
_FAR = 1e6


class Lost(Exception):
    """Floating point has not found the optimum."""


class ActiveFace:
    def __init__(self, model: Scaled, estimate: PathEnd, control: Control) -> None:
        self.model, self.control, self.width = model, control, model.matrix.width
        self.sides = estimate.sides
        self._x, self._u = estimate.x.astype(object), estimate.u.astype(object)
        # The ends that a price may lean on. One that is far off would magnify the price's error.
        values = np.concatenate([estimate.x, model.matrix.times(estimate.x)])
        reach = _FAR * np.maximum(1, np.abs(values))
        self.has_lower, self.has_upper = values - model.lower < reach, model.upper - values < reach

    @property
    def free(self) -> Array:
        mask: Array = self.sides[: self.width] == 0
        return mask

    @property
    def held(self) -> Array:
        """The rows at an end, and all factors."""
        matrix = self.model.matrix
        mask: Array = (self.sides[self.width :] != 0) | (np.arange(matrix.height) >= matrix.first)
        return mask

    def end(self, v: int) -> Rational:
        return finite(self.model.ranges[v][int(self.sides[v] < 0)])

    def variables(self, bits: int) -> list[Rational]:
        """In the model's own units, to that many bits."""
        return [
            _rounded(value, bits) * unit if is_free else self.end(j)
            for j, (value, unit, is_free) in enumerate(zip(self._x, self.model.units, self.free.tolist()))
        ]

    def multipliers(self, bits: int) -> list[Rational]:
        return [_rounded(value, bits) / unit for value, unit in zip(self._u, self.model.units[self.width :])]

    def settle(self, bits: int) -> None:
        """Refine, and change the face for as long as a value or a price is on its wrong side."""
        model = self.model
        for _ in range(_MOST_FACES):
            is_solved = self.refine(bits)
            x, u = self._x.astype(float), self._u.astype(float)
            values = np.concatenate([x, model.matrix.times(x)])
            prices = np.concatenate([-model.matrix.transposed_times(u), u])
            room = _NOISE * np.maximum(1, np.abs(values))
            outside = 1 * (values < model.lower - room) - (values > model.upper + room)
            stays = (self.sides * prices > -_NOISE * np.abs(u).max()) | (model.lower == model.upper)
            sides = np.where(self.sides == 0, outside, self.sides * stays)
            if (sides == self.sides).all() or outside[self.width + model.matrix.first :].any():
                break
            self.sides, is_solved = sides, False
        if not is_solved:
            raise Lost

    def refine(self, bits: int) -> bool:
        """Whether the residuals came down to about 2**-bits."""
        with gmpy2.context(precision=bits + _GUARD_BITS):
            return self._refine(mpfr(2) ** -bits)

    def _refine(self, tolerance: mpfr) -> bool:
        model, width, free, held = self.model, self.width, self.free, self.held
        for j in np.flatnonzero(~free).tolist():
            self._x[j] = self.end(j) / model.units[j]
        self._u[~held] = 0
        matrix, kept = model.matrix.part(held, free)
        entries, first = self._entries(kept), matrix.first
        ends = np.array([self.end(v) / model.units[v] for v in (width + np.flatnonzero(held)).tolist()])
        resting = held[model.matrix.rows] & (~free & (self._x != 0))[model.matrix.columns]
        fixed_part = self._entries(resting) * self._x[model.matrix.columns[resting]]
        ends = ends - _sums(model.matrix.rows[resting], fixed_part, len(held))[held]
        one_sided = (1 * self.has_lower - self.has_upper)[:width][free]
        hair, exponents = one_sided.astype(object) * tolerance * 2**_HAIR_BITS, np.array(model.exponents)

        x, u, solve = self._x[free] * mpfr(1), self._u[held] * mpfr(1), None
        least, setbacks = mpfr(inf), 0
        while setbacks < _MOST_SETBACKS:
            self.control.poll()
            self.control.count("newton_steps")
            lacking = ends - _sums(matrix.rows, entries * x[matrix.columns], matrix.height)
            lacking[first:] += exponents / u[first:]
            prices = _sums(matrix.columns, entries * u[matrix.rows], matrix.width) + hair
            residuals = np.concatenate([-prices, lacking])
            size = np.abs(residuals).max()
            if size <= tolerance:
                least = size
                break
            setbacks, least = setbacks + (not size < least / 4), min(size, least)
            if solve is None or size > _NOISE:
                give = exponents.astype(float) / u[first:].astype(float) ** 2
                diagonal = np.append(np.full(matrix.width + first, REGULARISATION), give)
                solve = matrix.solver(diagonal, must_pivot=True)
            step = solve((residuals / size).astype(float))
            if not np.isfinite(step).all():
                raise Lost
            x, u = (
                x + step[: matrix.width].astype(object) * size,
                u + step[matrix.width :].astype(object) * size,
            )
        self._x[free], self._u[held] = x, u
        # Tied optima leave no room for the hair.
        return bool(least <= tolerance * 4**_HAIR_BITS and (u[first:] > 0).all())

    def _entries(self, kept: Array) -> Array:
        """Exactly, and no longer than they need be."""
        pairs = zip(self.model.entries[kept], self.model.shifts[kept].tolist())
        return np.array([mpfr(mpq(a) * mpq(2) ** shift, a.bit_length() + 1) for a, shift in pairs], object)


def _sums(places: Array, terms: Array, count: int) -> Array:
    sums = np.zeros(count, object)
    np.add.at(sums, places, terms)
    return sums


def _rounded(value: mpfr, bits: int) -> mpq:
    return mpq(round(mpq(value) * (1 << bits)), 1 << bits)
