"""A statement stays true when it is rewritten for people."""

import re

from tests.checker.stored import STATEMENTS
from tests.support.numbers import hostile_numbers, read_back

NUMBER = r"(-?\d[\d./e+-]*)"
NUMBERS = hostile_numbers(300)
THIRD = f"{10**40 + 1}/{3 * 10**40}"


def test_bounds_are_rounded_outwards(checker):
    for lower, width in zip(NUMBERS, reversed(NUMBERS)):
        upper = lower + (abs(width) or 1)
        text = checker.wording.for_people(checker.wording.bracket("minimum", lower, upper))
        low, high = map(read_back, re.search(f"at least {NUMBER}.* at most {NUMBER}", text).groups())
        assert lower - abs(lower) / 10**11 <= low <= lower and upper <= high <= upper + abs(upper) / 10**11
        assert ("rounded down" in text, "rounded up" in text) == (low != lower, high != upper)
        assert len(text) < 130


def test_only_the_exact_value_is_called_exact(checker):
    for value in NUMBERS:
        text = checker.wording.for_people(checker.wording.bracket("minimum", value, value))
        shown = re.findall(f"(exactly|about) {NUMBER}", text)
        assert shown and len(text) < 130
        for word, digits in shown:
            error = abs(read_back(digits) - value)
            assert error == 0 if word == "exactly" else 0 < error <= abs(value) / 10**11 / 2


FORMS = [
    ("is exactly 203349/250000; the", "is exactly 0.813396; the"),
    ("exactly 1/100000, exactly 1/1000000", "exactly 0.00001, exactly 1e-6"),
    (f"exactly {10**14}, exactly {10**15}", "exactly 100000000000000, exactly 1e+15"),
    (f"exactly {10**19 + 1}/{10**19}", "exactly 1.0000000000000000001"),
    (f"at most {10**20 + 1}/{10**20}", "at most 1.00000000001 (rounded up)"),
    ("exactly -10000001/3", "exactly -10000001/3 (about -3333333.66667)"),
    ("exactly 100000001/3", "about 33333333.6667 (exactly 100000001/3)"),
    (
        "at least 2/3 and at most 4/3",
        "at least 2/3 (about 0.666666666667) and at most 4/3 (about 1.33333333333)",
    ),
    (f"exactly {10**12}/3", f"about 333333333333 (exactly {10**12}/3)"),
    (f"exactly {10**13}/3", f"about 3.33333333333e+12 (exactly {10**13}/3)"),
    (f"exactly {10**71 + 1}", f"about 1e+71 (exactly {10**71 + 1})"),
    (f"exactly -{10**71 + 1}", "about -1e+71 (a whole number of 72 digits)"),
    (f"exactly 1/{3 * 10**80}", "about 3.33333333333e-81 (a fraction of 1 digit over 81)"),
    (f"exactly 11/{3 * 10**80}", "about 3.66666666667e-80 (a fraction of 2 digits over 81)"),
    (f"with weighted sum {THIRD}, and", "with weighted sum about 0.333333333333, and"),
    (f"worse by {THIRD} times (1/2, 1/3)", "worse by 0.333333333334 (rounded up) times (0.5, 1/3)"),
    (f"by more than {THIRD} in each", "by more than 0.333333333334 (rounded up) in each"),
    (
        "at least 1/3 and at most 2/3",
        "at least 1/3 (about 0.333333333333) and at most 2/3 (about 0.666666666667)",
    ),
]


def test_the_forms_of_a_number(checker):
    for statement, text in FORMS:
        assert checker.wording.for_people(statement) == text


def test_words_and_counts_stay(checker):
    plain = [statement for statement in STATEMENTS.values() if "/" not in statement]
    assert plain and list(map(checker.wording.for_people, plain)) == plain
