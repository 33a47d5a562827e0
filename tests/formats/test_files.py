"""Files as people save them, the limits, and writing without leaving half a file."""

import errno
import gzip
import io
import os
import stat
import subprocess
import sys
import unicodedata

import pytest

from exactlmp.errors import ModelError
from exactlmp.formats import lmp_text, parse, read, write_atomically
from tests.formats.support import CHECKOUT, lp, objective_sum, product, refusal, rows

TEXTS = {
    "lmp": lp("(été + 1) * (y + 2)^2", "c: 2 été - y >= -1.5", "y <= 4"),
    "lp": lp("été(1) + 2 y", "c: 2 été(1) - y >= -1.5", "y <= 4"),
    "mps": "NAME\nROWS\n N obj\n G c\nCOLUMNS\n été obj 1 c -2\nRHS\n rhs c -1.5\nENDATA\n",
    "vlp": "c été\np vlp min 1 1 1 1 1\na 1 1 -2\no 1 1 1\ni 1 l -1.5\nj 1 f\ne\n",
}
SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "symbols": lambda text: text.replace("-", "−").replace("<=", "≤").replace(">=", "≥").encode(),
    "indented": lambda text: ("   " + text.replace("\n", "\n   ")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("way", SAVED)
def test_the_way_of_saving_changes_nothing(tmp_path, format, way):
    path = tmp_path / f"model.{format}"
    path.write_bytes(SAVED[way](TEXTS[format]))
    model = read(path)
    assert (model, model.notes, model.source) == (parse(TEXTS[format], format), (), str(path))


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("name", ["model", "model.txt", "MODEL.LP", "model.lmp", "model.mps.gz", "model.vlp"])
def test_the_content_outweighs_the_extension(format, name):
    assert parse(TEXTS[format], source=name) == parse(TEXTS[format], format)


def test_a_change_of_grammar_is_noted():
    assert "read as .lp" in parse(TEXTS["lp"], source="model.lmp").notes[0]


def test_typography_and_case():
    typed = (
        "MINIMISE:\n obj: (été + 1) × (y + 2)²\nsubject  to:\n c: 2 été – y ≥ −1.5\nBOUNDS\n y\u200b ≤ 4\nEND"
    )
    assert parse(unicodedata.normalize("NFD", typed)) == parse(TEXTS["lmp"])


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TEXTS["mps"].encode()))))
    model = read("-")
    assert (model, model.source) == (parse(TEXTS["mps"]), "standard input")


@pytest.mark.parametrize("format", TEXTS)
def test_a_file_cut_anywhere_is_refused_or_noted(format):
    text = TEXTS[format].rstrip()
    for length in range(len(text)):
        try:
            model = parse(text[:length], source=f"model.{format}")
        except ModelError:
            continue
        assert format in ("lmp", "lp")
        assert any("cut off" in note for note in model.notes)


