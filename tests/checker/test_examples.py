"""The certificates in certificates/examples/ are a promise: every later version verifies them."""

import ast
import json
import re
import shutil
import subprocess
import sys
from itertools import product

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


def test_the_worked_examples_are_those_in_the_specification():
    first, second, third = map(json.loads, re.findall(r"```json\n(.*?)```", SPEC, re.S))
    assert first == {key: VALID["worked.cert.json"][key] for key in ("claim", "proof")}
    assert second == VALID["integer-worked.cert.json"]["proof"]
    assert third == VALID["sweep-worked.cert.json"]["proof"]


def section(number):
    return SPEC.partition(f"\n## {number}. ")[2].partition("\n## ")[0]


def first_column(number):
    cells = " ".join(re.findall(r"^\| (`[^|]*)", section(number), re.M))
    return set(re.findall(r"`([a-z]+)[^`]*`", cells)) - {"rule", "status"}


def examples(version):
    """Their (problem, status) pairs, their rules, and the words that start their steps."""
    listed = [certificate for certificate in VALID.values() if certificate["version"] == version]
    found = [entry for certificate in listed for entry in changes.places(certificate) if entry[0]]
    return (
        {(c["claim"]["problem"], c["claim"]["status"]) for c in listed},
        {value for path, value in found if path[-1] == "rule"},
        {value.split()[0] for path, value in found if "steps" in path[:-1]},
    )


def test_every_status_and_rule_of_version_1_has_an_example():
    claims, rules, steps = examples(1)
    sections = {"product": 7, "frontier": 8, "select": 10}
    assert claims == {(problem, status) for problem in sections for status in first_column(sections[problem])}
    assert rules == first_column(6) - {"secant", "cell"} | {"replay"}
    assert steps == {"split", "secant", "cell"}


def test_every_status_and_step_of_version_2_has_an_example():
    claims, rules, steps = examples(2)
    rows = re.findall(r"^\| `(frontier|select)`, ([^|]*)", section(14), re.M)
    listed = {(problem, status) for problem, cell in rows for status in re.findall("`([a-z]+)`", cell)}
    assert len(listed) == 6 and listed <= claims
    assert steps == first_column(13) and "continuous" in rules
    proofs = json.dumps([certificate["proof"] for certificate in VALID.values()])
    for part in ("; slacks ", "; power ", '"curve"', '"objective"', '"products"', '"projection": {'):
        assert part in proofs


def test_every_function_of_the_checker_has_a_part_in_some_example():
    """So a new rule or kind of claim fails here until a certificate of it is pinned."""
    checker, called = variants.load("reading", ast.parse(variants.SOURCES["reading"])), set()
    sys.setprofile(lambda frame, *_: called.add((frame.f_code.co_filename, frame.f_code.co_name)))
    try:
        for name, share in product(VALID, (0, 1)):
            verdict(checker, EXAMPLES / name, share, 2)
    finally:
        sys.setprofile(None)
    defined = {
        (f"{module}.py", node.name)
        for module, source in variants.SOURCES.items()
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef) and module not in ("__main__", "wording")
    }
    # One only rejects, and two are short cuts for long numbers and dense squares.
    spared = {("reading.py", "_no_float"), ("powers.py", "_strip"), ("squares.py", "_summed")}
    assert defined - called == spared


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
    root_of_five = "at least 2.23606797749 (rounded down) and at most 2.2360679775 (rounded up)"
    assert root_of_five in run(EXAMPLES / "product-roots.cert.json")[1][0]
    reason = "rejected: model: the number of objectives is out of range"
    assert run(FALSE / "limits" / "objectives.json.gz") == (1, [reason])
    assert run() == run("absent.json") == (2, [])
