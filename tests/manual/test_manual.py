"""The manual's pages do what they show, and name all that is public."""

import os
import re
import shlex
import shutil
import sysconfig
from importlib import import_module

import pytest

import exactlmp
from exactlmp.cli.main import COMMANDS, main
from tests.formats.support import CHECKOUT
from tests.manual.pages import BLOCK, run_page

PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in CHECKOUT.glob("docs/*.md"))]
GUIDES = sorted(f"docs/guides/{page.name}" for page in CHECKOUT.glob("docs/guides/*.md"))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for path in CHECKOUT.iterdir():
        if path.name in ("examples", "certificates"):
            shutil.copytree(path, tmp_path / path.name)
    (tmp_path / "exactlmp").symlink_to(CHECKOUT / "exactlmp")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    return tmp_path


@pytest.mark.parametrize("page", PAGES)
def test_the_page_does_what_it_shows(page, folder):
    run_page(CHECKOUT / page)


@pytest.mark.parametrize("page", GUIDES)
def test_the_guide_does_what_it_shows_from_a_wheel(page, run_installed, tmp_path):
    shutil.copytree(CHECKOUT / "examples", tmp_path / "examples")
    run_installed("python", CHECKOUT / "tests/manual/pages.py", CHECKOUT / page)


@pytest.mark.parametrize("page", PAGES + GUIDES)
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
