"""The floating-point solvers that the benchmarks compare with, each on one thread.

Each function builds its solver's model, solves it, and returns the value (None if it timed out).
"""

from __future__ import annotations

import contextlib
import io
import math
import warnings
from typing import Any

import numpy as np

from exactlmp import Model
from exactlmp.model import Function


class Arrays:
    """A linear model in floats: lower <= Ax <= upper, bounds on x, and the factors Cx + d."""

    def __init__(self, model: Model) -> None:
        def dense(function: Function) -> Any:
            row = np.zeros(len(model.variables))
            for j, a in function.linear:
                row[j] = a
            return row

        def ends(parts: Any, side: str, default: float) -> Any:
            return np.array([default if getattr(p, side) is None else float(getattr(p, side)) for p in parts])

        factors = [factor.function for objective in model.objectives for factor in objective.factors]
        self.A, self.C = (
            np.array([dense(r.function) for r in model.rows]),
            np.array(list(map(dense, factors))),
        )
        self.d = np.array([float(function.constant) for function in factors])
        self.lower, self.upper = ends(model.rows, "lower", -math.inf), ends(model.rows, "upper", math.inf)
        self.low, self.high = (
            ends(model.variables, "lower", -math.inf),
            ends(model.variables, "upper", math.inf),
        )
        self.maximise = model.objectives[0].sense == "max"

    def factor_ranges(self) -> list[tuple[float, float]]:
        """The least and greatest value of each factor, which the peers are given for free."""
        from scipy.optimize import Bounds, LinearConstraint, milp

        region = {"constraints": LinearConstraint(self.A, self.lower, self.upper)}
        region["bounds"] = Bounds(self.low, self.high)
        return [(milp(c, **region).fun + d, d - milp(-c, **region).fun) for c, d in zip(self.C, self.d)]


def gurobi_logarithms(data: Arrays, ranges: list[tuple[float, float]], seconds: float) -> float | None:
    import gurobipy as gp
    from gurobipy import nlfunc

    with gp.Env(params={"OutputFlag": 0}) as env, gp.Model(env=env) as model:
        model.setParam("Threads", 1)
        model.setParam("TimeLimit", seconds)
        model.setParam("MIPGap", 0)
        model.setParam("MIPGapAbs", 1e-6)
        x = model.addMVar(len(data.low), lb=data.low, ub=data.high)
        for side, sense in ((data.lower, ">"), (data.upper, "<")):
            if (finite := np.isfinite(side)).any():
                model.addMConstr(data.A[finite], x, sense, side[finite])
        logarithms = []
        for c, d, (least, most) in zip(data.C, data.d, ranges):
            y, log = model.addVar(least, most), model.addVar(math.log(least), math.log(most))
            model.addConstr(c @ x + d == y)
            model.addGenConstrNL(log, nlfunc.log(y))
            logarithms.append(log)
        model.setObjective(gp.quicksum(logarithms))
        model.optimize()
        return math.exp(model.ObjVal) if model.Status == gp.GRB.OPTIMAL else None


def scip(data: Arrays, ranges: list[tuple[float, float]], seconds: float) -> float | None:
    """The sum of logarithms if no factor can be negative, and the plain product if one can."""
    import pyscipopt

    def finite(end: float) -> float | None:
        return float(end) if math.isfinite(end) else None

    def linear(row: Any) -> Any:
        return pyscipopt.quicksum(float(row[j]) * x[j] for j in np.flatnonzero(row))

    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/absgap": 1e-6})
    x = [model.addVar(lb=finite(low), ub=finite(high)) for low, high in zip(data.low, data.high)]
    for row, lower, upper in zip(data.A, data.lower, data.upper):
        model.addCons(pyscipopt.ExprCons(linear(row), lhs=finite(lower), rhs=finite(upper)))
    in_logs = all(least >= 0 for least, _ in ranges)
    y = [model.addVar(lb=max(least, 1e-6) if in_logs else least, ub=most) for least, most in ranges]
    for c, d, factor in zip(data.C, data.d, y):
        model.addCons(linear(c) + d == factor)
    total = pyscipopt.quicksum(map(pyscipopt.log, y)) if in_logs else pyscipopt.quickprod(y)
    value = model.addVar(lb=None)
    model.addCons(value <= total if data.maximise else value >= total)
    model.setObjective(value, "maximize" if data.maximise else "minimize")
    model.optimize()
    if model.getStatus() not in ("optimal", "gaplimit"):
        return None
    return math.exp(model.getObjVal()) if in_logs else model.getObjVal()


def bensolve(data: Arrays, algorithm: str) -> int:
    """The number of vertices. Bensolve is told that the model is bounded, which saves it a phase."""
    import benpy

    problem = benpy.vlpProblem()
    problem.B, problem.a, problem.b, problem.l, problem.s = (
        data.A,
        data.lower,
        data.upper,
        data.low,
        data.high,
    )
    problem.P, problem.opt_dir = data.C, -1 if data.maximise else 1
    problem.options = problem.default_options | {"message_level": 0, "alg_phase2": algorithm, "bounded": True}
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        return int(sum(benpy.solve(problem).Primal.vertex_type))
