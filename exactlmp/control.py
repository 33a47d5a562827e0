"""What a caller's `progress` function is told. Programs and pickles name this module."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Progress:
    """A running search. The bounds are estimates: only the result's are proved."""

    seconds: float
    lower: Fraction | None = None
    upper: Fraction | None = None
    points: int | None = None
