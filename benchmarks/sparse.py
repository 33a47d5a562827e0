"""Frontiers of two objectives on large sparse models, beside Bensolve and beside bisection with HiGHS."""

from __future__ import annotations

import argparse
import json
import tempfile
from functools import partial
from math import nan
from pathlib import Path

from measure import cpu_seconds, table_head, table_row, whole_process

from exactlmp import Model, families
from exactlmp.formats import lmp_text
from exactlmp.model import Row, Variable

import peers  # isort: skip

# Past this many variables Bensolve takes minutes.
_MOST_FOR_BENSOLVE = 5000


def bisected(model: Model) -> int:
    """The number of vertices that warm-started HiGHS finds, with the weights of the segment between two."""
    import highspy
    import numpy as np

    def ends(part: Row | Variable) -> list[float]:
        return [
            sign * np.inf if end is None else float(end) for sign, end in ((-1, part.lower), (1, part.upper))
        ]

    solver, columns = highspy.Highs(), np.arange(len(model.variables), dtype=np.int32)
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.addVars(len(columns), *np.array(list(map(ends, model.variables))).T.copy())
    for row in model.rows:
        at, values = zip(*row.function.linear)
        solver.addRow(*ends(row), len(at), np.array(at, np.int32), np.array(values, float))
    costs = np.zeros((2, len(columns)))
    for cost, objective in zip(costs, model.objectives):
        for j, a in objective.factors[0].function.linear:
            cost[j] = a

    def best(weights: np.ndarray) -> np.ndarray:
        solver.changeColsCost(len(columns), columns, weights @ costs / weights.sum())
        solver.run()
        return costs @ solver.getSolution().col_value

    segments, count = [(best(np.array([1, 1e-6])), best(np.array([1e-6, 1])))], 2
    while segments:
        left, right = segments.pop()
        weights = np.array([left[1] - right[1], right[0] - left[0]])
        middle = best(weights)
        if weights @ (left - middle) > 1e-12 * (weights @ abs(left)):
            segments += (middle, right), (left, middle)
            count += 1
    return count


def ours(model: Model) -> tuple[int, float, float, float]:
    """Vertices, seconds, megabytes of memory and of certificate, for the whole command."""
    with tempfile.TemporaryDirectory() as folder:
        path, certificate = Path(folder, "model.lmp"), Path(folder, "model.cert.json")
        path.write_text(lmp_text(model))
        flags = "--json", "--no-solutions", f"--certificate={certificate}"
        seconds, megabytes, output = whole_process("frontier", str(path), *flags)
        return len(json.loads(output)["vertices"]), seconds, megabytes, certificate.stat().st_size / 1e6


def compare(name: str, seed: int, model: Model, with_peers: bool) -> None:
    vertices, seconds, *sizes = ours(model)
    cells: list[object] = [name, seed, vertices, seconds, *sizes]
    if with_peers and len(model.variables) <= _MOST_FOR_BENSOLVE:
        data = peers.Arrays(model)
        runs = [cpu_seconds(partial(peers.bensolve, data, way)) for way in ("primal", "dual")]
        # Its dual algorithm can stop at the first vertex, and that is no answer.
        theirs = min((spent for spent, count in runs if count > 0.95 * vertices), default=nan)
        cells += theirs, theirs / seconds
    elif with_peers:
        cells += "not run", ""
    if with_peers:
        theirs, count = cpu_seconds(partial(bisected, model))
        cells += theirs, theirs / seconds, count
    table_row(cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, nargs="+", default=[168, 720], help="of dispatch")
    parser.add_argument("--weeks", type=int, nargs="*", default=[52], help="of a supply chain with 10 shops")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--alone", action="store_true", help="leave the other solvers out")
    arguments = parser.parse_args()
    of_peers = ["Bensolve s", "Bensolve / exactlmp", "HiGHS s", "HiGHS / exactlmp", "HiGHS's vertices"]
    head = ["model", "seed", "vertices", "exactlmp s", "memory MB", "certificate MB"]
    table_head(head if arguments.alone else head + of_peers)
    builders = {f"dispatch, {hours} hours": partial(families.dispatch, hours) for hours in arguments.hours}
    builders |= {f"supply chain, {n} weeks": partial(families.supply_chain, n, 10) for n in arguments.weeks}
    for name, build in builders.items():
        for seed in arguments.seeds:
            compare(name, seed, build(seed), not arguments.alone)


if __name__ == "__main__":
    main()
