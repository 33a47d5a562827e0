"""The limits of SPEC section 12, from both sides, and files that are no certificates."""

import gzip
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest

import exactlmp
from tests.checker import false_factors, false_integers, variants
from tests.checker import writing as w
from tests.checker.store_false import constant_factors, edited, nested
from tests.checker.stored import FALSE, entries, is_rejected, verdict
from tests.checker.writing import FROM_ONE, LOW, linear

EXACTLY_FOUR = "the minimum is exactly 4; the certificate's point is optimal"
WORKED_FILE = json.dumps(w.WORKED_PROOF).encode()


def verdict_on_file(checker, content):
    with TemporaryDirectory() as folder:
        path = Path(folder, "certificate")
        path.write_bytes(content)
        return verdict(checker, path)


def test_files_that_are_not_whole_json(checker):
    packed = gzip.compress(WORKED_FILE)
    damaged = [packed[:-9], packed[:-8] + bytes(8), packed[:12] + b"\xff" * 20, packed[:2] + b"x" * 20]
    for content in (
        b"",
        WORKED_FILE[:-1],
        WORKED_FILE * 2,
        b"\xff\x00\xfe",
        b"[" * 10**5,
        b"9" * 4301,
        *damaged,
    ):
        assert verdict_on_file(checker, content).startswith(
            "rejected: the file is not a whole JSON document: "
        )


def test_the_encodings(checker):
    text = json.dumps(edited("café", "model", "variables", 0, "name"), ensure_ascii=False)
    for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"):
        for mark in ("", "\ufeff"):
            assert verdict_on_file(checker, (mark + text).encode(encoding)) == EXACTLY_FOUR
    assert "can't decode byte 0xe9" in verdict(checker, FALSE / "latin-1.json")
    assert verdict_on_file(checker, (FALSE / "latin-1.json").read_text("latin-1").encode()) == EXACTLY_FOUR
    assert verdict_on_file(checker, gzip.compress(gzip.compress(WORKED_FILE))).startswith("rejected")


def test_numbers_of_ten_thousand_digits(checker):
    for digits in ("7" + "0" * 9998 + "1", "1234567890" * 1000):
        for value, over in ((digits, 1), ("-" + digits, 1), (-1, digits)):
            text = value if over == 1 else f"{value}/{over}"
            proof = linear(w.cut([over], value))
            certificate = w.bounds(
                w.model((text, None)), "optimal", text, text, w.sparse(value, over=over), proof
            )
            assert verdict(checker, certificate) == EXACTLY_FOUR.replace("4", text)


def test_a_model_with_ten_thousand_digits_is_solved_and_checked(tmp_path):
    big = "1" + "0" * 9999
    path = tmp_path / "long.lmp"
    path.write_text(f"Minimize\n x * y\nSubject To\n x + y >= {big[:-1]}3\nBounds\n x >= 1\n y >= 2\nEnd\n")
    model = exactlmp.read(path)
    found = exactlmp.check(exactlmp.solve(model).certificate, model=model)
    assert found.claim["statement"] == EXACTLY_FOUR.replace("4", big[:-1] + "2")


def test_what_lies_just_within_the_limits(checker):
    assert verdict(checker, nested(200)) == "the minimum is at least 1"
    assert verdict(checker, constant_factors(1000)) == "the minimum is at most 1"
    assert verdict(checker, false_factors.constants(1001)) == "the minimum is at most 1"
    for exponent in (1000, f"1/{10**30}"):
        about = w.model((1, 3), exponents=[exponent])
        assert verdict(checker, w.attains(about, 1, w.sparse(1))) == "the minimum is at most 1"
    wide = w.model(*[(0, 1)] * 720, objectives=[w.X_SQUARED])
    squares = [w.convex(0, 1, (0, w.sparse(*[1] * 720)))]
    assert (
        verdict(checker, w.no_better(wide, None, None, convex=squares))
        == "nothing is known about the minimum"
    )
    widest = w.narrow([FROM_ONE], w.tree([1, 3], [0], [1], ["secant 64"]))
    assert verdict(checker, w.no_better(LOW, "1/2", widest)) == "the minimum is at least 1/2"
    assert verdict(checker, edited("0" * 299_999 + "4", "claim", "lower")) == EXACTLY_FOUR
    assert verdict_on_file(checker, gzip.compress(WORKED_FILE.ljust(2**25), 1)) == EXACTLY_FOUR


def test_corners_just_within_the_limit_are_looked_at(checker):
    assert is_rejected(checker, false_integers.many_corners(10), false_integers.NO_BOX)


def test_what_lies_just_past_them(checker):
    for entry in entries("limits"):
        assert is_rejected(checker, FALSE / entry["file"], entry["why"]), entry


def test_a_huge_plain_file_is_refused_unread(checker):
    with TemporaryDirectory() as folder, open(Path(folder, "huge.json"), "wb") as file:
        file.truncate(2**29 + 1)
        with patch.object(checker.reading, "_read", side_effect=AssertionError):
            said = verdict(checker, Path(file.name))
    assert said == "rejected: the file is past the size limit of 536,870,912 bytes"


def test_running_out_of_memory_while_reading_is_a_rejection(checker):
    with patch("json.loads", side_effect=MemoryError):
        assert (
            verdict_on_file(checker, WORKED_FILE) == "rejected: there is not enough memory to read this file"
        )


def test_a_gzipped_file_may_grow_two_hundredfold(checker):
    padded = (
        gzip.compress(WORKED_FILE, 0) + gzip.compress(b" " * 170_000, 0) + gzip.compress(b" " * 2**20) * 33
    )
    assert verdict_on_file(checker, padded) == EXACTLY_FOUR


def test_a_caller_with_little_stack_left_gets_a_rejection(checker):
    def at_depth(depth):
        return at_depth(depth - 1) if depth else verdict(checker, nested(200))

    said = at_depth(sys.getrecursionlimit() - 300)
    assert said == "rejected: there is not enough memory to check this certificate"


def run_capped(path):
    program = (
        "import resource, runpy\n"
        "resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))\n"
        "runpy.run_module('checker', run_name='__main__')"
    )
    command = [
        sys.executable,
        "-E",
        "-S",
        "-B",
        "-c",
        f"import sys; sys.path.append({str(variants.FOLDER.parent)!r})\n{program}",
        path,
    ]
    return subprocess.run(command, capture_output=True, text=True, timeout=120).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
@pytest.mark.parametrize("entry", entries("limits"), ids=lambda entry: entry["file"])
def test_each_limit_is_refused_within_a_gigabyte(entry):
    assert run_capped(FALSE / entry["file"]).endswith(f": {entry['why']}\n")
