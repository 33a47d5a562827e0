"""Points that are given as steps from the one before, at a cost that follows the steps (SPEC section 9.5)."""

from __future__ import annotations

from collections import defaultdict
from math import gcd, lcm
from typing import Any

from .facts import Region
from .model import contains
from .reading import Dense, Rejected, Sparse, each, fields, has, require, sparse


def outcomes(region: Region, points: Any) -> list[Dense]:
    """Verify feasible points of a region that has no box."""
    return each("point", points, _Walk(region).outcome)


class _Walk:
    """Columns are the variables, and then the terms of each function. A value is a top and a bottom."""

    def __init__(self, region: Region) -> None:
        self.region, self.model = region, region.model
        self.ranges = [*self.model.bounds, *self.model.row_ranges]
        self.whole: Any = None
        self.values: dict[int, tuple[int, int]] = {}

    def outcome(self, data: Any) -> Dense:
        model = self.model
        if model.version == 1 or not has(data, "step"):
            self.whole, self.values = data, {}
            is_own = bool(model.quadratics) or next(self.region.turns)
            return self.region.point(data) if is_own else self._trusted(data)
        require(not (model.quadratics or model.integers), "the model allows no step")
        if not self.values:
            self._add(sparse(self.whole, len(model.bounds)))
        self._add(sparse(fields(data, "step")[0], len(model.bounds)))
        terms = [self.values[len(self.ranges) + i] for i in range(len(model.signs))]
        over = lcm(*(bottom for _, bottom in terms))
        return self.region.outcome([top * (over // bottom) for top, bottom in terms], over, over)

    def _trusted(self, data: Any) -> Dense:
        """The outcome of a point that another share verifies."""
        at, values, over = sparse(data, len(self.model.bounds))
        x = dict(zip(at, values))
        numerators = [sum(a * x[j] for j, a in f.terms if j in x) for f in self.model.objectives]
        return self.region.outcome(numerators, over, over)

    def _add(self, step: Sparse) -> None:
        width, ranges, over = len(self.model.bounds), self.ranges, step.over
        changes = defaultdict(int, dict.fromkeys(range(len(ranges), width + len(self.model.functions)), 0))
        for j, change in zip(step.at, step.values):
            changes[j] = change
            for k, a in self.model.columns[j]:
                changes[width + k] += a * change
        for k, change in changes.items():
            if change or k >= len(ranges):
                top, bottom = self.values.get(k, (0, 1))
                top, bottom = top * over + change * bottom, bottom * over
                divisor = gcd(top, bottom)
                self.values[k] = top // divisor, bottom // divisor
                if k < len(ranges) and not contains(ranges[k], top, bottom):
                    raise Rejected(f"the step takes column {k} out of its bounds")
