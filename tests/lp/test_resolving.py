"""Pivots from known bases find the optima that HiGHS finds from nothing."""

from random import Random

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from exactlmp.lp import resolving
from exactlmp.lp.solver import LpSolver
from exactlmp.lp.system import Cost, Infeasible, System
from exactlmp.run.control import Control

WIDTH, HEIGHT = 9, 12


@pytest.mark.parametrize("seed", range(4))
def test_one_cost_under_changing_bounds(seed, monkeypatch):
    """With fixed and free variables, equations and ranges, and so little room that old bases are dropped."""
    monkeypatch.setattr(resolving, "_KEPT_ENTRIES", 5 * WIDTH * HEIGHT)
    monkeypatch.setattr(resolving, "_FRESH_PIVOTS", 5)
    random, answers, solve = Random(seed), [], resolving.Resolver.solve
    monkeypatch.setattr(resolving.Resolver, "solve", lambda *a: answers.append(solve(*a)) or answers[-1])
    matrix = [[random.randint(-9, 9) or 1 for _ in range(WIDTH)] for _ in range(HEIGHT)]
    prices = [random.randint(-9, 9) or 1 for _ in range(WIDTH)]
    bounds = [(None, None), (2, 2), *[(-3, 5)] * (WIDTH - 2)]
    rows = [(dict(enumerate(row)), -60, 60) for row in matrix]
    solver, cost = LpSolver(System(bounds, rows), Control()), Cost((1,), [dict(enumerate(prices))])
    resolved = 0
    for _ in range(25):
        for i in random.sample(range(HEIGHT), 3):
            low = random.randint(-40, 10)
            solver.set_bounds(WIDTH + i, low, low + random.choice([0, 50, 50, 90]))
        lower = np.array([-np.inf if end is None else end for end in solver.system.lower], float)
        upper = np.array([np.inf if end is None else end for end in solver.system.upper], float)
        region = LinearConstraint(matrix, lower[WIDTH:], upper[WIDTH:])
        truth = milp(prices, constraints=region, bounds=Bounds(lower[:WIDTH], upper[:WIDTH]))
        answers.clear()
        found = solver.minimise(cost)
        assert isinstance(found, Infeasible) == (truth.status == 2)
        if truth.success:
            value = sum(prices[j] * x for j, x in found.x.values.items()) / found.x.over
            assert value == pytest.approx(truth.fun)
            assert all(solved.basis(solver._hints.floats) == found.basis for solved in answers)
            resolved += len(answers)
    assert resolved > 10
