"""Boger, "Multiplicative Programming: Theory and Algorithms", Algorithms 5.3.2.1 and 5.3.4.1: the
outcome-space cutting-plane algorithm.

Repairs: steps along the edges are irrational, so they are rounded down and kept in the positive
orthant; each cut is rounded to the safe side, or its digits would multiply from cut to cut; and since
nothing ensures an end, cuts have a budget. His cuts remove outcomes, so they are no part of a
certificate: the shared step proves the result from the facets that were met.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ...arithmetic.powers import Power
from ...arithmetic.rationals import Rational, binary_size
from ...arithmetic.vectors import Dense, Vector, dot
from ...lp.simplex import Simplex
from ...lp.system import Optimal, System
from ...oracles.facts import Cut, Support
from ...search.objective import Leaf
from ..finish import finish, own_steps
from ..method import ProductMethod
from ..polytope import Polytope
from ..subproblem import Subproblem
from .local_search import first_vertex, lowest_among_neighbours

# From four factors on, each cut adds so many vertices that the test is seldom worth waiting for.
_MANY_FACTORS = 4
_MOST_CUTS, _MOST_CUTS_FOR_MANY_FACTORS = 200, 30
_LONGEST_STEP = 1 << 10
_BITS = 12


def minimise(subproblem: Subproblem, ideal: list[Support]) -> Leaf:
    cuts: list[Cut] = []
    with own_steps(subproblem, "cutting_plane"):
        subproblem.control.count("cutting_plane_converged", cut_down(Polytope(subproblem, ideal, cuts)))
    return finish(subproblem, ideal, cuts)


def cut_down(polytope: Polytope) -> bool:
    """Whether the termination test was met within the budget, which makes the incumbent optimal."""
    subproblem, vertex = polytope.subproblem, first_vertex(polytope)
    for _ in range(_MOST_CUTS if subproblem.size < _MANY_FACTORS else _MOST_CUTS_FOR_MANY_FACTORS):
        vertex, neighbours = lowest_among_neighbours(polytope, vertex)
        subproblem.control.count("concavity_cuts")
        normal, level = concavity_cut(subproblem, vertex, neighbours, subproblem.incumbent.target())
        vertex = polytope.lowest([-entry for entry in normal])
        if vertex.weighted(normal) <= level:
            return True
        polytope.outer.restrict(normal, level)
    return False


def safe_step(
    subproblem: Subproblem, start: Sequence[Rational], edge: Sequence[Rational], level: Power
) -> Rational:
    """About the longest step along the edge that keeps the product at the level; at least 1.

    The positive outcomes that reach the level are a convex set, so the end of the step decides.
    """

    def holds(step: Rational) -> bool:
        y = [a + step * d for a, d in zip(start, edge)]
        return min(y) > 0 and not subproblem.value(Vector.of(y)) < level

    step = mpq(1)
    while step < _LONGEST_STEP and holds(2 * step):
        step *= 2
    for more in [step / 2**k for k in range(1, _BITS)]:
        if holds(step + more):
            step += more
    return step


def concavity_cut(
    subproblem: Subproblem, vertex: Dense, neighbours: list[Dense], level: Power
) -> tuple[list[mpq], mpq]:
    """normal . y > rhs at every outcome of the polytope whose product is below the level."""
    start = vertex.rationals()
    # In units of about the vertex's own coordinates, one grid suits all of them.
    units = [mpq(2) ** binary_size(y) for y in start]
    reaches = []
    for neighbour in neighbours:
        edge = [b - a for a, b in zip(start, neighbour.rationals())]
        step = safe_step(subproblem, start, edge, level)
        reaches.append([step * d / unit for d, unit in zip(edge, units)])
    exact, bits = _basic_normal(subproblem, reaches), _BITS
    while True:
        grid = mpq(2) ** (bits - binary_size(max(map(abs, exact))))
        tilted = [(entry * grid // 1) / grid for entry in exact]
        least = min(dot(tilted, reach) for reach in reaches)
        if least > 1 - mpq(1, 1 << _BITS // 2):
            break
        bits *= 2
    normal = [entry / unit for entry, unit in zip(tilted, units)]
    return normal, mpq((dot(normal, start) + least) * (1 << _BITS) // 1, 1 << _BITS)


def _basic_normal(subproblem: Subproblem, reaches: list[list[mpq]]) -> list[mpq]:
    """A basic solution of normal . reach >= 1. At a simple vertex all hold with equality."""
    rows = [Vector.of(reach) for reach in reaches]
    system = System(
        [(None, None)] * subproblem.size,
        [({i: a for i, a in enumerate(row) if a}, over, None) for row, over in rows],
    )
    found = Simplex(system, subproblem.control).minimise(list(Vector.of(map(sum, zip(*reaches))).values))
    if not isinstance(found, Optimal):
        raise AssertionError("the edges at a vertex do not lie on one side of a plane")
    return [mpq(found.x.values.get(i, 0), found.x.over) for i in range(subproblem.size)]


METHOD = ProductMethod(name="cutting-plane", minimise=minimise)
