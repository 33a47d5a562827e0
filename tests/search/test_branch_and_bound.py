"""The search with an objective and a rule that it was not written for."""

import pytest
from gmpy2 import mpq

import exactlmp
from exactlmp.arithmetic.powers import Power
from exactlmp.arithmetic.vectors import Vector
from exactlmp.families import mixed_signs
from exactlmp.formats import parse
from exactlmp.lp import solver
from exactlmp.oracles.feasibility import Feasibility
from exactlmp.oracles.formulation import Formulation
from exactlmp.oracles.oracle import oracle_for
from exactlmp.program import product_program
from exactlmp.proof.nodes import CornerNode
from exactlmp.run.control import Control
from exactlmp.run.options import Options
from exactlmp.search.box import Box
from exactlmp.search.branch_and_bound import BranchAndBound
from exactlmp.search.incumbent import Incumbent
from exactlmp.search.node import Node, Split
from exactlmp.search.objective import Leaf
from tests.support import brute_force

MODEL = parse("Minimize\n (x) * (y)\nSubject To\n 2 x + 3 y >= 13\nBounds\n x <= 9\n y <= 9\nEnd\n", "lmp")


class Greater:
    """The greater of two outcomes."""

    def value(self, y):
        return Power(max(y.rationals()))

    def bound(self, box):
        return None if None in box.lower else Leaf(CornerNode(), Power(max(box.lower)))


class Halving:
    def __init__(self, incumbent):
        self.incumbent = incumbent

    def expand(self, node):
        for i in (0, 1):
            for sign in (1, -1):
                node.extreme(i, sign, self.incumbent)
        if leaf := node.closing_leaf(self.incumbent):
            return leaf
        i = max((0, 1), key=lambda k: node.box.upper[k] - node.box.lower[k])
        return Split.of(node, i, sum(node.box[i]) / 2, "below", node.candidates)


def started(is_feasible=None, **options):
    formulation, control = Formulation.of(product_program(MODEL)), Control(Options(**options))
    incumbent = Incumbent(is_feasible or Feasibility(formulation), mpq(1, 100), control)
    root = Node(oracle_for(formulation, control), Greater(), Box.of(formulation), [0, 1])
    return BranchAndBound(root, Halving(incumbent), incumbent)


def test_another_objective_is_bracketed():
    """At the optimum x = y = 13/5."""
    search = started()
    floor = search.run().floor
    assert floor <= Power(mpq(13, 5)) <= search.incumbent.value <= floor.times(mpq(100, 99))
    assert not search.open and len(search.visited) > 3


def test_the_open_nodes_can_be_inspected_between_steps():
    search = started()
    assert search.step()
    below, above = reversed(search.open)
    assert (below.box[0], above.box[0]) == ((0, mpq(9, 2)), (mpq(9, 2), 9))
    assert search.run().floor <= Power(mpq(13, 5))


def test_a_stop_before_any_bound_leaves_the_root_open():
    search = started(time_limit=0)
    assert search.run() is None
    assert search.open == [search.root]


def test_a_point_of_the_relaxation_is_no_incumbent_unless_it_is_feasible():
    search = started(lambda x: all(value % x.over == 0 for value in x.values.values()))
    search.step()
    # The vertex (0, 13/3) is better than any that is whole.
    assert search.incumbent.x is None or search.incumbent.value == Power(9)
    assert not search.incumbent.offer(Vector({1: 13}, 3), Power(mpq(13, 3)))
    assert search.incumbent.offer(Vector({0: 2, 1: 3}), Power(3))


@pytest.mark.parametrize("pure", [False, True])
def test_all_branches_on_signs_share_two_lps(pure, monkeypatch):
    """The root's own, and one that also has a row for each factor."""
    made, sound = [], solver.LpSolver.__init__
    monkeypatch.setattr(solver.LpSolver, "__init__", lambda *arguments: made.append(1) or sound(*arguments))
    model = mixed_signs(3, 5, 4, 1)
    result, (low, high) = exactlmp.solve(model, pure=pure), brute_force.optimum_bracket(model)
    assert result.lower <= high and low <= result.upper
    assert result.stats["sign_splits"] > 2 == len(made)
