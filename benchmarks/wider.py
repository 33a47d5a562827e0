"""Integer variables, sums of products and ratios, beside Gurobi and SCIP.

Each run has a process of its own and one thread. Seconds are wall time without reading the model;
exactlmp's include the check. Megabytes are the process's peak, with the packages that it starts from.
"""

from __future__ import annotations

import argparse
import math
import multiprocessing
import resource
import statistics
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from measure import table_head, table_row
from wider_cases import FAMILIES, FAMILY_LIMIT, FILE_LIMIT, LIMITS, Case, from_family, from_index

import exactlmp
from exactlmp import Model

OURS = "exactlmp"
EXACT = ("optimal", "complete", "infeasible", "unbounded")
ANSWERS = (*EXACT, "bounded", "approximate")
MOST_MEGABYTES = 2048
# Floats of an index or a peer are compared to this, relative to the value or to 1.
TOLERANCE = 1e-5
# Ratios of times below this would be those of the clocks' noise.
_LEAST_SECONDS = 1e-3


class Run(NamedTuple):
    status: str
    seconds: float = math.nan
    # The optimum lies between these.
    lower: Fraction | float = -math.inf
    upper: Fraction | float = math.inf
    # The whole nondominated set, if that is claimed.
    points: set[tuple[Fraction, ...]] | None = None
    megabytes: float = math.nan
    limit: float = math.inf

    @property
    def is_answer(self) -> bool:
        return self.status in ANSWERS and self.seconds <= self.limit and self.megabytes <= MOST_MEGABYTES

    def cell(self) -> object:
        return (
            self.seconds
            if self.status in ANSWERS
            else f">{self.limit:g}"
            if self.status == "limit"
            else self.status
        )


def ours(case: Case, epsilon: Fraction | None, limit: float) -> Run:
    try:
        if case.is_frontier:
            found = exactlmp.frontier(case.model(), epsilon=epsilon, time_limit=limit)
            points = set(map(tuple, found.vertices or ())) if found.status == "complete" else None
            return Run(found.status, found.seconds, points=points)
        model = case.model()
        result = exactlmp.solve(model, product=len(model.objectives) > 1, time_limit=limit)
    except exactlmp.ModelError as error:
        return Run(f"refused: {error.cause}")
    lower = -math.inf if result.lower is None else result.lower
    return Run(result.status, result.seconds, lower, math.inf if result.upper is None else result.upper)


def theirs(name: str, case: Case, read: Callable[[], Model], epsilon: Fraction | None, limit: float) -> Run:
    from wider_peers import Unfinished, frontier, optimum, peer_for

    peer = peer_for(name, read(), limit)
    try:
        if case.is_frontier:
            points = frontier(peer, epsilon)
            if points and epsilon:
                return Run("approximate", peer.seconds)
            return (
                Run("complete", peer.seconds, points=set(points))
                if points
                else Run("infeasible", peer.seconds)
            )
        value = optimum(peer)
    except Unfinished as end:
        return Run(str(end), peer.seconds)
    return Run("infeasible", peer.seconds) if value is None else Run("optimal", peer.seconds, value, value)


