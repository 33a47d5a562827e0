"""Gurobi's nonlinear sections, as gurobipy writes them during the test."""

from fractions import Fraction as F

import gurobipy
import pytest
from gurobipy import GRB, nlfunc

from exactlmp import ModelError, read
from exactlmp.formats import parse
from tests.formats.support import lp, objective_value, product, refusal, rows

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

POINT = {"x[1,2]": F(3), "L": F(5, 2), "z-1": F(7)}
FORMULAS = {
    "product": lambda x, y, z: (x + 1) * (y + 2) * (z + 3),
    "sum": lambda x, y, z: (x + 1) * (y + 2) * (z + 3) + 2 * x - 5,
    "ratios": lambda x, y, z: (x + 1) / (y + 2) - z / (x * y + 1),
    "powers": lambda x, y, z: -(x**3) + (y - z) ** 2 * x - z**-2,
}


@pytest.fixture(scope="module")
def environment():
    with gurobipy.Env(params={"OutputFlag": 0}) as environment:
        yield environment


@pytest.fixture(params=["lp", "mps"])
def exported(request, environment, tmp_path):
    def export(build):
        with gurobipy.Model(env=environment) as model:
            build(model, *(model.addVar(ub=9, name=name) for name in POINT))
            model.write(str(tmp_path / f"model.{request.param}"))
        return read(tmp_path / f"model.{request.param}")

    return export


@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize("has_helper", [False, True])
def test_an_objective(exported, name, has_helper):
    def build(model, *variables):
        goal = FORMULAS[name](*variables)
        if has_helper:
            model.addGenConstrNL(helper := model.addVar(lb=-GRB.INFINITY, name="t"), goal)
        model.setObjective(helper if has_helper else goal, GRB.MAXIMIZE)

    model = exported(build)
    assert (model.objectives[0].sense, model.rows, model.eliminated) == ("max", (), ("t",) * has_helper)
    assert objective_value(model, POINT) == FORMULAS[name](*POINT.values())
    if name == "product":
        assert product(model) == (1, [({n: 1, "": c}, 1) for n, c in zip(POINT, (1, 2, 3))])


def test_rows(exported):
    def build(model, x, y, z):
        model.addConstr(FORMULAS["sum"](x, y, z) <= 4, name="c")
        model.addConstr(FORMULAS["ratios"](x, y, z) >= -2, name="c")
        model.addConstr(x / y == 4)
        model.addGenConstrNL(z, x**3 - y)

    model = exported(build)
    x = [POINT[variable.name] for variable in model.variables]
    room = [
        tuple(None if end is None else end - row.function.value(x) for end in (row.lower, row.upper))
        for row in model.rows
    ]
    assert room == [
        (None, 4 - FORMULAS["sum"](*POINT.values())),
        (-2 - FORMULAS["ratios"](*POINT.values()), None),
        (4 - F(6, 5),) * 2,
        (7 - 27 + F(5, 2),) * 2,
    ]


def test_roots(exported):
    def build(model, x, y, z):
        model.setObjective(nlfunc.sqrt((x + 1) * (y + 2)), GRB.MAXIMIZE)
        model.addConstr(x**0.25 * y**0.75 >= z + 1, name="c")

    model, half = exported(build), F(1, 2)
    assert product(model) == (1, [({"x[1,2]": 1, "": 1}, half), ({"L": 1, "": 2}, half)])
    assert rows(model) == {"c": (1, {"z-1": -1}, None)}
    assert [f.exponent for f in model.rows[0].function.nonlinear[0].factors] == [F(1, 4), F(3, 4)]


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda m, x, y, z: m.setObjective(nlfunc.exp(x)), r"exp\(\)"),
        (lambda m, x, y, z: m.setObjective(nlfunc.sqrt(x) + y), "roots inside a sum"),
        (lambda m, x, y, z: m.addConstr(nlfunc.sqrt(x) + nlfunc.sqrt(y) <= 1), "roots inside a sum"),
        (lambda m, x, y, z: m.addConstr(2**x <= 5), "variables in an exponent"),
        (lambda m, x, y, z: m.addGenConstrMax(z, [x, y]), "'MAX'"),
        (lambda m, x, y, z: m.addGenConstrAbs(z, x), "'ABS'"),
    ],
)
def test_what_is_out_of_reach_is_refused_by_name(exported, build, cause):
    with pytest.raises(ModelError, match=rf"line \d+: .*{cause}"):
        exported(build)


def with_tree(nodes):
    return lp("0 x", limits=f"\nNonlinear Objective\n{nodes}")


def test_a_very_deep_sum_in_a_file_with_no_signature():
    chain = [f"( PLUS , -1 , {k - 1} )" for k in range(3000)]
    leaves = [f"( VARIABLE , x , {k} )" for k in (2999, *reversed(range(3000)))]
    assert product(parse(with_tree("\n".join(chain + leaves)))) == (1, [({"x": 3001}, 1)])


@pytest.mark.parametrize(
    ("nodes", "cause", "line"),
    [
        ("( DIVIDE , -1 , -1 )\n( VARIABLE , x , 0 )", "DIVIDE has 1 operands", 8),
        ("( PLUS , -1 , -1 )\n( VARIABLE , x , 1 )", "the parent of node 1", 9),
        ("( PLUS , -1 , -1 )\n( VARIABLE , x , -1 )", "the parent of node 1", 9),
        ("( VARIABLE , x , -1 )\n( VARIABLE , x , 0 )", "VARIABLE has 1 operands", 8),
        ("( PLUS , -1 , -1 )\n( VARIABLE , x", "expected a node", 9),
        ("( CONSTANT , x , -1 )", "'x'", 8),
        ("( TIMES , -1 , -1 )", "'TIMES' is no operation", 8),
        ("x * y", "expected a node", 8),
    ],
)
def test_a_broken_tree(nodes, cause, line):
    error = refusal(with_tree(nodes))
    assert (cause in error.cause, error.line) == (True, line), error
