"""A frontier of two objectives, as one optimum that is carried through all weights (SPEC section 19)."""

from __future__ import annotations

from collections import defaultdict
from math import gcd, lcm
from typing import Any

from .facts import Region
from .reading import Rational, Rejected, each, fields, indices, integers, items, rational, require, within


def check_sweep(region: Region, proof: Any) -> int:
    """Verify the whole frontier, and give the number of its vertices."""
    model = region.model
    is_plain = not (model.integers or model.quadratics) and model.cone is None
    require(model.version > 1 and is_plain and len(region.signs) == 2, "the model allows no sweep")
    first, last, start, events, rays = fields(proof, "from", "to", "start", "events", "rays")
    ends = rational(first), rational(last)
    require(ends[0] < ends[1], "the weights span no interval")
    for side, (t, ray) in enumerate(zip(ends, items(rays, 2))):
        if ray is not None or t != side:
            change = within("ray", region.ray, ray)
            is_level = (1 - t) * change[0] + t * change[1] == 0
            require(is_level and change[side] < 0, "the ray does not end the weights that have an optimum")
    sweep = within("start", _Sweep, region, ends[0], start)
    each("event", events, sweep.event)
    within("end", sweep.finish, ends[1])
    return sweep.vertices


class _Sweep:
    """Columns are the variables, and then the rows' terms. A price is (base + t * slope) / over.

    Prices never jump, and are linear in t between events. So each is tested when it or its value changes.
    """

    def __init__(self, region: Region, t: Rational, start: Any) -> None:
        self.model = model = region.model
        self.width, self.height = len(model.bounds), len(model.row_ranges)
        self.ranges = [*model.bounds, *model.row_ranges]
        self.is_fixed = [lower is not None and lower == upper for lower, upper in self.ranges]
        self.t, self.vertices = t, 0
        # How the objectives' terms have changed since the last vertex was counted.
        self.change: list[Rational] = [0, 0]
        point, *multipliers = fields(start, "point", "bases", "slopes")
        x = _listed(point, self.width)
        self.values: list[Rational] = [x.get(j, 0) for j in range(self.width)]
        self.values += [sum(a * self.values[j] for j, a in f.terms) for f in model.functions[: self.height]]

        common, signed = lcm(*(f.over for f in model.objectives)), zip(region.signs, model.objectives)
        one, two = ({j: s * a * (common // f.over) for j, a in f.terms} for s, f in signed)
        bases, slopes = (self._priced(_listed(given, self.height)) for given in multipliers)
        self.prices = [
            _together(bases[k] + one.get(k, 0), slopes[k] + two.get(k, 0) - one.get(k, 0))
            for k in range(len(self.ranges))
        ]
        self.sides = list(map(self._sides, range(len(self.ranges))))
        self._test_all()

    def event(self, data: Any) -> None:
        t, step, turn = fields(data, "t", "step", "turn")
        self._advance(rational(t))
        rates, length = _multiple(step, self.width)
        moved: dict[int, int] = defaultdict(int, rates)
        for j, rate in rates.items():
            for k, a in self.model.columns[j]:
                moved[self.width + k] += a * rate
        for i in (0, 1):
            self.change[i] += length * moved.pop(len(self.ranges) + i, 0)
        for k in filter(moved.get, moved):
            before = self.sides[k]
            self.values[k] += length * moved[k]
            self.sides[k] = self._sides(k)
            self._test(k, before & self.sides[k])

        # A slope that grows by d takes d * t from the base.
        rates, size = _multiple(turn, self.height)
        lost, gained, scale = _together(self.t * size, size)
        for k, rate in self._priced(rates).items():
            if rate and not self.is_fixed[k]:
                self._test(k, self.sides[k])
                base, slope, over = self.prices[k]
                rate *= over
                base, slope, over = base * scale - rate * lost, slope * scale + rate * gained, over * scale
                divisor = gcd(over, slope, base)
                self.prices[k] = base // divisor, slope // divisor, over // divisor

    def finish(self, t: Rational) -> None:
        self._advance(t)
        self._test_all()

    def _advance(self, t: Rational) -> None:
        """An outcome is a vertex if it stays for some time, and is not the vertex before."""
        require(t >= self.t, "the weight goes back")
        if t != self.t:
            self.vertices += not self.vertices or any(self.change)
            self.t, self.change = t, [0, 0]

    def _priced(self, multipliers: dict[int, Any]) -> dict[int, Any]:
        """What these multipliers of the rows add to each price."""
        added: dict[int, Any] = defaultdict(int)
        for k, multiplier in multipliers.items():
            added[self.width + k] = multiplier
            for j, a in self.model.functions[k].terms:
                added[j] -= multiplier * a
        return added

    def _sides(self, k: int) -> int:
        """1 at the lower bound, plus 2 at the upper one."""
        value, (lower, upper) = self.values[k], self.ranges[k]
        if (lower is not None and value < lower) or (upper is not None and value > upper):
            raise Rejected(f"column {k} is outside its bounds")
        return (value == lower) + 2 * (value == upper)

    def _test(self, k: int, sides: int) -> None:
        base, slope, _ = self.prices[k]
        price = base * self.t.denominator + slope * self.t.numerator
        if price and not sides & (1 if price > 0 else 2):
            raise Rejected(f"column {k} is not at the bound that its price asks for")

    def _test_all(self) -> None:
        for k, sides in enumerate(self.sides):
            self._test(k, sides)


def _together(first: Rational, second: Rational) -> tuple[int, int, int]:
    """Two numerators, and their least common denominator."""
    (a, b), (c, d) = first.as_integer_ratio(), second.as_integer_ratio()
    over = lcm(b, d)
    return a * (over // b), c * (over // d), over


def _listed(data: Any, size: int) -> dict[int, Rational]:
    at, values = fields(data, "at", "values")
    return dict(zip(indices(at, size), map(rational, items(values, len(at)))))


def _multiple(data: Any, size: int) -> tuple[dict[int, int], Rational]:
    if data is None:
        return {}, 0
    at, values, times = fields(data, "at", "values", "times")
    return dict(zip(indices(at, size), integers(values, len(at)))), rational(times)
