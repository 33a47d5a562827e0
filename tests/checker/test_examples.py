"""The certificates in certificates/examples/ are a promise: every later version verifies them."""

import json
import re
import shutil
import subprocess
import sys

import pytest

import exactlmp
from tests.checker import changes, truth, variants
from tests.checker.stored import EXAMPLES, FALSE, FOLDER, STATEMENTS, VALID, verdict

SPEC = (FOLDER / "SPEC.md").read_text("utf-8")


def test_each_proves_its_pinned_statement(checker):
    assert {path.name: verdict(checker, path) for path in EXAMPLES.glob("*.cert.json*")} == STATEMENTS


def test_each_share_verifies_each(checker):
    for name, certificate in VALID.items():
        assert [verdict(checker, certificate, share, 2) for share in (0, 1)] == [STATEMENTS[name]] * 2


def test_a_share_that_would_check_nothing_is_refused(checker):
    for share, shares in ((1, 1), (-1, 2), (0, 0), (0.5, 2)):
        with pytest.raises(ValueError, match="the share must be"):
            checker.verify(VALID["worked.cert.json"], share, shares)


@pytest.mark.parametrize("name", VALID)
def test_each_is_true_of_the_model_beside_it(name):
    (path,) = (path for path in EXAMPLES.glob(name.partition(".")[0] + ".*") if path.name != name)
    found = exactlmp.check(EXAMPLES / name, model=exactlmp.read(path, snap="snapped" in name))
    assert found.verified, found.reason
    assert not truth.is_false(VALID[name])


def test_the_worked_example_is_the_one_in_the_specification():
    shown = json.loads(re.search(r"```json\n(.*?)```", SPEC, re.S)[1])
    assert shown == {key: VALID["worked.cert.json"][key] for key in ("claim", "proof")}


def test_every_status_and_rule_of_the_specification_has_an_example():
    def first_column(section):
        text = SPEC.partition(f"\n## {section}. ")[2].partition("\n## ")[0]
        cells = " ".join(re.findall(r"^\| (`[^|]*)", text, re.M))
        return set(re.findall(r"`([a-z]+)[^`]*`", cells)) - {"rule", "status"}

    for problem, section in (("product", 7), ("frontier", 8), ("select", 10)):
        statuses = {c["claim"]["status"] for c in VALID.values() if c["claim"]["problem"] == problem}
        assert statuses == first_column(section)
    found = [entry for certificate in VALID.values() for entry in changes.places(certificate) if entry[0]]
    assert {value for path, value in found if path[-1] == "rule"} == first_column(6) - {"secant", "cell"} | {
        "replay"
    }
    assert {value.split()[0] for path, value in found if "steps" in path[:-1]} == {"split", "secant", "cell"}


def test_the_checker_runs_alone_on_the_standard_library(tmp_path):
    shutil.copytree(variants.FOLDER, tmp_path / "checker", ignore=shutil.ignore_patterns("__pycache__"))
    program = (
        "import atexit, runpy, sys\n"
        "sys.path.insert(0, '.')\n"
        "loaded = lambda: {name.split('.')[0] for name in sys.modules}\n"
        "atexit.register(lambda: print(*sorted(loaded() - sys.stdlib_module_names)))\n"
        "runpy.run_module('checker', run_name='__main__')"
    )

    def run(*arguments):
        command = [sys.executable, "-I", "-O", "-S", "-c", program, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
        *said, foreign = done.stdout.splitlines()
        assert foreign == "__main__ checker"
        return done.returncode, said

    for name in ("product-tree.cert.json", "frontier-three.cert.json.gz"):
        assert run(EXAMPLES / name) == (0, [f"verified: {STATEMENTS[name]}"])
    reason = "rejected: model: the number of objectives is out of range"
    assert run(FALSE / "limits" / "objectives.json.gz") == (1, [reason])
    assert run() == run("absent.json") == (2, [])
