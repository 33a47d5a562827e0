"""Branches that share an LP answer as if each had its own."""

from collections import defaultdict
from dataclasses import replace

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

from exactlmp.arithmetic.vectors import Vector
from exactlmp.families import transportation
from exactlmp.lp import solver
from exactlmp.oracles.facts import Cut, Descent, Empty, Origin
from exactlmp.oracles.feasibility import Feasibility
from exactlmp.oracles.formulation import Formulation
from exactlmp.oracles.linear import LinearOracle
from exactlmp.program import product_program
from exactlmp.run.control import Control
from exactlmp.run.options import Options
from tests.support import brute_force, strategies

ENDS = st.none() | st.integers(-3, 3)


def least(oracle, weights):
    try:
        found = oracle.minimise(weights)
    except Empty:
        return "infeasible"
    if isinstance(found, Descent):
        return "unbounded"
    assert_proves(found.cut, oracle.formulation)
    return found.point.y.weighted(weights)


def assert_proves(cut, formulation):
    """The multipliers, each on the constraint that it names, and the bounds add up to the cut."""
    total = formulation.combination(cut.normal)
    rest = defaultdict(int, {j: mpq(a, total.over) for j, a in total.terms.items()})
    reached, by_origin = mpq(total.constant, total.over), {c.origin: c for c in formulation.constraints}
    for origin, numerator in cut.multipliers.values.items():
        (_, form, lower, upper), u = by_origin[origin], mpq(numerator, cut.multipliers.over)
        reached += u * ((lower if u > 0 else upper) - mpq(form.constant, form.over))
        for j, a in form.terms.items():
            rest[j] -= u * a / form.over
    assert reached + sum(c * formulation.bounds[j][c < 0] for j, c in rest.items() if c) == cut.rhs


def changed(formulation, data):
    i = data.draw(st.integers(0, formulation.size - 1))
    change = data.draw(st.sampled_from(["sign", "range", "bounds"]))
    if change == "sign":
        return formulation.flipped([i])
    if change == "range":
        return formulation.restricted(i, data.draw(ENDS), data.draw(ENDS))
    bounds = list(formulation.bounds)
    bounds[data.draw(st.integers(0, len(bounds) - 1))] = data.draw(ENDS), data.draw(ENDS)
    return replace(formulation, bounds=tuple(bounds))


@pytest.mark.parametrize("hints", [False, True])
@given(model=strategies.any_products((2, 3)), data=st.data())
def test_a_branch_answers_as_a_new_oracle_does(model, data, hints):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "HINTS_FROM_ENTRIES", 0)
        branches = [LinearOracle(Formulation.of(product_program(model)), Control(Options(pure=not hints)))]
        for _ in range(6):
            parent = data.draw(st.sampled_from(branches))
            branches.append(parent.branch(changed(parent.formulation, data)))
            for branch in (branches[-1], parent):
                weights = tuple(data.draw(strategies.vectors(branch.formulation.size, st.integers(-2, 2))))
                alone = LinearOracle(branch.formulation, Control(Options(pure=True)))
                assert least(branch, weights) == least(alone, weights)


def test_a_column_that_highs_had_put_aside_can_be_given_a_bound():
    formulation, control = Formulation.of(product_program(transportation(2, 30, 70, seed=3))), Control()
    oracle = LinearOracle(formulation, control)
    for _ in range(2):
        used = oracle.minimise((1, 1)).point.x.values
    dearest = max(set(range(2100)) - set(used), key=formulation.cost((1, 1)).__getitem__)
    forced = replace(
        formulation, bounds=tuple((mpq(1, 8), None) if j == dearest else (0, None) for j in range(2100))
    )
    assert least(oracle.branch(forced), (1, 1)) == least(LinearOracle(forced, Control()), (1, 1))
    assert "exact_pivots" not in control.counters.for_result()


@given(strategies.any_products(), st.data())
def test_feasibility_is_that_of_fractions(model, data):
    x = data.draw(strategies.vectors(len(model.variables), st.fractions(-2, 4, max_denominator=2)))
    named = {variable.name: value for variable, value in zip(model.variables, x)}
    is_feasible = Feasibility(Formulation.of(product_program(model)))
    assert is_feasible(Vector.sparse(x)) == brute_force.is_feasible(model, named)


def test_a_cut_and_its_multipliers_are_in_lowest_terms():
    rows = Origin("row", 0), Origin("row", 1)
    cut = Cut.of([2, 4], 6, Vector(dict(zip(rows, [30, 70])), 15))
    assert (cut.normal, cut.rhs, cut.multipliers) == ((1, 2), 3, (dict(zip(rows, [3, 7])), 3))
