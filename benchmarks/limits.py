"""Whole processes against their time limits, and a table of many models. Name the parts to run."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from measure import table_head, table_row

from exactlmp import families
from exactlmp.formats import lmp_text
from exactlmp.model import ONE, ZERO, Factor, Function, Model, Row, Variable

DIVISIONS = 1000


def timed(folder: str, *words: str) -> tuple[float, list[dict]]:
    start = time.perf_counter()
    command = [sys.executable, "-m", "exactlmp", *words, "--json"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return time.perf_counter() - start, [json.loads(line) for line in done.stdout.splitlines()]


def square(terms: int) -> str:
    return f"Minimize\n ({' + '.join(f'{j + 1} x{j}' for j in range(terms))})^2 + x0\nEnd\n"


def committed(model: Model) -> Model:
    """A dispatch in which a plant is off, or pays to run at three tenths of its capacity or more."""
    variables, rows, (cost, *others) = list(model.variables), list(model.rows), model.objectives
    fixed_costs = {}
    for j, plant in enumerate(model.variables):
        if plant.name.startswith(("lignite", "coal", "gas", "peaker", "biomass")):
            on = len(variables)
            variables.append(Variable(f"on_{plant.name}", ZERO, ONE, integer=True))
            rows.append(Row(f"most_{plant.name}", Function.of({j: ONE, on: -plant.upper}), None, ZERO))
            rows.append(Row(f"least_{plant.name}", Function.of({j: ONE, on: -plant.upper * 3 / 10}), ZERO))
            fixed_costs[on] = 2 * plant.upper
    total = Function.combine([(ONE, cost.factors[0].function), (ONE, Function.of(fixed_costs))])
    return Model(tuple(variables), tuple(rows), (replace(cost, factors=(Factor(total),)), *others))


def cases() -> list[tuple[str, str, float, object]]:
    """Each has a name, a command, a limit, and a model or its text."""
    empty_rows = "p vlp min 200000 2 0 2 2\no 1 1 1\no 2 2 1\nj 1 l 0\nj 2 l 0\ne\n"
    return [
        ("a square of 1,000 terms", "solve", 1, square(1000)),
        (".vlp with 200,000 empty rows", "frontier --format=vlp", 1, empty_rows),
        ("dispatch, 2,000 hours", "solve", 1, families.dispatch(2000, 1, 1)),
        ("dense QP, 120 variables", "solve", 0.5, families.portfolio(120, 300, 1)),
        ("dense covariance, 300 assets", "solve", 1, families.portfolio(300, 900, 1)),
        ("singular covariance, 200 assets", "frontier --epsilon=1e-7", 3, families.portfolio(200, 100, 1, 1)),
        ("first import of scipy", "solve", 0.1, families.sum_of_ratios(3, 20, 30, 1)),
        ("sum of 10 products", "solve", 3, families.sum_of_products(10, 60, 80, 1)),
        ("dispatch with on and off, 168 hours", "solve", 5, committed(families.dispatch(168, 1, 1))),
        (
            "the same, frontier of 24 hours",
            "frontier --epsilon=10",
            5,
            committed(families.dispatch(24, 1, 2)),
        ),
        ("dispatch, 720 hours, 2 objectives", "frontier", 5, families.dispatch(720, 1, 2)),
        ("dispatch, 168 hours, 3 objectives", "frontier", 15, families.dispatch(168, 1, 3)),
        ("random, 7 objectives", "frontier --certificate=c.json.gz", 5, families.shao_ehrgott(7, 100, 60, 1)),
        ("random, 6 objectives", "select --weights=1,1,1,1,1,1", 3, families.shao_ehrgott(6, 100, 60, 1)),
        ("random, 16 factors", "solve", 5, families.shao_ehrgott(16, 100, 60, 1)),
        ("the same", "audit --value=1", 2, families.shao_ehrgott(16, 100, 60, 1)),
        ("indivisible goods, 12 by 60", "solve", 3, families.indivisible_goods(12, 60, 0, 1)),
    ]


def given(answer: dict) -> str:
    parts = [key for key in ("lower", "upper", "epsilon", "certificate") if answer.get(key) is not None]
    if answer.get("vertices"):
        parts.insert(0, f"{len(answer['vertices'])} {'solutions' if answer['solutions'] else 'bare points'}")
    return ", ".join(parts) or answer.get("message", "nothing")


def limits(folder: str) -> None:
    table_head(
        ["with --certify --json", "command", "limit", "allowed", "seconds", "in time", "status", "given"]
    )
    for name, command, limit, model in cases():
        Path(folder, "model").write_text(model if isinstance(model, str) else lmp_text(model))
        seconds, [answer] = timed(folder, *command.split(), "model", "--certify", f"--time-limit={limit}")
        answer, allowed = answer.get("optimum", answer), 1.1 * limit + 1
        in_time = "yes" if seconds <= allowed else "NO"
        table_row(
            [name, command.split()[0], limit, allowed, seconds, in_time, answer["status"], given(answer)]
        )


def table(folder: str) -> None:
    table_head([f"{DIVISIONS:,} fair divisions in one call", "flags", "seconds", "optimal"])
    for name, family, flags in [
        ("divisible, 2 to 4 agents, 4 to 8 goods", families.nash_welfare, []),
        ("indivisible", families.indivisible_goods, []),
        ("indivisible", families.indivisible_goods, ["--workers=2", "--certify"]),
    ]:
        files = [f"{k}.lmp" for k in range(DIVISIONS)]
        for k, file in enumerate(files):
            Path(folder, file).write_text(lmp_text(family(2 + k % 3, 4 + k % 5, 0, k)))
        seconds, lines = timed(folder, "solve", *files, *flags)
        table_row([name, " ".join(flags), seconds, sum(line["status"] == "optimal" for line in lines)])


PARTS = {"limits": limits, "table": table}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](scratch)
