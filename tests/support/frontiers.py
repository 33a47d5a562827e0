"""Frontiers and selections, held against cdd's projection."""

from fractions import Fraction
from math import inf

from hypothesis import strategies as st

from exactlmp.formats import parse
from tests.support import brute_force

FRONTIER = [(method, pure) for method in ("primal", "dual") for pure in (False, True)]
SELECT = [(method, pure) for method in ("enumerate", "primal", "dual", "slice") for pure in (False, True)]
WEIGHTS = st.fractions(-3, 3, max_denominator=2)


def assert_upper_image(result, model):
    status, facets, points, rays, _ = brute_force.upper_image(model)
    assert result.status == status
    if status != "complete":
        return
    assert brute_force.as_facet_rows(result.facets) == facets

    def faces(vectors, t):
        return sorted([brute_force.dot(facet, [t, *y]) == 0 for facet in facets] for y in vectors)

    # By their faces, because a point of a minimal face is not unique if the image holds a line.
    assert faces(result.vertices, 1) == faces(points, 1)
    assert [f for f in faces(result.directions, 0) if not all(f)] == [f for f in faces(rays, 0) if not all(f)]
    assert result.vertices == sorted(result.vertices)
    for vertex, x in zip(result.vertices, result.solutions):
        assert brute_force.is_feasible(model, x)
        assert vertex == [brute_force.dot(f, [1, *x.values()]) for f, _ in brute_force.factors(model)]


def assert_within_epsilon(result, model):
    """The points are nondominated, and no true facet is further than epsilon from their hull."""
    _, facets, _, _, cone = brute_force.upper_image(model)
    for y in result.vertices:
        tight = [facet[1:] for facet in facets if brute_force.dot(facet, [1, *y]) == 0]
        assert all(any(brute_force.dot(normal, g) for normal in tight) for g in cone)
    signs = [1 if objective.sense == "min" else -1 for objective in result.objectives]
    along = result.along or [0] * len(signs)
    shift = [result.epsilon * sign * entry for sign, entry in zip(signs, along)]
    moved = [[y - step for y, step in zip(vertex, shift)] for vertex in result.vertices]
    for facet in facets:
        assert min(brute_force.dot(facet, [1, *y]) for y in moved) <= 0


def assert_best_nondominated(result, model, weights):
    best = brute_force.best_nondominated(model, weights)
    assert result.status == {None: "infeasible", inf: "unbounded"}.get(best, "optimal")
    if result.status == "optimal":
        assert result.value == best == brute_force.dot(weights, result.factors.values())
        _, facets, _, _, cone = brute_force.upper_image(model)
        tight = [facet[1:] for facet in facets if brute_force.dot(facet, [1, *result.factors.values()]) == 0]
        assert all(any(brute_force.dot(normal, g) for normal in tight) for g in cone)


def quarter_circle(cone):
    """Twenty tangents of a circle, under a cone whose generators have long integer forms."""
    slopes = [Fraction(k, 10) for k in range(1, 21)]
    rows = "".join(f"a {i} 1 {1 - t * t / 4}\na {i} 2 {t}\n" for i, t in enumerate(slopes, 1))
    sides = "".join(f"i {i} l {t - t * t / 2}\n" for i, t in enumerate(slopes, 1))
    head = "p vlp min 20 2 0 2 0 cone 2 0\nj 1 l 0\nj 2 l 0\no 1 1 1\no 2 2 1\n"
    return parse(f"{head}{rows}{sides}k 1 1 1\nk 2 1 0.001\nk 1 2 0.002\nk 2 2 1\n{cone}e\n", "vlp")
