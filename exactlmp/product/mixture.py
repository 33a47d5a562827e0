"""The mix of a few outcomes with the greatest product, by Newton's method in rounded rationals."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mat
from gmpy2 import mpq

from ..arithmetic.rationals import Rational, shortened
from ..arithmetic.vectors import Vector, dot
from ..lp.block import DenseBlock, Singular
from ..oracles.facts import Point
from ..run.control import Control


class Mixture:
    """Maximise the sum of a_i ln z_i - A * sum of s_k d_k over s >= 0, where z = sum of s_k Y_k.

    Y_k / d_k is the outcome of point k, and A the sum of the exponents. At the maximum the shares
    s_k d_k add up to 1 of their own accord, so there is no equation to keep.
    """

    def __init__(
        self, exponents: Sequence[Rational], points: list[Point], bits: int, control: Control
    ) -> None:
        self.bits, self.control = bits, control
        self._used = [i for i, a in enumerate(exponents) if a]
        # With the least exponent 1 the function is self-concordant.
        self._exponents = [mpq(exponents[i]) / min(filter(None, exponents)) for i in self._used]
        self._total = sum(self._exponents)
        self.points = list({point.y.lifted(): point for point in points}.values())
        self._weights = [shortened(mpq(1, len(self.points) * point.y.over), bits) for point in self.points]

    def shares(self) -> list[Rational]:
        return [weight * point.y.over for weight, point in zip(self._weights, self.points)]

    def data_bits(self) -> int:
        return sum(max(entry.bit_length() for entry in point.y.lifted()) for point in self.points)

    def add(self, point: Point) -> bool:
        if any(point.y.lifted() == known.y.lifted() for known in self.points):
            return False
        self.points.append(point)
        self._weights.append(mpq(0))
        return True

    def improve(self, tolerance: Rational) -> None:
        """Take Newton steps until one is shorter than the tolerance, in the function's own norm."""
        while True:
            self.control.poll()
            self.control.count("newton_steps")
            rows = [[point.y.values[i] for point in self.points] for i in self._used]
            weights, over = Vector.of(self._weights)
            z = [mpq(dot(row, weights), over) for row in rows]
            try:
                step = self._newton_step(rows, z)
            except Singular:
                self._drop_dependent(rows)
                continue
            numerators, over = Vector.of(step)
            change = [mpq(dot(row, numerators), over) / value for row, value in zip(rows, z)]
            decrement = dot(self._exponents, (c * c for c in change))
            room = self._room(step)
            length = min(mpq(1), room)
            if decrement > mpq(1, 16):
                cost = self._total * dot(step, (point.y.over for point in self.points))
                while not self._still_rises(change, length, cost):
                    length /= 2
            self._move(step, length)
            # The error after a full step is about the square of its length.
            if length == 1 and decrement <= min(tolerance, mpq(1, 16)):
                return

    def _newton_step(self, rows: list[list[int]], z: list[mpq]) -> list[mpq]:
        if len(self.points) > len(rows):
            raise Singular
        slopes, slope_over = Vector.of(shortened(a / v, self.bits + 8) for a, v in zip(self._exponents, z))
        curvatures, curvature_over = Vector.of(
            shortened(a / v**2, self.bits // 2) for a, v in zip(self._exponents, z)
        )
        weighted = fmpz_mat(
            [[curvature * entry for entry in row] for curvature, row in zip(curvatures, rows)]
        )
        hessian = DenseBlock((fmpz_mat(rows).transpose() * weighted).tolist())
        price = self._total * slope_over
        gradient, over = Vector.of(
            dot(column, slopes) - price * point.y.over for column, point in zip(zip(*rows), self.points)
        )
        solution, scale = hessian.solve(gradient)
        factor = mpq(curvature_over, scale * over * slope_over)
        return [shortened(value * factor, self.bits + 8) for value in solution]

    def _still_rises(self, change: list[mpq], length: mpq, cost: Rational) -> bool:
        if any(1 + length * c <= 0 for c in change):
            return False
        return sum(a * c / (1 + length * c) for a, c in zip(self._exponents, change)) >= cost

    def _drop_dependent(self, rows: list[list[int]]) -> None:
        """Trade a combination of the points for a cheaper one with the same sum."""
        kernel, _ = fmpz_mat(rows).nullspace()
        step = [mpq(int(row[0])) for row in kernel.tolist()]
        if dot(step, (point.y.over for point in self.points)) > 0 or min(step) >= 0:
            step = [-entry for entry in step]
        self._move(step, self._room(step))

    def _room(self, step: list[mpq]) -> mpq:
        """How far the step can go before a weight reaches zero."""
        return min(
            (weight / -entry for weight, entry in zip(self._weights, step) if entry < 0), default=mpq(2)
        )

    def _move(self, step: list[mpq], length: Rational) -> None:
        moved = [weight + length * entry for weight, entry in zip(self._weights, step)]
        kept = [k for k, weight in enumerate(moved) if weight > 0 or step[k] > 0]
        self.points = [self.points[k] for k in kept]
        self._weights = [shortened(moved[k], self.bits) for k in kept]
