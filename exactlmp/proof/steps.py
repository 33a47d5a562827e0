"""The steps of a tree over columns (SPEC section 13.2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..arithmetic.rationals import Bound, Rational
from ..arithmetic.vectors import Entries, Sparse
from .nodes import ProofNode


class Multipliers(NamedTuple):
    """Each value weighs the definition of its column. A scale brings in the logarithm of the objective."""

    columns: Sequence[int]
    values: Sequence[int]
    scale: int = 0
    # Two ends, each twice its column plus 1 if it is the upper, and a weight for the distances from them.
    slacks: Sequence[tuple[int, int, int]] = ()
    # A fractional power's column, and c, d and t such that c * it + d * its base <= t.
    lines: Sequence[tuple[int, int, int, int]] = ()


class NewEnd(NamedTuple):
    column: int
    is_upper: bool
    value: Rational


class BranchStep(NamedTuple):
    """The steps for column <= at follow, and then those for the rest."""

    column: int
    at: Rational


class CloseStep(NamedTuple):
    multipliers: Multipliers


class FixStep(NamedTuple):
    multipliers: Multipliers
    ends: Sequence[NewEnd]


class CrossedStep(NamedTuple):
    column: int


class RelaxationStep(NamedTuple):
    """A bound on the product that holds even where variables are not whole."""

    node: ProofNode


class TightStep(NamedTuple):
    """The steps for column = at follow, and then those for the rest."""

    column: int
    at: Rational


class ExpandStep(NamedTuple):
    column: int


class StarStep(NamedTuple):
    point: Sparse
    weight: int
    multipliers: Multipliers


class ProjectiveMap(NamedTuple):
    """The column plus the constant is positive."""

    column: int
    constant: int


class ContinuousStep(NamedTuple):
    """A tree of its own, for the model with nothing whole and with these bounds. No level: it is empty."""

    bounds: Sequence[tuple[int, Bound, Bound]]
    level: Rational | None
    projection: ProjectiveMap | None
    tree: BranchTree


TreeStep: TypeAlias = (
    BranchStep
    | CloseStep
    | FixStep
    | CrossedStep
    | RelaxationStep
    | TightStep
    | ExpandStep
    | StarStep
    | ContinuousStep
)


class AddedColumn(NamedTuple):
    """A polynomial in earlier columns."""

    terms: Entries
    products: Sequence[tuple[int, int, int]] = ()


@dataclass(frozen=True)
class BranchTree:
    """The columns after the model's own: the objective's product if it has that, then those added."""

    added: Sequence[AddedColumn]
    # In preorder.
    steps: Sequence[TreeStep]
    has_objective: bool = False
