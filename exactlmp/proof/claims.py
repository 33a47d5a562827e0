"""What a certificate claims (SPEC sections 7, 8, 10 and 21)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeAlias, TypeVar

Question: TypeAlias = Literal["product", "frontier", "select", "projection"]
Status: TypeAlias = Literal[
    "optimal", "complete", "bounded", "approximate", "feasible", "infeasible", "unbounded", "limit"
]

# The solver states a claim in its own rationals, and the reader gives one back in Fractions.
N = TypeVar("N", covariant=True)


@dataclass(frozen=True)
class Claim(Generic[N]):
    """A number that the status does not call for is None, and so is an infinite bound."""

    problem: Question
    status: Status
    lower: N | None = None
    upper: N | None = None
    # No outcome beats the answer by more than epsilon * along, with every objective minimised.
    epsilon: N | None = None
    along: Sequence[N] | None = None
    weights: Sequence[N] | None = None
    # The variables that a projection's coordinates are, unless they are the objectives.
    onto: Sequence[int] | None = None
