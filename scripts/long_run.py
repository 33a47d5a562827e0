"""Solve random models and change certificates, far longer than the tests do, against brute force.

python -m scripts.long_run [KIND ...] [--pieces N] [--first N] [--log FILE]

A piece is 100 random models of one kind and changes to their certificates, or 10,000 changes to the
stored examples. Its number seeds it. Pieces that pass are added to the log and are not run again, so a run
can be stopped, resumed, or shared between processes. A wrong answer, a false claim or a crash is printed
with its model, and fails the run.
"""

from __future__ import annotations

import json
import logging
import sys
import traceback
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from hashlib import sha256
from itertools import cycle, islice, product
from pathlib import Path
from random import Random
from time import process_time
from typing import Any

from hypothesis import HealthCheck, Phase, given, reject, seed, settings
from hypothesis import strategies as st

import exactlmp
from exactlmp import checker
from tests.checker import nonlinear_models, truth
from tests.checker.changes import changed, loosened, overclaimed
from tests.checker.soundness import assert_sound
from tests.checker.stored import VALID
from tests.support import answers, frontiers, integers, products, quadratics, strategies

MODELS_OF_A_PIECE, CHANGES_OF_A_PIECE = 100, 10_000
CHANGES_OF_EACH_ANSWER = 3
NONLINEAR_SECONDS = 5

Answered = tuple[Any, exactlmp.Model]


def least_product(data: Any) -> Answered:
    model = data.draw(strategies.hostile_products(exponents=products.ROOTS))
    method, pure = data.draw(st.sampled_from(products.MINIMISERS))
    result = exactlmp.solve(model, method=method, pure=pure)
    products.assert_least(result, model)
    return result, model


def any_product(data: Any) -> Answered:
    model = data.draw(strategies.any_products())
    result = exactlmp.solve(model, pure=data.draw(st.booleans()))
    products.assert_optimum(result, model)
    return result, model


def frontier(data: Any) -> Answered:
    model = data.draw(strategies.vector_models())
    method, pure = data.draw(st.sampled_from(frontiers.FRONTIER))
    result = exactlmp.frontier(model, method=method, pure=pure)
    frontiers.assert_upper_image(result, model)
    return result, model


def selection(data: Any) -> Answered:
    model = data.draw(strategies.vector_models())
    method, pure = data.draw(st.sampled_from(frontiers.SELECT))
    weights = data.draw(strategies.vectors(len(model.objectives), frontiers.WEIGHTS))
    result = exactlmp.select(model, weights, method=method, pure=pure)
    frontiers.assert_best_nondominated(result, model, weights)
    return result, model


def integer_product(data: Any) -> Answered:
    model = data.draw(integers.products() | integers.products(1, exponents=(1, 1, 2)))
    result = exactlmp.solve(model, pure=data.draw(st.booleans()))
    assert result.status in ("optimal", "bounded", "infeasible")
    return result, model


def integer_frontier(data: Any) -> Answered:
    continuous = data.draw(st.sampled_from([0, 0, 0, 1]))
    model = data.draw(integers.vector_models(continuous, sizes=(1, 3)))
    epsilon = "4" if continuous else data.draw(st.sampled_from([None, None, "3/2"]))
    result = exactlmp.frontier(model, epsilon=epsilon, pure=data.draw(st.booleans()))
    assert result.status in ("complete", "infeasible") or (epsilon and result.status == "approximate")
    return result, model


def integer_selection(data: Any) -> Answered:
    model = data.draw(integers.vector_models(sizes=(1, 3)))
    result = exactlmp.select(model, data.draw(strategies.vectors(len(model.objectives), frontiers.WEIGHTS)))
    assert result.status in ("optimal", "infeasible")
    return result, model


def quadratic(data: Any) -> Answered:
    model = data.draw(nonlinear_models.quadratics())
    return exactlmp.solve(model, time_limit=NONLINEAR_SECONDS), model


def ratio(data: Any) -> Answered:
    model = data.draw(nonlinear_models.ratios())
    return exactlmp.solve(model, time_limit=NONLINEAR_SECONDS), model


def nonlinear_mixed(data: Any) -> Answered:
    model = data.draw(nonlinear_models.mixed())
    return exactlmp.solve(model, time_limit=NONLINEAR_SECONDS), model


def mixed_quadratic(data: Any) -> Answered:
    model = data.draw(st.integers(1, 2).flatmap(quadratics.quadratic_programs))
    result, best = exactlmp.solve(model), quadratics.best_of_slices(model)
    assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)
    return result, model


def norm(data: Any) -> Answered:
    model = data.draw(nonlinear_models.ratios_to_a_norm())
    return exactlmp.solve(model, gap="1e-3", time_limit=NONLINEAR_SECONDS), model


def convex_frontier(data: Any) -> Answered:
    model = data.draw(nonlinear_models.convex_frontiers())
    try:
        result = exactlmp.frontier(model, epsilon="1/2")
    except exactlmp.ModelError as error:
        if "nonconvex" not in str(error):
            raise
        reject()  # the hair is all that there is of the quadratic
    assert result.status in ("complete", "approximate", "infeasible")
    return result, model


