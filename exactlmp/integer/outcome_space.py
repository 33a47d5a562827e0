"""The objectives of a frontier as whole steps: each is minimised, and measured by its column."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from operator import mul
from typing import TypeAlias

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Rational, rational, round_up
from ..arithmetic.vectors import Sparse
from ..branching.columns import Columns

Measured: TypeAlias = tuple[Rational, ...]

_FAR = 2


class OutcomeSpace:
    def __init__(
        self, columns: Columns, signs: Sequence[int], epsilon: Rational, is_feasible: Callable[[Sparse], bool]
    ) -> None:
        self.outcomes, self.signs, self._over = columns.outcomes, signs, columns.formulation.over
        self.whole = [columns.whole[outcome.column] for outcome in self.outcomes]
        self.is_feasible = is_feasible
        self.along: Sequence[Rational] = [1] * len(signs)
        # The share of epsilon that the search uses in an objective that is not whole.
        self.used: Rational = 1
        self.shift = self.shift_of(epsilon)
        # The objective that trees minimise.
        self.lead = 0

    @contextmanager
    def aiming_at(self, shift: Measured, lead: int) -> Iterator[None]:
        before = self.shift, self.lead
        self.shift, self.lead = shift, lead
        try:
            yield
        finally:
            self.shift, self.lead = before

    def shift_of(self, epsilon: Rational) -> Measured:
        """An error of epsilon times `along`, in the units of each objective's column."""
        pairs = zip(self.along, self.outcomes)
        return tuple(rational(mpq(epsilon * entry * self._over, outcome.step)) for entry, outcome in pairs)

    def searched_shift(self, epsilon: Rational) -> Measured:
        return tuple(by if whole else by * self.used for by, whole in zip(self.shift_of(epsilon), self.whole))

    def epsilon_of(self, i: int, shift: Rational) -> mpq:
        """0 for an objective that may have no error."""
        return mpq(shift * self.outcomes[i].step, self._over * self.along[i]) if self.along[i] else mpq(0)

    def finest(self, spans: Sequence[Rational]) -> int:
        """The objective whose span holds the most errors; the first, unless it holds far fewer.

        It is the best lead, since from point to point the others fall by little more than their error.
        """
        if not all(self.along):
            return list(self.along).index(0)
        counts = [self.epsilon_of(i, span) for i, span in enumerate(spans)]
        return counts.index(max(counts)) if max(counts) > _FAR * counts[0] else 0

    def lead_last(self, box: Sequence[Bound]) -> list[tuple[bool, Rational]]:
        """The box that is largest by this key goes first, since its tree may well settle others too."""
        return [(end is None, end or 0) for end in reversed([*box[self.lead :], *box[: self.lead]])]

    def measured(self, columns: Columns, x: Sparse) -> Measured:
        return tuple(map(mul, self.signs, columns.outcomes_at(x)))

    def just_below(self, i: int, end: Rational) -> Rational:
        """The upper end of a closed range that holds every value of objective i that is less than this."""
        return round_up(end) - 1 if self.whole[i] else end

    def box_below(self, corner: Sequence[Bound]) -> tuple[Bound, ...]:
        return tuple(None if end is None else self.just_below(i, end) for i, end in enumerate(corner))
