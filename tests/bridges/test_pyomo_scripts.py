"""What scripts expect of a solver, in both of Pyomo's interfaces. Expected values are worked out by hand."""

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition

import exactlmp
from tests.bridges.markets import PRICES, market, plants, solved, with_suffixes


def product():
    return market(lambda m: m.x * m.y)


def test_arguments_of_other_solvers(tmp_path):
    m, solver = product(), pyo.SolverFactory("exactlmp", executable=None, solver_io=None)
    solver.set_options("pure=true gap=0")
    results = solver.solve(
        m,
        logfile=str(tmp_path / "log"),
        suffixes=["dual"],
        options_string=f"method=ascent certificate='{tmp_path / 'a b.json'}'",
        io_options={"symbolic_solver_labels": True},
        timelimit=None,
    )
    assert (m.x.value, results.exact.method, results.exact.duals) == (12, "ascent", {"budget": 6})
    assert "maximum  72" in (tmp_path / "log").read_text()
    assert results.solver.time >= results.exact.seconds > 0
    assert exactlmp.check(tmp_path / "a b.json", model=exactlmp.from_pyomo(m))
    assert dict(solver.options) == {"pure": "true", "gap": 0}
    for bad, message in (("pure=maybe", "1 or 0"), ("pure", "option=value")):
        with pytest.raises(exactlmp.ModelError, match=message):
            solver.solve(m, options_string=bad)


def test_store_to_gives_the_latest_solution():
    m = with_suffixes(product(), "dual")
    solved(m)
    m.budget.set_value(m.x + 2 * m.y <= 12)
    results = solved(m)
    m.solutions.store_to(results)
    (solution,) = results.solution
    assert (solution.variable["x"], solution.objective["goal"]) == ({"Value": 6}, {"Value": 18})
    assert (solution.constraint["budget"], solution.status) == ({"Dual": 3}, "optimal")


@pytest.mark.parametrize(("objective", "sense", "price"), PRICES)
def test_the_dual_suffix_is_for_the_objective_as_written(objective, sense, price):
    m = with_suffixes(market(objective, sense), "dual")
    solved(m)
    assert m.dual[m.budget] == pytest.approx(price, rel=1e-14)


@pytest.mark.parametrize("load", [True, False])
def test_reduced_costs_and_slacks(load):
    m = with_suffixes(plants(), "dual", "rc", "slack")
    m.co2.deactivate()
    m.mine = pyo.Constraint(expr=pyo.inequality(1, m.make["coal"], 12))
    results = solved(m, load_solutions=load)
    if not load:
        assert (m.make["coal"].value, len(m.dual)) == (None, 0)
        m.solutions.load_from(results)
    assert [m.rc[variable] for variable in m.make.values()] == [5, 2, 0]
    assert [(m.dual[row], m.slack[row]) for row in (m.demand, m.mine)] == [(2, 0), (0, 2)]


def test_duals_of_rows_that_became_part_of_the_objective():
    # The optimum is 2 (b^2 / 8 + c + 5 d / 4), for the limits b, c and d.
    m = with_suffixes(product(), "dual")
    m.t, m.k = pyo.Var(), pyo.Var()
    m.link = pyo.Constraint(expr=m.t - m.x * m.y - 5 * m.k <= 0)
    m.pin = pyo.Constraint(expr=4 * m.k == 0)
    m.goal.set_value(2 * m.t)
    assert "only stands for" in solved(m).solver.message
    assert [m.dual[row] for row in (m.budget, m.link, m.pin)] == [12, 2, 2.5]


def test_no_dual_outlives_its_solve():
    m = with_suffixes(product(), "dual")
    solved(m)
    m.x.domain = pyo.Integers
    results = solved(m)
    assert pyo.check_optimal_termination(results) and "no duals" in results.solver.message
    assert len(m.dual) == 0


def test_a_block_and_a_model_without_an_objective():
    m = pyo.ConcreteModel()
    m.part = pyo.Block()
    m.part.x, m.idle = pyo.Var(), pyo.Var(initialize=1)
    m.part.row = pyo.Constraint(expr=2 * m.part.x == 3)
    assert pyo.check_optimal_termination(solved(m.part))
    assert (m.part.x.value, m.part.x.stale, m.idle.stale) == (1.5, False, True)


def test_the_new_interface(capsys):
    m, solver = with_suffixes(product(), "dual"), NewFactory("exactlmp")
    solver.config.rel_gap = 0
    results = solver.solve(m, tee=True, time_limit=60, solver_options={"method": "ascent"})
    assert solver.available() and "maximum  72" in capsys.readouterr().out
    assert results.termination_condition == TerminationCondition.convergenceCriteriaSatisfied
    assert (results.incumbent_objective, results.objective_bound, results.exact.method) == (72, 72, "ascent")
    assert (m.x.value, m.dual[m.budget], results.timing_info.wall_time > 0) == (12, 6, True)


def test_the_new_interface_loads_on_demand():
    m = plants()
    m.cost.deactivate()
    loader = NewFactory("exactlmp").solve(m, load_solutions=False).solution_loader
    assert (loader.get_duals(), loader.get_reduced_costs()[m.make["wind"]]) == ({m.demand: 4}, -4)
    loader.load_vars([m.make["gas"]])
    assert [variable.value for variable in m.make.values()] == [None, 6, None]


def test_the_new_interface_without_a_solution():
    m, solver = product(), NewFactory("exactlmp")
    m.x.setlb(25)
    with pytest.raises(util.NoOptimalSolutionError):
        solver.solve(m)
    with pytest.raises(util.NoFeasibleSolutionError):
        solver.solve(m, raise_exception_on_nonoptimal_result=False)
    results = solver.solve(m, raise_exception_on_nonoptimal_result=False, load_solutions=False)
    assert results.termination_condition == TerminationCondition.provenInfeasible
    assert (results.solution_status, results.incumbent_objective) == (SolutionStatus.noSolution, None)
    with pytest.raises(util.NoDualsError):
        results.solution_loader.get_duals()