def sweep(data: Any) -> Answered:
    model = data.draw(strategies.vector_models(cones=False).filter(lambda drawn: drawn.objectives[1:]))
    model = replace(model, objectives=model.objectives[:2])
    result = exactlmp.frontier(model, method="sweep", pure=data.draw(st.booleans()))
    frontiers.assert_upper_image(result, model)
    return result, model


def duals(data: Any) -> Answered:
    model = data.draw(strategies.any_products(sizes=(1, 3)) | nonlinear_models.quadratics())
    return exactlmp.solve(model, duals=True, time_limit=NONLINEAR_SECONDS), model


def projection(data: Any) -> Answered:
    model = data.draw(strategies.vector_models(cones=False))
    names = st.sampled_from([variable.name for variable in model.variables])
    onto = data.draw(st.none() | st.lists(names, min_size=1, unique=True))
    result = exactlmp.project(model, onto, pure=data.draw(st.booleans()))
    assert result.status in ("complete", "infeasible")
    return result, model


SOLVERS = {
    solver.__name__: solver
    for solver in (
        *(least_product, any_product, frontier, selection, sweep, duals, projection, convex_frontier),
        *(integer_product, integer_frontier, integer_selection),
        *(quadratic, ratio, norm, mixed_quadratic, nonlinear_mixed),
    )
}
KINDS = ["stored", *SOLVERS]


class Piece(logging.Handler):
    """The solver gets by without a hint that has failed, and only logs it. Here that is a crash too."""

    def __init__(self, kind: str, number: int) -> None:
        super().__init__()
        self.kind, self.random = kind, Random(f"{kind} {number}")
        self.counts: Counter[str] = Counter()
        self.models: set[str] = set()
        self.failed_hints: list[Any] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.failed_hints.append(record.exc_info)

    def change(self, certificate: Any, how: Callable[[Any, Random], Any]) -> None:
        if (other := how(certificate, self.random)) != certificate:
            self.counts["accepted"] += assert_sound(checker, other)
            self.counts["changed"] += 1

    def answer(self, data: Any) -> None:
        result, model = SOLVERS[self.kind](data)
        assert not self.failed_hints, "".join(traceback.format_exception(*self.failed_hints[0]))
        answers.assert_certified(result, model)
        certificate = result.certificate
        assert not truth.is_false(certificate)
        if (name := sha256(json.dumps(certificate["model"]).encode()).hexdigest()[:12]) not in self.models:
            self.models.add(name)
            self.counts.update([result.status, *certificate["proof"].keys() & {"events", "duals", "shifted"}])
            for how in [changed, changed, loosened] * CHANGES_OF_EACH_ANSWER + [overclaimed]:
                self.change(certificate, how)

    def run(self, models: int = MODELS_OF_A_PIECE, changes: int = CHANGES_OF_A_PIECE) -> None:
        if self.kind == "stored":
            for certificate in islice(cycle(VALID.values()), changes):
                self.change(certificate, changed)
            return

        @given(st.data())
        def answer(data: Any) -> None:
            self.answer(data)

        logger = logging.getLogger("exactlmp.hints")
        logger.setLevel(logging.DEBUG)
        logger.addHandler(self)
        options = settings(
            max_examples=models,
            phases=[Phase.generate],
            database=None,
            deadline=None,
            suppress_health_check=HealthCheck,
        )
        try:
            seed(self.random.getrandbits(64))(options(answer))()
        finally:
            logger.removeHandler(self)


def summarise(records: list[Any]) -> None:
    for kind in [*KINDS, "all"]:
        if own := [record for record in records if kind in (record["kind"], "all")]:
            counts = sum((Counter(record["counts"]) for record in own), Counter())
            models = {name for record in own for name in record["models"]}
            print(f"{kind}: {len(models):,} different models; {dict(sorted(counts.items()))}")


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--pieces", type=int, default=8, help="of each kind")
    parser.add_argument("--first", type=int, default=0, help="the number of the first piece")
    parser.add_argument("--log", type=Path, help="keeps the results, one line for each piece")
    arguments, records, failures = parser.parse_args(), [], 0
    if unknown := set(arguments.kinds) - set(KINDS):
        parser.error(f"no such kind: {', '.join(unknown)}")
    if arguments.log and arguments.log.exists():
        records = list(map(json.loads, arguments.log.read_text().splitlines()))
    done = {(record["number"], record["kind"]) for record in records}
    numbers = range(arguments.first, arguments.first + arguments.pieces)
    for number, kind in product(numbers, arguments.kinds or KINDS):
        if (number, kind) in done:
            continue
        piece, started = Piece(kind, number), process_time()
        try:
            piece.run()
        except Exception:
            failures += 1
            print(f"piece {number} of {kind} failed:\n{traceback.format_exc()}", flush=True)
            continue
        counts = dict(piece.counts, seconds=round(process_time() - started))
        records.append({"kind": kind, "number": number, "counts": counts, "models": sorted(piece.models)})
        if arguments.log:
            with arguments.log.open("a") as log:
                print(json.dumps(records[-1]), file=log)
    summarise(records)
    print(f"{failures} pieces failed" if failures else "no wrong answer, no false claim and no crash")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
