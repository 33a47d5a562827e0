"""Products that were multiplied out, in files that Gurobi, SCIP and Pyomo write during the test."""

import random
from fractions import Fraction as F

import gurobipy
import pyomo.environ as pyomo
import pyscipopt
import pytest

from exactlmp.errors import ModelError
from exactlmp.formats import parse, read, snap_would_help
from exactlmp.program import vector_program
from tests.formats.support import bounds, lp, objective_sum, objective_value, product, rows

COST, TIME = {"x": 2, "y": 1, "": 3}, {"x": 1, "y": 5, "": 1}


def cost_times_time(x, y):
    return (2 * x + y + 3) * (x + 5 * y + 1)


@pytest.fixture(scope="module")
def gurobi():
    with gurobipy.Env(params={"OutputFlag": 0}) as environment:
        yield environment


def write_gurobi(environment, path, form):
    model = gurobipy.Model(env=environment)
    x, y = model.addVar(name="x"), model.addVar(name="y")
    model.addConstr(x + y >= 1)
    if form == "objective":
        model.setObjective(cost_times_time(x, y))
    elif form == "three factors as the objective":
        model.setObjective((x + 1) * (y + 2) * (x + y))
    else:
        t = model.addVar(name="t")
        model.setObjective(t)
        if form == "helper":
            model.addConstr(t >= cost_times_time(x, y))
        else:
            model.addConstr(t == (x + 1) * (y + 2) * (x + y))
    model.write(str(path))


def write_scip(_, path, form):
    model = pyscipopt.Model()
    model.hideOutput()
    x, y, t = model.addVar("x"), model.addVar("y"), model.addVar("t", lb=None)
    model.addCons(x + y >= 1)
    model.addCons(cost_times_time(x, y) * (1 if form == "helper" else x + y) <= t)
    model.setObjective(t)
    model.writeProblem(str(path), verbose=False)


def write_pyomo(_, path, form):
    model = pyomo.ConcreteModel()
    model.x, model.y = pyomo.Var(bounds=(0, None)), pyomo.Var(bounds=(0, None))
    model.c = pyomo.Constraint(expr=model.x + model.y >= 1)
    if form == "objective":
        model.o = pyomo.Objective(expr=cost_times_time(model.x, model.y))
    else:
        model.t = pyomo.Var()
        model.q = pyomo.Constraint(expr=model.t == cost_times_time(model.x, model.y))
        model.o = pyomo.Objective(expr=model.t)
    model.write(str(path), io_options={"symbolic_solver_labels": True})


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize(
    ("write", "form"),
    [
        (write_gurobi, "objective"),
        (write_gurobi, "helper"),
        (write_scip, "helper"),
        (write_pyomo, "objective"),
        (write_pyomo, "helper"),
    ],
)
def test_an_exported_product_is_recognised(gurobi, tmp_path, write, form, extension):
    write(gurobi, tmp_path / f"model.{extension}", form)
    model = read(tmp_path / f"model.{extension}")
    assert product(model) in [(1, [(COST, 1), (TIME, 1)]), (1, [(TIME, 1), (COST, 1)])]
    assert model.eliminated == (("t",) if form == "helper" else ())
    assert (1, {"x": 1, "y": 1}, None) in rows(model).values()
    assert not any(row.function.quadratic for row in model.rows)


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_a_row_that_scip_dropped_is_refused_with_the_lmp_form(gurobi, tmp_path, extension):
    write_scip(gurobi, tmp_path / f"model.{extension}", "three factors")
    with pytest.raises(ModelError, match=r"line \d+: .*nonlinear.*\.lmp file.*\) \* \("):
        read(tmp_path / f"model.{extension}")


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(20))
def test_prices_in_cents_factor_after_snapping(gurobi, tmp_path, seed, extension):
    generator = random.Random(seed)
    size, least = generator.randint(3, 12), -9999 if seed % 2 else 1
    factors = [[F(generator.randint(least, 99999), 100) for _ in range(size + 1)] for _ in range(2)]
    exported = gurobipy.Model(env=gurobi)
    x = exported.addVars(size, name="x")
    first, second = (sum(float(f[j]) * x[j] for j in range(size)) + float(f[-1]) for f in factors)
    exported.setObjective(first * second)
    exported.write(str(path := tmp_path / f"model.{extension}"))

    model = read(path, snap=True)
    point = [generator.randint(1, 10**6) for _ in range(size)]
    first, second = (sum(c * value for c, value in zip(f, [*point, 1])) for f in factors)
    assert len(model.objectives[0].factors) == 2
    assert objective_value(model, {f"x[{j}]": value for j, value in enumerate(point)}) == first * second
    assert snap_would_help(read(path)) == bool(model.snapped)


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_a_negative_weight_reverses_an_objective(gurobi, tmp_path, extension):
    exported = gurobipy.Model(env=gurobi)
    x, y = exported.addVar(name="x"), exported.addVar(name="y")
    exported.setObjectiveN(x + y, 0, weight=-2, name="gain")
    exported.setObjectiveN(3 * y, 1, priority=2, name="loss")
    exported.write(str(path := tmp_path / f"model.{extension}"))
    model = read(path)
    assert [(o.name, o.sense) for o in model.objectives] == [("gain", "max"), ("loss", "min")]
    assert [objective_sum(model, 0), objective_sum(model, 1)] == [{"x": 1, "y": 1}, {"y": 3}]
    assert not model.multiplies
    assert "priorities" in model.notes[0]


