"""`python -m checker` keeps its verdict in its exit code, whatever becomes of standard output."""

import os
import subprocess
import sys

import pytest

from tests.checker.stored import EXAMPLES, FALSE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev/full")
VALID, INVALID = EXAMPLES / "worked.cert.json", FALSE / "latin-1.json"


def run(path, redirection="", **options):
    words = ["sh", "-c", f'exec "$0" -m exactlmp.checker "$1" {redirection}', sys.executable, path]
    done = subprocess.run(words, stderr=subprocess.PIPE, text=True, timeout=120, **options)
    return done.returncode, done.stderr


@pytest.mark.parametrize(("path", "code"), [(VALID, 0), (INVALID, 1)])
def test_a_pipe_whose_reader_has_gone(path, code):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        assert run(path, stdout=pipe) == (code, "")


@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
@pytest.mark.parametrize(("path", "code", "verdict"), [(VALID, 2, "verified"), (INVALID, 1, "rejected")])
def test_a_full_or_closed_stream(path, code, verdict, redirection):
    found, said = run(path, redirection)
    assert (found, said.count("\n")) == (code, 1)
    assert said.startswith("cannot write to standard output") and verdict in said


@pytest.mark.parametrize(("path", "code"), [(INVALID, 1), ("absent.json", 2)])
def test_with_no_standard_error_either(path, code):
    assert run(path, ">/dev/full 2>&1") == run(path, ">&- 2>&-") == (code, "")
