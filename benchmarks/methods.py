"""Every method on the same models, and the heuristics' ratings on Boger's family."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial
from math import prod
from statistics import mean

from measure import cpu_seconds, table_head, table_row

import exactlmp
from exactlmp.families import boger, liu_ehrgott_convex, shao_ehrgott, thuy_linear, thuy_quadratic
from exactlmp.product.choice import PRODUCT_METHODS

SEEDS = (1, 2, 3)
LIMIT = 60
MODELS = {
    "Shao and Ehrgott, 2 factors": partial(shao_ehrgott, 2, 100, 60),
    "Shao and Ehrgott, 3 factors": partial(shao_ehrgott, 3, 100, 60),
    "Boger": partial(boger, 3, 25, 20),
    "Thuy, linear": partial(thuy_linear, 3, 20, 20),
    "Thuy, quadratic": partial(thuy_quadratic, 3, 20, 20),
}
METHODS = PRODUCT_METHODS.methods
HEURISTICS = [name for name, method in METHODS.items() if method.is_heuristic]
# The thesis's smallest sizes, as factors, rows and columns.
BOGER_SIZES = [(2, 25, 20), (3, 25, 20), (4, 25, 20), (5, 10, 20)]


def cell(job: Callable[[exactlmp.Model], object], family: Callable[[int], exactlmp.Model]) -> str:
    """Mean CPU seconds."""
    try:
        runs = [cpu_seconds(partial(job, family(seed))) for seed in SEEDS]
    except exactlmp.ModelError:
        return "does not apply"
    if any(result.status == "limit" for _, result in runs):
        return f"over {LIMIT}"
    return f"{mean(seconds for seconds, _ in runs):.2g} s"


def times() -> None:
    exactlmp.solve(thuy_quadratic(3, 5, 5, 0)), exactlmp.solve(shao_ehrgott(3, 20, 20, 0))  # warm
    table_head(["method", *MODELS])

    def row(command: str, name: str, job: Callable[[exactlmp.Model], object]) -> None:
        table_row([f"{command} `{name}`", *(cell(job, family) for family in MODELS.values())])

    def epsilon(model: exactlmp.Model) -> str | None:
        return "0.1" if model.objectives[0].factors[0].function.quadratic else None

    for name in METHODS:
        if METHODS[name].minimise:
            row("solve", name, partial(exactlmp.solve, method=name, time_limit=LIMIT))
    for name in ("primal", "dual", "sweep", "simplex"):
        run = partial(exactlmp.frontier, method=name, time_limit=LIMIT)
        row("frontier", name, lambda model, run=run: run(model, epsilon=epsilon(model)))
    row("frontier", "polyblock", partial(exactlmp.frontier, method="polyblock", points=50, time_limit=LIMIT))
    for name in ("enumerate", "primal", "dual", "slice"):
        run = partial(exactlmp.select, method=name, time_limit=LIMIT)
        row("select", name, lambda m, run=run: run(m, [1] * len(m.objectives), epsilon=epsilon(m)))


def convex_selection() -> None:
    table_head(["method", "10 variables", "50 variables", "100 variables"])
    for name in ("primal", "dual"):
        run = partial(exactlmp.select, weights=[1, 1], method=name, epsilon="1e-4", time_limit=LIMIT)
        table_row([name, *(cell(run, partial(liu_ehrgott_convex, 2, n, n)) for n in (10, 50, 100))])


def ratings(count: int) -> None:
    """1 is the least product over the frontier's vertices, and 0 the greatest."""
    table_head(["factors", "method", "mean rating", "worst rating", "optima found"])
    for size in BOGER_SIZES:
        found = {name: list[float]() for name in HEURISTICS}
        for seed in range(count):
            model = boger(*size, seed)
            products = list(map(prod, exactlmp.frontier(model).vertices))
            least, most = min(products), max(products)
            for name in HEURISTICS:
                value = exactlmp.solve(model, method=name).value
                found[name].append(1 - (value - least) / (most - least) if value > least else 1)
        for name, rated in found.items():
            cells = f"{float(mean(rated)):.3f}", f"{float(min(rated)):.3f}", f"{rated.count(1)} of {count}"
            table_row([size[0], f"`{name}`", *cells])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["times", "convex-selection", "ratings"])
    parser.add_argument("--count", type=int, default=10, help="models of each size for the ratings")
    arguments = parser.parse_args()
    if arguments.table == "ratings":
        ratings(arguments.count)
    else:
        (times if arguments.table == "times" else convex_selection)()


if __name__ == "__main__":
    main()
