import csv
import gzip
import json
import os
import pty
import resource
import signal
import subprocess
import sys
from fractions import Fraction

import pytest

from exactlmp.cli.main import main
from tests.support.answers import ROOT

CASES = ROOT / "tests" / "data" / "cases"
BOGER = str(CASES / "papers" / "boger_5_5.lmp")
COMMAND = [sys.executable, "-m", "exactlmp"]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))


@pytest.fixture
def run(capsys):
    def command(*words):
        code = main([str(word) for word in words])
        captured = capsys.readouterr()
        return code, json.loads(captured.out) if "--json" in words else captured.out, captured.err

    return command


def model(tmp_path, text, name="model.lmp"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return name


def test_solve_certify_then_check(run):
    code, out, _ = run("solve", "--certify", BOGER)
    assert code == 0
    assert "73/81 (about 0.901234567901)" in out
    code, out, _ = run("check", "boger_5_5.cert.json", "--model", BOGER)
    assert code == 0
    assert "verified: the minimum is exactly 73/81" in out


def test_another_model_or_a_claim_off_by_a_hair_is_rejected(run, tmp_path):
    run("solve", BOGER, "--certificate", "c.json")
    other = model(tmp_path, (CASES / "papers" / "boger_5_5.lmp").read_text().replace("= 81", "= 81.000001"))
    code, out, _ = run("check", "c.json", "--model", other, "--json")
    assert (code, out["verified"], out["claim"]) == (1, False, None)
    assert "'c1'" in out["reason"]
    for hair in (Fraction(1, 10**30), -Fraction(1, 10**30)):
        certificate = json.loads((tmp_path / "c.json").read_text())
        certificate["claim"] |= dict.fromkeys(("lower", "upper"), str(Fraction(73, 81) + hair))
        code, out, _ = run("check", model(tmp_path, json.dumps(certificate), "false.json"))
        assert code == 1
        assert out.startswith("rejected: ")


def test_standard_input_and_a_compressed_certificate(run, tmp_path):
    text = (CASES / "papers" / "boger_5_5.lmp").read_bytes()
    words = [*COMMAND, "solve", "-", "--json"]
    refused = subprocess.run([*words, "--certify"], input=text, capture_output=True)
    assert refused.returncode == 2
    assert "--certificate" in json.loads(refused.stdout)["message"]
    done = subprocess.run([*words, "--certificate", "c.json.gz"], input=text, capture_output=True, check=True)
    assert json.loads(done.stdout)["certificate"] == "c.json.gz"
    assert json.loads(gzip.decompress((tmp_path / "c.json.gz").read_bytes()))["claim"]["lower"] == "73/81"
    assert run("check", "c.json.gz")[0] == 0


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["solve", "absent.lmp"], "absent.lmp"),
        (["solve"], "MODEL"),
        (["solve", BOGER, "--gap", "-1"], "negative"),
        (["solve", BOGER, "--gap", "much"], "not a number"),
        (["solve", BOGER, "--time-limit", "nan"], "time limit"),
        (["solve", BOGER, "--workers", "0"], "positive integer"),
        (["solve", BOGER, "--method", "magic"], "primal"),
        (["solve", BOGER, "--method", "tree", "--pure"], "use the method primal"),
        (["solve", BOGER, "--certificate", "no/such/folder.json"], "folder"),
        (
            ["solve", CASES / "literature" / "four_factors.lmp", "--method", "parametric"],
            "use the method auto",
        ),
        (
            ["solve", CASES / "applications" / "nash_welfare.lmp", "--method", "primal"],
            "use the method ascent",
        ),
        (["frontier", CASES / "applications" / "power_mix.lmp"], "one named objective on each line"),
        (["select", BOGER, "--weights=1,2,3"], "3 weights"),
        (["check", "absent.json"], "absent.json"),
    ],
)
def test_bad_input_is_a_message_and_exit_code_2(run, words, said):
    code, out, err = run(*words, "--json")
    assert (code, out["status"], set(out)) == (2, "error", {"status", "message", "line"})
    assert said in out["message"]
    assert said in err


def test_negative_weights_need_no_equals_sign(run):
    out = run("select", CASES / "select" / "negative_weights.lmp", "--weights", "-3,-2", "--json")[1]
    assert out["value"] == "-45/4"


def test_an_error_gives_file_and_line(run, tmp_path):
    code, out, _ = run(
        "solve", model(tmp_path, "Minimize\n f: x\nSubject To\n c: x >= >= 1\nEnd\n"), "--json"
    )
    assert (code, out["line"]) == (2, 4)
    assert out["message"].startswith("model.lmp, line 4: ")


def test_an_output_never_replaces_the_model(run, tmp_path):
    name = model(tmp_path, text := "Minimize\n f: x\n g: y\nEnd\n")
    assert run("solve", name, "--certificate", name)[0] == run("frontier", name, "--csv", f"./{name}")[0] == 2
    assert (tmp_path / name).read_text() == text


def test_several_objectives_of_an_lp_file_are_multiplied_only_on_request(run, tmp_path):
    name = model(tmp_path, "Minimize\n f: x + 2\n g: y + 3\nSubject To\n c: x + y >= 1\nEnd\n", "two.lp")
    assert "--product" in run("solve", name, "--json")[1]["message"]
    assert run("solve", name, "--product", "--json")[1]["value"] == "8"


