"""Duals, against slopes that are taken by differences."""

from tests.checker import false_duals, truth


def test_true_multipliers_are_accepted(checker):
    assert not truth.is_false(false_duals.TRUE)
    assert checker.verify(false_duals.TRUE).endswith("its duals are multipliers of the rows there")
