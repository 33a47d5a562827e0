"""Boger, "Multiplicative Programming: Theory and Algorithms", Algorithms 4.3.1 and 5.3.1.1: the search
for a strict local minimum.

It moves among vertices of outcome space, never of the feasible set, where it could cycle.
"""

from __future__ import annotations

from ...arithmetic.vectors import Dense
from ...oracles.facts import Cut, Support
from ...search.objective import Leaf
from ..finish import bound_only, own_steps
from ..method import ProductMethod
from ..polytope import Polytope
from ..subproblem import Subproblem


def first_vertex(polytope: Polytope) -> Dense:
    return polytope.lowest([1 / scale for scale in polytope.scales])


def strict_local_minimum(polytope: Polytope, vertex: Dense) -> Dense:
    """Algorithm 4.3.1: on to any other minimiser of the linearisation. The product falls each time."""
    subproblem = polytope.subproblem
    while (following := polytope.lowest(subproblem.objective.gradient(vertex), other_than=vertex)) != vertex:
        subproblem.control.count("local_moves")
        vertex = following
    return vertex


def lowest_among_neighbours(polytope: Polytope, vertex: Dense) -> tuple[Dense, list[Dense]]:
    """Algorithm 5.3.1.1: a strict local minimum that no neighbour beats, with those neighbours."""
    subproblem = polytope.subproblem
    while True:
        vertex = strict_local_minimum(polytope, vertex)
        neighbours = polytope.neighbours(vertex)
        best = min([vertex, *neighbours], key=subproblem.value)
        if best == vertex:
            return vertex, neighbours
        subproblem.control.count("local_moves")
        vertex = best


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    cuts: list[Cut] = []
    with own_steps(subproblem, "local_search"):
        polytope = Polytope(subproblem, ideal, cuts)
        vertex = strict_local_minimum(polytope, first_vertex(polytope))
        # An outcome met on the way may beat this minimum, and then the search goes on from there.
        while subproblem.value((best := subproblem.best_point).y) < subproblem.value(vertex):
            following = polytope.lowest(subproblem.objective.gradient(best.y))
            if not subproblem.value(following) < subproblem.value(vertex):
                break
            vertex = strict_local_minimum(polytope, following)
    return bound_only(subproblem, ideal, cuts)


METHOD = ProductMethod(name="local-search", minimise=minimise, is_heuristic=True)
