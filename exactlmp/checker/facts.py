"""Points, rays and cuts: what a certificate can say about the feasible set (SPEC section 3)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress
from math import lcm
from operator import mul
from typing import Any, NamedTuple

from .curves import Curve
from .model import Model, Range, contains
from .reading import (
    Dense,
    Rational,
    Rejected,
    Sparse,
    each,
    fields,
    indices,
    integer,
    integers,
    items,
    require,
    sparse,
)


class Cut(NamedTuple):
    """normal . y >= rhs."""

    normal: list[int]
    rhs: int


def dot(left: list[int], right: list[int]) -> int:
    return sum(map(mul, left, right))


def fractions(vector: Dense) -> list[Fraction]:
    return [Fraction(value, vector.over) for value in vector.values]


@dataclass(frozen=True)
class Region:
    """The feasible points whose outcome y, with y_i = signs[i] * objective i, lies in a box.

    `turns` lets several processes share one certificate: each walks all of it, and verifies the
    long sums for which its own `turns` gives True.
    """

    model: Model
    signs: list[int]
    box: list[Range]
    turns: Iterator[bool]

    def restricted(self, i: int, lower: Rational | None, upper: Rational | None) -> Region:
        lowers = [end for end in (self.box[i][0], lower) if end is not None]
        uppers = [end for end in (self.box[i][1], upper) if end is not None]
        bounds = (max(lowers, default=None), min(uppers, default=None))
        return replace(self, box=[*self.box[:i], bounds, *self.box[i + 1 :]])

    def flipped(self, i: int) -> Region:
        signs, box = list(self.signs), list(self.box)
        signs[i], box[i] = -signs[i], _negated(box[i])
        return replace(self, signs=signs, box=box)

    def point(self, data: Any) -> Dense:
        """Verify a feasible point, and give its outcome."""
        model = self.model
        x = sparse(data, len(model.bounds))
        inside = all(contains(model.bounds[j], value, x.over) for j, value in zip(x.at, x.values))
        require(inside and model.never_zero.issubset(x.at), "the point breaks a variable's bound")
        broken = any(value % x.over for j, value in zip(x.at, x.values) if j in model.integers)
        require(not broken, "the point has a fraction for an integer variable")
        if not model.is_classic:
            curve = Curve({j: {0: value} for j, value in x.entries().items()})
            exact = [sign * y for sign, (y, _) in zip(self.signs, curve.outcome(model))]
            common = lcm(*(y.denominator for y in exact))
            return Dense([int(y * common) for y in exact], common)
        values, over = self._numerators(x), x.over
        if model.quadratics:
            values, over, entry = [value * over for value in values], over * over, dict(zip(x.at, x.values))
            for k in model.quadratics:
                values[k] += sum(slope * entry.get(j, 0) for j, slope in self.gradient(k, x).items()) // 2
        for k, bounds in enumerate(model.row_ranges):
            if not contains(bounds, values[k], over):
                raise Rejected(f"the point breaks row {k}")
        y = self.outcome(values, over, over)
        inside = all(contains(bounds, value, y.over) for bounds, value in zip(self.box, y.values))
        require(inside, "the point makes a factor with a fractional exponent negative")
        return y

    def ray(self, data: Any) -> list[int]:
        """Verify a direction that no feasible point ever leaves the set along; give how y changes."""
        model = self.model
        require(model.is_classic, "a nonlinear model needs a curve, not a ray")
        r = sparse(data, len(model.bounds))
        for k in model.quadratics:
            require(not any(self.gradient(k, r).values()), "a quadratic is not affine along the ray")
        values = self._numerators(r)
        change = self.outcome(values, 1, 0).values
        limited = [*zip((model.bounds[j] for j in r.at), r.values), *zip(model.row_ranges, values)]
        for (lower, upper), step in [*limited, *zip(self.box, change)]:
            require(step >= 0 or lower is None, "the ray runs into a lower bound")
            require(step <= 0 or upper is None, "the ray runs into an upper bound")
        return change

    def cut(self, data: Any, factor: int | None = None) -> Cut:
        """Verify that normal . y >= rhs holds on the whole region. With a factor, y is that one alone."""
        normal, rhs, multipliers, tangents = fields(data, "normal", "rhs", "multipliers", "tangents")
        require(self.model.is_classic, "a nonlinear model has no cuts")
        cut = Cut(integers(normal, len(self.signs) if factor is None else 1), integer(rhs))
        if next(self.turns):
            u = sparse(multipliers, len(self.model.functions))
            shares = dict(compress(enumerate(cut.normal, factor or 0), cut.normal))
            self._derive(shares, cut.rhs, u, each("tangent", tangents, self._tangent))
        return cut

    def empty(self, data: Any) -> None:
        """Verify that the region has no point: by a cut 0 >= 1, or (null) by bounds that cross."""
        if data is None:
            ranges = [*self.model.bounds, *self.model.row_ranges, *self.box]
            crossed = any(low is not None and high is not None and low > high for low, high in ranges)
            require(crossed, "no lower bound exceeds its upper bound")
        else:
            cut = self.cut(data)
            require(not any(cut.normal) and cut.rhs > 0, "the cut is no contradiction")

    def _derive(
        self, normal: dict[int, int], rhs: int, u: Sparse, tangents: list[tuple[list[int], Sparse]]
    ) -> None:
        """normal . y = the sum of u_k * row k + a rest; bound each part from below."""
        model, first = self.model, len(self.model.row_ranges)
        functions = model.functions
        common = lcm(*(functions[k].over for k in u.at), *(functions[first + i].over for i in normal))
        # All sums are scaled by common * u.over; weights apply to the functions' numerators.
        weights = {}
        # The lower bound, in parts by their denominators, since sums of fractions are slow.
        least: dict[int, Rational] = defaultdict(int)
        for i, share in normal.items():
            k = first + i
            weights[k] = self.signs[i] * share * u.over * (common // functions[k].over)
            least[1] += weights[k] * functions[k].constant
        for k, share in zip(u.at, u.values):
            weight = share * (common // functions[k].over)
            if k < first:
                bounds = model.row_ranges[k]
            else:
                sign, bounds = self.signs[k - first], self.box[k - first]
                weight *= sign
                bounds = functions[k].numerator_range(bounds if sign > 0 else _negated(bounds))
            end = bounds[0] if weight > 0 else bounds[1]
            if end is not None:
                least[end.denominator] += weight * end.numerator
            elif weight:
                raise Rejected(f"multiplier {k} has a sign that its row does not allow")
            weights[k] = weights.get(k, 0) - weight

        rest: list[Rational] = [0] * len(model.bounds)
        for k, weight in weights.items():
            if weight:
                for j, a in functions[k].terms:
                    rest[j] += weight * a
        touching = {k: x for listed, x in tangents for k in listed}
        for k in filter(weights.get, model.quadratics):
            require((k, 1 if weights[k] > 0 else -1) in model.convex, "a tangent lies on the wrong side")
            # q(x) >= g . x - g . x0 / 2, where g is the gradient of the quadratic part q at x0.
            x = touching.get(k, Sparse([], [], 1))
            gradient, scale = self.gradient(k, x), Fraction(weights[k], x.over)
            for j, slope in gradient.items():
                rest[j] += scale * slope
            twice = sum(gradient.get(j, 0) * value for j, value in zip(x.at, x.values))
            least[2 * x.over**2] -= weights[k] * twice
            least[1] -= max(weights[k], -weights[k]) * model.losses.get(k, 0)
        for j in compress(range(len(rest)), rest):
            end = model.bounds[j][rest[j] < 0]
            if end is None:
                raise Rejected(f"the multipliers leave variable {j} free to break the cut")
            if end:
                least[end.denominator] += rest[j] * end.numerator
        total = sum(part if over == 1 else Fraction(part, over) for over, part in least.items())
        require(total >= rhs * common * u.over, "the multipliers do not reach the cut's right side")

    def _tangent(self, data: Any) -> tuple[list[int], Sparse]:
        functions, point = items(data, 2)
        return indices(functions, len(self.model.functions)), sparse(point, len(self.model.bounds))

    def _numerators(self, x: Sparse) -> list[int]:
        """x.over * the linear terms of every function."""
        values = [0] * len(self.model.functions)
        for j, value in zip(x.at, x.values):
            for k, a in self.model.columns[j]:
                values[k] += a * value
        return values

    def gradient(self, k: int, x: Sparse) -> dict[int, int]:
        """x.over * the gradient of the products of function k."""
        entry = dict(zip(x.at, x.values))
        gradient: dict[int, int] = {}
        for i, j, a in self.model.functions[k].products:
            if j in entry:
                gradient[i] = gradient.get(i, 0) + a * entry[j]
            if i in entry:
                gradient[j] = gradient.get(j, 0) + a * entry[i]
        return gradient

    def outcome(self, numerators: list[int], over: int, constants: int) -> Dense:
        """The objectives' numerators are the last."""
        objectives = self.model.objectives
        common = lcm(*(f.over for f in objectives))
        parts = zip(self.signs, objectives, numerators[-len(objectives) :])
        values = [s * (n + constants * f.constant) * (common // f.over) for s, f, n in parts]
        return Dense(values, common * over)


def _negated(bounds: Range) -> Range:
    lower, upper = bounds
    return (None if upper is None else -upper), (None if lower is None else -lower)
