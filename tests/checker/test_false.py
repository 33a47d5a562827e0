"""Each condition of the checker is needed, and certificates/false/ shows why."""

import re
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import exactlmp
from tests.checker import false_integers, store_false, truth, variants
from tests.checker.stored import FALSE, entries, is_rejected, text_of, verdict

ALONE, SEVERAL, MALFORMED, LIMITS = map(
    entries, ("one-condition", "several-conditions", "malformed", "limits")
)
without = cache(variants.without)


def by_flaw(listed):
    return pytest.mark.parametrize("entry", listed, ids=[f"{e['why']}: {e['flaw']}" for e in listed])


def test_each_is_rejected_for_its_reason(checker):
    with TemporaryDirectory() as folder:
        for entry in ALONE + SEVERAL + MALFORMED:
            given = entry.get("certificate", Path(folder, "certificate.json"))
            if "text" in entry:
                given.write_text(entry["text"])
            assert is_rejected(checker, given, entry["why"]), (entry, verdict(checker, given))


def test_some_share_rejects_each(checker):
    for entry in ALONE:
        verdicts = [verdict(checker, entry["certificate"], share, 3) for share in range(3)]
        assert any(said.endswith(entry["why"]) for said in verdicts), entry


@by_flaw(ALONE)
def test_it_is_accepted_without_that_condition(entry):
    (condition,) = (c for c in variants.conditions() if c.gives(entry["why"]))
    assert not verdict(without(condition), entry["certificate"]).startswith("rejected")


@by_flaw(ALONE + SEVERAL)
def test_its_claim_is_false(entry):
    assert truth.is_false(entry["certificate"])


def test_what_rests_on_convexity_is_valid_with_no_integer_variable(checker):
    for _, _, certificate in false_integers.by_convexity():
        assert not is_rejected(checker, certificate | {"model": certificate["model"] | {"integers": []}})


# Conditions on the form of a claim or a proof. Each has a malformed certificate, and no false one.
FORMAL = {
    "a factor with a fractional exponent cannot flip",
    "a factor's range is not positive and finite",
    "expected a tree of branches, of version 2",
    "a listed node is in no step",
    "this is not a step",
    "there are more steps than nodes",
    "a multiplier belongs to no defined column",
    "the column is no power",
    "a coordinate has an exponent or a coefficient",
    "an equation is empty",
    "a stopped projection has no cover",
    "objectives have no exponent or coefficient",
    "a quadratic objective allows no cone",
    "a cover needs an epsilon",
    "a product has one sense and no cone",
    "the claim lacks the bound that its point gives",
    "the proof has a part that the claim does not use",
    "no exact claim rests on a shift",
    "the secant is malformed",
    "the step is malformed, or no box is left for it",
}


def test_every_condition_that_is_not_about_form_or_a_limit_stops_a_false_claim():
    reasons = {entry["why"] for entry in ALONE + SEVERAL + LIMITS}
    rules = [c for c in variants.conditions() if c.module not in ("__init__", "reading", "model")]
    assert {c.reason for c in rules if not any(map(c.gives, reasons))} == set(map(re.escape, FORMAL))


def test_every_condition_has_an_example():
    reasons = {entry["why"] for entry in ALONE + SEVERAL + MALFORMED + LIMITS}
    assert [c for c in variants.conditions() if not any(map(c.gives, reasons))] == []
    assert len({c.reason for c in variants.conditions()}) == len(variants.conditions())


@pytest.mark.parametrize("entry", entries("other-model"), ids=lambda entry: entry["why"])
def test_a_valid_certificate_about_another_model(entry):
    assert exactlmp.check(entry["certificate"])
    reason = exactlmp.check(entry["certificate"], model=exactlmp.read(FALSE / "other-model.lmp")).reason
    assert reason == f"model: the certificate is about a different model: {entry['why']}"


def test_the_other_model_is_that_of_the_unchanged_certificate():
    assert exactlmp.check(store_false.WORKED_PROOF, model=exactlmp.read(FALSE / "other-model.lmp"))


def test_the_stored_files_are_what_the_builder_writes():
    assert [name for name, text in store_false.files().items() if text_of(FALSE / name) != text] == []
