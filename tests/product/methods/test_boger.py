import subprocess
import sys
from fractions import Fraction
from math import prod
from random import Random
from threading import Event

import pytest
from gmpy2 import mpq
from hypothesis import given, settings

import exactlmp
from exactlmp.arithmetic.powers import Power
from exactlmp.arithmetic.vectors import Vector
from exactlmp.families import boger
from exactlmp.product.methods import cutting_plane, local_search
from exactlmp.product.polytope import Polytope
from tests.support import brute_force, strategies
from tests.support.answers import ROOT, assert_certified
from tests.support.subproblems import hull, started

PAPERS = ROOT / "tests" / "data" / "cases" / "papers"
HEURISTICS = ["heuristic", "heuristic-wide", "local-search"]


def random_points(seed, count=14):
    random = Random(seed)
    return [tuple(random.randint(1, 30) for _ in range(3)) for _ in range(count)]


@pytest.mark.parametrize("pure", [False, True])
def test_his_example_ends_by_his_own_test(pure):
    result = exactlmp.solve(exactlmp.read(PAPERS / "boger_5_5.lmp"), method="cutting-plane", pure=pure)
    assert (result.status, result.value) == ("optimal", Fraction(73, 81))
    assert result.stats["cutting_plane_converged"] == 1 and result.stats["concavity_cuts"] <= 3


@pytest.mark.parametrize(
    ("start", "edge", "level", "longest"),
    [
        ((1, 1, 4), (1, 1, -1), 4, 1 + 2 * 2**0.5),
        ((1, 4), (1, -1), 3, (3 + 13**0.5) / 2),
        ((1, 4, 4), (3, -1, -1), 16, 8 / 3),
    ],
    ids=["an irrational step, three factors", "an irrational step, two factors", "the far root is outside"],
)
def test_steps_are_rounded_down_inside_the_orthant(start, edge, level, longest):
    subproblem, _ = started(hull(start))
    step = cutting_plane.safe_step(subproblem, start, edge, Power(level))
    assert longest * 0.999 < step <= longest


@pytest.mark.parametrize("seed", range(5))
def test_cuts_stay_short_and_keep_every_better_outcome(seed, monkeypatch):
    """Unrounded cuts pass 8,000 bits on such instances."""
    points, made, real = random_points(seed), [], cutting_plane.concavity_cut

    def recorded(subproblem, vertex, neighbours, level):
        made.append((*real(subproblem, vertex, neighbours, level), level))
        return made[-1][:2]

    monkeypatch.setattr(cutting_plane, "concavity_cut", recorded)
    subproblem, ideal = started(hull(*points))
    assert cutting_plane.cut_down(Polytope(subproblem, ideal, []))
    assert subproblem.incumbent.value == Power(min(map(prod, points)))
    for normal, rhs, level in made:
        assert max(abs(entry).bit_length() for entry in Vector.of([*normal, rhs]).values) < 128
        assert all(brute_force.dot(normal, y) > rhs for y in points if Power(prod(y)) < level)


def test_the_shared_step_finishes_when_the_budget_is_spent(monkeypatch):
    """Nothing in the thesis ensures that its cuts come to an end."""
    monkeypatch.setattr(cutting_plane, "_MOST_CUTS", 0)
    points = random_points(0)
    result = exactlmp.solve(hull(*points), method="cutting-plane")
    assert (result.value, result.stats["cutting_plane_converged"]) == (min(map(prod, points)), 0)


def test_the_search_does_not_cycle_between_points_with_one_outcome():
    """A walk among vertices of the feasible set would go back and forth between them."""
    assert exactlmp.solve(exactlmp.read(PAPERS / "boger_4_3_4.lmp"), method="local-search").value == 16


def test_a_tie_in_the_linearisation_is_no_strict_minimum():
    """At (4, 4) the whole edge to (7, 1) minimises the linearisation."""
    polytope = Polytope(*started(hull((4, 4), (7, 1), (3, 9))), [])
    assert polytope.lowest([mpq(2), mpq(1)]) == Vector((4, 4), 1)
    assert local_search.strict_local_minimum(polytope, Vector((4, 4), 1)) == Vector((7, 1), 1)


def test_a_strict_minimum_may_have_a_better_neighbour():
    polytope = Polytope(*started(hull((2, 10), (15, 1))), [])
    start = polytope.lowest([mpq(1), mpq(1)])
    assert local_search.strict_local_minimum(polytope, start) == start == Vector((2, 10), 1)
    assert local_search.lowest_among_neighbours(polytope, start)[0] == Vector((15, 1), 1)


@pytest.mark.parametrize("method", HEURISTICS)
@settings(max_examples=30)
@given(model=strategies.hostile_products())
def test_a_heuristic_brackets_the_least_product(model, method):
    result, least = exactlmp.solve(model, method=method), brute_force.least_product(model)
    assert result.status == ("infeasible" if least is None else "feasible")
    assert least is None or result.lower <= least <= result.upper == result.value
    assert_certified(result, model)


def test_the_heuristic_finds_a_face_that_no_single_factor_prefers():
    result = exactlmp.solve(hull((1, 100), (3, 3), (100, 1)), method="heuristic")
    assert (result.status, result.value, result.lower) == ("feasible", 9, 9)
    assert result.stats["efficient_faces"] >= 3


@pytest.mark.parametrize("method", ["polyblock", "cutting-plane", *HEURISTICS])
def test_a_stop_in_the_midst_keeps_valid_bounds(method, monkeypatch):
    from exactlmp.lp.solver import LpSolver

    model, stop, real = boger(3, 12, 12, 1), Event(), LpSolver.minimise
    least = exactlmp.solve(model).value

    def minimise(solver, *question):
        if solver.control.counters.for_result().get("lps") == 9:
            stop.set()
        return real(solver, *question)

    monkeypatch.setattr(LpSolver, "minimise", minimise)
    result = exactlmp.solve(model, method=method, stop=stop)
    assert result.status == "limit" and 0 < result.lower <= least <= result.upper
    assert_certified(result, model)


@pytest.mark.parametrize("method", ["polyblock", "cutting-plane"])
def test_a_gap_is_kept(method):
    points = random_points(3)
    result = exactlmp.solve(hull(*points), method=method, gap="1/5")
    assert result.upper * Fraction(4, 5) <= result.lower <= min(map(prod, points)) <= result.upper


def test_pure_methods_load_no_floating_point_library():
    script = f"""
import sys, exactlmp
from exactlmp.families import boger
model = boger(3, 8, 8, 0)
for method in {["polyblock", "cutting-plane", *HEURISTICS]}:
    exactlmp.solve(model, method=method, pure=True)
exactlmp.frontier(model, method="polyblock", points=5, pure=True)
print(sorted({{"numpy", "highspy", "clarabel", "scipy"}} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
