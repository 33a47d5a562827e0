from dataclasses import replace
from fractions import Fraction
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.formats import parse
from exactlmp.model import Function, Row
from exactlmp.product.choice import PRODUCT_METHODS
from tests.support import brute_force, strategies
from tests.support.answers import assert_certified, assert_expected, known_answers, public_answers
from tests.support.products import MINIMISERS, ROOTS, assert_least, assert_optimum


@pytest.mark.parametrize("pure", [False, True])
@pytest.mark.parametrize(("path", "case"), known_answers("solve"))
def test_known_answers(path, case, pure):
    model = exactlmp.read(path)
    result = exactlmp.solve(model, pure=pure)
    assert_expected(result, case)
    assert_certified(result, model)


@pytest.mark.parametrize(
    "method", [name for name, method in PRODUCT_METHODS.methods.items() if not method.is_heuristic]
)
@pytest.mark.parametrize(("path", "case"), known_answers("solve"))
def test_a_named_method_answers_or_names_one_that_does(path, case, method):
    model = exactlmp.read(path)
    try:
        result = exactlmp.solve(model, method=method)
    except exactlmp.ModelError as refusal:
        method = refusal.cause.rpartition("use the method ")[2]
        result = exactlmp.solve(model, method=method)
    assert method in ("auto", result.method)
    assert_expected(result, case)


@pytest.mark.parametrize(
    ("path", "case"), public_answers("solve", lambda case: case.get("pure_product", True))
)
def test_public_files(path, case):
    model = exactlmp.read(path)
    result = exactlmp.solve(model)
    assert_expected(result, case)
    assert_certified(result, model)


@pytest.mark.parametrize(("method", "pure"), MINIMISERS)
@given(model=strategies.hostile_products(exponents=ROOTS))
def test_the_least_product_is_that_of_brute_force(model, method, pure):
    result = exactlmp.solve(model, method=method, pure=pure)
    assert_least(result, model)
    assert_certified(result, model)


@given(strategies.hostile_products((2, 2), ROOTS), st.booleans())
def test_the_parametric_method_on_hostile_polyhedra(model, pure):
    result = exactlmp.solve(model, method="parametric", pure=pure)
    assert_least(result, model)
    assert_certified(result, model)


@given(strategies.hostile_products((5, 8)))
def test_many_factors_on_hostile_polyhedra(model):
    result = exactlmp.solve(model)
    assert_least(result, model)
    assert_certified(result, model)


@given(strategies.hostile_products(), st.data())
def test_scaling_reordering_and_redundant_rows_change_nothing(model, data):
    rows = []
    for row in data.draw(st.permutations(model.rows)):
        scale = data.draw(strategies.magnitudes)
        upper = None if row.upper is None else scale * row.upper
        rows.append(Row(row.name, row.function.scaled(scale), scale * row.lower, upper))
    total = Function.combine((Fraction(1), row.function) for row in rows)
    rows.append(Row("sum", total, sum((row.lower for row in rows), Fraction(0))))
    changed = replace(model, rows=tuple(rows), objectives=tuple(data.draw(st.permutations(model.objectives))))
    units = data.draw(strategies.vectors(len(model.variables), strategies.magnitudes))
    before, after = exactlmp.solve(model), exactlmp.solve(strategies.in_other_units(changed, units))
    assert (before.status, before.value) == (after.status, after.value)


@given(strategies.hostile_products(), st.sampled_from(["1e-12", "0.01", "0.5", "3"]), st.booleans())
def test_a_gap_is_kept(model, gap, pure):
    result, least = exactlmp.solve(model, gap=gap, pure=pure), brute_force.least_product(model)
    if least is None:
        assert result.status == "infeasible"
    else:
        assert result.lower <= least <= result.upper == result.value
        assert result.upper - result.lower <= Fraction(gap) * result.upper


def test_a_long_chain_of_sign_changes_stays_within_the_limit_on_nesting():
    product = " * ".join(f"(x - {k})" for k in range(1, 71))
    result = exactlmp.solve(
        parse(f"Minimize\n f: {product}\nBounds\n 1 <= x <= 70\nEnd\n", "lmp"), gap="0.01"
    )
    sampled = min(prod(Fraction(step, 100) - k for k in range(1, 71)) for step in range(100, 200))
    assert sampled * Fraction(102, 100) <= result.lower <= sampled


@pytest.mark.parametrize("pure", [False, True])
@given(model=strategies.any_products())
def test_any_signs_senses_and_unbounded_sets(model, pure):
    result = exactlmp.solve(model, pure=pure)
    assert_optimum(result, model)
    assert_certified(result, model)


@given(strategies.any_products((2, 2)))
def test_two_factors_always_have_a_rational_optimum(model):
    result = exactlmp.solve(model, method="parametric")
    assert result.status != "bounded"
    assert_optimum(result, model)
    assert_certified(result, model)


@given(strategies.hostile_products((2, 2)))
def test_ascent_and_the_parametric_method_agree_on_hostile_maxima(model):
    model = replace(model, objectives=tuple(replace(o, sense="max") for o in model.objectives))
    first, second = (exactlmp.solve(model, method=method) for method in ("ascent", "parametric"))
    assert (first.status, first.value) == (second.status, second.value)


@given(strategies.hostile_products((3, 4), ROOTS))
def test_hostile_maxima_beat_every_vertex(model):
    model = replace(model, objectives=tuple(replace(o, sense="max") for o in model.objectives))
    result = exactlmp.solve(model, gap="1e-20")
    functions, exponents = zip(*brute_force.factors(model))
    points, rays = brute_force.outcomes(brute_force.inequalities(model), functions)
    if not points or any(map(any, rays)):
        assert result.status == ("unbounded" if points else "infeasible")
    else:
        assert all(prod(v ** int(6 * a) for v, a in zip(y, exponents)) <= result.upper**6 for y in points)
        assert result.upper - result.lower <= result.upper / 10**20


@pytest.mark.parametrize(
    ("objective", "rows", "cause"),
    [
        ("Minimize\n (x + 1) * (y)", "y + z <= 0", "the factor f2"),
        ("Maximize\n (x) * (y - z) * (z + 1)", "y - z = 0\n x + y <= 5", "the factor f2"),
        ("Minimize\n (x + 1) * (y)", "x + y <= 4", None),
        ("Maximize\n (x + 1) * (-y)", "x + y <= 4", None),
        ("Minimize\n y", "y + z <= 0", None),
    ],
)
def test_a_product_that_is_zero_everywhere_gets_a_note(objective, rows, cause):
    result = exactlmp.solve(parse(f"{objective}\nSubject To\n {rows}\nEnd\n", "lmp"))
    notes = [note for note in result.notes if "0 on the whole feasible set" in note]
    assert result.value == 0
    assert [cause in note for note in notes] == ([True] if cause else [])
