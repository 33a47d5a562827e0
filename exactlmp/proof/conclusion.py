"""What a method hands back: a claim, and its proof of one of several kinds. None of it is verified yet."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ..arithmetic.rationals import Bound, Rational
from ..arithmetic.vectors import Entries, Sparse
from ..lp.parametric import Event
from ..oracles.facts import Cut, Origin
from .claims import Claim
from .nodes import ProofNode
from .steps import BranchTree


@dataclass(frozen=True)
class InfeasibilityProof:
    """With no cut, two bounds cross."""

    cut: Cut | BranchTree | None


@dataclass(frozen=True)
class RayProof:
    """`support` shows that the whole ray is nondominated, where that is claimed."""

    point: Sparse
    ray: Entries
    support: Cut | None = None


@dataclass(frozen=True)
class CurveProof:
    """The point plus the sum of s ** power * vector is feasible for large s, and ever better."""

    point: Sparse
    curve: Mapping[int, Sparse]


@dataclass(frozen=True)
class OptimumProof:
    """The point attains one end of the claim, and the node proves the other."""

    point: Sparse | None
    bound: ProofNode | BranchTree | None
    # Tight at the point, with the objective's gradient as its normal, if every function is its tangent there.
    duals: Cut | None = None


class FanCover(NamedTuple):
    """A cell is the index of a point, and then those of its cuts."""

    cells: list[list[int]]


class ReplayCover(NamedTuple):
    order: list[int]


class SliceCut(NamedTuple):
    """A cut, plus this share of the condition that an outcome scores at least the selected point."""

    cut: Cut
    share: Rational


@dataclass(frozen=True)
class ImageProof:
    """The cover shows that the points and rays generate all that obeys the cuts."""

    points: Sequence[Sparse]
    rays: Sequence[Entries] = ()
    cuts: Sequence[Cut | SliceCut] = ()
    cover: FanCover | ReplayCover | None = None


@dataclass(frozen=True)
class SweepProof:
    """An optimum for each weight t between the ends. A ray shows that there is none past an end.

    At the first end, x is the point, and a row's multiplier is its base plus t times its slope.
    """

    ends: tuple[Rational, Rational]
    rays: tuple[Entries | None, Entries | None]
    point: Mapping[int, Rational]
    bases: Mapping[int, Rational]
    slopes: Mapping[int, Rational]
    events: Sequence[Event]
    vertices: int
    # A few of its points, for a run that has no time left to check it.
    samples: Callable[[], list[Sparse]]


@dataclass(frozen=True)
class ProjectionProof:
    """An equation is two opposite cuts. The image's cuts are 0 in the last coordinate of each."""

    image: ImageProof
    equations: Sequence[tuple[Cut, Cut]] = ()


@dataclass(frozen=True)
class SelectionProof:
    """`support` shows the point to be nondominated, and `image` that no better one is."""

    point: Sparse
    support: Cut
    image: ImageProof | None = None


class EmptyBox(NamedTuple):
    """No feasible point has its objectives' columns, negated where maximised, at or below these ends."""

    upper: Sequence[Bound]
    tree: BranchTree


@dataclass(frozen=True)
class StaircaseProof:
    """For integer variables: the boxes hold all that the points do not match. `selected` is for `select`."""

    points: Sequence[Sparse] | None
    boxes: Sequence[EmptyBox]
    selected: Sparse | None = None


class Square(NamedTuple):
    weight: Rational
    base: Entries


class Shift(NamedTuple):
    """`size` times the square of each of the function's variables. By the sums of rows, at most `most`."""

    size: int
    sums: Sequence[Entries]
    most: Rational


class ConvexityProof(NamedTuple):
    """Sign times the function's numerator, plus any shift and less the squares, is diagonally dominant."""

    function: Origin
    sign: int
    squares: Sequence[Square]
    shift: Shift | None = None


Proof: TypeAlias = (
    InfeasibilityProof
    | RayProof
    | CurveProof
    | OptimumProof
    | ImageProof
    | SweepProof
    | ProjectionProof
    | SelectionProof
    | StaircaseProof
)


@dataclass(frozen=True)
class Conclusion:
    method: str
    claim: Claim[Rational]
    # None where a stopped run claims nothing.
    proof: Proof | None
    # For a person. They hold no number.
    remarks: tuple[str, ...] = ()
