"""Least products on Shao and Ehrgott's family, 100 rows and 60 columns, beside Gurobi and SCIP."""

from __future__ import annotations

import argparse
import gzip
import json
from functools import partial
from statistics import geometric_mean

from measure import cpu_seconds, table_head, table_row

import exactlmp
from exactlmp.families import shao_ehrgott

import peers  # isort: skip


def compare(factors: int, seed: int, seconds: float, with_scip: bool) -> dict[str, float]:
    model = shao_ehrgott(factors, 100, 60, seed)
    data = peers.Arrays(model)
    ranges = data.factor_ranges()
    ours, result = cpu_seconds(partial(exactlmp.solve, model))
    assert result.status == "optimal" and result.approx is not None
    figures = {"exactlmp": ours, "check": result.stats["check_ms"] / result.stats["search_ms"], "error": 0.0}
    figures["megabytes"] = (
        len(gzip.compress(json.dumps(result.certificate, separators=(",", ":")).encode(), 6)) / 1e6
    )
    for name, peer in [("Gurobi", peers.gurobi_logarithms), ("SCIP", peers.scip)][: 1 + with_scip]:
        figures[name], value = cpu_seconds(partial(peer, data, ranges, seconds))
        if value is None:
            print(f"{name} did not finish {factors} factors, seed {seed}; its limit counts as its time")
        else:
            figures["error"] = max(figures["error"], abs(value / result.approx - 1))
    return figures


def plot(times: dict[int, dict[str, float]], path: str) -> None:
    import matplotlib.pyplot as pyplot

    figure, axes = pyplot.subplots(figsize=(6, 3.6), layout="constrained")
    for name in ("SCIP", "Gurobi", "exactlmp"):
        sizes = [factors for factors in times if name in times[factors]]
        if not sizes:
            continue
        label = "exactlmp (exact, checked)" if name == "exactlmp" else f"{name} (floating point)"
        axes.semilogy(sizes, [times[factors][name] for factors in sizes], marker="o", label=label)
    axes.set(xlabel="factors", ylabel="CPU seconds", xticks=list(times))
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--factors", type=int, nargs="+", default=range(2, 11))
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--peer-limit", type=float, default=600, help="seconds")
    parser.add_argument("--scip-up-to", type=int, default=10, help="factors")
    parser.add_argument("--no-scip", dest="scip_up_to", action="store_const", const=0, help="leave SCIP out")
    parser.add_argument("--plot", help="write a picture here")
    arguments = parser.parse_args()
    compare(3, 0, arguments.peer_limit, arguments.scip_up_to > 0)  # so that every solver is warm
    table_head(
        [
            "factors",
            "exactlmp s",
            "Gurobi s",
            "SCIP s",
            "Gurobi / exactlmp (least)",
            "SCIP / exactlmp (least)",
            "check / search",
            "certificate MB",
            "peers' worst error",
        ]
    )
    times = {}
    for factors in arguments.factors:
        with_scip = factors <= arguments.scip_up_to
        runs = [compare(factors, seed, arguments.peer_limit, with_scip) for seed in arguments.seeds]
        names = [name for name in ("exactlmp", "Gurobi", "SCIP") if name in runs[0]]
        mean = times[factors] = {name: geometric_mean(run[name] for run in runs) for name in names}
        ratios = [
            f"{mean[name] / mean['exactlmp']:.2f} ({min(run[name] / run['exactlmp'] for run in runs):.1f})"
            for name in names[1:]
        ]
        blank = ["not run"] * (not with_scip)
        check, megabytes, error = (max(run[key] for run in runs) for key in ("check", "megabytes", "error"))
        table_row(
            [
                factors,
                *mean.values(),
                *blank,
                *ratios,
                *blank,
                f"{check:.2f}",
                f"{megabytes:.2f}",
                f"{error:.0e}",
            ]
        )
    overall = geometric_mean(mean["Gurobi"] / mean["exactlmp"] for mean in times.values())
    print(f"\nGurobi / exactlmp, geometric mean over the sizes: {overall:.2f}")
    if arguments.plot:
        plot(times, arguments.plot)


if __name__ == "__main__":
    main()
