"""A wheel, installed outside the checkout, gives one model the same value by every way in."""

import os
import shutil
import subprocess
import sys

from tests.formats.support import CHECKOUT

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


def test_every_way_in_gives_the_same_exact_value(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"

    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True, timeout=300)

    shutil.copytree(CHECKOUT / "exactlmp", source / "exactlmp", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(CHECKOUT / name, source)
    pip, alone = (sys.executable, "-m", "pip"), ("--no-deps", "--no-index")
    run(*pip, "wheel", *alone, "--no-build-isolation", source)
    run(*pip, "install", *alone, "--no-compile", "--target", site, *tmp_path.glob("*.whl"))
    shutil.rmtree(source)

    home, *values = run(sys.executable, "-c", NEW_USER).splitlines()
    assert home.startswith(str(site))
    # At (0, 10/7) the factors are 6/5 and 141/35; at the other vertex, (10/3, 0), their product is above 11.
    assert values == ["846/175"] * 5
    assert "846/175" in run(site / "bin/exactlmp", "solve", "--certify", "model.lmp")
    assert "verified" in run(site / "bin/exactlmp-check", "model.cert.json")
    run(site / "bin/exactlmp", "report", "model.cert.json", "-o", "page.html")
    assert "846/175" in (tmp_path / "page.html").read_text("utf-8")
    assert (site / "exactlmp/py.typed").exists()
