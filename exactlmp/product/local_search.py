"""Boger, "Multiplicative Programming: Theory and Algorithms", Algorithms 4.3.1 and 5.3.1.1: the search
for a strict local minimum.

It moves among vertices of outcome space, never of the feasible set, where it could cycle.
"""

from __future__ import annotations

from ..outcome.facts import Cut, Support, Vector
from .finish import bound_only, own_steps
from .polytope import Polytope
from .search import Leaf, Part


def first_vertex(polytope: Polytope) -> Vector:
    return polytope.lowest([1 / scale for scale in polytope.scales])


def strict_local_minimum(polytope: Polytope, vertex: Vector) -> Vector:
    """Algorithm 4.3.1: on to any other minimiser of the linearisation. The product falls each time."""
    part = polytope.part
    while (following := polytope.lowest(part.gradient(vertex), other_than=vertex)) != vertex:
        part.control.stats["local_moves"] += 1
        vertex = following
    return vertex


def lowest_among_neighbours(polytope: Polytope, vertex: Vector) -> tuple[Vector, list[Vector]]:
    """Algorithm 5.3.1.1: a strict local minimum that no neighbour beats, with those neighbours."""
    part = polytope.part
    while True:
        vertex = strict_local_minimum(polytope, vertex)
        neighbours = polytope.neighbours(vertex)
        best = min([vertex, *neighbours], key=part.value)
        if best == vertex:
            return vertex, neighbours
        part.control.stats["local_moves"] += 1
        vertex = best


def minimise(part: Part, ideal: list[Support]) -> Leaf:
    cuts: list[Cut] = []
    with own_steps(part, "local_search"):
        polytope = Polytope(part, ideal, cuts)
        vertex = strict_local_minimum(polytope, first_vertex(polytope))
        # An outcome met on the way may beat this minimum, and then the search goes on from there.
        while part.value((best := part.incumbent).y) < part.value(vertex):
            following = polytope.lowest(part.gradient(best.y))
            if not part.value(following) < part.value(vertex):
                break
            vertex = strict_local_minimum(polytope, following)
    return bound_only(part, ideal, cuts)
