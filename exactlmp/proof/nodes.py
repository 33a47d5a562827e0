"""The rules that bound a product on a region (SPEC section 6). A node is never changed once it is made."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Dense, Integers, Sparse
from ..oracles.facts import Cut


@dataclass(frozen=True)
class SplitNode:
    factor: int
    at: Rational
    sides: Mapping[Side, ProofNode]


class FactorCut(NamedTuple):
    """A cut whose normal has only the entry of that factor."""

    factor: int
    cut: Cut


@dataclass(frozen=True)
class NarrowNode:
    cuts: Sequence[Cut | FactorCut]
    then: ProofNode


@dataclass(frozen=True)
class FlipNode:
    factors: Sequence[int]
    then: ProofNode


@dataclass(frozen=True)
class EmptyNode:
    cut: Cut | None


@dataclass(frozen=True)
class ZeroNode:
    pass


@dataclass(frozen=True)
class CornerNode:
    pass


@dataclass(frozen=True)
class LinearNode:
    cut: Cut


@dataclass(frozen=True)
class MeanNode:
    cut: Cut | None


@dataclass(frozen=True)
class SecantNode:
    """Each cut's multiplier is the sum of its shares times the logarithms of the bases."""

    bases: Sequence[int]
    cuts: Sequence[Cut]
    shares: Sequence[Dense]


@dataclass(frozen=True)
class NormNode:
    """The cut is of the model with x0'Qx in the place of the form x'Qx."""

    x0: Sparse
    cut: Cut


@dataclass(frozen=True)
class FanNode:
    """A cell is the index of its apex, and then those of its cuts."""

    cuts: Sequence[Cut]
    apexes: Sequence[Dense]
    cells: list[list[int]]

    @classmethod
    def of(cls, known: Sequence[Cut], cells: Iterable[tuple[Dense, Sequence[int]]]) -> FanNode:
        """From cells given as an apex and increasing indices into the known cuts, used or not."""
        listed = list(cells)
        used = sorted({k for _, members in listed for k in members})
        position = {k: index for index, k in enumerate(used)}
        apexes: dict[Dense, int] = {}
        rows = [
            [apexes.setdefault(apex, len(apexes)), *map(position.__getitem__, members)]
            for apex, members in listed
        ]
        return cls([known[k] for k in used], list(apexes), rows)


class NormalCone(NamedTuple):
    """Cuts that are all tight at a vertex, and the rows of the inverse of their normals."""

    apex: Dense
    cuts: list[Cut]
    rows: list[Integers]


class SplitSteps(NamedTuple):
    """Box boxes[k] is cut where factor factors[k] is grid[at[k]]. Its halves are children[k] and the next."""

    boxes: Sequence[int]
    factors: Sequence[int]
    at: Sequence[int]
    children: Sequence[int]


class SecantSteps(NamedTuple):
    """Box boxes[k] is closed by the next counts[k] pairs of a cut and its multiplier, with shifts[k]."""

    boxes: Sequence[int]
    shifts: Sequence[int]
    counts: Sequence[int]
    pairs: Sequence[int]


class CellSteps(NamedTuple):
    """Box boxes[k] is closed by the cone cells[k]."""

    boxes: Sequence[int]
    cells: Sequence[int]


@dataclass(frozen=True)
class TreeNode:
    """Boxes are numbered from the root, 0. They can be millions, so their steps are held in columns."""

    grid: Dense
    lower: list[int]
    upper: list[int]
    scale: int
    cuts: Sequence[Cut]
    cells: Sequence[NormalCone]
    steps: Sequence[SplitSteps | SecantSteps | CellSteps]


Side: TypeAlias = Literal["below", "above"]
ProofNode: TypeAlias = (
    SplitNode
    | NarrowNode
    | FlipNode
    | EmptyNode
    | ZeroNode
    | CornerNode
    | LinearNode
    | MeanNode
    | SecantNode
    | NormNode
    | FanNode
    | TreeNode
)
