"""A changed certificate is rejected, or its claim is still true. The checker never crashes."""

from decimal import Decimal
from fractions import Fraction
from functools import cache
from random import Random
from unittest.mock import ANY

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactlmp
from tests.checker import nonlinear_models, truth
from tests.checker.changes import changed, loosened, overclaimed, places, replaced
from tests.checker.soundness import assert_sound
from tests.checker.stored import VALID, is_rejected
from tests.support import integers, strategies

randoms = st.randoms(use_true_random=True)


@pytest.mark.parametrize("name", VALID)
@given(random=randoms)
def test_changed_examples(name, random):
    assert_sound(exactlmp.checker, changed(VALID[name], random))


@given(strategies.any_products() | strategies.hostile_products(), randoms)
def test_changed_proofs_about_products(model, random):
    certificate = exactlmp.solve(model).certificate
    for _ in range(10):
        assert_sound(exactlmp.checker, changed(certificate, random))


@given(strategies.vector_models(), st.sampled_from([None, "1/2"]), randoms)
def test_changed_proofs_about_frontiers_and_selections(model, epsilon, random):
    weights = [random.randint(-3, 3) for _ in model.objectives]
    for answer in (
        exactlmp.frontier(model, epsilon=None if model.cone else epsilon),
        exactlmp.select(model, weights),
    ):
        for _ in range(10):
            assert_sound(exactlmp.checker, changed(answer.certificate, random))


def assert_changes_are_sound(certificate, random):
    assert not truth.is_false(certificate)
    for change in [changed] * 4 + [loosened] * 2 + [overclaimed]:
        assert_sound(exactlmp.checker, change(certificate, random))


@given(integers.products() | integers.products(1, sizes=(1, 1), exponents=(1, 1, 2)), randoms)
def test_changed_proofs_about_integer_products(model, random):
    assert_changes_are_sound(exactlmp.solve(model).certificate, random)


@given(integers.vector_models(sizes=(1, 3)), st.sampled_from([None, "3/2"]), randoms)
def test_changed_proofs_about_nondominated_sets(model, epsilon, random):
    weights = [random.randint(-3, 3) for _ in model.objectives]
    for answer in (exactlmp.frontier(model, epsilon=epsilon), exactlmp.select(model, weights)):
        assert_changes_are_sound(answer.certificate, random)


@settings(max_examples=settings.default.max_examples // 2)
@given(nonlinear_models.quadratics() | nonlinear_models.ratios() | nonlinear_models.mixed(), randoms)
def test_changed_proofs_about_nonlinear_models(model, random):
    assert_changes_are_sound(exactlmp.solve(model, gap="1e-3").certificate, random)


@cache
def changed_examples(*changes):
    random = Random(1)
    return [change(certificate, random) for certificate in VALID.values() for change in changes]


def test_no_example_proves_more_than_is_true(checker):
    for certificate in changed_examples(overclaimed, loosened, loosened):
        assert_sound(checker, certificate)


def test_some_changes_are_accepted_and_most_are_not(checker):
    """Or else brute force would have nothing to judge."""
    accepted = [assert_sound(checker, certificate) for certificate in changed_examples(*[changed] * 5)]
    assert 0.03 < sum(accepted) / len(accepted) < 0.5


@cache
def kinds_of_place():
    """One place of each kind, such as cuts.*.rhs, in the shortest example that has one."""
    found = {}
    for certificate in sorted(VALID.values(), key=lambda certificate: len(str(certificate))):
        for path, value in places(certificate):
            kind = [key if isinstance(key, str) else "*" for key in path[-3:]]
            if len(path) < 2:
                kind += [certificate["claim"]["problem"], certificate["claim"]["status"]]
            found.setdefault((certificate["version"], value is None, *kind), (certificate, path, value))
    return found.values()


def test_a_foreign_value_or_key_is_rejected_in_every_place(checker):
    class Text(str):
        pass

    for certificate, path, value in kinds_of_place():
        foreign = [True, 1.0, ANY, Fraction(1), Decimal(1), numpy.ones(2), {0: 0}]
        foreign += [value | {"extra": None}] if isinstance(value, dict) else []
        foreign += [tuple(value)] if isinstance(value, list) else [Text(value)]
        for other in foreign:
            assert is_rejected(checker, replaced(certificate, path, other)), (path, other)


def test_a_proof_that_contains_itself_is_rejected(checker):
    node = {"rule": "narrow", "cuts": []}
    node["then"] = node
    assert is_rejected(
        checker,
        replaced(VALID["worked.cert.json"], ("proof", "bound"), node),
        "the proof is past the limit on nesting",
    )
