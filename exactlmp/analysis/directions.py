"""The extreme directions of an upper image, from its rays, its ordering cone and its facets."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from operator import mul
from typing import TypeAlias

from ..checker.replay import DualCone, primitive
from ..model import Cone
from ..proof.reader import Certificate

Direction: TypeAlias = list[int]

# The checker has enumerated the same cone within its own limit.
NO_LIMIT = 10**9


def shortest(entries: Sequence[Fraction]) -> Direction:
    """The shortest integer vector that points the same way."""
    over = lcm(*(entry.denominator for entry in entries))
    return primitive([int(entry * over) for entry in entries])


def cone_generators(cone: Cone | None, signs: Sequence[int]) -> list[Direction]:
    """The extreme rays of the ordering cone, in the model's signs: the ways in which outcomes get worse."""
    size = len(signs)
    if cone is None:
        rays = [[int(i == j) for j in range(size)] for i in range(size)]
    else:
        rays = dual_rays([shortest(vector) for vector in cone.vectors if any(vector)], size)
        rays = rays if cone.dual else dual_rays(rays, size)
    return [list(map(mul, signs, ray)) for ray in rays]


def extreme_directions(certificate: Certificate) -> list[Direction]:
    """Of a frontier with a cover. Along the lines of an image, as few as generate them."""
    directions = cone_generators(certificate.cone, certificate.signs)
    changes = [shortest(ray.y) for ray in certificate.rays() if any(ray.y)]
    if not changes:
        return directions
    extreme, along_lines = _by_face(directions + changes, [facet.normal for facet in certificate.facets()])
    return extreme + _generating(along_lines)


def projected_directions(certificate: Certificate) -> list[Direction]:
    """Of a projection: the extreme ones, and both ways along a basis of its lines."""
    changes = [shortest(ray.y) for ray in certificate.rays() if any(ray.y)]
    if certificate.claim.status != "complete":
        return sorted(changes)
    normals = [facet.normal for facet in certificate.facets()]
    extreme, along_lines = _by_face(changes, normals)
    normals += [equation.normal for equation in certificate.equations()]
    lines = DualCone(len(certificate.signs), normals, NO_LIMIT).lines if along_lines else []
    return sorted([*extreme, *lines, *([-entry for entry in line] for line in lines)])


def _by_face(
    directions: list[Direction], normals: list[Direction]
) -> tuple[list[Direction], list[Direction]]:
    """The extreme ones, and those along lines."""
    tight = [frozenset(k for k, normal in enumerate(normals) if not _dot(normal, d)) for d in directions]
    proper = {on: d for on, d in reversed(list(zip(tight, directions))) if len(on) < len(normals)}
    extreme = [d for on, d in proper.items() if not any(on < other for other in proper)]
    return extreme, [d for on, d in zip(tight, directions) if len(on) == len(normals)]


def _generating(directions: list[Direction]) -> list[Direction]:
    """Without those that the others generate."""
    for direction in list(directions):
        others = [other for other in directions if other is not direction]
        dual = DualCone(len(direction), others, NO_LIMIT)
        if all(_dot(ray, direction) >= 0 for ray in dual.rays.values()) and not any(
            _dot(line, direction) for line in dual.lines
        ):
            directions = others
    return directions


def dual_rays(vectors: list[Direction], size: int) -> list[Direction]:
    return sorted(DualCone(size, vectors, NO_LIMIT).rays.values(), reverse=True)


def _dot(left: Direction, right: Direction) -> int:
    return sum(map(mul, left, right))
