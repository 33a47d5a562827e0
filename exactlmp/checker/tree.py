"""A tree of boxes over a pool of cuts, for products of many factors (SPEC section 6.2)."""

from __future__ import annotations

import re
from fractions import Fraction
from operator import mul
from typing import Any

from .facts import Cut, Region, dot
from .fan import apex_test, is_below
from .powers import Real, log_range
from .reading import Dense, Rejected, dense, each, fields, index, integers, items, positive, require, text

# A secant loses less than 18 + 3 p + 24 * the sum of the exponents, in units of 2**-LOG_BITS.
LOG_BITS = 68
MAX_SHIFT = 64
_STEP = re.compile(r"(split|secant|cell)((?: [0-9]{1,30})+)")

# A value of the grid with a lower bound on a_i ln of it, both in the units of a secant's sum.
End = tuple[int, int]
# The lower and the upper end, and the two in increasing order with the slope between them, rounded down.
Side = tuple[End, End, int, int, int, int, int]


class Tree:
    """To show: the product reaches the floor on the region. A box has a side for each factor."""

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
        self.ends: dict[tuple[int, int], End] = {}
        self.pool = [(*cut.normal, cut.rhs) for cut in self.cuts]

    def walk(self) -> None:
        self._check_root()
        ends = [self._end(i % self.size, at) for i, at in enumerate(self.root)]
        self.open = [list(map(_side, ends[: self.size], ends[self.size :]))]
        each("step", self.steps, self._step)
        require(not self.open, "a box is left open")

    def _check_root(self) -> None:
        """No outcome lies below the root box, and beyond each upper end the corner reaches the floor."""
        corner = [self.grid[end] for end in self.root[: self.size]]
        for i, (lower, _) in enumerate(self.region.box):
            require(lower is not None and corner[i] <= lower * self.over, "the root starts too high")
            beyond = [*corner[:i], self.grid[self.root[self.size + i]], *corner[i + 1 :]]
            self.apex_test(Dense(beyond, self.over))

    def _end(self, i: int, at: int) -> End:
        if (i, at) not in self.ends:
            value, a = self.grid[index(at, len(self.grid))], self.exponents[index(i, self.size)]
            log = log_range([(value, a), (self.over, -a)], LOG_BITS)[0]
            self.ends[i, at] = value << LOG_BITS, log * self.unit
        return self.ends[i, at]

    def _step(self, data: Any) -> None:
        match = _STEP.fullmatch(text(data))
        if not match or not self.open:
            raise Rejected("the step is malformed, or no box is left for it")
        (kind, words), box = match.groups(), self.open.pop()
        if kind == "split":
            i, at = map(int, items(words.split(), 2))
            end, below = self._end(i, at), box.copy()
            below[i], box[i] = _side(box[i][0], end), _side(end, box[i][1])
            self.open += box, below
        elif next(self.region.turns):
            numbers = list(map(int, words.split()))
            if kind == "secant":
                self._secant(box, numbers[0], numbers[1::2], numbers[2::2])
            else:
                self._in_cell(box, self.cells[index(items(numbers, 1)[0], len(self.cells))])

    def _secant(self, box: list[Side], shift: int, used: list[int], shares: list[int]) -> None:
        well_formed = shift <= MAX_SHIFT and len(used) == len(shares)
        require(well_formed and max(used, default=-1) < len(self.pool), "the secant is malformed")
        sums = [sum(map(mul, shares, column)) << shift for column in zip(*map(self.pool.__getitem__, used))]
        *weights, level = sums or [0] * (self.size + 1)
        least = level * self.over << LOG_BITS
        # a ln y - w y is concave, so it is least at an end: the further one if w exceeds the slope.
        for w, (_, _, near, near_log, far, far_log, slope) in zip(weights, box):
            least += far_log - w * far if w > slope else near_log - w * near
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

    def _in_cell(self, box: list[Side], rows: list[list[int]]) -> None:
        for row in rows:
            parts = zip(row, self.exponents, box)
            least = sum(Fraction(m * a, (upper if m > 0 else lower)[0]) for m, a, (lower, upper, *_) in parts)
            require(least >= 0, "the weights of the box leave the cell's cone")


def _side(lower: End, upper: End) -> Side:
    (near, near_log), (far, far_log) = (lower, upper) if lower < upper else (upper, lower)
    return lower, upper, near, near_log, far, far_log, (far_log - near_log) // (far - near or 1)
