"""The ideal point, the nadir and the knee of a frontier, all in the model's signs."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple, TypeAlias

from ..proof.reader import Certificate, Inequality
from .directions import Direction, cone_generators, shortest

Outcomes: TypeAlias = Sequence[Sequence[Fraction]]

# Scaled objectives are first compared with this many bits after the point.
_KNEE_BITS = 80


class Extent(NamedTuple):
    """The best and the worst of each objective over the nondominated set; None if infinite or not proved."""

    ideal: list[Fraction | None]
    nadir: list[Fraction | None]


def extent_of(certificate: Certificate, points: Outcomes, facets: Sequence[Inequality]) -> Extent:
    """`points` and `facets` are the certificate's own, in any order."""
    signs = certificate.signs
    worse = cone_generators(certificate.cone, signs)
    if certificate.claim.status != "complete":
        return _proved_so_far(signs, worse, points, facets)
    # Every vertex is nondominated, and a nondominated face is spanned by vertices and directions.
    # A direction lies in such a face if some strict weights, bounded on the image, are level along it.
    changes = [shortest(ray.y) for ray in certificate.rays()]
    endless = [d for d in changes if _are_strict([f for f in facets if not _dot(f.normal, d)], worse)]

    def end(i: int, way: int) -> Fraction | None:
        return None if any(way * d[i] > 0 for d in endless) else _furthest(points, i, way)

    return Extent([end(i, -s) for i, s in enumerate(signs)], [end(i, s) for i, s in enumerate(signs)])


def _proved_so_far(
    signs: list[int], worse: list[Direction], points: Outcomes, cuts: Sequence[Inequality]
) -> Extent:
    """An objective's best is known where a point lies on a cut that bounds that objective alone.

    Of two objectives, such a point has the other's worst if cuts show it to be nondominated.
    """
    size = len(signs)
    found = Extent([None] * size, [None] * size)
    # Strict weights that are bounded put a nondominated point at or below each outcome.
    if not points or not _are_strict(cuts, worse):
        return found
    for normal, rhs in cuts:
        used = [i for i, entry in enumerate(normal) if entry]
        if len(used) != 1 or any(_dot(normal, g) < 0 for g in worse):
            continue
        i = used[0]
        if normal[i] * signs[i] < 0 or normal[i] * (best := _furthest(points, i, -signs[i])) != rhs:
            continue
        found.ideal[i] = best
        if size == 2 and worse == cone_generators(None, signs):
            other = _furthest([y for y in points if y[i] == best], 1 - i, -signs[1 - i])
            *corner, over = shortest([*([best, other] if i == 0 else [other, best]), Fraction(1)])
            if _are_strict([cut for cut in cuts if _dot(cut.normal, corner) == cut.rhs * over], worse):
                found.nadir[1 - i] = other
    return found


def knee_of(points: Outcomes, extent: Extent) -> int | None:
    """The first point with the least sum of objectives, each scaled to run from 0 to 1 over its extent."""
    scales = []
    for best, worst in zip(*extent):
        if best is None or worst is None:
            return None
        scales.append(1 / (worst - best) if worst != best else Fraction(0))
    # Each term is rounded down by less than 1. That spares most points the gcds of an exact sum.
    ratios = [(scale.numerator << _KNEE_BITS, scale.denominator) for scale in scales]
    rough = [
        sum(top * value.numerator // (bottom * value.denominator) for (top, bottom), value in zip(ratios, y))
        for y in points
    ]
    beyond = min(rough) + len(scales)
    near = (k for k, score in enumerate(rough) if score < beyond)
    return min(near, key=lambda k: sum(map(mul, scales, points[k])))


def _furthest(points: Outcomes, i: int, way: int) -> Fraction:
    return (max if way > 0 else min)(y[i] for y in points)


def _are_strict(cuts: Sequence[Inequality], worse: list[Direction]) -> bool:
    """Whether the sum of the normals grows along every way of getting worse."""
    total = [sum(entries) for entries in zip(*(cut.normal for cut in cuts))]
    return all(_dot(total, g) > 0 for g in worse)


def _dot(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(mul, left, right))
