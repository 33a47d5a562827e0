from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from sympy import Matrix

import exactlmp
from exactlmp.families import transportation
from exactlmp.lp.block import DenseBlock, Singular, SparseBlock
from exactlmp.lp.simplex import Simplex
from exactlmp.lp.system import Basis, Optimal, System
from exactlmp.model import Model
from exactlmp.run.control import Control
from exactlmp.run.options import Options
from tests.support import brute_force, strategies
from tests.support.answers import assert_certified


@given(strategies.polyhedra(), st.data(), st.sampled_from(["min", "max"]), st.booleans())
def test_a_plain_lp_is_optimal_infeasible_or_unbounded_as_cdd_says(polyhedron, data, sense, pure):
    cost = data.draw(strategies.vectors(len(polyhedron[0])))
    model = Model(*polyhedron, strategies.lines([strategies.affine(cost, 7)], senses=[sense]))
    result, sign = exactlmp.solve(model, pure=pure), 1 if sense == "min" else -1
    points, rays = brute_force.outcomes(brute_force.inequalities(model), [[7, *cost]])
    if not points:
        assert result.status == "infeasible"
    elif any(sign * change < 0 for (change,) in rays):
        assert result.status == "unbounded"
        assert sign * brute_force.dot(cost, result.ray.values()) < 0
    else:
        assert result.value == sign * min(sign * y for (y,) in points)
    assert_certified(result, model)


@given(strategies.polyhedra())
def test_the_named_conflict_is_infeasible_by_itself(polyhedron):
    variables, rows = polyhedron
    model = Model(variables, rows, strategies.lines([strategies.affine([1])]))
    if (conflict := exactlmp.solve(model).conflict) is not None:
        freed = tuple(v if v.name in conflict else type(v)(v.name, None, None) for v in variables)
        part = Model(freed, tuple(row for row in rows if row.name in conflict), model.objectives)
        assert brute_force.generators(brute_force.inequalities(part))[0] == []


def beale():
    rows = [
        ({0: 1, 1: -32, 2: -4, 3: 36}, None, 0),
        ({0: 1, 1: -24, 2: -1, 3: 6}, None, 0),
        ({2: 1}, None, 1),
    ]
    return Simplex(System([(0, None)] * 4, rows), Control(Options(pure=True)))


def test_beales_example_does_not_cycle():
    answer = beale().minimise([-3, 80, -2, 24])
    assert {j: Fraction(value, answer.x.over) for j, value in answer.x.values.items()} == {0: 1, 2: 1}


@given(st.sets(st.integers(0, 3), max_size=3), st.permutations(range(3)), st.sets(st.integers(0, 6)))
def test_any_starting_basis_will_do_even_a_singular_one(columns, rows, raised):
    simplex = beale()
    simplex.start_from(Basis(tuple(sorted(columns)), tuple(sorted(rows[: len(columns)])), frozenset(raised)))
    answer = simplex.minimise([-3, 80, -2, 24])
    assert (
        Fraction(
            brute_force.dot([-3, 80, -2, 24], [answer.x.values.get(j, 0) for j in range(4)]), answer.x.over
        )
        == -5
    )


def test_a_warm_start_takes_no_pivot():
    simplex = beale()
    simplex.minimise([-3, 80, -2, 24])
    pivots = simplex.control.counters.for_result()["exact_pivots"]
    assert pivots > 0
    assert isinstance(simplex.minimise([-6, 161, -4, 48]), Optimal)
    assert simplex.control.counters.for_result()["exact_pivots"] == pivots


@pytest.mark.parametrize("seed", range(20))
def test_both_blocks_solve_their_system_or_call_it_singular(seed):
    random, size = Random(seed), 9
    matrix = [[random.choice([0, 0, 0, random.randint(-9, 9)]) for _ in range(size)] for _ in range(size)]
    rhs = [random.randint(-9, 9) for _ in range(size)]

    sparse = SparseBlock([{j: a for j, a in enumerate(row) if a} for row in matrix], lambda: None)
    for block in (sparse, DenseBlock(matrix)):
        for transposed, rows in ((False, matrix), (True, list(zip(*matrix)))):
            if Matrix(matrix).rank() < size:
                with pytest.raises(Singular):
                    block.solve(rhs, transposed)
            else:
                x, over = block.solve(rhs, transposed)
                assert [brute_force.dot(row, x) for row in rows] == [over * value for value in rhs]


def test_a_wide_model_needs_no_exact_repair_and_agrees_with_scipy():
    model = transportation(2, 30, 70, seed=3)
    result = exactlmp.solve(model)
    assert "failed_hints" not in result.stats
    assert result.stats.get("exact_pivots", 0) < 20
    # At the optimum of a product, the point also minimises the product's linearisation.
    (f, _), (g, _) = brute_force.factors(model)
    first, second = result.factors.values()
    rows = brute_force.inequalities(model)[1 + len(model.variables) :]
    cost = [float(a / first + b / second) for a, b in zip(f[1:], g[1:])]
    least = linprog(
        cost, A_ub=[[-float(a) for a in row[1:]] for row in rows], b_ub=[float(row[0]) for row in rows]
    )
    assert least.fun == pytest.approx(2, rel=1e-6)
