"""Boger, "Multiplicative Programming: Theory and Algorithms", Algorithm 3.3.1: the efficient point
search heuristic.

It samples efficient faces, and on each minimises the product's linearisation. Every face comes with
a cut, and those cuts give the lower bound. Where a factor has no greatest value, its greatest at the
other factors' minimisers stands in for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gmpy2 import mpq

from ...arithmetic.vectors import Vector, primitive
from ...oracles.facts import Cut, Support
from ...oracles.oracle import Oracle, bounded, oracle_for
from ...polyhedra.corners import ideal_corner
from ...search.objective import Leaf
from ..finish import bound_only, own_steps
from ..method import ProductMethod
from ..subproblem import Subproblem

# The thesis's S and N.
SAMPLES = 4
EMPHASIS = 9
_GRADIENT_BITS = 40


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    def face(cut: Cut) -> Oracle:
        formulation = subproblem.oracle.formulation.with_threshold(
            tuple(-entry for entry in cut.normal), -cut.rhs
        )
        return oracle_for(formulation, subproblem.control)

    return _search(subproblem, ideal, face)


def minimise_widely(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    """A variant that is not in the thesis: each linearisation is minimised over the whole set."""
    return _search(subproblem, ideal, lambda _: subproblem.oracle)


def _search(subproblem: Subproblem, ideal: list[Support], region: Callable[[Cut], Oracle]) -> Leaf:
    cuts: list[Cut] = []
    with own_steps(subproblem, "heuristic"):
        for point, cut, _ in _efficient_faces(subproblem, ideal):
            subproblem.control.count("efficient_faces")
            oracle = region(cut)
            found = bounded(oracle.minimise(subproblem.objective.gradient(point.y, _GRADIENT_BITS)))
            subproblem.offer(found.point)
            # A cut found on a face holds only there.
            cuts += [cut, found.cut] if oracle is subproblem.oracle else [cut]
    return bound_only(subproblem, ideal, cuts)


def anti_ideal(subproblem: Subproblem, ideal: list[Support]) -> list[mpq]:
    worst = []
    for i, dual in enumerate(subproblem.oracle.formulation.units()):
        found = subproblem.oracle.minimise(tuple(-entry for entry in dual))
        reached = [found] if isinstance(found, Support) else ideal
        worst.append(max(support.point.y.rationals()[i] for support in reached))
    return worst


def _efficient_faces(subproblem: Subproblem, ideal: list[Support]) -> Iterator[Support]:
    """An efficient point on each new face, with the cut that defines the face."""
    best, worst = ideal_corner([support.cut for support in ideal]), anti_ideal(subproblem, ideal)
    span = [high - low for low, high in zip(best, worst)]
    if not any(span):
        return
    separator = subproblem.oracle.separator(span)
    reached = separator.separate(Vector.of(best)).point.y.rationals()
    # The last point of the upper image on the way from the anti-ideal point to the ideal one.
    way = 1 - max((y - low) / d for y, low, d in zip(reached, best, span) if d)
    weights = [
        tuple(EMPHASIS if i == j else 1 for i in range(subproblem.size)) for j in range(-1, subproblem.size)
    ]
    seen = set()
    for i in range(SAMPLES + 1):
        cap = Vector.of(high - mpq(i, SAMPLES) * way * d for high, d in zip(worst, span))
        for w in weights:
            point = bounded(separator.minimise_below(w, cap)).point
            cut = bounded(separator.minimise_below(w, point.y)).cut
            if primitive(cut.normal) not in seen:
                seen.add(primitive(cut.normal))
                yield Support(point, cut)


METHOD = ProductMethod(name="heuristic", minimise=minimise, is_heuristic=True)
WIDE_METHOD = ProductMethod(name="heuristic-wide", minimise=minimise_widely, is_heuristic=True)
