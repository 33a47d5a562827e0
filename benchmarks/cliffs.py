"""Models that are easy in floating point and hard to prove, beside the conic solver Clarabel.

exactlmp's time is that of the whole command on a file: starting Python, reading, solving and checking.
Clarabel's is that of its own set-up and solve, on arrays in memory. It proves nothing.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import random
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from measure import cpu_seconds, table_head, table_row, whole_process

from exactlmp import families
from exactlmp.arithmetic.numerals import exact
from exactlmp.formats import parse
from exactlmp.formats.writer import model_text
from exactlmp.model import Function, Model

# A name, the model for a seed, flags, the seconds to beat, and whether Clarabel can take it.
Case = tuple[str, Callable[[int], Model], list[str], float | None, bool]


def from_text(sense: str, objective: str, rows: Sequence[str], bounds: Sequence[str] = ()) -> Model:
    return parse("\n".join([sense, objective, "Subject To", *rows, "Bounds", *bounds, "End", ""]), "lmp")


def total(pattern: str, count: int) -> str:
    return " + ".join(pattern.format(j=j, k=j + 1) for j in range(count))


def tied_optima(_: int) -> Model:
    product = " * ".join(f"(x{j} + 1)" for j in range(10))
    return from_text("Minimize", product, [f"{total('x{j}', 10)} >= 5"], [f"x{j} <= 1" for j in range(10)])


def no_interior(_: int) -> Model:
    rows = [f"{total('x{j}^2', 20)} <= 20", f"{total('x{j}', 20)} >= 20"]
    return from_text("Minimize", f"({total('{k} x{j}', 20)}) * (x0 + 1)", rows)


def market(seed: int, agents: int = 60, goods: int = 200) -> Model:
    r = random.Random(seed)
    values = (" + ".join(f"{r.randint(1, 100)} x{i}_{j}" for j in range(goods)) for i in range(agents))
    rows = [" + ".join(f"x{i}_{j}" for i in range(agents)) + " <= 1" for j in range(goods)]
    return from_text("Maximize", " * ".join(f"({value})" for value in values), rows)


def singular(seed: int, size: int = 120, rank: int = 60) -> Model:
    r = random.Random(seed)
    loads = [[r.randint(-99, 99) for _ in range(rank)] for _ in range(size)]
    form = " + ".join(
        f"{(1 + (i < j)) * math.fsum(a * b for a, b in zip(loads[i], loads[j])):.0f} x{i} * x{j}"
        for i in range(size)
        for j in range(i, size)
    )
    return from_text("Minimize", form, [f"{total('x{j}', size)} = 1", "x0 + x1 >= 0.3"])


def cases() -> Iterator[Case]:
    gap = ["--gap", "1e-9"]
    yield "kelly 250 30, to 1e-9", lambda seed: families.kelly(250, 30, seed), gap, 1, True
    yield "kelly 250 30", lambda seed: families.kelly(250, 30, seed), [], None, True
    yield "kelly 2500 50, to 1e-9", lambda seed: families.kelly(2500, 50, seed), gap, 15, True
    yield "a market of 60 agents and 200 goods", market, [], None, True
    yield "portfolio 300 900", lambda seed: families.portfolio(300, 900, seed), [], 2, True
    yield "its Sharpe ratio", lambda seed: families.portfolio(300, 900, seed, 2), [], None, False
    yield "a form of 120 variables and rank 60", singular, [], None, True
    yield "252 tied optima", tied_optima, [], 5, False
    yield "a ball that touches a plane", no_interior, [], 5, False


def command(model: Model, flags: list[str]) -> tuple[float, dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "model.lmp")).write_text(model_text(model))
        seconds, _, printed = whole_process("solve", str(path), "--json", *flags)
    return seconds, json.loads(printed)


def conic(model: Model) -> tuple[float, str, float]:
    """Clarabel's seconds, status and the logarithm of its optimum, for a quadratic or a greatest product."""
    import clarabel
    import numpy as np
    from scipy import sparse

    factors, width = [f for objective in model.objectives for f in objective.factors], len(model.variables)
    logs = [] if factors[0].function.quadratic else factors
    size = width + len(logs)

    def terms(function: Function, sign: int) -> dict[int, float]:
        return {j: sign * float(a) for j, a in function.linear}

    # Each entry is a row of A and of b, where b - A x lies in the cones.
    rows = [(terms(r.function, 1), r.upper) for r in model.rows if r.lower == r.upper]
    equations, others = len(rows), [r for r in model.rows if r.lower != r.upper]
    rows += [(terms(r.function, 1), r.upper) for r in others if r.upper is not None]
    rows += [(terms(r.function, -1), -r.lower) for r in others if r.lower is not None]
    rows += [({j: -1.0}, 0) for j in range(width)]
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(rows) - equations)]
    for k, factor in enumerate(logs, width):
        rows += [({k: -1.0}, 0), ({}, 1), (terms(factor.function, -1), factor.function.constant)]
        cones.append(clarabel.ExponentialConeT())
    at, columns, values = zip(*((i, j, a) for i, (row, _) in enumerate(rows) for j, a in row.items()))
    matrix = sparse.csc_matrix((values, (at, columns)), (len(rows), size))
    hessian = sparse.dok_matrix((size, size))
    for i, j, a in factors[0].function.quadratic:
        hessian[i, j] = float(a) * (2 if i == j else 1)
    cost = np.array([0.0] * width + [-float(factor.exponent) for factor in logs])
    data = hessian.tocsc(), cost, matrix, np.array([float(side) for _, side in rows]), cones
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    seconds, answer = cpu_seconds(lambda: clarabel.DefaultSolver(*data, settings).solve())
    return seconds, str(answer.status), -answer.obj_val if logs else math.log(answer.obj_val)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    # An installed package has its bytecode, so let one run write that.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for warming in (families.kelly(10, 600, 1), families.portfolio(10, 30, 1)):
        command(warming, [])
    heads = ["model", "seed", "status", "proved gap", "exactlmp s", "goal s", "Clarabel s", "ratio"]
    table_head([*heads, "Clarabel's status", "its error"])
    for name, make, flags, goal, is_conic in cases():
        for seed in arguments.seeds[: 1 if make in (tied_optima, no_interior) else None]:
            seconds, result = command(model := make(seed), flags)
            lower, upper = (exact(result[end]) for end in ("lower", "upper"))
            cells = [name, seed, result["status"], float(1 - lower / upper), seconds, goal or "-"]
            if is_conic:
                theirs, status, logarithm = conic(model)
                error = abs(logarithm - math.log(lower.numerator) + math.log(lower.denominator))
                cells += [theirs, seconds / theirs, status, error]
            table_row(cells + ["-"] * (len(heads) + 2 - len(cells)))


if __name__ == "__main__":
    main()
