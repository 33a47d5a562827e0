"""How closely a convex oracle answers."""

from __future__ import annotations

from dataclasses import dataclass

from ..arithmetic.rationals import Rational
from ..run.control import Control, StopReason

# A little finer than Clarabel's own answers, so that one step of Newton's method usually reaches it.
USUAL_BITS = 28
_MOST_DOUBLINGS = 3


@dataclass
class Precision:
    """Answers may be off by 2**-bits of `unit`, or with none, of the outcome itself.

    The oracles of one search share it.
    """

    bits: int = USUAL_BITS
    unit: Rational | None = None
    doublings: int = 0

    def double(self, control: Control) -> None:
        """For a search that the oracle's errors have brought to a stand. Raises Stopped in the end."""
        if self.doublings == _MOST_DOUBLINGS:
            raise control.halt(StopReason.PRECISION)
        control.count("precision_raises")
        self.doublings += 1
        self.bits *= 2
