"""What a search needs to know of the function that it minimises, and of a proved bound on it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from ..arithmetic.powers import Power
from ..arithmetic.vectors import Dense
from ..oracles.facts import Point, Ray
from ..proof.nodes import ProofNode
from .box import Box


@dataclass(frozen=True)
class Leaf:
    """A proof that the objective is at least `floor` on one region."""

    proof: ProofNode
    floor: Power
    # Work towards a higher floor that is only worth doing once the best point of all is known.
    sharpener: Sharpener | None = None


class Sharpener(Protocol):
    def sharpened(self) -> Leaf:
        """The best leaf that can be had; after a stop, the best so far."""


class ObjectiveFunction(Protocol):
    """A function of the outcomes. A maximum is searched as the minimum of its negative."""

    def value(self, y: Dense) -> Power: ...

    def bound(self, box: Box) -> Leaf | None:
        """What the ranges alone prove, if that is finite."""


class UnboundedObjective(Exception):
    """The objective falls without limit from this point along this ray."""

    def __init__(self, point: Point, ray: Ray) -> None:
        super().__init__(point, ray)
        self.point, self.ray = point, ray
