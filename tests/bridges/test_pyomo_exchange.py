"""from_pyomo and to_pyomo. Each expected value is worked out by hand."""

import pyomo.environ as pyo
import pytest

from exactlmp import ModelError, check, from_pyomo, frontier, project, select, solve, to_pyomo
from tests.bridges.markets import market, plants

# All coal; all gas; gas and all the wind.
VERTICES = [[20, 90], [40, 40], [52, 24]]


def test_a_frontier_and_its_solutions_loaded_back():
    m = plants()
    front = frontier(from_pyomo(m))
    assert front.vertices == VERTICES and check(front.certificate, model=from_pyomo(m))
    assert list(front.to_pandas()) == ["cost", "co2", "make[wind]", "make[gas]", "make[coal]"]
    for solutions in (front.solutions, [row for _, row in front.to_pandas().iterrows()]):
        for vertex, solution in zip(VERTICES, solutions, strict=True):
            to_pyomo(m, solution)
            assert [pyo.value(m.cost), pyo.value(m.co2)] == vertex
    to_pyomo(m, select(from_pyomo(m), [0, 1]))
    assert m.make["coal"].value == 10


def test_objectives_are_the_active_ones_or_those_asked_for():
    m = plants()
    m.more = pyo.ObjectiveList()
    m.more.add(m.make["wind"], sense=pyo.maximize)
    m.cost.deactivate()

    def goals(**given):
        return [(o.name, o.sense) for o in from_pyomo(m, **given).objectives]

    assert goals() == [("co2", "min"), ("more[1]", "max")]
    assert goals(objectives=[m.more, "cost"]) == [("more[1]", "max"), ("cost", "min")]
    assert goals(objectives=m.cost) == [("cost", "min")]
    assert solve(from_pyomo(m, objectives=[])).value == 0
    with pytest.raises(ModelError, match="demand is not an objective"):
        goals(objectives=[m.demand])


def test_several_objectives_are_multiplied_only_on_request():
    model = from_pyomo(plants())
    assert solve(model, product=True).value == 52 * 24
    with pytest.raises(ModelError, match="product=True"):
        solve(model)


def test_an_integer_frontier_and_an_integer_that_nothing_uses():
    m = plants()
    m.spare = pyo.Var(within=pyo.Binary)
    assert frontier(from_pyomo(m)).vertices == VERTICES
    m.make.domain = pyo.NonNegativeIntegers
    m.demand.set_value(sum(m.make.values()) >= 2)
    assert frontier(from_pyomo(m)).vertices == [[4, 18], [6, 13], [8, 8], [11, 4], [14, 0]]


def test_only_a_product_as_written_is_split_into_objectives():
    assert frontier(from_pyomo(market(lambda m: m.x * (m.y + 1)))).vertices == [[0, 13], [24, 1]]
    for objective in (lambda m: m.x * m.y + m.x, lambda m: pyo.log(m.x) + pyo.log(m.y)):
        with pytest.raises(ModelError, match="one objective"):
            frontier(from_pyomo(market(objective)))


def test_logarithms_are_a_product_and_the_result_says_so():
    m = market(lambda m: pyo.log(m.x) + pyo.log(m.y))
    result = solve(from_pyomo(m))
    assert result.value == 72 and "log(product)" in result.notes[0]
    m.other = pyo.Objective(expr=m.x)
    with pytest.raises(ModelError, match="only objective"):
        from_pyomo(m)


def test_a_helper_variable_gets_its_value_back():
    m = market(lambda m: m.x)
    m.t = pyo.Var()
    m.link = pyo.Constraint(expr=m.t <= m.x * m.y)
    m.goal.set_value(2 * m.t)
    to_pyomo(m, solve(from_pyomo(m)).x)
    assert (m.x.value, m.t.value) == (12, 72)


@pytest.mark.parametrize(
    ("solution", "message"),
    [
        ({"x": 1, "z": 2}, "no variable 'z'"),
        ({"x": 1, "y": "much"}, "'y'"),
        (None, "no solution"),
        ([1], "by name"),
    ],
)
def test_a_solution_that_does_not_fit_changes_nothing(solution, message):
    m = market(lambda m: m.x)
    with pytest.raises(ModelError, match=message):
        to_pyomo(m, solution)
    assert m.x.value is None


def test_components_name_a_projection_and_a_parameter_chooses_a_branch():
    m = pyo.ConcreteModel()
    m.x, m.season = pyo.Var([1, 2], bounds=(0, None)), pyo.Param(initialize=1, mutable=True)
    m.row = pyo.Constraint(expr=m.x[1] + pyo.Expr_if(m.season >= 2, 4 * m.x[2], 2 * m.x[2]) <= 8)
    for m.season.value, most in ((1, 4), (2, 2)):
        assert project(from_pyomo(m), [m.x[2]]).vertices == [[0], [most]]
