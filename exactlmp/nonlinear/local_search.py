"""The columns as smooth functions in floating point, and a local optimum of them. It only suggests."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from math import inf
from typing import Any

import numpy as np
from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Range, Rational, magnitude
from ..branching.logarithms import value_below
from ..lp.floats import Array
from ..run.control import Control
from .columns import NonlinearColumns, parts_of
from .units import HUGE, Units

# SLSQP works in dense arithmetic.
_MOST_VARIABLES = 250
_MOST_ITERATIONS = 100
# A search that needs more values than this for each gradient, on average, is lost.
_VALUES_FOR_A_GRADIENT, _SPARE_VALUES = 3, 40
_LARGEST_LOGARITHM = 1e5


class _Lost(Exception):
    """SLSQP makes no headway."""


class SmoothModel:
    """Values but x are in the columns' units. One more entry, always 1, pads each term to a product."""

    def __init__(self, columns: NonlinearColumns, control: Control) -> None:
        self.columns, self.control, self.units, self.width = columns, control, Units(columns), columns.width
        self.rows = columns.own_rows
        defined = columns.needed_for([*columns.of_objective, *self.rows])
        self.place = {k: i for i, k in enumerate([*range(self.width), *defined])}
        one = len(self.place)
        self._slopes = np.eye(one + 1, self.width) / self.units.of_variables
        self._constants = np.append(np.zeros(one), 1.0)
        self._curved: list[tuple[int, Array, Array, Array]] = []
        for k in defined:
            terms, weight = columns.definitions[k], columns.weights.get(k, 1)
            size = 0 if k in columns.roots else self.units.of(columns.equation(k)[0][0])
            shift = weight.bit_length()
            values = np.array(self.units.scaled(terms, size + shift)) / (weight / (1 << shift))
            padded = [(*(self.place[j] for j in parts_of(key)), one, one)[:2] for key, _ in terms]
            first, second = np.array(padded, int).reshape(-1, 2).T
            if columns.is_affine(k):
                self._slopes[self.place[k]] = values @ self._slopes[first]
                self._constants[self.place[k]] = values @ self._constants[first]
            else:
                self._curved.append((k, values, first, second))
        self._last: tuple[bytes, bool, Array, Array] | None = None

    def evaluate(self, x: Array, *, with_slopes: bool = True) -> tuple[Array, Array]:
        if (last := self._last) and last[0] == x.tobytes() and last[1] >= with_slopes:
            return last[2:]
        columns, bits = self.columns, self.units.bits
        values, slopes = (
            self._slopes @ x + self._constants,
            self._slopes.copy() if with_slopes else self._slopes,
        )
        with np.errstate(all="ignore"):
            for k, weights, first, second in self._curved:
                i = self.place[k]
                if k in columns.roots:
                    base, a = columns.roots[k]
                    b = np.maximum(values[self.place[base]], 1e-300)
                    values[i] = b ** float(a) * 2.0 ** float(a * bits[base] - bits[k])
                    slope = float(a) * values[i] / b * slopes[self.place[base]]
                else:
                    left, right = weights * values[first], weights * values[second]
                    values[i] = left @ values[second]
                    slope = left @ slopes[second] + right @ slopes[first] if with_slopes else 0
                if k in columns.divisors:
                    j = self.place[columns.divisors[k]]
                    values[i] /= values[j]
                    slope = (slope - values[i] * slopes[j]) / values[j]
                if with_slopes:
                    slopes[i] = slope
        self._last = x.tobytes(), with_slopes, values, slopes
        return values, slopes

    def objective(self, x: Array, *, with_slopes: bool = True) -> tuple[float, Array]:
        """A function that rises with the objective, and its gradient. A product is taken in its logarithm."""
        columns, (values, slopes) = self.columns, self.evaluate(x, with_slopes=with_slopes)
        if columns.value_column is not None:
            i = self.place[columns.value_column]
            return columns.sign * values[i], columns.sign * slopes[i]
        sizes, sense = self._factors(values)
        exponents = np.array(list(map(float, columns.objective.exponents)))
        with np.errstate(all="ignore"):
            gradient = (exponents / sizes) @ slopes[[self.place[o.column] for o in columns.factors]]
            return sense * exponents @ np.log(abs(sizes)), sense * gradient

    def value(self, x: Array) -> Rational | None:
        """Of the objective itself, roughly."""
        columns, rough = self.columns, float(self.objective(x, with_slopes=False)[0])
        if (k := columns.value_column) is not None:
            return (
                magnitude(columns.slope) * self.units.as_exact(k, rough) + columns.offset
                if abs(rough) < HUGE
                else None
            )
        if not abs(rough) < _LARGEST_LOGARITHM:
            return None
        objective, over = columns.objective, columns.formulation.over
        scales = [mpq(o.step, over) * self.units.as_exact(o.column, 1.0) for o in columns.factors]
        log_scale = float(Power(objective.coefficient, zip(scales, objective.exponents)).log_range(64)[0])
        return value_below(self._factors(self.evaluate(x, with_slopes=False)[0])[1], rough, log_scale)

    def violation(self, x: Array) -> float:
        """The worst of the rows', relative to their values."""
        values = self.evaluate(x, with_slopes=False)[0][[self.place[k] for k in self.rows]]
        lower, upper = self._ends(self.rows, {})
        with np.errstate(all="ignore"):
            worst = (np.maximum(lower - values, values - upper) / (1 + abs(values))).max(initial=0)
        return float(worst) if worst < inf else inf

    def local_optimum(self, start: Array, fixed: Mapping[int, Range], margin: float = 0.0) -> Array:
        """`margin` keeps that far inside the inequalities that are not affine."""
        if self.width > _MOST_VARIABLES:
            return start
        from scipy.optimize import minimize

        least, most = map(self.units.variables, self._ends(list(range(self.width)), fixed))
        start, free = np.clip(start, least, most), np.flatnonzero(least < most)
        scale = np.maximum(abs(start), np.minimum(most - least, 1))[free]
        size = abs(self.objective(start)[1][free] * scale).max(initial=0) or 1
        if not len(free) or not size < inf:
            return start

        def spread(z: Array) -> Array:
            x = start.copy()
            x[free] = np.clip(z * scale, least[free], most[free])
            return x

        reached, values_left = start, _SPARE_VALUES

        def objective(z: Array) -> float:
            nonlocal values_left
            if (values_left := values_left - 1) < 0:
                raise _Lost
            value = self.objective(spread(z), with_slopes=False)[0] / size
            return value if abs(value) < HUGE else -HUGE if value < 0 else HUGE

        def gradient(z: Array) -> Array:
            nonlocal reached, values_left
            reached, values_left = spread(z), values_left + _VALUES_FOR_A_GRADIENT
            self.control.poll()
            return np.nan_to_num(self.objective(spread(z))[1][free] * scale / size)

        self.control.count("local_searches")
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"), suppress(_Lost):
            found = minimize(
                objective,
                start[free] / scale,
                jac=gradient,
                method="SLSQP",
                bounds=list(zip(least[free] / scale, most[free] / scale)),
                constraints=self._constraints(start, fixed, spread, free, scale, margin),
                options={"ftol": 1e-14, "maxiter": _MOST_ITERATIONS},
            )
            reached = spread(found.x)
        return reached if (abs(reached) < HUGE).all() else start

    def _constraints(
        self,
        start: Array,
        fixed: Mapping[int, Range],
        spread: Callable[[Array], Array],
        free: Array,
        scale: Array,
        margin: float,
    ) -> list[dict[str, Any]]:
        columns, moving = self.columns, set(free.tolist())
        domains = [o.column for o in columns.factors] + [base for base, _ in columns.roots.values()]
        listed = [k for k in sorted({*self.rows, *domains}) if k >= self.width and k in self.place]
        listed = [k for k in listed if not columns.is_affine(k) or moving.intersection(columns.operands(k))]
        (lower, upper), at = self._ends(listed, fixed), np.array([self.place[k] for k in listed], int)
        norms = np.nan_to_num(abs(self.evaluate(start)[1][at][:, free] * scale).max(1, initial=0))
        norms = np.where((norms > 1e-6) & (norms < HUGE), norms, 1)
        spare = margin * np.array([not columns.is_affine(k) for k in listed])

        def slack(z: Array, i: Array, ends: Array, weights: Array, room: Array) -> Array:
            return np.nan_to_num((self.evaluate(spread(z), with_slopes=False)[0][i] - ends) * weights - room)

        def slopes(z: Array, i: Array, _: Array, weights: Array, __: Array) -> Array:
            return np.nan_to_num(self.evaluate(spread(z))[1][i][:, free] * scale * weights[:, None])

        kinds = [
            ("eq", lower, 1, lower == upper),
            ("ineq", lower, 1, (lower < upper) & (lower > -inf)),
            ("ineq", upper, -1, (lower < upper) & (upper < inf)),
        ]
        return [
            {
                "type": kind,
                "fun": slack,
                "jac": slopes,
                "args": (at[i], ends[i], sign / norms[i], spare[i] * (kind != "eq")),
            }
            for kind, ends, sign, i in kinds
            if i.any()
        ]

    def _ends(self, listed: list[int], fixed: Mapping[int, Range]) -> tuple[Array, Array]:
        ranges, as_float = [(k, *fixed.get(k, self.columns[k])) for k in listed], self.units.as_float
        lower = np.array([as_float(k, low, -inf) for k, low, _ in ranges])
        return lower, np.array([as_float(k, high) for k, _, high in ranges])

    def _factors(self, values: Array) -> tuple[Array, int]:
        """Their values in their columns' units, and the sign of the objective."""
        columns = self.columns
        sizes = np.array(
            [values[self.place[o.column]] - self.units.as_float(o.column, o.zero) for o in columns.factors]
        )
        negative = [
            i for i, a in enumerate(columns.objective.exponents) if sizes[i] < 0 and a.denominator == 1
        ]
        return sizes, 1 if columns.objective.flipped(negative).coefficient > 0 else -1
