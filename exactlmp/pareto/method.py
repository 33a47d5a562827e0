"""The records of the methods of `frontier` and `select`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Integers
from ..methods import Method
from ..proof.conclusion import ImageProof, SweepProof
from .description import Description
from .sandwich import Sandwich
from .selection import Selection


@dataclass(frozen=True, kw_only=True)
class FrontierMethod(Method):
    # Closes the sandwich to within its epsilon.
    describe: Callable[[Sandwich], Description] | None = None
    # Or else leaves a given number of points in it, and the epsilon is whatever they reach.
    generate: Callable[[Sandwich, int], None] | None = None
    # Or else proves it whole, from positive weights that have an optimum. On None, `dual` takes over.
    prove: Callable[[Sandwich, Integers], SweepProof | ImageProof | None] | None = None


class Slice(NamedTuple):
    """Generators of all outcomes that score at least a level."""

    description: Description
    level: Rational


@dataclass(frozen=True, kw_only=True)
class SelectMethod(Method):
    # For a linear model: finds the best point, and describes all that score as much.
    describe: Callable[[Selection], Slice]
    # For a convex model: finds a point, with no proof that it is the best.
    search: Callable[[Selection], None] | None = None
