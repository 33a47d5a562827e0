"""SolverFactory("exactlmp") in real Pyomo. Each expected value is worked out by hand."""

import math
import pickle
import subprocess
import sys
from fractions import Fraction as F

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction
from pyomo.opt import TerminationCondition

import exactlmp
from tests.bridges.markets import market, solved


@pytest.mark.parametrize("imports", ["exactlmp, pyomo.environ", "pyomo.environ, exactlmp"])
def test_the_order_of_the_imports_does_not_matter(imports):
    factories = "pyomo.environ.SolverFactory, pyomo.contrib.solver.common.factory.SolverFactory"
    code = f"import {imports}; print(*(type(f('exactlmp')).__name__ for f in ({factories})))"
    assert (
        subprocess.check_output([sys.executable, "-c", code], text=True, timeout=120)
        == "Solver ContribSolver\n"
    )


def test_importing_exactlmp_loads_nothing_heavy():
    code = "import sys, exactlmp.cli.audit, exactlmp.cli.report; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, timeout=120).split()
    assert "exactlmp" in loaded and not {"pyomo", "sympy", "plotly", "numpy", "gmpy2"} & set(loaded)


@pytest.mark.parametrize(
    ("objective", "sense", "point"),
    [
        (lambda m: m.x * m.y, pyo.maximize, (12, 6)),
        (lambda m: -m.x * m.y**2 / 4, pyo.minimize, (8, 8)),
        (lambda m: m.x * m.y + 4 * m.y, pyo.maximize, (10, 7)),
        (lambda m: m.x ** (1 / 3) * m.y ** (2 / 3), pyo.maximize, (8, 8)),
        (lambda m: pyo.sqrt(3 * m.x * m.y), pyo.maximize, (12, 6)),
        (lambda m: pyo.log(m.x) / 3 + (2 / 3) * pyo.log(m.y) + 5, pyo.maximize, (8, 8)),
        (lambda m: -(pyo.log(m.x) + 2 * pyo.log(m.y)), pyo.minimize, (8, 8)),
        (lambda m: 3000 * pyo.log10(m.x) + 1000 * pyo.log10(2 * m.y), pyo.maximize, (18, 3)),
        (lambda m: pyo.log(2 * m.x * m.y), pyo.maximize, (12, 6)),
        (lambda m: pyo.log(25 - m.x) + pyo.log(13 - m.y), pyo.minimize, (24, 0)),
    ],
)
def test_products_and_sums_of_logarithms(objective, sense, point):
    m = market(objective, sense)
    results = solved(m)
    assert pyo.check_optimal_termination(results)
    assert (m.x.value, m.y.value) == point == (results.exact.x["x"], results.exact.x["y"])
    assert results.problem.lower_bound == pytest.approx(pyo.value(m.goal)) == results.problem.upper_bound
    assert exactlmp.check(results.exact.certificate)


def test_a_parameter_that_is_zero():
    m = market(lambda m: m.x)
    m.weight = pyo.Param(initialize=0, mutable=True)
    m.goal.set_value(m.weight * pyo.log(m.x) + pyo.log(m.y))
    assert solved(m).exact.x == {"x": 0, "y": 12}
    m.goal.set_value(m.x / m.weight)
    with pytest.raises(exactlmp.ModelError, match="division by zero"):
        solved(m)


def test_a_logarithm_keeps_its_argument_positive():
    # The product alone would be greatest at the origin, where both factors are negative.
    m = market(lambda m: pyo.log(m.x - 10) + pyo.log(m.y - 5))
    assert solved(m).exact.x == {"x": 12, "y": 6}


@pytest.mark.parametrize(
    ("objective", "sense", "termination"),
    [
        (lambda m: pyo.log(m.x) + pyo.log(m.y), pyo.minimize, "unbounded"),
        (lambda m: pyo.log(m.x) + pyo.log(m.y - 12), pyo.minimize, "infeasible"),
        (lambda m: pyo.log(m.x) + pyo.log(m.y - 12), pyo.maximize, "infeasible"),
        (lambda m: pyo.log(m.x) + pyo.log(m.y - 13), pyo.maximize, "infeasible"),
    ],
)
def test_logarithms_at_zero(objective, sense, termination):
    m = market(objective, sense)
    assert (solved(m).solver.termination_condition, m.x.value) == (termination, None)


