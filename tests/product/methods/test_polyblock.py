from fractions import Fraction
from itertools import islice, pairwise

import pytest
from gmpy2 import mpq
from hypothesis import given, settings

import exactlmp
from exactlmp import ModelError
from exactlmp.arithmetic.powers import Power
from exactlmp.product.methods.polyblock import shots
from tests.support import brute_force, strategies
from tests.support.answers import assert_certified
from tests.support.subproblems import hull, started

FLAT = hull((1, 3, 1), (3, 1, 1))
FAR_OPTIMUM = hull((1, 10, 10), (10, 1, 10), (10, 10, 1), (2, 2, 20))
TIED = hull((1, 3, 3), (3, 1, 3), (3, 3, 1))
SHAO_EHRGOTT = hull((1, 6), (2, 4), (4, 2), (6, 1))


@pytest.mark.parametrize(
    ("model", "least", "passed"),
    [(FLAT, 3, 2), (FAR_OPTIMUM, 80, 20), (TIED, 9, 4), (SHAO_EHRGOTT, 6, 5)],
    ids=["a flat image", "an optimum far from the others", "three tied optima", "two factors"],
)
def test_the_polyblock_alone_never_loses_the_optimum_or_stalls(model, least, passed):
    subproblem, ideal = started(model)
    floors = [shot.floor for shot in islice(shots(subproblem, ideal), 1000)]
    assert all(before <= after for before, after in pairwise(floors))
    assert (
        Power(passed)
        < floors[-1]
        <= Power(least)
        <= subproblem.incumbent.value
        < Power(least).times(mpq(41, 40))
    )
    result = exactlmp.solve(model, method="polyblock")
    assert (result.status, result.value) == ("optimal", least)
    assert result.stats["polyblock_solves"] > result.stats["finishing_solves"]


def test_a_weakly_efficient_hit_is_not_reported():
    """The first hit is (2, 2, 2), which (2, 2, 1) dominates."""
    result = exactlmp.frontier(FLAT, method="polyblock", points=7)
    assert len(result.vertices) == 7 and [2, 2, 1] in result.vertices
    assert all(a + b == 4 and c == 1 for a, b, c in result.vertices)
    assert_certified(result, FLAT)


def test_a_frontier_of_one_point_gives_one():
    result = exactlmp.frontier(hull((1, 1), (2, 3)), method="polyblock", points=5)
    assert (result.vertices, result.epsilon) == ([[1, 1]], 0)


def test_more_points_prove_a_smaller_epsilon():
    few, many = (exactlmp.frontier(SHAO_EHRGOTT, method="polyblock", points=n, pure=True) for n in (3, 63))
    assert (len(few.vertices), len(many.vertices)) == (3, 63)
    assert many.epsilon < Fraction(1, 2) < few.epsilon


@settings(max_examples=40)
@given(strategies.hostile_products())
def test_every_point_is_nondominated(model):
    result = exactlmp.frontier(model, method="polyblock", points=6)
    assert_certified(result, model)
    if brute_force.least_product(model) is None:
        assert result.status == "infeasible"
        return
    facets = exactlmp.frontier(model).facets
    for y in result.vertices:
        tight = [facet.normal for facet in facets if brute_force.dot(facet.normal, y) == facet.rhs]
        assert tight and all(map(any, zip(*tight)))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "polyblock"}, "needs --points"),
        ({"method": "polyblock", "points": 3, "epsilon": 1}, "no --epsilon"),
        ({"points": 3}, "for the method polyblock"),
    ],
)
def test_options_that_do_not_fit(options, words):
    with pytest.raises(ModelError, match=words):
        exactlmp.frontier(FLAT, **options)
