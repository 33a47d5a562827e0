"""The questions that algorithms in outcome space ask about a model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Integers
from ..run.control import Control
from .facts import Descent, Point, Support
from .formulation import Formulation
from .linear import LinearOracle
from .precision import Precision


class Separator(Protocol):
    """Looks at the upper image from below, along a fixed direction."""

    def separate(self, target: Dense) -> Support:
        """Minimise z with f(x) <= target + z * direction. The cut removes the target if it is outside."""

    def minimise_below(self, weights: Integers, target: Dense) -> Support | Descent:
        """Minimise weights . f(x) with f(x) <= target, which must be attainable.

        The cut holds without the target, and its normal is at least the weights.
        """


class Oracle(Protocol):
    formulation: Formulation
    control: Control

    @property
    def precision(self) -> Precision | None:
        """None if every answer is exactly optimal."""

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        """Minimise weights . f(x); `near` is an earlier answer that may do. Raises Empty if infeasible."""

    def separator(self, direction: Sequence[Rational], duals: Sequence[Integers] | None = None) -> Separator:
        """`duals` generate the dual of the ordering cone, if that is not the orthant."""

    def branch(self, formulation: Formulation) -> Oracle:
        """The oracle of the same rows with other bounds, and other signs and ranges of outcomes."""


def oracle_for(formulation: Formulation, control: Control, precision: Precision | None = None) -> Oracle:
    """The precision is for a model with quadratics."""
    if formulation.is_linear:
        return LinearOracle(formulation, control)
    from .convex.oracle import ConvexOracle

    return ConvexOracle(formulation, control, precision or Precision())


def bounded(answer: Support | Descent) -> Support:
    """For questions that are known to have a finite answer."""
    if isinstance(answer, Descent):
        raise AssertionError("a weighted sum that is bounded below was found unbounded")
    return answer
