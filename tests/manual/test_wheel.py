"""A wheel, installed outside the checkout, gives one model the same value by every way in."""

import json

PYOMO_MODEL = """
import pyomo.environ as pyo

model = m = pyo.ConcreteModel()
m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
m.budget = pyo.Constraint(expr=m.x + 2 * m.y <= 24)
m.goal = pyo.Objective(expr=m.x * m.y, sense=pyo.maximize)
"""
NEW_USER = """
from pathlib import Path
import exactlmp, gurobipy, sympy
import pyomo.environ as pyo

def objective(x, y):
    return (1.15 * x + 0.35 * y + 0.7) * (0.45 * x + 2.05 * y + 1.1)

Path("model.lmp").write_text(
    "Minimize\\n (1.15 x + 0.35 y + 0.7) * (0.45 x + 2.05 y + 1.1)\\nSubject To\\n 3 x + 7 y >= 10\\nEnd\\n"
)

with gurobipy.Env(params={"OutputFlag": 0}) as environment:
    theirs = gurobipy.Model(env=environment)
    x, y = theirs.addVar(name="x"), theirs.addVar(name="y")
    theirs.addConstr(3 * x + 7 * y >= 10)
    theirs.setObjective(objective(x, y))
    theirs.write("export.lp")

x, y = sympy.symbols("x y", nonnegative=True)
models = [
    exactlmp.read("model.lmp"),
    exactlmp.read("export.lp", snap=True),
    exactlmp.from_sympy(objective(x, y), [3 * x + 7 * y >= 10]),
    exactlmp.from_arrays([[1.15, 0.35], [0.45, 2.05]], [0.7, 1.1], A_ub=[[-3, -7]], b_ub=[-10]),
]

m = pyo.ConcreteModel()
m.x, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, None))
m.need = pyo.Constraint(expr=3 * m.x + 7 * m.y >= 10)
m.goal = pyo.Objective(expr=objective(m.x, m.y))

results = [*map(exactlmp.solve, models), pyo.SolverFactory("exactlmp").solve(m).exact]
print(exactlmp.__file__, *(result.value for result in results), sep="\\n")
"""


def test_pyomos_command_finds_the_solver(run_installed, tmp_path):
    (tmp_path / "model.py").write_text(PYOMO_MODEL)
    options = "--solver-options=method=ascent certificate=proof.json"
    run_installed(
        "pyomo", "solve", "--solver=exactlmp", options, "--solver-suffix=dual", "--json", "model.py"
    )
    results = json.loads((tmp_path / "results.json").read_text())
    # x y is greatest at (12, 6), where it is b^2 / 8 for the budget b.
    assert results["Solver"][0]["Name"].startswith("exactlmp")
    assert results["Solution"][1]["Variable"] == {"x": {"Value": 12}, "y": {"Value": 6}}
    assert results["Solution"][1]["Constraint"] == {"budget": {"Dual": 6}}
    assert "verified" in run_installed("exactlmp-check", "proof.json")


def test_every_way_in_gives_the_same_exact_value(site, run_installed, tmp_path):
    home, *values = run_installed("python", "-c", NEW_USER).splitlines()
    assert home.startswith(str(site))
    # At (0, 10/7) the factors are 6/5 and 141/35; at the other vertex, (10/3, 0), their product is above 11.
    assert values == ["846/175"] * 5
    assert "846/175" in run_installed("exactlmp", "solve", "--certify", "model.lmp")
    assert "verified" in run_installed("exactlmp-check", "model.cert.json")
    run_installed("exactlmp", "report", "model.cert.json", "-o", "page.html")
    assert "846/175" in (tmp_path / "page.html").read_text("utf-8")
    assert (site / "exactlmp/py.typed").exists()
