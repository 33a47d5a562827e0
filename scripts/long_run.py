"""Solve random models and change certificates, far longer than the tests do, against brute force.

python -m scripts.long_run [--models N] [--changes N] [--seed N]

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
from unittest.mock import patch

from hypothesis import HealthCheck, given, seed, settings
from hypothesis import strategies as st

import exactlmp
from exactlmp import checker
from tests import strategies, support, test_frontiers, test_products
from tests.checker.changes import changed
from tests.checker.soundness import assert_sound
from tests.checker.stored import VALID

CHANGES_OF_EACH_ANSWER = 3


def least_product(data: Any) -> None:
    model = data.draw(strategies.hostile_products(exponents=test_products.ROOTS))
    method, pure = data.draw(st.sampled_from(test_products.MINIMISERS))
    test_products.assert_least(exactlmp.solve(model, method=method, pure=pure), model)


def any_product(data: Any) -> None:
    model = data.draw(strategies.any_products())
    test_products.assert_optimum(exactlmp.solve(model, pure=data.draw(st.booleans())), model)


def frontier(data: Any) -> None:
    test = test_frontiers.test_the_frontier_is_cdds_projection.hypothesis.inner_test
    test(data.draw(strategies.vector_models()), *data.draw(st.sampled_from(test_frontiers.FRONTIER)))


def selection(data: Any) -> None:
    test = test_frontiers.test_the_selection_is_the_best_nondominated_point.hypothesis.inner_test
    test(data.draw(strategies.vector_models()), data, *data.draw(st.sampled_from(test_frontiers.SELECT)))


class Run:
    def __init__(self, start: int) -> None:
        self.random = Random(start)
        self.statuses: Counter[str] = Counter()
        self.models: set[int] = set()
        self.changes = self.accepted = 0

    def change(self, certificate: Any) -> None:
        self.accepted += assert_sound(checker, changed(certificate, self.random))
        self.changes += 1

    def certified(self, result: Any, model: exactlmp.Model) -> None:
        """Takes the place of the tests' assert_certified, which every answer passes through."""
        support.assert_certified(result, model)
        self.statuses[result.status] += 1
        self.models.add(hash(model))
        for _ in range(CHANGES_OF_EACH_ANSWER):
            self.change(result.certificate)

    def solve(self, test: Callable[[Any], None], count: int) -> None:
        """Until that many more different models have been solved."""
        goal = len(self.models) + count
        while len(self.models) < goal:
            batch = min(500, max(50, goal - len(self.models)))
            options = settings(
                max_examples=batch, database=None, deadline=None, suppress_health_check=HealthCheck
            )
            with (
                patch.object(test_products, "assert_certified", self.certified),
                patch.object(test_frontiers, "assert_certified", self.certified),
            ):
                seed(self.random.getrandbits(64))(options(given(st.data())(test)))()


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=10_000, help="different models to solve")
    parser.add_argument("--changes", type=int, default=100_000, help="changes to the stored examples")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    run = Run(arguments.seed)
    for certificate in islice(cycle(VALID.values()), arguments.changes):
        run.change(certificate)
    print(f"{run.changes:,} changed examples, {run.accepted:,} accepted", flush=True)
    for test in (least_product, any_product, frontier, selection):
        run.solve(test, arguments.models // 4)
        print(f"{test.__name__}: {len(run.models):,} models so far, {process_time():.0f} s", flush=True)
    print(f"{len(run.models):,} different models, {run.statuses.total():,} answers: {dict(run.statuses)}")
    print(f"{run.changes:,} changed certificates, {run.accepted:,} accepted, none refuted by brute force")
    print(f"no wrong answer and no crash, in {process_time():.0f} s of CPU time")


if __name__ == "__main__":
    main()
