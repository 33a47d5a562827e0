"""Boger, "Multiplicative Programming: Theory and Algorithms", Algorithm 3.3.1: the efficient point
search heuristic.

It samples efficient faces, and on each minimises the product's linearisation. Every face comes with
a cut, and those cuts give the lower bound. Where a factor has no greatest value, its greatest at the
other factors' minimisers stands in for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from gmpy2 import mpq

from ..lp.system import Q
from ..outcome.corners import ideal_corner
from ..outcome.facts import Cut, Support, Vector, primitive
from ..outcome.oracle import Oracle, bounded, oracle_for
from .finish import bound_only, own_steps
from .search import Leaf, Part

# The thesis's S and N.
SAMPLES = 4
EMPHASIS = 9
_GRADIENT_BITS = 40


def minimise(part: Part, ideal: list[Support]) -> Leaf:
    def face(cut: Cut) -> Oracle:
        space = part.oracle.space.with_threshold(tuple(-entry for entry in cut.normal), -cut.rhs)
        return oracle_for(space, part.control)

    return _search(part, ideal, face)


def minimise_widely(part: Part, ideal: list[Support]) -> Leaf:
    """A variant that is not in the thesis: each linearisation is minimised over the whole set."""
    return _search(part, ideal, lambda _: part.oracle)


def _search(part: Part, ideal: list[Support], region: Callable[[Cut], Oracle]) -> Leaf:
    cuts: list[Cut] = []
    with own_steps(part, "heuristic"):
        for point, cut, _ in _efficient_faces(part, ideal):
            part.control.stats["efficient_faces"] += 1
            oracle = region(cut)
            found = bounded(oracle.minimise(part.gradient(point.y, _GRADIENT_BITS)))
            part.offer(found.point)
            # A cut found on a face holds only there.
            cuts += [cut, found.cut] if oracle is part.oracle else [cut]
    return bound_only(part, ideal, cuts)


def anti_ideal(part: Part, ideal: list[Support]) -> list[Q]:
    worst = []
    for i, dual in enumerate(part.oracle.space.units()):
        found = part.oracle.minimise(tuple(-entry for entry in dual))
        reached = [found] if isinstance(found, Support) else ideal
        worst.append(max(support.point.y.rationals()[i] for support in reached))
    return worst


def _efficient_faces(part: Part, ideal: list[Support]) -> Iterator[Support]:
    """An efficient point on each new face, with the cut that defines the face."""
    best, worst = ideal_corner([support.cut for support in ideal]), anti_ideal(part, ideal)
    span = [high - low for low, high in zip(best, worst)]
    if not any(span):
        return
    separator = part.oracle.separator(span)
    reached = separator.separate(Vector.of(best)).point.y.rationals()
    # The last point of the upper image on the way from the anti-ideal point to the ideal one.
    way = 1 - max((y - low) / d for y, low, d in zip(reached, best, span) if d)
    weights = [tuple(EMPHASIS if i == j else 1 for i in range(part.size)) for j in range(-1, part.size)]
    seen = set()
    for i in range(SAMPLES + 1):
        cap = Vector.of(high - mpq(i, SAMPLES) * way * d for high, d in zip(worst, span))
        for w in weights:
            point = bounded(separator.minimise_below(w, cap)).point
            cut = bounded(separator.minimise_below(w, point.y)).cut
            if primitive(cut.normal) not in seen:
                seen.add(primitive(cut.normal))
                yield Support(point, cut)
