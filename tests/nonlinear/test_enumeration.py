from dataclasses import replace
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp.model import Factor, Objective
from tests.support import brute_force, integers, quadratics
from tests.support.answers import assert_certified


def solved(model, **options):
    result = exactlmp.solve(model, **options)
    assert_certified(result, model)
    if result.x is not None:
        value = quadratics.value_if_feasible(model, list(result.x.values()))
        assert value is not None and (result.status == "unbounded" or value == result.value)
    return result


def assert_best(result, best):
    assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)


@given(quadratics.quadratic_programs(), st.sampled_from(["auto", "spatial"]))
def test_a_quadratic_is_the_best_of_its_faces(model, method):
    assert_best(solved(model, method=method), quadratics.best_on_faces(model))


@given(quadratics.quadratic_programs(ranges=quadratics.OPEN))
def test_a_quadratic_is_unbounded_if_a_larger_box_is_better(model):
    near, far = (quadratics.best_on_faces(quadratics.within(model, k * quadratics.FAR)) for k in (1, 2))
    result = solved(model)
    if near == far:
        assert_best(result, near)
    else:
        assert result.status == "unbounded"


@given(st.integers(1, 2).flatmap(quadratics.quadratic_programs))
def test_a_mixed_quadratic_is_the_best_of_its_slices(model):
    assert_best(solved(model), quadratics.best_of_slices(model))


@given(quadratics.rational_lattices())
def test_a_rational_function_of_integers_is_the_best_of_its_values(model):
    values = [quadratics.value_if_feasible(model, list(x)) for x in integers.assignments(model)]
    choose = min if model.objectives[0].sense == "min" else max
    assert_best(solved(model), choose((value for value in values if value is not None), default=None))


@given(quadratics.linear_ratios())
def test_a_ratio_is_best_at_a_vertex_unless_it_falls_into_its_pole(model):
    function, sign = quadratics.objective_of(model)
    ((coefficient, (top, bottom)),) = function.nonlinear
    vertices = brute_force.generators(brute_force.inequalities(model))[0]
    pairs = [(sign * coefficient * top.function.value(x), bottom.function.value(x)) for x in vertices]
    # Where the numerator is not 0 on the pole, its sign there and the denominator's sides decide.
    on_pole = [n for n, d in pairs if not d] + [
        (n * e - m * d) / (e - d) for n, d in pairs for m, e in pairs if d < 0 < e
    ]
    result = solved(model)
    if any(n * d < 0 for n in on_pole for _, d in pairs):
        assert result.status == "unbounded"
    else:
        least = min((n / d for n, d in pairs if d), default=None)
        assert_best(result, None if least is None else sign * least + function.constant)


@given(quadratics.linear_ratios(quadratics.OPEN))
def test_a_ratio_on_an_open_polyhedron_is_settled_or_says_why_not(model):
    result = solved(model)
    assert result.status in ("optimal", "infeasible", "unbounded") or "not attained" in result.notes[-1]
    assert result.status != "limit"


@given(quadratics.quadratic_programs(3), quadratics.quadratic_programs(3))
def test_the_nondominated_set_of_quadratics_is_that_of_enumeration(first, second):
    lines = [
        Objective(name, o.sense, o.factors) for name, m in (("a", first), ("b", second)) for o in m.objectives
    ]
    model = replace(first, objectives=tuple(lines))
    result = exactlmp.frontier(model)
    assert_certified(result, model)
    assert (result.vertices or []) == integers.nondominated_set(model)


@given(integers.products(sizes=(2, 4), exponents=(1, -1, -2, Fraction(1, 2), Fraction(-3, 2))))
def test_exponents_of_either_sign_with_integers(model):
    (objective,) = model.objectives
    poles = [Factor(f.function) for f in objective.factors if f.exponent < 0]
    points = [x for x in integers.feasible_points(model) if all(f.function.value(x) for f in poles)]
    ranks = [rank for x in points if (rank := integers.rank_of(model, x)) is not None]
    result = exactlmp.solve(model)
    assert_certified(result, model)
    assert result.status == ("optimal" if ranks else "infeasible")
    if ranks:
        best = (min if objective.sense == "min" else max)(ranks)
        assert integers.rank_of(model, list(result.x.values())) == best