@pytest.mark.parametrize(
    ("text", "coefficient", "factors"),
    [
        ("x * y + 2 x + y + 2", 1, [({"x": 1, "": 1}, 1), ({"y": 1, "": 2}, 1)]),
        ("x^2 - y^2", 1, [({"x": 1, "y": 1}, 1), ({"x": 1, "y": -1}, 1)]),
        ("9 x - x * y", 1, [({"x": 1}, 1), ({"y": -1, "": 9}, 1)]),
        ("- x * y - x", -1, [({"x": 1}, 1), ({"y": 1, "": 1}, 1)]),
        ("4 x^2 - 4 x + 1", 1, [({"x": 2, "": -1}, 2)]),
        ("-3 x^2 - 6 x - 3", -3, [({"x": 1, "": 1}, 2)]),
    ],
)
def test_factors_come_out_as_one_would_write_them(text, coefficient, factors):
    assert product(parse(lp(text))) == (coefficient, factors)


@pytest.mark.parametrize("text", ["x^2 - 2 y^2", "x^2 + y^2", "x * y + 1", "x * y + z * w", "x^2 + y"])
def test_other_quadratics_stay_whole(text):
    model = parse(lp(text))
    assert model.objectives[0].factors[0].function.quadratic
    assert not snap_would_help(model)


@pytest.mark.parametrize(("objective", "row"), [("x * y - x - y + 1", ""), ("t", "t - x * y >= 0")])
def test_factors_that_the_reader_chose_are_no_objectives(objective, row):
    with pytest.raises(ModelError, match="line 2: the model has one objective"):
        vector_program(parse(lp(objective, row)))
    assert len(vector_program(parse(lp("(1 - x) * (1 - y)"))).terms) == 2


def test_one_of_several_objectives_is_never_factored():
    assert objective_sum(parse(lp("x^2 - 1\n other: x"))) == {"x*x": 1, "": -1}


@pytest.mark.parametrize(
    ("objective", "row", "limits", "value"),
    [
        ("t", "t - x * y >= 0", "t free", 15),
        ("t", "x * y + x - 2 t <= 0", "", 9),
        ("-t", "t + x * y = 0", "t free", 15),
        ("3 t + 1", "1 <= t - x * y - x - y <= 7", "t free", 73),
        ("t + 1", "0 <= t - x * y - x - y <= 7", "t free", 24),
        ("t + x", "t - x * y >= 0", "t free", 18),
        ("t", "t - x * y >= 0", "t <= 60\n x <= 6\n y <= 10", 15),
        ("t", "t - x * y >= 0", "t <= 59\n x <= 6\n y <= 10", None),
        ("t", "t - x * y >= 0", "t >= 1", None),
        ("t", "t - x * y + x >= 0", "", None),
        ("t - x", "t - x * y >= 0", "", None),
        ("t", "t - x * y <= 0", "t free", None),
        ("t", "1 <= t - x * y - x - y <= 0", "t free", None),
        ("t", "t - x * y >= 0\n other: t + x >= 2", "t free", None),
        ("t", "t - x * t >= 0", "t free", None),
        ("t", "t - x^2 - y^2 >= 0", "t free", None),
        ("t", "t - x^2 - y^2 = 0", "", 34),
        ("t", "t - x^2 + 2 y^2 >= 0", "t free", -41),
        ("2 t", "3 t - x^3 - y / x = 1", "t free", F(178, 9)),
        ("t", "t - x / y >= 0", "", F(3, 5)),
        ("t", "t - x / y >= 0", "t <= 4", None),
        ("t", "t - x / t = 0", "t free", None),
        ("t", "t - x / y = 0\n other: x / t >= 2", "t free", None),
        ("t", "t - x / y = 0", "t free\nGeneral\n t x y", None),
        ("t", "t >= 2^0.5", "t free", None),
        ("t", "x^0.5 = t + y", "t free", None),
    ],
)
def test_a_helper_goes_only_if_the_model_stays_the_same(objective, row, limits, value):
    model = parse(lp(objective, f"q: {row}\n c: x + y >= 1", limits))
    if value is None:
        assert (model.eliminated, "t" in bounds(model), "q" in rows(model)) == ((), True, True)
    else:
        assert (model.eliminated, rows(model)) == (("t",), {"c": (1, {"x": 1, "y": 1}, None)})
        assert objective_value(model, {"x": 3, "y": 5}) == value
        assert "'t'" in model.notes[0]


@pytest.mark.parametrize(
    ("written", "used"),
    [
        ("4.4499999999999993", F(445, 100)),
        ("-0.30000000000000004", F(-3, 10)),
        ("0.3333333333333333", F(1, 3)),
        ("1.0000000000000002e-20", F(1, 10**20)),
        ("99999800.000099987", F("99999800.0001")),
        ("3.141592653589793", None),
        ("0.333333", None),
        ("1.00000000001", None),
        ("10000000000000001", None),
        ("1/7777777", None),
    ],
)
def test_snapping(written, used):
    model = parse(lp(constraints=f"c: x >= {written}"), snap=True)
    assert rows(model)["c"][0] == (used or F(written))
    changes = [(snap.place, snap.written, snap.used) for snap in model.snapped]
    assert changes == ([("lower bound of row 'c'", F(written), used)] if used else [])


def test_snapping_removes_what_is_left_of_cancelled_terms():
    noisy = lp("0.1 x^2 + 5.551115123125783e-17 x * y - 0.9 y^2")
    assert snap_would_help(parse(noisy))
    assert objective_value(parse(noisy, snap=True), {"x": 4, "y": 1}) == F(7, 10)
