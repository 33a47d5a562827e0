"""Every command and snippet of the manual is run, and what it shows is compared with what happens.

A page is run from top to bottom in a folder of its own. In a `console` block, the lines after a `$`
command are its output, in which `...` stands for anything. `sh` and `python` blocks must succeed, and
`pycon` blocks are doctests. A block introduced by "as `name`:" is saved as that file.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from importlib import import_module

import pytest

import exactlmp
from exactlmp.cli.main import COMMANDS, main
from tests.formats.support import CHECKOUT

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in CHECKOUT.glob("docs/*.md"))]
BLOCK = re.compile(r"(?:as `([\w.]+)`:\n\n)?^```(\w*)\n(.*?)^```$", re.M | re.S)
# These install, need a cluster, take minutes, or would run this very test.
NOT_RUN = re.compile(
    r"\./quickstart|\./run-tests|pip install|apt(-get)? install|--scheduler|python (-m )?benchmarks"
)
TIMING = re.compile(r'\d+\.\d+(?= s\b)|(?<="seconds": )[\d.e-]+')
PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for path in CHECKOUT.iterdir():
        if path.name in ("examples", "certificates"):
            shutil.copytree(path, tmp_path / path.name)
    (tmp_path / "exactlmp").symlink_to(CHECKOUT / "exactlmp")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def shell(command):
    return subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        env=os.environ | {"PATH": PATH},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=300,
    )


def run_console(text):
    for entry in re.split(r"^\$ ", text, flags=re.M)[1:]:
        command, _, shown = entry.partition("\n")
        if not NOT_RUN.search(command):
            done = shell(command)
            shown, printed = (TIMING.sub("0", output).strip() + "\n" for output in (shown, done.stdout))
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), (
                f"$ {command}\n{printed}"
            )
            assert done.returncode == 0 or re.search("rejected|error|limit", shown), command


def run_script(text):
    for command in text.splitlines():
        if command.strip() and not NOT_RUN.search(command):
            done = shell(command)
            assert done.returncode == 0, f"$ {command}\n{done.stdout}"


def run_doctest(text, names):
    class Checker(doctest.OutputChecker):
        def check_output(self, want, got, optionflags):
            return super().check_output(TIMING.sub("0", want), TIMING.sub("0", got), optionflags)

    test, report = doctest.DocTestParser().get_doctest(text, names, "block", None, 0), []
    runner = doctest.DocTestRunner(Checker(), verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


@pytest.mark.parametrize("page", PAGES)
def test_the_page_does_what_it_shows(page, folder):
    names = {}
    for name, language, text in BLOCK.findall((CHECKOUT / page).read_text("utf-8").replace("\\\n", "")):
        if name:
            (folder / name).write_text(text, "utf-8")
        elif language == "console" or text.startswith("$ "):
            run_console(text)
        elif language in ("sh", "bash") or text.startswith("exactlmp "):
            run_script(text)
        elif language == "pycon":
            run_doctest(text, names)
        elif language == "python":
            (folder / "snippet.py").write_text(text, "utf-8")
            run_script(f"{shlex.quote(sys.executable)} snippet.py")


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", (CHECKOUT / page).read_text("utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", re.sub("`[^`]*`", "", prose))
    assert [target for target in targets if not ((CHECKOUT / page).parent / target).exists()] == []


def test_the_example_in_each_commands_help_works(folder, capsys):
    contract = (CHECKOUT / "docs/commands.md").read_text("utf-8")
    for command in COMMANDS:
        example = import_module(f"exactlmp.cli.{command}").EXAMPLE
        assert main(shlex.split(example)[1:]) == 0, example
        capsys.readouterr()
        with pytest.raises(SystemExit):
            main([command, "--help"])
        text = capsys.readouterr().out
        assert example in text
        assert [flag for flag in re.findall(r"--[a-z-]+", text) if flag not in contract] == []


def test_every_public_name_is_in_the_manual():
    text = (CHECKOUT / "docs/python.md").read_text("utf-8")
    assert [name for name in exactlmp.__all__ if f"`{name}" not in text or not getattr(exactlmp, name)] == []
