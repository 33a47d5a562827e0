from fractions import Fraction
from itertools import islice, pairwise

import pytest
from gmpy2 import mpq
from hypothesis import given, settings

import exactlmp
from exactlmp import ModelError
from exactlmp.outcome.power import Power
from exactlmp.product.polyblock import shots
from tests import oracles, strategies
from tests.methods.support import hull, started
from tests.support import assert_certified

T1 = hull((1, 3, 1), (3, 1, 1))
T3 = hull((1, 10, 10), (10, 1, 10), (10, 10, 1), (2, 2, 20))
T4 = hull((1, 3, 3), (3, 1, 3), (3, 3, 1))
SHAO_EHRGOTT = hull((1, 6), (2, 4), (4, 2), (6, 1))


@pytest.mark.parametrize(
    ("model", "least", "passed"),
    [(T1, 3, 2), (T3, 80, 20), (T4, 9, 4), (SHAO_EHRGOTT, 6, 5)],
    ids=["T1", "T3", "T4", "T6"],
)
def test_the_polyblock_alone_never_loses_the_optimum_or_stalls(model, least, passed):
    part, ideal = started(model)
    floors = [shot.floor for shot in islice(shots(part, ideal), 1000)]
    assert all(before <= after for before, after in pairwise(floors))
    assert Power(passed) < floors[-1] <= Power(least) <= part.search.value < Power(least).times(mpq(41, 40))
    result = exactlmp.solve(model, method="polyblock")
    assert (result.status, result.value) == ("optimal", least)
    assert result.stats["polyblock_solves"] > result.stats["finishing_solves"]


def test_a_weakly_efficient_hit_is_not_reported():
    """Trap T5: the first hit is (2, 2, 2), which (2, 2, 1) dominates."""
    result = exactlmp.frontier(T1, method="polyblock", points=7)
    assert len(result.vertices) == 7 and [2, 2, 1] in result.vertices
    assert all(a + b == 4 and c == 1 for a, b, c in result.vertices)
    assert_certified(result, T1)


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
    if oracles.least_product(model) is None:
        assert result.status == "infeasible"
        return
    facets = exactlmp.frontier(model).facets
    for y in result.vertices:
        tight = [facet.normal for facet in facets if oracles.dot(facet.normal, y) == facet.rhs]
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
        exactlmp.frontier(T1, **options)
