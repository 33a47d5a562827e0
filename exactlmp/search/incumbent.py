"""The best feasible point of a search, and the floor that would prove it good enough."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from gmpy2 import mpq

from ..arithmetic.numerals import exact
from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Sparse
from ..run.control import Control

# Any wider gap is as good as this one, and a share of it is kept for rounding the bounds outwards.
WIDEST_GAP = mpq(9, 10)
_USED_SHARE = mpq(99, 100)


class Incumbent:
    def __init__(
        self, is_feasible: Callable[[Sparse], bool], gap: Rational, control: Control, sense: int = 1
    ) -> None:
        """`sense` is -1 if the user's objective is the negative of the one that is minimised."""
        self.is_feasible, self.gap, self.control, self.sense = is_feasible, gap, control, sense
        self.x: Sparse | None = None
        self.value: Power | None = None

    def offer(self, x: Sparse, value: Power) -> bool:
        """Keep the point if it is better, and feasible. A relaxation's points need not be."""
        if (self.value is not None and not value < self.value) or not self.is_feasible(x):
            return False
        self.x, self.value = x, value
        return True

    def target(self, gap: Rational | None = None) -> Power:
        """A floor that is good enough. There must be a point."""
        assert self.value is not None
        allowed = min(self.gap if gap is None else gap, WIDEST_GAP) * _USED_SHARE
        return self.value.times(1 - allowed * self.value.sign) if allowed else self.value

    def is_proved_by(self, floor: Power) -> bool:
        return self.value is not None and not floor < self.target()

    def report(self, floor: Callable[[], Power | None], control: Control | None = None) -> None:
        def bounds() -> tuple[Fraction | None, Fraction | None]:
            low, high = (
                None if end is None else exact(self.sense * end.enclose(12)[0])
                for end in (floor(), self.value)
            )
            return (low, high) if self.sense > 0 else (high, low)

        (control or self.control).report(bounds)
