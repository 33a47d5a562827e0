"""Solution files, most of them written by the solvers during the test."""

from fractions import Fraction as F

import gurobipy
import highspy
import pyscipopt
import pytest

from exactlmp.errors import ModelError
from exactlmp.formats.solutions import Solution, parse_solution, read_solution
from tests.formats.support import lp

POINT = {"x": F(5, 4), "y": 0}


def solve_with_gurobi(model_path, solution_path):
    with gurobipy.Env(params={"OutputFlag": 0}) as environment:
        model = gurobipy.read(model_path, environment)
        model.optimize()
        model.write(solution_path)


def solve_with_scip(model_path, solution_path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(model_path)
    model.optimize()
    model.writeBestSol(solution_path)


def solve_with_highs(model_path, solution_path, style=0):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(model_path)
    highs.run()
    highs.writeSolution(solution_path, style)


def solve_with_highs_sparse(model_path, solution_path):
    solve_with_highs(model_path, solution_path, style=4)


def solved(tmp_path, solve, row):
    (tmp_path / "model.lp").write_text(lp("2 x + 3 y", row))
    solve(str(tmp_path / "model.lp"), str(tmp_path / "model.sol"))
    return read_solution(tmp_path / "model.sol")


@pytest.mark.parametrize(
    ("solve", "omits_zeros"),
    [
        (solve_with_gurobi, False),
        (solve_with_scip, True),
        (solve_with_highs, False),
        (solve_with_highs_sparse, True),
    ],
)
def test_an_optimum_as_each_solver_writes_it(tmp_path, solve, omits_zeros):
    values = {"x": F(5, 4)} if omits_zeros else POINT
    assert solved(tmp_path, solve, "c: 4 x + y >= 5") == Solution(values, F(5, 2), omits_zeros)


@pytest.mark.parametrize(("solve", "claim"), [(solve_with_scip, "none"), (solve_with_highs, "infeasible")])
def test_no_solution_as_each_solver_writes_it(tmp_path, solve, claim):
    assert solved(tmp_path, solve, "c: x + y <= -1") == Solution(claim=claim)


CPLEX = """<?xml version="1.0"?>
<CPLEXSolution version="1.2">
 <header problemName="a>b" objectiveValue="2.5"
   solutionStatusString="optimal"/>
 <linearConstraints><constraint name="c" index="0" slack="0"/></linearConstraints>
 <variables>
  <variable name="&#120;" index="0" value="1.25"/>
  <variable value="0" name="y" index="1"/>
 </variables>
</CPLEXSolution>"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (CPLEX, Solution(POINT, F(5, 2))),
        ("=obj= 2.5\nx 1.25\ny 0", Solution(POINT, F(5, 2), True)),
        ("=infeas=", Solution(claim="infeasible")),
        ("solution status: infeasible\nno solution available", Solution(claim="infeasible")),
        ("solution status: unbounded\nobjective value: -infinity\nx 1", Solution(claim="unbounded")),
        ("solution status: optimal solution found\nobjective value: 0", Solution({}, 0, True)),
        ("Optimal - objective value 2.50\n 0 x 1.25 0\n 1 y 0 2.5", Solution(POINT, F(5, 2), True)),
        ("Optimal - objective value 2.5\n 0 c 5 .5\n 0 x 1.25 0\n 1 y 0 2", Solution(POINT, F(5, 2), True)),
        ("Infeasible - objective value 1.0\n** 0 x -1 0", Solution(claim="infeasible")),
        ("# by a script\nx 5/4\r\ny\t0", Solution(POINT)),
        ("x = 1.25\ny=0", Solution(POINT)),
        ("x: 1.25\ny:0", Solution(POINT)),
        ('"x",1.25\ny, 0', Solution(POINT)),
        ("x[0,1] −2\nmy flow 3\nz(1,2),4", Solution({"x[0,1]": -2, "my flow": 3, "z(1,2)": 4})),
    ],
)
def test_other_layouts(text, expected):
    assert parse_solution(text) == expected


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        ("x 1\nx 2", "repeated", 2),
        ("x 1,5", "decimal comma", 1),
        ("x,1,5", "decimal comma", 1),
        ("x;1,5", "decimal comma", 1),
        ("x 1\ny", "a name and a value", 2),
        ("x nan", "not a number", 1),
        ("x 1e999999999", "limit", 1),
        ("# Objective value = 3", "no variable", 1),
        (CPLEX[:-20], "cut off", 1),
        (
            "Model status\nOptimal\n# Primal solution values\nFeasible\nObjective 1\n# Columns 2\nx 1",
            "cut off",
            7,
        ),
    ],
)
def test_refusals(text, cause, line):
    with pytest.raises(ModelError) as caught:
        parse_solution(text, source="a.sol")
    assert cause in caught.value.cause
    assert (caught.value.line, caught.value.source) == (line, "a.sol")
