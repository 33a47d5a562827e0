"""What docs/architecture.md says of the code, as far as import-linter and mypy cannot tell."""

import ast
import re
from collections import Counter

import pytest

from exactlmp.cli.main import main
from exactlmp.integer.frontier import BOXES
from exactlmp.integer.solve import INTEGER_METHODS
from exactlmp.nonlinear.solve import NONLINEAR_METHODS
from exactlmp.pareto.frontier import FRONTIER_METHODS
from exactlmp.pareto.select import SELECT_METHODS
from exactlmp.product.choice import PRODUCT_METHODS
from tests.support.answers import ROOT

SOURCES = {
    path.relative_to(ROOT / "exactlmp").as_posix(): path.read_text("utf-8")
    for path in (ROOT / "exactlmp").rglob("*.py")
    if "checker" not in path.relative_to(ROOT).parts
}


def test_only_the_writer_and_the_readers_know_a_proofs_json():
    assert {name for name, text in SOURCES.items() if '"rule"' in text} == {
        "proof/writer.py",
        "proof/reader.py",
        "proof/census.py",
    }


def test_no_two_public_classes_have_one_name():
    classes = [
        node.name
        for text in SOURCES.values()
        for node in ast.parse(text).body
        if isinstance(node, ast.ClassDef)
    ]
    assert [name for name, count in Counter(classes).items() if count > 1 and name[0] != "_"] == []


def test_no_module_imports_a_test_module():
    importing = re.compile(r"^\s*from tests\S*(\.test_| import .*\btest_)", re.MULTILINE)
    paths = [*(ROOT / "tests").rglob("*.py"), *(ROOT / "scripts").glob("*.py")]
    assert [path.name for path in paths if importing.search(path.read_text("utf-8"))] == []


def test_the_architecture_page_names_every_part():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    parts = {name.partition("/")[0].removesuffix(".py") for name in SOURCES if not name.startswith("_")}
    assert [part for part in parts if not re.search(rf"`{part}(/|\.py)`", page)] == []


@pytest.mark.parametrize(
    "registry", [PRODUCT_METHODS, FRONTIER_METHODS, SELECT_METHODS], ids=lambda r: r.command
)
def test_the_help_lists_the_registered_methods(registry, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    with pytest.raises(SystemExit):
        main([registry.command, "--help"])
    methods = ", ".join(registry.methods)
    integer = ", ".join(INTEGER_METHODS.methods) if registry is PRODUCT_METHODS else BOXES.name
    if registry is PRODUCT_METHODS:
        methods, integer = (", ".join([names, *NONLINEAR_METHODS.methods]) for names in (methods, integer))
    assert f"auto (the default), {methods}; with integer variables, {integer}\n" in capsys.readouterr().out
