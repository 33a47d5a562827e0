"""Reverse polyblocks: sets of corners, each standing for all outcomes above it."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ..arithmetic.rationals import Rational, shortened
from ..arithmetic.vectors import dot
from .outer import HalfSpace

Corner = tuple[mpq, ...]

_STEP_BITS = 12


def ideal_corner(cuts: Sequence[HalfSpace]) -> Corner:
    """From one cut for each outcome."""
    return tuple(mpq(cut.rhs, cut.normal[i]) for i, cut in enumerate(cuts))


def successors(corner: Corner, direction: Sequence[Rational], cut: HalfSpace) -> list[Corner]:
    """The corners that replace one whose shot met this cut; none if the cut does not remove it.

    No outcome is below the hit in every coordinate, so each new corner takes one coordinate from the
    hit. (Thuy, Kim and Thien's formula (2.18) takes all but one, which loses outcomes from three
    dimensions on.) The step is rounded down, which is safe and keeps numbers short.
    """
    step = mpq(cut.rhs - dot(cut.normal, corner)) / dot(cut.normal, direction)
    if step <= 0:
        return []
    step = shortened(step, _STEP_BITS)
    return [(*corner[:i], corner[i] + step * d, *corner[i + 1 :]) for i, d in enumerate(direction)]
