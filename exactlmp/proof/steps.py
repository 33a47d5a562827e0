"""The steps of a tree over columns (SPEC section 13.2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Entries
from .nodes import ProofNode


class Multipliers(NamedTuple):
    """Each value weighs the definition of its column. A scale brings in the logarithm of the objective."""

    columns: Sequence[int]
    values: Sequence[int]
    scale: int = 0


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


TreeStep: TypeAlias = BranchStep | CloseStep | FixStep | CrossedStep | RelaxationStep


@dataclass(frozen=True)
class BranchTree:
    """`added` defines the columns after the model's own. The steps are in preorder."""

    added: Sequence[Entries]
    steps: Sequence[TreeStep]
