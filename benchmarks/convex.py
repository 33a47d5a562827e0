"""Thuy, Kim and Thien's quadratic family, certified to 1e-6, beside SCIP at the same gap."""

from __future__ import annotations

import argparse
import math
from functools import partial

from measure import cpu_seconds, table_head, table_row

import exactlmp
from exactlmp.families import thuy_quadratic
from exactlmp.model import Function

GAP = 1e-6


def scip(model: exactlmp.Model, most: list[float], seconds: float) -> tuple[float, float]:
    """Its bounds on the product, from the sum of logarithms. The factors' ranges are given for free."""
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setParams({"limits/time": seconds, "timing/clocktype": 1, "limits/absgap": GAP})
    x = [solver.addVar() for _ in model.variables]

    def expression(function: Function) -> object:
        squares = pyscipopt.quicksum(float(a) * x[i] * x[j] for i, j, a in function.quadratic)
        return (
            squares
            + pyscipopt.quicksum(float(a) * x[j] for j, a in function.linear)
            + float(function.constant)
        )

    for row in model.rows:
        solver.addCons(expression(row.function) <= float(row.upper))
    factors = []
    for objective, upper in zip(model.objectives, most):
        function = objective.factors[0].function
        factors.append(solver.addVar(lb=float(function.constant), ub=upper))
        solver.addCons(expression(function) <= factors[-1])
    value = solver.addVar(lb=None)
    solver.addCons(pyscipopt.quicksum(map(pyscipopt.log, factors)) <= value)
    solver.setObjective(value)
    solver.optimize()
    return math.exp(solver.getDualbound()), math.exp(min(solver.getPrimalbound(), 700))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--factors", type=int, nargs="+", default=[3, 4])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--limit", type=float, default=30, help="CPU seconds for SCIP")
    arguments = parser.parse_args()
    exactlmp.solve(thuy_quadratic(2, 5, 5, 0))  # warm
    table_head(
        [
            "factors",
            "seed",
            "exactlmp s",
            "proved gap",
            "cuts",
            "SCIP s",
            "SCIP's gap",
            "SCIP's value / ours - 1",
        ]
    )
    for factors in arguments.factors:
        for seed in arguments.seeds:
            model = thuy_quadratic(factors, 60, 100, seed)
            ours, result = cpu_seconds(partial(exactlmp.solve, model))
            # Each factor is at least its constant, so past this it cannot be part of a better product.
            constants = [float(objective.factors[0].function.constant) for objective in model.objectives]
            most = [1.01 * result.approx / math.prod(constants) * constant for constant in constants]
            theirs, (lower, upper) = cpu_seconds(partial(scip, model, most, arguments.limit))
            proved = float(1 - result.lower / result.upper)
            cuts = result.stats.get("cuts", 0)
            table_row(
                [factors, seed, ours, proved, cuts, theirs, 1 - lower / upper, upper / result.approx - 1]
            )


if __name__ == "__main__":
    main()