def test_statuses():
    m = market(lambda m: m.x * m.y)
    assert solved(m, timelimit=0).solver.termination_condition == TerminationCondition.maxTimeLimit
    m.greed = pyo.Constraint(expr=m.x >= 25)
    results = solved(m)
    assert results.solver.termination_condition == TerminationCondition.infeasible
    assert {"budget", "greed"} <= set(results.exact.conflict)
    m.budget.deactivate()
    assert solved(m).solver.termination_condition == TerminationCondition.unbounded


def test_parameters_blocks_ranges_and_fixed_variables_stay_exact():
    m = pyo.ConcreteModel()
    m.rate = pyo.Param(initialize=0.1, mutable=True)
    m.site = pyo.Block([1, 2])
    m.count = pyo.Var(within=pyo.Integers)
    m.count.fix(3)
    for k, site in m.site.items():
        site.load = pyo.Var()
        site.range = pyo.Constraint(expr=pyo.inequality(k * m.rate, site.load, 5))
    m.cost = pyo.Expression(expr=m.count * m.rate * m.site[1].load + 1)
    m.goal = pyo.Objective(expr=m.cost * m.site[2].load / m.count)
    assert solved(m).exact.value == F(103, 100) * F(2, 10) / 3
    m.rate = 1
    assert solved(m).exact.x == {"site[1].load": 1, "site[2].load": 2}


def test_a_helper_variable_is_loaded_too():
    m = market(lambda m: m.x)
    m.t = pyo.Var()
    m.link = pyo.Constraint(expr=m.t <= m.x * m.y)
    m.goal.set_value(2 * m.t)
    assert (solved(m).exact.value, m.t.value) == (144, 72)


def test_the_usual_ways_to_call_a_solver(capsys):
    m = market(lambda m: m.x * m.y)
    with pyo.SolverFactory("exactlmp") as solver:
        solver.options["method"] = "ascent"
        results = solver.solve(m, load_solutions=False, tee=True, keepfiles=False, options={"pure": True})
    assert "maximum  72" in capsys.readouterr().out
    assert (m.x.value, results.exact.method) == (None, "ascent")
    m.solutions.load_from(results)
    assert m.x.value == 12
    results.write()
    assert "Termination condition: optimal" in capsys.readouterr().out
    assert pickle.loads(pickle.dumps(solved(m))).exact.value == 72
    with pytest.raises(exactlmp.ModelError, match="no option 'mipgap'"):
        solved(m, options={"mipgap": 0.1})


def test_snap_undoes_a_division_that_pyomo_made_in_floats():
    m = market(lambda m: (m.x / 3) * m.y)
    assert solved(m, options={"snap": True}).exact.value == 24


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: setattr(m.x, "domain", pyo.RangeSet(0, 10, 2)), "domain of x"),
        (lambda m: setattr(m.x, "domain", pyo.RangeSet(0.5, 3.5, 1)), "domain of x"),
        (lambda m: setattr(m.x, "domain", {0, 1, 5}), "domain of x"),
        (lambda m: setattr(m.x, "domain", pyo.RangeSet(0, 0) | pyo.RangeSet(2, 5, 0)), "semi-continuous"),
        (lambda m: m.goal.set_value(pyo.exp(m.x)), r"exp\(x\) is not supported"),
        (lambda m: m.goal.set_value(pyo.sqrt(m.x) + m.y), "roots inside a sum"),
        (lambda m: m.goal.set_value(m.x**m.y), "must be a rational constant"),
        (lambda m: m.goal.set_value(pyo.log(m.x) - pyo.log(m.y)), "weights of one sign"),
        (lambda m: m.goal.set_value(pyo.log(m.x) + m.y), "no other term"),
        (lambda m: m.goal.set_value(pyo.log((m.x - 1) * (m.y - 1))), "may be negative"),
        (lambda m: m.goal.set_value(math.nan * m.x), "not a number"),
        (lambda m: m.add_component("more", pyo.Objective(expr=m.x)), "one active objective.*from_pyomo"),
        (lambda m: m.budget.set_value(pyo.exp(m.x) <= 1), "constraint 'budget': exp"),
        (
            lambda m: m.add_component("s", pyo.SOSConstraint(rule=lambda m: [m.x, m.y], sos=1)),
            "SOSConstraint",
        ),
        (lambda m: m.add_component("d", Disjunction(expr=[[m.x == 0], [m.y == 0]])), "Disjunct"),
    ],
)
def test_what_is_out_of_reach_is_refused(change, message):
    m = market(lambda m: m.x * m.y)
    change(m)
    with pytest.raises(exactlmp.ModelError, match=message):
        solved(m)


