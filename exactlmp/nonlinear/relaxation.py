"""The relaxation of a node in floating point, as one sparse system in coordinates that fit the node.

A column is centre + radius * its coordinate. A product a b is then affine in the coordinates u and v of its
operands and in one more for u v, so its envelope keeps its precision however small the box has become.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from math import inf, log
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ..branching.logarithms import SignedFactor
from ..lp.floats import Array
from .layout import CURVE_ROWS, TANGENTS, Layout
from .narrowing import NonlinearRanges

LOOSENED_BY = 1e-7
_LEAST_RADIUS = 1e-6
_WIDEST_BOX = 1e4
_FARTHEST_END = 1e9
# Where a range has no end, a tangent stands this many radii away.
_FAR_TANGENT = 1e3
# A logarithm or a root has no tangent at 0; this share of the centre stands in for it.
_NEARLY_ZERO = 1e-6
# At an optimum, a secant is made this much steeper, so that its far end is no tie.
_SECANT_SPARE = 1e-9
_CORNERS = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])


class LogObjective(NamedTuple):
    """The objective rises with the sum of sense * exponent * ln of each factor's size."""

    factors: Sequence[SignedFactor]
    sense: int


class NodeRelaxation:
    """rows @ coordinates >= sides, with equality in the first rows, and the coordinates within `box`."""

    def __init__(
        self,
        layout: Layout,
        ranges: NonlinearRanges,
        centre: Array,
        tangents: Array,
        logarithm: LogObjective | None,
        tight: Array | None = None,
    ) -> None:
        """`tangents` has points for each curve, or NaN. `tight` keeps only what those ends make tight."""
        self.layout, self.ranges, self.logarithm, self._tight = layout, ranges, logarithm, tight
        self.ends = lower, upper = layout.ends(ranges)
        self.centre, width = np.clip(centre, lower, upper), upper - lower
        self._move_off_zeros()
        size = np.maximum(abs(self.centre), 1)
        usual = np.maximum(
            size, np.where(width < inf, np.minimum(width / _WIDEST_BOX, _WIDEST_BOX * size), 0)
        )
        self.radius = np.maximum(
            np.minimum(width, usual), _LEAST_RADIUS * np.maximum(abs(self.centre), _LEAST_RADIUS)
        )
        self.radius = np.where(width > 0, self.radius, _LEAST_RADIUS * size)
        self.local = (self.ends - self.centre) / self.radius
        self.box = np.array([[-inf], [inf]]).repeat(layout.size, 1)
        self.box[:, : len(layout.live)] = (
            self.local if tight is None else np.where(tight, self.local, [[-inf], [inf]])
        )
        self.sides = np.full(layout.height, -inf)
        # The sum of the logarithms at the centre, and what a unit of the last coordinate adds to it.
        self.level_at_centre, self.level_radius = 0.0, 1.0
        # For each logarithm, what a unit of a coordinate is of its size, relatively, and of itself.
        self.log_scales: list[tuple[float, float]] = []
        self._parts: list[tuple[Array, Array, Array]] = []
        self._add_equations()
        self._add_envelopes()
        self._add_curves(tangents)
        self.rows, self.at, values = (np.concatenate(part) for part in zip(*self._parts))
        self.norms = np.full(layout.height, 1e-300)
        np.maximum.at(self.norms, self.rows, abs(values))
        self.norms[self.norms <= 1e-300] = 1
        self.values, self.sides = values / self.norms[self.rows], self.sides / self.norms

    def point(self, coordinates: Array) -> Array:
        return self.centre + self.radius * coordinates[: len(self.centre)]

    def loosened(self) -> NodeRelaxation:
        """With a little room in each inequality, for when rounding alone has made it infeasible."""
        other = copy(self)
        other.sides = self.sides - LOOSENED_BY * (np.arange(len(self.sides)) >= self.layout.first_envelope)
        return other

    def errors(self, coordinates: Array) -> tuple[Array, Array]:
        """How far each product is from the truth; and each curve's result from it, towards its tangents."""
        layout = self.layout
        products = coordinates[len(layout.live) : layout.first_log]
        wrong = coordinates[layout.first] * coordinates[layout.second] - products
        curves = list(wrong[layout.squares])
        for c in range(len(layout.squares), len(layout.bases)):
            heights, _, side = self._curve(c, coordinates[layout.bases[c : c + 1]])
            curves.append(side * (heights[0] - coordinates[layout.results[c]]))
        return wrong, np.nan_to_num(np.array(curves), nan=1.0, posinf=1e9, neginf=-1e9)

    def prices(self, duals: Array) -> Array:
        """What a unit of each product or curve result is worth to the equations."""
        first = self.rows < self.layout.first_envelope
        return abs(
            np.bincount(self.at[first], self.values[first] * duals[self.rows[first]], self.layout.size)
        )

    def active_tangents(self, duals: Array) -> Array:
        return duals[self.layout.first_curve :].reshape(-1, CURVE_ROWS)[:, 3:] > 0

    def _add(self, rows: Array, at: Array, values: Array) -> None:
        rows, at, values = (part.ravel() for part in np.broadcast_arrays(rows, at, values))
        self._parts.append((rows, at, values))

    def _move_off_zeros(self) -> None:
        layout, (lower, upper) = self.layout, self.ends
        powers = map(layout.columns.powers.__getitem__, layout.powers)
        zeros = [(base, 1, 0.0) for base, a in powers if a < 1 and lower[layout.place[base]] >= 0]
        zeros += [
            (f.column, f.sign, self._zero(f)) for f in (self.logarithm.factors if self.logarithm else ())
        ]
        for k, sign, zero in zeros:
            i = layout.place[k]
            near, far = sorted((sign * (lower[i] - zero), sign * (upper[i] - zero)))
            if sign * (self.centre[i] - zero) <= _NEARLY_ZERO * min(far, 1):
                # A smaller step would be lost in the sum.
                self.centre[i] = zero + sign * max(near, min(far, 1) / 100, abs(zero) * 1e-15, 1e-200)

    def _zero(self, factor: SignedFactor) -> float:
        return self.layout.units.as_float(factor.column, mpq(-factor.sign * factor.constant, factor.step))

    def _add_equations(self) -> None:
        layout, centre, radius = self.layout, self.centre, self.radius
        count = len(layout.equations)
        rows, at, values = layout.linear
        self._add(rows, at, values * radius[at])
        total = layout.constants + np.bincount(rows, values * centre[at], count)
        rows, products, values = layout.curved
        a, b = layout.first[products], layout.second[products]
        self._add(rows, a, values * centre[b] * radius[a])
        self._add(rows, b, values * centre[a] * radius[b])
        self._add(rows, len(layout.live) + products, values * radius[a] * radius[b])
        self.sides[:count] = -total - np.bincount(rows, values * centre[a] * centre[b], count)
        is_fixed = self.ends[0] == self.ends[1]
        self.box[:, len(layout.live) + np.flatnonzero(is_fixed[layout.first] | is_fixed[layout.second])] = 0
        self.sides[count] = 0
        if self.logarithm is None:
            self.box[:, layout.first_log :] = 0
            return
        weights = []
        for factor, exponent in zip(self.logarithm.factors, layout.columns.objective.exponents):
            i = layout.place[factor.column]
            size = centre[i] - self._zero(factor)
            self.log_scales.append((radius[i] / size, min(radius[i] / abs(size), 1)))
            weights.append(self.logarithm.sense * float(exponent) * self.log_scales[-1][1])
            in_units = log(abs(size)) + log(factor.step) + layout.units.bits[factor.column] * log(2)
            self.level_at_centre += self.logarithm.sense * float(exponent) * in_units
        self.level_radius = max(map(abs, weights))
        self._add(
            np.array(count),
            np.arange(layout.first_log, layout.size),
            np.array([*(-w for w in weights), self.level_radius]),
        )

    def _add_envelopes(self) -> None:
        """(u - p)(v - q) has the sign that the ends p and q give it."""
        layout = self.layout
        a, b = layout.first[layout.crosses, None], layout.second[layout.crosses, None]
        p, q = self.local[_CORNERS[0], a], self.local[_CORNERS[1], b]
        is_kept = (
            (abs(p) < _FARTHEST_END)
            & (abs(q) < _FARTHEST_END)
            & (self.box[0, len(layout.live) + layout.crosses, None] < 0)
        )
        if self._tight is not None:
            is_kept &= self._tight[_CORNERS[0], a] | self._tight[_CORNERS[1], b]
        sign = np.where(is_kept, np.where(_CORNERS[0] == _CORNERS[1], 1.0, -1.0), 0)
        p, q = np.where(is_kept, p, 0), np.where(is_kept, q, 0)
        rows = np.arange(layout.first_envelope, layout.first_curve).reshape(-1, 4)
        self._add(rows, len(layout.live) + layout.crosses[:, None], sign)
        self._add(rows, a, -sign * q)
        self._add(rows, b, -sign * p)
        self.sides[rows] = np.where(is_kept, -sign * p * q, -inf)

    def _curve(self, c: int, u: Array) -> tuple[Array, Array, int]:
        """A power's or a logarithm's heights and slopes in coordinates, and 1 if it is convex or else -1."""
        layout, position = self.layout, c - len(self.layout.squares)
        if position >= len(layout.powers):
            if self.logarithm is None:
                return u * 0, u * 0, 0
            relative, own = self.log_scales[position - len(layout.powers)]
            return np.log1p(relative * u) / own, relative / (1 + relative * u) / own, -1
        k, i, j = layout.powers[position], layout.bases[c], layout.results[c]
        base, exponent = layout.columns.powers[k]
        # Lines are rounded, so at an exact optimum a whole power is left to its products.
        if (end := self.ranges.lower[base]) is None or end < 0 or self._tight is not None:
            return u * 0, u * 0, 0
        a, b = float(exponent), np.maximum(self.centre[i] + self.radius[i] * u, 0)
        unit = 2.0 ** float(exponent * layout.units.bits[base] - layout.units.bits[k]) / self.radius[j]
        return (
            unit * b**a - self.centre[j] / self.radius[j],
            unit * a * b ** (a - 1) * self.radius[i],
            1 if a * (a - 1) > 0 else -1,
        )

    def _add_curves(self, tangents: Array) -> None:
        layout, bases = self.layout, self.layout.bases
        ends = self.local[:, bases].T
        inner = np.clip(
            (tangents - self.centre[bases, None]) / self.radius[bases, None], ends[:, :1], ends[:, 1:]
        )
        # The secant's two ends, and then where the tangents touch.
        u = np.hstack([ends, np.clip(ends, -_FAR_TANGENT, _FAR_TANGENT), inner])
        heights, slopes, sides = u * u, 2 * u, np.ones((len(bases), 1))
        for c in range(len(layout.squares), len(bases)):
            heights[c], slopes[c], sides[c] = self._curve(c, u[c])
            is_steep = ~np.isfinite(slopes[c] + heights[c]) & np.isfinite(u[c]) & (np.arange(u.shape[1]) > 1)
            u[c, is_steep] *= 1 - _NEARLY_ZERO
            heights[c], slopes[c], _ = self._curve(c, u[c])
        slopes[:, 1] = (heights[:, 1] - heights[:, 0]) / (u[:, 1] - u[:, 0])
        is_point = u[:, 0] == u[:, 1]
        slopes[is_point, 1] = slopes[is_point, 0]
        # A concave curve that rises for ever, or a convex one that falls, stays beyond its near end's height.
        for far in (0, 1):
            is_open = ~np.isfinite(u[:, far]) & (sides[:, 0] * slopes[:, 3 - far] * (2 * far - 1) < 0)
            is_open[: len(layout.squares)] = False
            slopes[is_open, 1], heights[is_open, 1], u[is_open, 1] = (
                0,
                heights[is_open, 1 - far],
                u[is_open, 1 - far],
            )
        signs = np.hstack([-sides, sides.repeat(TANGENTS + 2, 1)])
        if self._tight is not None:
            at_lower, at_upper = self._tight[:, bases]
            signs[:, 0] *= at_lower | at_upper
            signs[:, 1:3] = 0
            heights[at_lower, 1], u[at_lower, 1] = heights[at_lower, 0], u[at_lower, 0]
            is_log = np.arange(len(bases)) >= len(bases) - len(layout.columns.factors)
            slopes[:, 1] += is_log * np.where(at_lower, -1, 1) * _SECANT_SPARE * abs(slopes[:, 1])
        u, heights, slopes = u[:, 1:], heights[:, 1:], slopes[:, 1:]
        is_kept = (abs(slopes) < _FARTHEST_END) & (abs(heights) < _FARTHEST_END**2) & (signs != 0)
        rows = np.arange(layout.first_curve, layout.height).reshape(-1, CURVE_ROWS)
        self._add(rows, layout.results[:, None], np.where(is_kept, signs, 0))
        self._add(rows, bases[:, None], np.where(is_kept, -signs * slopes, 0))
        self.sides[rows] = np.where(is_kept, signs * (heights - slopes * u), -inf)
