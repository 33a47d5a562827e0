"""Nondominated sets with integer variables: points, and empty boxes below them (SPEC section 14)."""

from __future__ import annotations

from collections import defaultdict
from math import ceil, floor
from operator import le, lt
from typing import Any

from .branches import check_branches
from .columns import Columns
from .facts import Region, fractions
from .reading import Rational, each, fields, items, optional, require

MAX_SPARE_CORNERS = 20_000

# Every objective is minimised, and measured by its column. None is infinite.
Corner = tuple[Rational | None, ...]
Steps = tuple[Rational, ...]


class Staircase:
    """The region has the signs of the objectives, and no box."""

    def __init__(self, region: Region, boxes: Any) -> None:
        columns = Columns(region, [])
        self.region, self.outcomes = region, columns.outcomes
        self.whole = [columns.whole[outcome.column] for outcome in self.outcomes]
        self.empty = set(each("box", boxes, self._box))

    def _box(self, data: Any) -> Corner:
        given, tree = fields(data, "upper", "tree")
        upper = tuple(map(optional, items(given, len(self.outcomes))))
        ranges = [
            (None, end) if s > 0 or end is None else (-end, None) for s, end in zip(self.region.signs, upper)
        ]
        check_branches(self.region, tree, None, ranges)
        return upper

    def measured(self, y: list[Rational]) -> Steps:
        """An outcome by its columns."""
        zs = [
            s * outcome.column_at(s * entry) for s, outcome, entry in zip(self.region.signs, self.outcomes, y)
        ]
        return tuple(z.numerator if z.denominator == 1 else z for z in zs)

    def points(self, data: Any) -> list[list[Rational]]:
        """Verify feasible points of which none is as good as another, and give their outcomes."""
        listed = each("point", data, lambda x: list[Rational](fractions(self.region.point(x))))
        ordered = sorted(map(self.measured, listed))
        beaten = any(all(map(le, v, w)) for k, w in enumerate(ordered) for v in ordered[:k])
        require(not beaten, "a listed point is dominated by another, or is listed twice")
        return listed

    def check_cover(self, points: list[list[Rational]], shift: list[Rational]) -> None:
        """For each outcome y, some point is at most y + shift."""
        steps = [self.measured([entry - by for entry, by in zip(y, shift)]) for y in points]
        most = MAX_SPARE_CORNERS + 100 * (len(self.empty) + len(points))
        for corner in _corners(steps, len(self.outcomes), most):
            self._require_empty(tuple(map(self._just_below, self.whole, corner)))

    def check_nondominated(self, y: list[Rational]) -> None:
        v = self.measured(y)
        for i, entry in enumerate(v):
            self._require_empty((*v[:i], self._just_below(self.whole[i], entry), *v[i + 1 :]))

    @staticmethod
    def _just_below(is_whole: bool, end: Rational | None) -> Rational | None:
        return ceil(end) - 1 if is_whole and end is not None else end

    def _require_empty(self, corner: Corner) -> None:
        def holds(box: Corner) -> bool:
            return all(top is None or (end is not None and end <= top) for end, top in zip(corner, box))

        require(corner in self.empty or any(map(holds, self.empty)), "a corner lies in no box that is empty")


def _corners(steps: list[Steps], size: int, most: int) -> list[Corner]:
    """Every vector is at least some step, or less than some corner in every entry."""
    top = floor(max((max(step) for step in steps), default=0)) + 1
    corners: list[Steps] = [(top,) * size]
    having: dict[tuple[int, Rational], list[Steps]] = defaultdict(list)

    def cannot_rise(u: Steps) -> bool:
        """Each finite entry is that of a step which is less in all the others."""
        finite = (entry for entry in enumerate(u) if entry[1] != top)
        return all(any(sum(map(lt, v, u)) == size - 1 for v in reversed(having[entry])) for entry in finite)

    for v in sorted(steps):
        for entry in enumerate(v):
            having[entry].append(v)
        above = [u for u in corners if all(map(lt, v, u))]
        corners = [u for u in corners if not all(map(lt, v, u))]
        require(len(corners) + size * len(above) <= most, "the corners are past the limit")
        corners += filter(cannot_rise, ((*u[:i], v[i], *u[i + 1 :]) for u in above for i in range(size)))
    return [tuple(None if entry == top else entry for entry in u) for u in corners]