def test_a_conflict_is_named_and_called_noise_only_if_it_is(run):
    _, out, err = run("solve", CASES / "degenerate" / "infeasible_by_1e-30.lmp", "--json")
    assert (out["status"], out["conflict"]) == ("infeasible", ["c1", "c2", "c3"])
    assert "rounded" in err
    _, out, _ = run("solve", ROOT / "tests" / "data" / "reports" / "equalities-meet-outside-bounds.lmp")
    assert "c1, c2, q >= 0" in out
    assert "rounded" not in out


def test_an_irrational_optimum_is_shown_as_a_root(run, tmp_path):
    name = model(tmp_path, "Maximize\n f: x^(1/2) * y\nSubject To\n c: x + y <= 6\nEnd\n")
    assert "2^(1/2) * 4 (about 5.65685424949)" in run("solve", name)[1]
    out = run("solve", name, "--json")[1]
    assert (out["status"], out["value"], out["x"]) == ("optimal", None, {"x": "2", "y": "4"})
    assert Fraction(out["lower"]) ** 2 < 32 < Fraction(out["upper"]) ** 2 < 32 + Fraction(1, 10**28)


def test_a_bracket_is_as_narrow_as_asked(run):
    out = run("solve", CASES / "signs" / "max_irrational.lmp", "--gap", "1e-50", "--json")[1]
    lower, upper = Fraction(out["lower"]), Fraction(out["upper"])
    assert out["status"] == "bounded"
    assert upper - lower <= upper / 10**50
    # The maximum of x (x + 1) (2 - x) is (20 + 14 sqrt 7) / 27.
    assert (27 * lower - 20) ** 2 < 14**2 * 7 < (27 * upper - 20) ** 2


def test_names_stay_text_on_the_terminal_and_in_a_spreadsheet(run, tmp_path):
    text = 'Minimize\n "=1+1": "@x\u202e"\n é: y\nSubject To\n c: "@x\u202e" + 3 y >= 1\nEnd\n'
    name = model(tmp_path, text)
    assert run("frontier", name, "--csv", "table.csv")[0] == 0
    with open(tmp_path / "table.csv", encoding="utf-8-sig", newline="") as table:
        assert list(csv.reader(table)) == [
            ["'=1+1", "é", "'@x\\u202e", "y"],
            ["0", "0.33333333333333333", "0", "0.33333333333333333"],
            ["1", "0", "1", "0"],
        ]
    assert "\u202e" not in run("select", name, "--weights=1,0")[1]


def test_generate_is_reproducible_and_in_the_papers_ranges(run):
    words = ("generate", "shao-ehrgott", "-p", 2, "-m", 3, "-n", 4, "--seed")
    text = run(*words, 1)[1]
    assert text == run(*words, 1)[1] != run(*words, 2)[1]
    assert text.count("<= 100") == 4
    assert run(*words, 1, "-o", "random.lmp")[0] == 0
    assert run("solve", "random.lmp", "--json")[1]["status"] == "optimal"


def test_a_full_disk_keeps_the_old_certificate(tmp_path):
    (tmp_path / "old.json").write_text("old")
    before = {path.name: path.read_text() for path in tmp_path.iterdir()}

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    # Python would leave its own compiled files cut off.
    words = [sys.executable, "-B", "-m", "exactlmp", "solve", BOGER, "--certificate", "old.json"]
    done = subprocess.run(words, capture_output=True, text=True, preexec_fn=small_disk)
    assert done.returncode == 2
    assert "old.json: cannot write" in done.stderr
    assert "73/81" in done.stdout and "certificate written" not in done.stdout
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


def test_a_kill_while_writing_keeps_the_old_certificate(tmp_path):
    (tmp_path / "old.json").write_text("old")
    program = "import os, exactlmp.cli.main as cli; os.fsync = lambda _: os.kill(os.getpid(), 9); cli.main()"
    done = subprocess.run([sys.executable, "-c", program, "solve", BOGER, "--certificate", "old.json"])
    assert done.returncode == -signal.SIGKILL
    assert (tmp_path / "old.json").read_text() == "old"


def test_ctrl_c_after_the_progress_line_gives_proven_bounds(run):
    run("generate", "shao-ehrgott", "-p", 16, "-m", 40, "-n", 30, "-o", "hard.lmp")
    ours, theirs = pty.openpty()
    words = [*COMMAND, "solve", "hard.lmp", "--certify", "--json", "--time-limit", "120"]
    environment = os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        while b"upper" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        out = json.loads(process.communicate()[0])
    os.close(ours)
    assert b"lower" in shown
    assert (process.returncode, out["status"]) == (3, "limit")
    assert 0 < Fraction(out["lower"]) < Fraction(out["upper"]) == Fraction(out["value"])
    assert run("check", "hard.cert.json", "--model", "hard.lmp")[0] == 0


def modules_loaded(*words):
    program = "import sys; from exactlmp.cli.main import main; main(); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, text=True, check=True)
    return {name.partition(".")[0] for name in done.stdout.splitlines()[-1].split()}


def test_each_command_loads_only_what_it_needs(run):
    run("generate", "shao-ehrgott", "-p", 3, "-m", 9, "-n", 9, "-o", "m.lmp")
    floating = {"numpy", "highspy", "clarabel", "scipy"}
    assert not modules_loaded("solve", "m.lmp", "--pure", "--certify") & floating
    assert not modules_loaded("frontier", "m.lmp", "--pure") & floating
    assert modules_loaded("solve", "m.lmp") & {"highspy", "sympy", "scipy", "rich"} == {"highspy"}
    third_party = floating | {"gmpy2", "flint", "cdd", "sympy", "rich"}
    assert not modules_loaded("check", "m.cert.json", "--model", "m.lmp") & third_party
