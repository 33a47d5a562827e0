"""Other solvers, each reading a model file and writing its solution file."""

import gurobipy
import highspy
import pyscipopt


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
