"""Run every command and snippet of a page, and compare what it shows with what happens.

A page is run from top to bottom in the current folder. In a `console` block, the lines after a `$`
command are its output, in which `...` stands for anything. `sh` and `python` blocks must succeed, and
`pycon` blocks are doctests. A block introduced by "as `name`:" is saved as that file.

This is also a script, for a page that is to be run against another install.
"""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"(?:as `([\w.]+)`:\n\n)?^```(\w*)\n(.*?)^```$", re.M | re.S)
# These install, need a cluster, take minutes, or would run this very test.
NOT_RUN = re.compile(
    r"\./quickstart|\./run-tests|pip install|apt(-get)? install|--scheduler|python (-m )?benchmarks"
)
TIMING = re.compile(r'\d+\.\d+(?= s\b)|(?<="seconds": )[\d.e-]+')


def shell(command):
    return subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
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


def run_page(path):
    names = {}
    for name, language, text in BLOCK.findall(path.read_text("utf-8").replace("\\\n", "")):
        if name:
            Path(name).write_text(text, "utf-8")
        elif language == "console" or text.startswith("$ "):
            run_console(text)
        elif language in ("sh", "bash") or text.startswith("exactlmp "):
            run_script(text)
        elif language == "pycon":
            run_doctest(text, names)
        elif language == "python":
            Path("snippet.py").write_text(text, "utf-8")
            run_script(f"{shlex.quote(sys.executable)} snippet.py")


if __name__ == "__main__":
    sys.path[0] = ""  # as at a prompt, which can import what the page has saved
    run_page(Path(sys.argv[1]))
