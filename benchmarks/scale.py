"""Whole processes, large models, maxima and workers. Name the parts to run; the default is all."""

from __future__ import annotations

import json
import sys
import tempfile
from fractions import Fraction
from functools import partial
from pathlib import Path

from measure import cpu_seconds, table_head, table_row, whole_process

import exactlmp
from exactlmp import Model, families
from exactlmp.formats import lmp_text

import peers  # isort: skip


def written(model: Model, folder: str) -> str:
    path = Path(folder, "model.lmp")
    path.write_text(lmp_text(model))
    return str(path)


def processes(folder: str) -> None:
    table_head(["whole process, with --certify", "status", "seconds", "MB"])
    example = str(Path(__file__).resolve().parent.parent / "examples" / "shipping.lmp")
    for name, command, model in [
        ("the README's example", "solve", None),
        ("random, 6 factors", "solve", families.shao_ehrgott(6, 100, 60, 1)),
        ("random, 10 factors", "solve", families.shao_ehrgott(10, 100, 60, 1)),
        ("random, frontier of 4 objectives", "frontier", families.shao_ehrgott(4, 100, 60, 1)),
        ("transportation, 100 by 200, 3 factors", "solve", families.transportation(3, 100, 200, 1)),
        ("Nash welfare, 20 agents, 60 goods", "solve", families.nash_welfare(20, 60, 0, 1)),
    ]:
        path = example if model is None else written(model, folder)
        runs = [whole_process(command, path, "--certify", "--json") for _ in range(5 if model is None else 1)]
        seconds, megabytes, output = min(runs)
        table_row([name, json.loads(output)["status"], seconds, megabytes])


def signs(_: str) -> None:
    table_head(["model", "seed", "status", "exactlmp s", "SCIP s (limit 60)", "SCIP's relative error"])
    for name, family, sizes in [
        ("Nash welfare, 20 by 60", families.nash_welfare, (20, 60, 0)),
        ("6 factors that change sign, 100 by 60", families.mixed_signs, (6, 100, 60)),
    ]:
        for seed in (1, 2, 3):
            model = family(*sizes, seed)
            ours, result = cpu_seconds(partial(exactlmp.solve, model))
            data = peers.Arrays(model)
            theirs, value = cpu_seconds(partial(peers.scip, data, data.factor_ranges(), 60))
            error = "not finished" if value is None else f"{abs(value / (result.approx or 1) - 1):.0e}"
            table_row([name, seed, result.status, ours, theirs, error])


def growth(folder: str) -> None:
    table_head(["transportation, 3 factors", "nonzeros", "reading s", "cuts", "checking s"])
    for sources, sinks in ((32, 63), (100, 200)):
        model = families.transportation(3, sources, sinks, 1)
        reading, _ = cpu_seconds(partial(exactlmp.read, written(model, folder)))
        result = exactlmp.solve(model)
        checking, _ = cpu_seconds(partial(exactlmp.check, result.certificate))
        table_row([f"{sources} by {sinks}", 5 * sources * sinks, reading, result.stats["cuts"], checking])


def workers(folder: str) -> None:
    table_head(["12 factors, workers", "wall seconds", "MB of the main process", "speed-up"])
    path, times = written(families.shao_ehrgott(12, 100, 60, 1), folder), []
    for count in (1, 2):
        seconds, megabytes, _ = whole_process("solve", path, f"--workers={count}")
        times.append(seconds)
        table_row([count, seconds, megabytes, times[0] / seconds])


def reach(folder: str) -> None:
    table_head(["factors, ten minutes at most", "status", "lower / upper", "wall seconds", "MB"])
    for factors in (14, 15):
        path = written(families.shao_ehrgott(factors, 100, 60, 1), folder)
        seconds, megabytes, output = whole_process("solve", path, "--json", "--time-limit=600")
        result = json.loads(output)
        closed = float(Fraction(result["lower"]) / Fraction(result["upper"]))
        table_row([factors, result["status"], closed, seconds, megabytes])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (processes, signs, growth, workers, reach)}
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or parts:
            parts[part](scratch)
