"""Solve random models and change certificates, far longer than the tests do, against brute force.

python -m scripts.long_run [--models N] [--changes N] [--seed N] [--only continuous|integer|nonlinear]

Stops with a traceback and the smallest example at the first wrong answer, false claim or crash.
"""

from __future__ import annotations

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable
from itertools import cycle, islice
from random import Random
from time import process_time
from typing import Any

from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

import exactlmp
from exactlmp import checker
from tests.checker import nonlinear_models, truth
from tests.checker.changes import changed, loosened, overclaimed
from tests.checker.soundness import assert_sound
from tests.checker.stored import VALID
from tests.support import answers, frontiers, integers, products, strategies

CHANGES_OF_EACH_ANSWER = 3
NONLINEAR_SECONDS = 5


Answered = tuple[exactlmp.Result | exactlmp.Frontier, exactlmp.Model]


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
    model = data.draw(integers.vector_models(continuous, sizes=(1, 4 - continuous)))
    epsilon = "4" if continuous else data.draw(st.sampled_from([None, None, "3/2"]))
    result = exactlmp.frontier(model, epsilon=epsilon, pure=data.draw(st.booleans()))
    assert result.status in ("complete", "infeasible") or (epsilon and result.status == "approximate")
    return result, model


def integer_selection(data: Any) -> Answered:
    model = data.draw(integers.vector_models())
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


KINDS = {
    "continuous": [least_product, any_product, frontier, selection],
    "integer": [integer_product, integer_frontier, integer_selection],
    "nonlinear": [quadratic, ratio, nonlinear_mixed],
}


def kind_of(certificate: Any) -> str:
    if certificate["version"] == 1:
        return "continuous"
    return (
        "nonlinear" if truth.is_sampled(certificate["model"], certificate["claim"]["problem"]) else "integer"
    )


class Run:
    def __init__(self, start: int) -> None:
        self.random = Random(start)
        self.statuses: Counter[str] = Counter()
        self.models: set[int] = set()
        self.changes = self.accepted = 0

    def change(self, certificate: Any, how: Callable[[Any, Random], Any] = changed) -> None:
        self.accepted += assert_sound(checker, how(certificate, self.random))
        self.changes += 1

    def certified(self, result: Any, model: exactlmp.Model) -> None:
        answers.assert_certified(result, model)
        self.statuses[result.status] += 1
        self.models.add(hash(model))
        for _ in range(CHANGES_OF_EACH_ANSWER):
            self.change(result.certificate)
        if result.certificate["version"] > 1:
            assert not truth.is_false(result.certificate)
            for _ in range(CHANGES_OF_EACH_ANSWER):
                self.change(result.certificate, loosened)
            self.change(result.certificate, overclaimed)

    def solve(self, test: Callable[[Any], Answered], count: int) -> None:
        """Until that many more different models have been solved."""

        def certified_test(data: Any) -> None:
            self.certified(*test(data))

        goal = len(self.models) + count
        while len(self.models) < goal:
            batch = min(500, max(50, goal - len(self.models)))
            options = settings(
                max_examples=batch, database=None, deadline=None, suppress_health_check=HealthCheck
            )
            seed(self.random.getrandbits(64))(options(given(st.data())(certified_test)))()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=10_000, help="different models to solve")
    parser.add_argument("--changes", type=int, default=100_000, help="changes to the stored examples")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", choices=KINDS, help="one kind of model")
    arguments = parser.parse_args()
    run = Run(arguments.seed)
    kinds = [arguments.only] if arguments.only else list(KINDS)
    stored = [c for c in VALID.values() if kind_of(c) in kinds]
    for certificate in islice(cycle(stored), arguments.changes):
        run.change(certificate)
    print(f"{run.changes:,} changed examples, {run.accepted:,} accepted", flush=True)
    tests = [test for kind in kinds for test in KINDS[kind]]
    for test in tests:
        run.solve(test, arguments.models // len(tests))
        print(f"{test.__name__}: {len(run.models):,} models so far, {process_time():.0f} s", flush=True)
    print(f"{len(run.models):,} different models, {run.statuses.total():,} answers: {dict(run.statuses)}")
    print(f"{run.changes:,} changed certificates, {run.accepted:,} accepted, none refuted by brute force")
    print(f"no wrong answer and no crash, in {process_time():.0f} s of CPU time")


if __name__ == "__main__":
    main()
