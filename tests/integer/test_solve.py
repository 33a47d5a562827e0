from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.integer import branch_and_cut
from tests.support import integers
from tests.support.answers import assert_certified

# With no first try, even a tiny model gets cuts, hints and lattice forms.
WAYS = pytest.mark.parametrize("way", ["usual", "pure", "thorough"])


def solved(model, way, **options):
    with pytest.MonkeyPatch.context() as patch:
        if way == "thorough":
            patch.setattr(branch_and_cut, "_FIRST_TRY_NODES", 0)
        result = exactlmp.solve(model, pure=way == "pure", **options)
    assert_certified(result, model)
    return result


def assert_best(result, model, best):
    assert result.status == ("infeasible" if best is None else "optimal")
    if best is not None:
        x = list(result.x.values())
        assert integers.is_feasible(model, x)
        assert integers.rank_of(model, x) == best


@WAYS
@given(model=integers.products(sizes=(1, 1), exponents=(1,)))
def test_a_linear_optimum_is_that_of_enumeration(model, way):
    assert_best(solved(model, way), model, integers.best_rank(model))


@WAYS
@given(model=integers.products())
def test_a_product_is_that_of_enumeration(model, way):
    assert_best(solved(model, way), model, integers.best_rank(model))


@WAYS
@given(model=integers.products(sizes=(1, 2), exponents=(1,)), data=st.data())
def test_variables_without_bounds_change_nothing(model, data, way):
    steps = [data.draw(st.integers(-3, 3)) for _ in model.variables]
    sheared = integers.with_unbounded_variables(model, steps)
    assert_best(solved(sheared, way), sheared, integers.best_rank(model))


@WAYS
@given(model=st.integers(1, 2).flatmap(lambda count: integers.products(count, exponents=(1, 1, 2))))
def test_continuous_variables_beside_the_integer_ones(model, way):
    result, bracket = solved(model, way), integers.mixed_bracket(model)
    if bracket is None:
        assert result.status == "infeasible"
    else:
        assert result.status in ("optimal", "bounded")
        assert result.lower <= bracket[1] and bracket[0] <= result.upper
        assert result.upper - result.lower <= max(abs(result.lower), abs(result.upper)) / 10**9
        assert integers.is_feasible(model, list(result.x.values()))


@given(integers.products(exponents=(1, 2)), st.sampled_from(["1e-9", "0.05", "0.6"]))
def test_a_gap_is_kept(model, gap):
    result, best = solved(model, "usual", gap=gap), integers.best_rank(model)
    if best is None:
        assert result.status == "infeasible"
    else:
        assert result.lower <= best <= result.upper
        assert result.upper - result.lower <= Fraction(gap) * max(abs(result.lower), abs(result.upper))
