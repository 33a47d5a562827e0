"""Walks over the vertices (0, 6), (1, 3), (3, 1) and (6, 0). The costs are x and a multiple of y."""

import pytest

from exactlmp.lp.carried import Carried
from exactlmp.lp.pricing import Pricing
from exactlmp.lp.system import Basis, System
from exactlmp.run.control import Control

ROWS = [({0: 3, 1: 1}, 6, None), ({0: 1, 1: 1}, 4, None), ({0: 1, 1: 3}, 6, None)]
TIES = [(1, 0), (0, 1)]


def leftmost(size=1):
    pricing = Pricing(System([(0, None)] * 2, ROWS), [{0: 1}, {1: size}], Control())
    return Carried(pricing, Basis((1,), (0,))).minimised([(10 * size, 1)], 0)


def point(found):
    return found.basis.values[:2]


def test_a_walk_ends_at_the_minimiser_and_leaves_its_start_alone():
    start = leftmost()
    assert point(start.minimised([(1, 10)], 3)) == [6, 0]
    assert start.minimised([(1, 10)], 2) is None
    assert point(start) == [0, 6]


@pytest.mark.parametrize("size", [1, 7, 10**30])
def test_steps_visit_each_vertex_on_the_way(size):
    found, visited = leftmost(size), []
    while found := found.stepped((size, 10), TIES, 5):
        visited.append(point(found))
    assert visited == [[1, 3], [3, 1], [6, 0]]


def test_there_is_no_step_to_weights_that_tie_or_without_a_pivot_to_spare():
    assert leftmost().stepped((3, 1), TIES, 5) is None
    assert leftmost().stepped((1, 1), TIES, 0) is None