def in_a_child(job: Callable[[float], Run], limit: float) -> Run:
    """The child is forked, so that hundreds of runs do not each pay for the imports."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work() -> None:
        try:
            run = job(limit)
        except Exception as error:
            run = Run(f"error: {type(error).__name__}: {error}")
        sender.send(run._replace(megabytes=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024))

    child = context.Process(target=work)
    child.start()
    sender.close()
    try:
        run: Run = receiver.recv() if receiver.poll(1.2 * limit + 10) else Run("killed")
    except EOFError:
        run = Run("crashed")
    finally:
        child.kill()
        child.join()
    return run._replace(limit=limit, status=" ".join(run.status.replace("|", "/").split())[:70])


def expected(known: dict[str, Any]) -> list[tuple[Run, float]]:
    """What an index says of a model, each part with its tolerance."""
    if known.get("status") == "infeasible":
        return [(Run("infeasible"), 0)]
    said = [(Run("complete", points=known["points"]), 0.0)] if "points" in known else []
    for key, tolerance in (("value", 0), ("attained", 0), ("about", TOLERANCE)):
        if known.get(key) is not None:
            value = Fraction(known[key])
            if key == "attained" or known["status"] != "optimal":
                end = (
                    Run("feasible", upper=value) if known["sense"] == "min" else Run("feasible", lower=value)
                )
                said.append((end, tolerance))
            else:
                said.append((Run("optimal", lower=value, upper=value), tolerance))
    return said


def conflict(a: Run, b: Run, tolerance: float) -> bool:
    for one, other in ((a, b), (b, a)):
        if (
            one.status == "infeasible"
            and other.status in (*ANSWERS, "feasible")
            and other.status != one.status
        ):
            return True
        if one.status == "unbounded" and other.status in ("optimal", "bounded"):
            return True
        if one.lower > other.upper and one.lower - other.upper > tolerance * max(1, abs(one.lower)):
            return True
    return a.points is not None and b.points is not None and a.points != b.points


def contradictions(case: Case, runs: dict[str, Run]) -> list[str]:
    found = []
    for name, run in runs.items():
        least = 0 if name == OURS else TOLERANCE
        if any(conflict(run, said, max(least, tolerance)) for said, tolerance in expected(case.known)):
            found.append(f"{name} / index")
        if name != OURS and conflict(run, runs[OURS], TOLERANCE):
            found.append(f"{name} / {OURS}")
    return found


def run_group(title: str, cases: Iterable[Case], limit: float, arguments: argparse.Namespace) -> None:
    print(f"\n## {title}, {limit:g} s each")
    table: list[dict[str, Run]] = []
    disputed: list[str] = []
    for case in cases:
        epsilon = None if case.known else arguments.epsilon
        jobs = {OURS: partial(ours, case, epsilon)}
        for suffix, read in (("", case.model), (", rewritten", case.rewritten)):
            if read and not arguments.no_peers:
                jobs |= {
                    name + suffix: partial(theirs, name, case, read, epsilon) for name in ("Gurobi", "SCIP")
                }
        if not table:
            table_head(
                ["model", "status", "s", "MB", *(f"{name} s" for name in list(jobs)[1:]), "contradicts"]
            )
        runs = {
            name: in_a_child(job, limit if name == OURS else arguments.peer_limit or limit)
            for name, job in jobs.items()
        }
        table.append(runs)
        (own, *peers), found = runs.values(), contradictions(case, runs)
        disputed += {pair.partition(" / ")[0] for pair in found}
        figures = ["" if math.isnan(figure) else figure for figure in (own.seconds, own.megabytes)]
        table_row([case.name, own.status, *figures, *(run.cell() for run in peers), "; ".join(found) or "no"])
    if table:
        summarise(table, disputed)


def summarise(table: Sequence[dict[str, Run]], disputed: list[str]) -> None:
    """Times are of the models that a solver answered, and ratios of those that both did."""
    times = ["median s", "mean s", "worst s"]
    table_head(
        ["solver", "answered", "exactly", "contradicted", *times, "most MB", "s / ours, geometric mean"]
    )
    for name in table[0]:
        answered = [runs for runs in table if runs[name].is_answer]
        seconds = [runs[name].seconds for runs in answered]
        ratios = [
            max(runs[name].seconds, _LEAST_SECONDS) / max(runs[OURS].seconds, _LEAST_SECONDS)
            for runs in answered
            if runs[OURS].is_answer
        ]
        table_row(
            [
                name,
                f"{len(answered)} of {len(table)}",
                sum(runs[name].status in EXACT for runs in answered) if name == OURS else "",
                disputed.count(name),
                *(figure(seconds) if seconds else "" for figure in (statistics.median, statistics.mean, max)),
                max((runs[name].megabytes for runs in table if runs[name].megabytes > 0), default=""),
                f"{statistics.geometric_mean(ratios):.3g} on {len(ratios)}"
                if ratios and name != OURS
                else "",
            ]
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*", help="model files")
    parser.add_argument("--frontier", action="store_true", help="for the files; the default is to solve them")
    parser.add_argument("--epsilon", type=Fraction)
    parser.add_argument("--index", type=Path, help="a wider.json")
    parser.add_argument("--groups", nargs="+", choices=list(LIMITS), default=list(LIMITS))
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these models of the index alone")
    parser.add_argument("--family", nargs="+", choices=list(FAMILIES), default=[])
    parser.add_argument("--terms", type=int, nargs="+", choices=range(2, 9), default=[2, 3, 4, 5])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--limit", type=float, help="seconds for a run, in place of each group's own")
    parser.add_argument("--peer-limit", type=float, help="seconds for a run of Gurobi or SCIP")
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    if not (arguments.files or arguments.index or arguments.family):
        parser.error("give model files, --index or --family")
    peers = [] if arguments.no_peers else ["scipy.optimize", "wider_peers"]
    for package in ("exactlmp.pipeline", "highspy", "scipy.sparse", "clarabel", *peers):
        import_module(package)
    if arguments.files:
        files = [
            Case(path.stem, partial(exactlmp.read, path), arguments.frontier) for path in arguments.files
        ]
        run_group("files", files, arguments.limit or FILE_LIMIT, arguments)
    for group in arguments.groups if arguments.index else ():
        cases = [c for c in from_index(arguments.index, group) if c.name in (arguments.only or [c.name])]
        if cases:
            run_group(group, cases, arguments.limit or LIMITS[group], arguments)
    for family in arguments.family:
        members = from_family(family, arguments.terms, arguments.seeds)
        run_group(f"sums of {family}", members, arguments.limit or FAMILY_LIMIT, arguments)


if __name__ == "__main__":
    main()
