"""What a set of points leaves uncovered, when each covers all that is at least as large in every entry."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import total_ordering
from operator import le, lt
from typing import Any

from ..arithmetic.rationals import Bound, Rational


class Staircase:
    """Every vector is at least some point, or is less than some corner in every entry."""

    def __init__(self, size: int, points: Iterable[Sequence[Rational]] = ()) -> None:
        self._corners: list[tuple[Any, ...]] = [(_Top(),) * size]
        for point in points:
            self.add(point)

    def corners(self) -> list[tuple[Bound, ...]]:
        return [tuple(None if isinstance(end, _Top) else end for end in corner) for corner in self._corners]

    def add(self, point: Sequence[Rational]) -> None:
        """Each corner above the point gives way to one copy for each entry, lowered to the point's there."""
        above = [corner for corner in self._corners if all(map(lt, point, corner))]
        if not above:
            return
        kept = [corner for corner in self._corners if not all(map(lt, point, corner))]
        for i, entry in enumerate(point):
            born = list(dict.fromkeys((*corner[:i], entry, *corner[i + 1 :]) for corner in above))
            rivals = born + [corner for corner in kept if corner[i] == entry]
            kept += [
                c for c in born if not any(other is not c and all(map(le, c, other)) for other in rivals)
            ]
        self._corners = kept


@total_ordering
class _Top:
    """Greater than every number. There is one in each staircase."""

    def __lt__(self, other: object) -> bool:
        return False


def lies_within(box: Sequence[Bound], other: Sequence[Bound]) -> bool:
    """Both are given by their upper ends."""
    return all(top is None or (end is not None and end <= top) for end, top in zip(box, other))
