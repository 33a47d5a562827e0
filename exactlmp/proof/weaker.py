"""What can still be claimed if there is no time to check a whole proof: its points, or nothing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Sparse
from ..oracles.formulation import Formulation
from .claims import Claim
from .conclusion import (
    Conclusion,
    ConvexityProof,
    ImageProof,
    OptimumProof,
    ProjectionProof,
    Proof,
    SelectionProof,
    StaircaseProof,
    SweepProof,
)

_FEWEST_POINTS, _GROWTH = 8, 4

Found: TypeAlias = tuple[Conclusion, list[ConvexityProof]]


def no_claim(question: Claim[Rational], formulation: Formulation) -> list[Found]:
    """The status `limit` with no point and no bound, unless even that needs a proof of convexity."""
    proof: Proof | None
    match question.problem:
        case "product":
            proof = OptimumProof(None, None)
        case "frontier" if formulation.integers:
            proof = StaircaseProof([], [])
        case "frontier" if formulation.is_linear:
            proof = ImageProof([])
        case "projection":
            proof = ProjectionProof(ImageProof([]))
        case "select" if formulation.integers or formulation.is_linear:
            proof = None
        case _:
            return []
    return [(Conclusion("auto", question, proof), [])]


def weaker(conclusion: Conclusion, convexity: list[ConvexityProof], is_maximised: bool) -> list[Found]:
    """Parts of a conclusion, each better and slower to check than the last."""
    claim, method = conclusion.claim, conclusion.method
    stopped = Claim(claim.problem, "limit", weights=claim.weights, onto=claim.onto)
    match conclusion.proof:
        case OptimumProof(point) if point is not None:
            end = replace(stopped, lower=claim.lower) if is_maximised else replace(stopped, upper=claim.upper)
            return [(Conclusion(method, end, OptimumProof(point, None)), [])]
        case SelectionProof(point, support) if claim.lower is not None:
            end = replace(stopped, lower=claim.lower)
            return [(Conclusion(method, end, SelectionProof(point, support)), convexity)]
        case ImageProof(points) if claim.problem == "frontier":
            return [(Conclusion(method, stopped, ImageProof(some)), convexity) for some in _samples(points)]
        case SweepProof(samples=samples):
            return [(Conclusion(method, stopped, ImageProof(samples())), [])]
        case ProjectionProof(ImageProof(points)):
            parts = (ProjectionProof(ImageProof(some)) for some in _samples(points))
            return [(Conclusion(method, stopped, part), []) for part in parts]
        case StaircaseProof(points) if points and claim.problem == "frontier":
            return [(Conclusion(method, stopped, StaircaseProof(some, [])), []) for some in _samples(points)]
    return []


def _samples(points: Sequence[Sparse]) -> Iterator[list[Sparse]]:
    """Ever more of the points, taken evenly, and at last all."""
    count = _FEWEST_POINTS
    while count < len(points):
        yield [points[k * (len(points) - 1) // (count - 1)] for k in range(count)]
        count *= _GROWTH
    yield list(points)
