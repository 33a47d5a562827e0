"""The ranges of the node at hand, and the steps that narrow or close it. All of this is exact."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple, NoReturn

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, binary_size, rational, round_down, shortened
from ..proof.steps import CloseStep, CrossedStep, FixStep, Multipliers, NewEnd, TreeStep
from .columns import Columns

# A continuous end is rounded outwards to this many bits, or to an integer if that loses no more.
_END_BITS = 24


class NodeClosed(Exception):
    """The last step has shown that the node holds no point worth having."""


class Weighing(NamedTuple):
    """Coefficients . columns is at least `least`, if no column is listed as unbounded."""

    multipliers: Multipliers
    coefficients: dict[int, int]
    least: Rational
    unbounded: list[int]
    # How many products it took, and will take the checker.
    work: int


class Ranges:
    """They start as those of the columns. They are never narrower than the checker will find them."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.lower, self.upper = columns, list(columns.lower), list(columns.upper)
        self.changed: dict[int, Range] = {}
        self.steps: list[TreeStep] = []
        self.work = 0

    def __getitem__(self, k: int) -> Range:
        return self.lower[k], self.upper[k]

    def load(self, changed: Mapping[int, Range]) -> None:
        """Go to another node, with no steps."""
        if changed is not self.changed:
            for k in self.changed:
                self.lower[k], self.upper[k] = self.columns[k]
            for k, ends in changed.items():
                self.lower[k], self.upper[k] = ends
        self.changed, self.steps = dict(changed), []

    def narrow(self, k: int, lower: Bound, upper: Bound) -> None:
        """For a reason that the checker knows. Raises NodeClosed if nothing is left."""
        (lower, upper), (old_lower, old_upper) = self.columns.rounded(k, lower, upper), self[k]
        if lower is None or (old_lower is not None and old_lower >= lower):
            lower = old_lower
        if upper is None or (old_upper is not None and old_upper <= upper):
            upper = old_upper
        if lower is not old_lower or upper is not old_upper:
            self.changed[k] = self.lower[k], self.upper[k] = lower, upper
        if lower is not None and upper is not None and lower > upper:
            self.close(CrossedStep(k))

    def close(self, step: TreeStep, work: int = 0) -> NoReturn:
        self.steps.append(step)
        self.work += work
        raise NodeClosed

    def weigh(self, multipliers: Multipliers, without: Iterable[int] = ()) -> Weighing:
        """The sum of u * (column - its definition), less the terms of the given columns."""
        definitions, lower, upper = self.columns.definitions, self.lower, self.upper
        sums: dict[int, int] = defaultdict(int)
        work = 0
        for k, u in zip(multipliers.columns, multipliers.values):
            sums[k] += u
            work += len(definitions[k])
            for j, a in definitions[k]:
                sums[j] -= u * a
        for k in without:
            sums.pop(k, None)
        least: Rational = 0
        unbounded = []
        for k, c in sums.items():
            end = lower[k] if c > 0 else upper[k] if c else 0
            if end:
                least += c * end
            elif end is None:
                unbounded.append(k)
        return Weighing(multipliers, sums, least, unbounded, work + 2 * len(sums))

    def refute(self, weighing: Weighing, side: Rational = 0) -> None:
        """Close the node, if the sum, which is at most `side` at every point worth having, cannot be."""
        if not weighing.unbounded and weighing.least > side:
            self.close(CloseStep(weighing.multipliers), weighing.work)

    def deduce(self, weighing: Weighing, side: Rational = 0, also: Container[int] = ()) -> bool:
        """Close the node, or narrow integer variables and the given columns. Says whether it did."""
        self.refute(weighing, side)
        coefficients, room, ends = weighing.coefficients, side - weighing.least, []
        if len(weighing.unbounded) > 1:
            return False
        lower, upper, whole, width = self.lower, self.upper, self.columns.whole, self.columns.width
        for k in weighing.unbounded or coefficients:
            if (k < width and whole[k]) or k in also:
                c, low, high = coefficients[k], lower[k], upper[k]
                if c and (low is None or high is None or abs(c) * (high - low) > room):
                    ends += self._new_end(k, c, room)
        if ends:
            self.steps.append(FixStep(weighing.multipliers, ends))
            self.work += weighing.work
            for k, is_upper, end in ends:
                self.narrow(k, *((None, end) if is_upper else (end, None)))
        return bool(ends)

    def _new_end(self, k: int, c: int, room: Rational) -> list[NewEnd]:
        sign, (used, old) = (1, self[k]) if c > 0 else (-1, self[k][::-1])
        # In units that make the new end an upper one.
        reach = sign * (used or 0) + mpq(room, abs(c))
        if self.columns.whole[k]:
            end: Rational = round_down(reach)
        else:
            end = rational(-shortened(-reach, max(_END_BITS, binary_size(reach) + 1))) if reach else 0
        return [NewEnd(k, c > 0, sign * end)] if old is None or end < sign * old else []
