"""Narrowing the ranges of variables by one row at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

from ..arithmetic.rationals import Rational
from ..branching.columns import Columns
from ..branching.ranges import Ranges
from ..proof.steps import FixStep, Multipliers

# Ranges can creep for ever, as with x < y < x.
_MOST_ROUNDS = 4


class Propagator:
    def __init__(self, columns: Columns, rows: Iterable[int]) -> None:
        self.columns = columns
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        for k in rows:
            self._rows_of[k].append(k)
            for j, _ in columns.definitions[k]:
                self._rows_of[j].append(k)

    def propagate(self, ranges: Ranges, changed: Iterable[int], also: Container[int] = ()) -> None:
        """From the columns that have changed, to integer variables and those in `also`. Raises NodeClosed."""
        for _ in range(_MOST_ROUNDS):
            known = len(ranges.steps)
            for k in dict.fromkeys(k for j in changed for k in self._rows_of.get(j, ())):
                for sign in (-1, 1) if k in also else self._useful_sides(ranges, k, also):
                    ranges.deduce(ranges.weigh(Multipliers([k], [sign])), also=also)
            changed = [
                end.column for step in ranges.steps[known:] if isinstance(step, FixStep) for end in step.ends
            ]

    def _useful_sides(self, ranges: Ranges, k: int, also: Container[int]) -> Sequence[int]:
        """-1 if the row's upper end narrows some variable that is wanted, and 1 if its lower end does."""
        lower, upper, whole = ranges.lower, ranges.upper, self.columns.whole
        least: Rational = 0
        span: Rational = 0
        widest: Rational = 0
        for j, a in self.columns.definitions[k]:
            low, high = lower[j], upper[j]
            if low is None or high is None:
                return -1, 1
            if low != high:
                width = abs(a) * (high - low)
                span += width
                if width > widest and (whole[j] or j in also):
                    widest = width
            least += a * (low if a > 0 else high)
        low, high = ranges[k]
        sides = [-1] if high is not None and least + widest > high else []
        return [*sides, 1] if low is not None and least + span - widest < low else sides