@pytest.mark.parametrize(
    ("domain", "x"),
    [
        (pyo.Integers, 12),
        (pyo.NonNegativeIntegers, 12),
        (pyo.Binary, 1),
        (pyo.RangeSet(2, 7), 7),
        ({3, 4, 5}, 5),
        (pyo.RangeSet(0, 13, 0), 12.25),
    ],
)
def test_integer_domains(domain, x):
    m = market(lambda m: m.x * (m.y + 0.25))
    m.x.domain = domain
    assert pyo.check_optimal_termination(solved(m))
    assert (m.x.value, m.y.value) == (x, (24 - x) / 2)


def test_nash_welfare_of_indivisible_goods_as_logarithms():
    m, worth = pyo.ConcreteModel(), {"a": (6, 3, 1), "b": (5, 1, 3)}
    m.gets = pyo.Var(worth, range(3), within=pyo.Binary)
    m.once = pyo.Constraint(range(3), rule=lambda m, j: m.gets["a", j] + m.gets["b", j] == 1)
    joys = [sum(w * m.gets[i, j] for j, w in enumerate(row)) for i, row in worth.items()]
    m.goal = pyo.Objective(expr=sum(map(pyo.log, joys)), sense=pyo.maximize)
    assert solved(m).exact.value == 9 * 3
    assert [m.gets["a", j].value for j in range(3)] == [1, 1, 0]
    # With a share s of the first good, (3 + 6 s)(8 - 5 s) is greatest at 11/20.
    relaxed = solved(m, options={"relax": True})
    assert (m.gets["a", 0].value, "relaxation" in relaxed.solver.message) == (0.55, True)
    m.gets["b", 0].fix(1)
    assert solved(m).exact.value == 3 * 8


def test_an_unused_integer_with_no_whole_value_makes_the_model_infeasible():
    m = market(lambda m: m.x * m.y)
    m.n = pyo.Var(within=pyo.Integers, bounds=(0.2, 0.8))
    assert solved(m).solver.termination_condition == TerminationCondition.infeasible


@pytest.mark.parametrize(("coefficient", "a"), [(1, 1200), (-3, 1200), (2, 1201)])
def test_bounds_and_duals_are_for_the_exponents_as_written(coefficient, a):
    """The budget is shared as the exponents are, and the value grows as its power a + b."""
    m, b = pyo.ConcreteModel(), 1100
    m.u, m.v = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
    m.budget, m.dual = pyo.Constraint(expr=m.u + m.v <= 2), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    sense = pyo.maximize if coefficient > 0 else pyo.minimize
    m.welfare = pyo.Objective(expr=coefficient * m.u**a * m.v**b, sense=sense)
    problem = pyo.SolverFactory("exactlmp").solve(m).problem
    best = coefficient * (2 * a / (a + b)) ** a * (2 * b / (a + b)) ** b
    assert (problem.lower_bound, problem.upper_bound) == pytest.approx((best, best))
    assert m.dual[m.budget] == pytest.approx(best * (a + b) / 2)
