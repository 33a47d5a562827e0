"""The questions that algorithms in outcome space ask about a model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from ..control import Control
from ..lp.system import Q
from .facts import Descent, Integers, Support, Vector
from .linear import LinearOracle
from .space import Space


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

    def minimise(self, weights: Integers) -> Support | Descent:
        """Minimise weights . f(x). Raises Empty if no point is feasible."""

    def separator(self, direction: Sequence[Q], duals: Sequence[Integers] | None = None) -> Separator:
        """`duals` generate the dual of the ordering cone, if that is not the orthant."""


def oracle_for(space: Space, control: Control) -> Oracle:
    return LinearOracle(space, control)


def bounded(answer: Support | Descent) -> Support:
    """For questions that are known to have a finite answer."""
    if isinstance(answer, Descent):
        raise AssertionError("a weighted sum that is bounded below was found unbounded")
    return answer
