"""The questions that algorithms in outcome space ask about a model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from ..control import Control, Stopped
from ..lp.system import Q
from .facts import Descent, Integers, Point, Support, Vector
from .linear import LinearOracle
from .space import Space

_MOST_PRECISION_RAISES = 3


class Separator(Protocol):
    """Looks at the upper image from below, along a fixed direction."""

    def separate(self, target: Vector) -> Support:
        """Minimise z with f(x) <= target + z * direction. The cut removes the target if it is outside."""

    def minimise_below(self, weights: Integers, target: Vector) -> Support | Descent:
        """Minimise weights . f(x) with f(x) <= target, which must be attainable.

        The cut holds without the target, and its normal is at least the weights.
        """


class Oracle(Protocol):
    space: Space
    control: Control

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        """Minimise weights . f(x); `near` is an earlier answer that may do. Raises Empty if infeasible."""

    def separator(self, direction: Sequence[Q], duals: Sequence[Integers] | None = None) -> Separator:
        """`duals` generate the dual of the ordering cone, if that is not the orthant."""


def oracle_for(space: Space, control: Control) -> Oracle:
    if space.is_linear:
        return LinearOracle(space, control)
    from .convex.oracle import ConvexOracle

    return ConvexOracle(space, control)


def ask_for_precision(control: Control) -> None:
    """For a search that a convex oracle's errors have brought to a stand. Gives up in the end."""
    if control.stats["precision_raises"] == _MOST_PRECISION_RAISES:
        control.stats["out_of_precision"] += 1
        raise Stopped
    control.stats["precision_raises"] += 1
    control.bits *= 2


def bounded(answer: Support | Descent) -> Support:
    """For questions that are known to have a finite answer."""
    if isinstance(answer, Descent):
        raise AssertionError("a weighted sum that is bounded below was found unbounded")
    return answer
