"""A tree of boxes over a pool of cuts, for products of many factors (SPEC section 6.2)."""

from __future__ import annotations

import re
from fractions import Fraction
from operator import mul, sub
from typing import Any

from .facts import Cut, Region, dot
from .fan import apex_test, is_below
from .powers import Real, log_range
from .reading import Dense, Rejected, dense, each, fields, index, integers, items, positive, require, text

# A secant loses less than 18 + 3 p + 24 * the sum of the exponents, in units of 2**-LOG_BITS.
LOG_BITS = 68
MAX_SHIFT = 64
_STEP = re.compile(r"(split|secant|cell)((?: [0-9]{1,30})+)")


class Tree:
    """To show: the product reaches the floor on the region. A box is its lower ends, then its upper ends."""

    def __init__(self, region: Region, floor: Real, data: Any) -> None:
        keys = ("grid", "lower", "upper", "scale", "cuts", "cells", "steps")
        grid, lower, upper, scale, cuts, cells, self.steps = fields(data, *keys)
        self.region = region
        self.exponents = region.model.exponents
        self.size = len(self.exponents)
        self.grid, self.over = dense(grid, None)
        require(all(value > 0 for value in self.grid), "a value of the grid is not positive")
        self.root = [index(end, len(self.grid)) for end in items(lower, self.size) + items(upper, self.size)]
        self.cuts = each("cut", cuts, region.cut)
        self.apex_test = apex_test(self.exponents, floor)
        self.cells = each("cell", cells, self._cell)
        # Secants are summed in units of 1 / (2**LOG_BITS * scale * over).
        self.unit = positive(scale) * self.over
        self.target = log_range(floor.powers, LOG_BITS)[1] * self.unit
        self.logs: dict[tuple[int, Any], int] = {}
        self.heights = [value << LOG_BITS for value in self.grid]
        self.pool = [(*cut.normal, cut.rhs * self.over << LOG_BITS) for cut in self.cuts]

    def walk(self) -> None:
        self._check_root()
        logs = [self._log(end, i % self.size) for i, end in enumerate(self.root)]
        self.open = [([self.heights[end] for end in self.root], logs)]
        each("step", self.steps, self._step)
        require(not self.open, "a box is left open")

    def _check_root(self) -> None:
        """No outcome lies below the root box, and beyond each upper end the corner reaches the floor."""
        corner = [self.grid[end] for end in self.root[: self.size]]
        for i, (lower, _) in enumerate(self.region.box):
            require(lower is not None and corner[i] <= lower * self.over, "the root starts too high")
            beyond = [*corner[:i], self.grid[self.root[self.size + i]], *corner[i + 1 :]]
            self.apex_test(Dense(beyond, self.over))

    def _log(self, end: int, i: int) -> int:
        """A lower bound on a_i ln(grid value)."""
        key = (end, self.exponents[i])
        if key not in self.logs:
            powers = [(self.grid[end], self.exponents[i]), (self.over, -self.exponents[i])]
            self.logs[key] = log_range(powers, LOG_BITS)[0] * self.unit
        return self.logs[key]

    def _step(self, data: Any) -> None:
        match = _STEP.fullmatch(text(data))
        if not match or not self.open:
            raise Rejected("the step is malformed, or no box is left for it")
        kind, (ends, logs) = match[1], self.open.pop()
        if kind == "split":
            self._split(ends, logs, *items(list(map(int, match[2].split())), 2))
        elif next(self.region.turns):
            numbers = list(map(int, match[2].split()))
            if kind == "secant":
                self._secant(ends, logs, numbers)
            else:
                self._in_cell(ends, self.cells[index(items(numbers, 1)[0], len(self.cells))])

    def _split(self, ends: list[int], logs: list[int], i: int, at: int) -> None:
        height, log = self.heights[index(at, len(self.grid))], self._log(at, index(i, self.size))
        for side in (i, self.size + i):  # the upper half waits under the lower one
            part = (list(ends), list(logs))
            part[0][side], part[1][side] = height, log
            self.open.append(part)

    def _secant(self, ends: list[int], logs: list[int], numbers: list[int]) -> None:
        shift, used, shares = numbers[0], numbers[1::2], numbers[2::2]
        well_formed = shift <= MAX_SHIFT and len(used) == len(shares)
        require(well_formed and max(used, default=-1) < len(self.pool), "the secant is malformed")
        sums = [sum(map(mul, shares, column)) << shift for column in zip(*map(self.pool.__getitem__, used))]
        *weights, level = sums or [0] * (self.size + 1)
        # a ln y - w y is concave, so it is least at an end of the range.
        at_ends = list(map(sub, logs, map(mul, weights * 2, ends)))
        least = level + sum(map(min, at_ends[: self.size], at_ends[self.size :]))
        require(least >= self.target, "the secant gives less than the claimed bound")

    def _cell(self, data: Any) -> list[list[int]]:
        """Verify a cell, and give the rows that tell whether weights lie in its cone."""
        cuts, apex, rows = fields(data, "cuts", "apex", "rows")
        point = self.apex_test(dense(apex, self.size))
        members: list[Cut] = each("cut", items(cuts, self.size), self.region.cut)
        require(all(is_below(point, cut) for cut in members), "one of its cuts passes below its apex")
        inverse = [integers(row, self.size) for row in items(rows, self.size)]
        for k, row in enumerate(inverse):
            products = [dot(row, cut.normal) for cut in members]
            require(products.pop(k) > 0 and not any(products), "its rows do not invert its normals")
        return inverse

    def _in_cell(self, ends: list[int], rows: list[list[int]]) -> None:
        for row in rows:
            parts = zip(row, self.exponents, ends[: self.size], ends[self.size :])
            least = sum(Fraction(m * a, upper if m > 0 else lower) for m, a, lower, upper in parts)
            require(least >= 0, "the weights of the box leave the cell's cone")
