"""Frontiers and selections beside Bensolve: of three and four objectives, or of the given .vlp files."""

from __future__ import annotations

import argparse
import json
import multiprocessing
import tempfile
from fractions import Fraction
from functools import partial
from math import log
from pathlib import Path

from measure import cpu_seconds, table_head, table_row, whole_process

import exactlmp
from exactlmp import Model
from exactlmp.families import dispatch, shao_ehrgott
from exactlmp.formats import lmp_text

import peers  # isort: skip

ALGORITHMS = ("primal", "dual")
TABLES = ("dense", "sparse", "stopped", "workers")


def beside_bensolve(cases: list[tuple[str, int, Model]], with_select: bool) -> None:
    exactlmp.frontier(shao_ehrgott(3, 20, 20, 0))  # warm
    head = [
        "model",
        "seed",
        "vertices",
        "Bensolve's counts",
        "Bensolve s",
        "frontier s",
        "frontier / Bensolve",
    ]
    table_head(head + ["select s", "select / Bensolve"] * with_select)
    for name, seed, model in cases:
        size = len(model.objectives)
        # From four objectives on, its primal algorithm is much the slower one.
        ways = ALGORITHMS if size < 4 else ALGORITHMS[1:]
        runs = [cpu_seconds(partial(peers.bensolve, peers.Arrays(model), way)) for way in ways]
        theirs, counts = min(seconds for seconds, _ in runs), ", ".join(str(count) for _, count in runs)
        ours, vertices = cpu_seconds(lambda model=model: len(exactlmp.frontier(model).vertices or ()))
        cells = [name, seed, vertices, counts, theirs, ours, ours / theirs]
        if with_select:
            chosen, _ = cpu_seconds(partial(exactlmp.select, model, [1] * size))
            cells += chosen, chosen / theirs
        table_row(cells)


def stopped(hours: int, seeds: list[int], limit: float) -> None:
    """The error at a time limit, beside that of an epsilon which takes as long. Both are whole processes."""
    table_head(
        [
            "model",
            "seed",
            f"limit of {limit:g}: s",
            "points",
            "error",
            "with epsilon: s",
            "error in that time",
            "ratio",
        ]
    )
    for seed in seeds:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.lmp")
            path.write_text(lmp_text(dispatch(hours, seed, 3)))
            command = "frontier", str(path), "--json", "--no-solutions"
            seconds, _, output = whole_process(*command, f"--time-limit={limit}")
            result = json.loads(output)
            error = float(Fraction(result["epsilon"]))
            # One run on either side of that time, if the ratio is within 2, and a power law through both.
            times = [whole_process(*command, f"--epsilon={error * share}")[0] for share in (1, 0.5)]
            reached = error * 0.5 ** (log(seconds / times[0]) / log(times[1] / times[0]))
        both = " and ".join(f"{spent:.3g}" for spent in times)
        points = len(result["vertices"])
        table_row([f"dispatch, {hours} hours", seed, seconds, points, error, both, reached, error / reached])


def shared(seed: int, workers: int) -> None:
    table_head(["model", "seed", "one worker s", f"{workers} workers s", "same certificate"])
    model = shao_ehrgott(4, 100, 60, seed)
    one, many = (exactlmp.frontier(model, workers=count) for count in (1, workers))
    table_row(["random, 4 objectives", seed, one.seconds, many.seconds, one.certificate == many.certificate])


def _bensolve_file(path: Path, algorithm: str) -> float:
    data = peers.Arrays(exactlmp.read(path))
    return cpu_seconds(partial(peers.bensolve, data, algorithm))[0]


def bensolve_seconds(path: Path, limit: float) -> float | None:
    """Its faster algorithm, in a process of its own because it cannot be stopped."""
    times = []
    for algorithm in reversed(ALGORITHMS):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            try:
                times.append(
                    pool.apply_async(_bensolve_file, (path, algorithm)).get(min([limit, *times]) + 5)
                )
            except multiprocessing.TimeoutError:
                continue
    return min(times, default=None)


def files(paths: list[Path], limit: float, peer_limit: float) -> None:
    table_head(["file", "status", "vertices", "facets", "exactlmp s", "MB", "Bensolve s"])
    for path in paths:
        _, megabytes, output = whole_process(
            "frontier", str(path.resolve()), "--json", f"--time-limit={limit}"
        )
        result = json.loads(output)
        facets = len(result["facets"]) if result["status"] == "complete" else ""
        theirs = (bensolve_seconds(path, peer_limit) or f"over {peer_limit:g}") if peer_limit else "not run"
        table_row(
            [
                path.stem,
                result["status"],
                len(result["vertices"] or ()),
                facets,
                result["seconds"],
                megabytes,
                theirs,
            ]
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="bounded problems with the usual ordering cone")
    parser.add_argument("--tables", choices=TABLES, nargs="+", default=TABLES[:3])
    parser.add_argument("--objectives", type=int, nargs="+", default=[3, 4])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--limit", type=float, default=600, help="seconds for each file")
    parser.add_argument(
        "--peer-limit", type=float, default=30, help="seconds for each file; 0 leaves Bensolve out"
    )
    arguments = parser.parse_args()
    if arguments.files:
        files(arguments.files, arguments.limit, arguments.peer_limit)
    else:
        seeds, tables = arguments.seeds, arguments.tables
        if "dense" in tables:
            sizes = [(size, seed) for size in arguments.objectives for seed in seeds]
            beside_bensolve(
                [(f"random, {p} objectives", s, shao_ehrgott(p, 100, 60, s)) for p, s in sizes], True
            )
        if "sparse" in tables:
            beside_bensolve([("dispatch, 24 hours", seed, dispatch(24, seed, 3)) for seed in seeds], False)
        if "stopped" in tables:
            stopped(168, seeds, 10)
        if "workers" in tables:
            shared(seeds[0], 2)


if __name__ == "__main__":
    main()
