"""The commands as processes of their own, and a model with a known answer."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

from tests.support.answers import ROOT

COMMAND = [sys.executable, "-m", "exactlmp"]
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT)}
# At the ends of the edge 3 x + y = 1, the product is 4/3 * 2 and 1 * 3.
MODEL = "Minimize\n a: x + 1\n b: y + 2\nSubject To\n need: 3 x + y >= 1\nEnd\n"
OPTIMUM = "8/3"
# Only a failing test waits this long.
PATIENCE = 120


@contextmanager
def started(words, **options):
    """A process in a group of its own, which a failing test does not leave running."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT} | options
    with subprocess.Popen(words, text=True, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