@pytest.mark.parametrize("tail", ["", "x +", "x\nst\n c:", "x\nst\n c: x", "x\nst\n c: x >=", "(x + 1) * (y"])
def test_stopping_within_a_statement_is_refused(tail):
    assert "cut off" in refusal(f"Minimize\n obj: {tail}").cause


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (None, "No such file"),
        (b" \n", "empty"),
        (b"\\ nothing here", "only comments"),
        (b"PK\x03\x04", "zip"),
        (b"\x7fELF\0\0\1", "not a text file"),
        (gzip.compress(lp().encode())[:-9], "cut off"),
        (lp().encode("utf-16")[:-1], "cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(tmp_path, data, cause):
    if data is not None:
        (tmp_path / "model").write_bytes(data)
    with pytest.raises(ModelError) as caught:
        read(tmp_path / "model")
    assert cause in caught.value.cause


def test_an_unknown_format_is_refused():
    assert "one of lmp, lp" in refusal(lp(), "xlsx").cause


WIDE = " + ".join(f"x{j}" for j in range(3000))
PAST_LIMITS = {
    "exponent of ten": lp("1e999999999 x"),
    "digits": lp("9" * 1_000_000 + " x"),
    "power": lp("x^1000000"),
    "power of a power": lp("(x^999)^999"),
    "tower": lp("((10^999)^999)^999 x"),
    "long product": lp("1e9999 * " * 1000 + "x"),
    "nested scaling": lp("1e9999 * (" * 90 + "x" + " + 1)" * 90),
    "growing denominators": lp(" + ".join(f"x / {10**300 + k}" for k in range(1000))),
    "many long numbers": lp(" + ".join(f"{k}e19000 x{k}" for k in range(5000))),
    "square": lp(f"({WIDE})^2 + 1"),
    "many squares": lp(" + ".join([f"({WIDE[:5000].rpartition('+')[0]})^2"] * 10)),
    "line length": "min " + "(" * 11_000_000,
    "factors": lp("x * " * 10_000 + "x"),
    "objectives": "Minimize\n" + "".join(f" f{k}: x\n" for k in range(10_001)),
    "nesting": lp("(" * 100_000 + "x" + ")" * 100_000),
    "lines": "\n" * 6_000_000 + lp(),
    "vlp columns": "p vlp min 1 99999999999 0 1 0\ne",
    "vlp objectives": f"p vlp min 1 1 0 {'9' * 5000} 0\ne",
}


@pytest.mark.parametrize("name", PAST_LIMITS)
def test_a_limit_is_named(name):
    error = refusal(PAST_LIMITS[name])
    assert "limit" in error.cause
    assert len(error.cause) < 200


def test_the_unpacked_size_is_limited(tmp_path):
    (tmp_path / "model.gz").write_bytes(gzip.compress(b" " * 10**7, 1) * 200)
    with pytest.raises(ModelError, match="limit of 100 MB"):
        read(tmp_path / "model.gz")


def test_numbers_of_ten_thousand_digits():
    nines, big = "9" * 10_000, 10**10_000 - 1
    model = parse(lp(f"{nines} x + 1/{nines} y", f"c: x >= 0.{nines}"), snap=False)
    assert objective_sum(model)["x"] == big == 1 / objective_sum(model)["y"]
    assert rows(model)["c"][0] * (big + 1) == big
    assert parse(lmp_text(model)) == model
    assert len(product(parse(lp(f"{nines} x^2 + x * y"), snap=True))[1]) == 2


def test_writing_keeps_the_mode_and_follows_a_link(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    link.symlink_to(target)
    umask = os.umask(0o027)
    try:
        write_atomically(link, b"old")
    finally:
        os.umask(umask)
    assert stat.S_IMODE(target.stat().st_mode) == 0o640
    target.chmod(0o604)
    write_atomically(link, b"new")
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode), link.is_symlink()) == (
        b"new",
        0o604,
        True,
    )


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_only_the_old_file(tmp_path, monkeypatch, fault):
    def fail(descriptor):
        raise fault

    path = tmp_path / "out"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(fault)):
        write_atomically(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def run_python(code, *arguments, **options):
    command = [sys.executable, "-c", f"import os, sys; from exactlmp.formats import *; {code}", *arguments]
    return subprocess.run(command, cwd=CHECKOUT, timeout=60, check=False, **options)


def test_a_killed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    done = run_python("os.fsync = lambda _: os._exit(9); write_atomically(sys.argv[1], b'new')", path)
    assert (done.returncode, path.read_bytes()) == (9, b"old")


def test_standard_output_is_written_through(tmp_path):
    code = "write_atomically('/dev/stdout', b'first '); print('second')"
    assert run_python(code, capture_output=True).stdout == b"first second\n"
    with open(tmp_path / "out", "wb") as redirected:
        run_python(code, stdout=redirected)
    assert (tmp_path / "out").read_bytes() == b"first second\n"
