"""The record of a method of `solve`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..methods import Method
from ..oracles.facts import Support
from ..search.objective import Leaf
from .subproblem import Subproblem


@dataclass(frozen=True, kw_only=True)
class ProductMethod(Method):
    # The factors are positive and the coefficient is too; the list has each factor's minimum.
    minimise: Callable[[Subproblem, list[Support]], Leaf] | None = None
    # The factors are nonnegative and the coefficient is negative; each is positive at a point of the list,
    # and with two factors those are their maxima.
    maximise: Callable[[Subproblem, list[Support]], Leaf] | None = None
    is_heuristic: bool = False
