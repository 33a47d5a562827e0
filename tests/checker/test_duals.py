"""Each condition on duals is the only one that stops its false certificates."""

import pytest

from tests.checker import false_duals, variants
from tests.checker.stored import is_rejected


def test_true_multipliers_are_accepted(checker):
    assert checker.verify(false_duals.TRUE).endswith("its duals are multipliers of the rows there")


@pytest.mark.parametrize("why", sorted({why for why, _ in false_duals.wrong_multipliers()}))
def test_wrong_multipliers_pass_without_that_condition(checker, why):
    (condition,) = (c for c in variants.conditions() if c.gives(why))
    lenient = variants.without(condition)
    for reason, certificate in false_duals.wrong_multipliers():
        if reason == why:
            assert is_rejected(checker, certificate, why) and not is_rejected(lenient, certificate)
