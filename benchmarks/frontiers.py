"""Frontiers and selections beside Bensolve: on the random family, or on the given .vlp files."""

from __future__ import annotations

import argparse
import json
import multiprocessing
from functools import partial
from pathlib import Path

from measure import cpu_seconds, table_head, table_row, whole_process

import exactlmp
from exactlmp.families import shao_ehrgott

import peers  # isort: skip

ALGORITHMS = ("primal", "dual")


def random_family(sizes: list[int], seeds: list[int]) -> None:
    exactlmp.frontier(shao_ehrgott(3, 20, 20, 0))  # warm
    table_head(
        [
            "objectives",
            "seed",
            "vertices",
            "Bensolve's counts",
            "Bensolve s",
            "frontier s",
            "frontier / Bensolve",
            "select s",
            "select / Bensolve",
        ]
    )
    for size in sizes:
        for seed in seeds:
            model = shao_ehrgott(size, 100, 60, seed)
            runs = [cpu_seconds(partial(peers.bensolve, peers.Arrays(model), name)) for name in ALGORITHMS]
            theirs, counts = min(seconds for seconds, _ in runs), ", ".join(str(count) for _, count in runs)
            ours, vertices = cpu_seconds(lambda model=model: len(exactlmp.frontier(model).vertices or ()))
            chosen, _ = cpu_seconds(partial(exactlmp.select, model, [1] * size))
            table_row([size, seed, vertices, counts, theirs, ours, ours / theirs, chosen, chosen / theirs])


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
        random_family(arguments.objectives, arguments.seeds)


if __name__ == "__main__":
    main()
