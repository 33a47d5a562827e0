import fcntl
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import pytest

from tests.formats.support import CHECKOUT


def install_wheel(site):
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        shutil.copytree(
            CHECKOUT / "exactlmp", work / "exactlmp", ignore=shutil.ignore_patterns("__pycache__")
        )
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copy(CHECKOUT / name, work)
        pip, alone = (sys.executable, "-m", "pip"), ("--no-deps", "--no-index")
        subprocess.check_call([*pip, "wheel", *alone, "--no-build-isolation", "."], cwd=work, timeout=300)
        (wheel,) = work.glob("*.whl")
        subprocess.check_call([*pip, "install", *alone, "--no-compile", "--target", site, wheel], timeout=300)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A folder outside the checkout with a wheel installed in it. The workers of one run share it."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    with open(shared / "site.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "site").exists():
            install_wheel(shared / "site")
    return shared / "site"


@pytest.fixture
def run_installed(site, tmp_path):
    """Run a command that must succeed, in an empty folder, as a user of that wheel. Gives what it printed."""
    path = os.pathsep.join([str(site / "bin"), sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PYTHONPATH": str(site), "PATH": path}

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run
