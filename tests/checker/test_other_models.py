"""What `check` says of the model. The certificates in misread/ come from the first release."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import exactlmp
from exactlmp.cli.main import main
from exactlmp.formats import parse
from tests.checker.stored import EXAMPLES, VALID

MISREAD = Path(__file__).with_name("misread")
EXCUSE = "Earlier releases read such a file wrongly"
SNAPPED, SNAPPED_MODEL = EXAMPLES / "product-snapped.cert.json", EXAMPLES / "product-snapped.lp"
# For each file: what differs, and a word of the cause.
CAUSES = {
    "hyphens.lp": ("only the certificate has 'mill'; only the model has 'mill+2', 'mill-1'", "- or +"),
    "digits.lp": ("only the certificate has '_coal'; only the model has '2030_coal', '2040_coal'", "digit"),
    "huge-row.lp": (f"'cap' differs: the upper bound is {10**20 - 2} in the certificate and none", "1e20"),
    "huge-bound.mps": ("'x' differ: the lower bound is -1e+21 in the certificate and none", "1e20"),
    "glpk-comment.lp": ("the constant is 0 in the certificate and 7 in the model", "GLPK"),
    "glpk-sign.mps": ("the constant is -7 in the certificate and 7 in the model", "GLPK"),
    "free.lp": ("'y' differ: the upper bound is none in the certificate and 4 in the model", "Free"),
    "root.lmp": ("is only in the model: 2 <= 1 'x'", "root's base"),
    "expanded.lmp": ("the model has one objective", "signs"),
}


def checked(capsys, certificate, model):
    code = main(["check", str(certificate), "--model", str(model), "--json"])
    return code, json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", CAUSES)
def test_a_certificate_of_a_misread_file(name, capsys):
    certificate = (MISREAD / name).with_suffix(".cert.json")
    assert exactlmp.check(certificate)
    code, printed = checked(capsys, certificate, MISREAD / name)
    what, _, why = printed["reason"].partition(EXCUSE)
    assert code == 1 and CAUSES[name][0] in what
    assert CAUSES[name][1] in why and why.endswith("It must be solved again")
    assert printed["notes"] == list(exactlmp.read(MISREAD / name).notes)


@pytest.mark.parametrize(
    ("before", "after", "source", "said"),
    [
        ("x\nBounds\n x <= 1e20", "x", "m.lmp", "the upper bound is 1e+20"),
        ("x\nBounds\n x <= 1e19", "x", "m.lp", "the upper bound is 1e+19"),
        ("x\nBounds\n x free", "x\nBounds\n -inf <= x <= 4", "m.lp", "the upper bound is none"),
        ("x", "x + 7", "m.lp", "the constant is 0"),
        ("x - 7", "x + 7", "m.lp", "the constant is -7"),
        ("x", "x + y", "m.lp", "only the model has 'y'"),
        ("x", "x + a + b + c + d + e", "m.lp", "only the model has 'a', 'b', 'c' and 2 more"),
        ("x", "x\nSubject To\n r: x >= 2", "m.lmp", "only in the model: 2 <= 1 'x'"),
    ],
)
def test_a_file_that_was_only_changed_gets_no_excuse(before, after, source, said):
    old, new = (parse(f"Minimize\n {text}\nEnd\n", source=source) for text in (before, after))
    reason = exactlmp.check(exactlmp.solve(old).certificate, model=new).reason
    assert said in reason and EXCUSE not in reason


def test_nor_does_another_variable_with_an_awkward_name():
    certificate = exactlmp.solve(parse("Minimize\n store + barn\nEnd\n")).certificate
    reason = exactlmp.check(certificate, model=exactlmp.read(MISREAD / "hyphens.lp")).reason
    assert reason.endswith("only the certificate has 'barn'; only the model has 'mill+2', 'mill-1'")


def test_an_entry_of_the_cone_is_named():
    model = exactlmp.read(EXAMPLES / "frontier-cone.vlp")
    first, (top, *rest), *others = model.cone.vectors
    changed = replace(model, cone=replace(model.cone, vectors=(first, (top + 1, *rest), *others)))
    reason = exactlmp.check(VALID["frontier-cone.cert.json"], model=changed).reason
    assert reason.endswith(f"entry 1 of vector 2 is {top} in the certificate and {top + 1} in the model")


def test_the_command_says_that_it_snapped_the_file(capsys):
    code, printed = checked(capsys, SNAPPED, SNAPPED_MODEL)
    assert code == 0 and printed["notes"][-1].startswith("the model was snapped, which changed 2 of its")
    main(["check", str(SNAPPED), "--model", str(SNAPPED_MODEL)])
    out, err = capsys.readouterr()
    assert out.endswith("once it is snapped, not as it is written\n") and printed["notes"][-1] in err
    assert checked(capsys, EXAMPLES / "worked.cert.json", EXAMPLES / "worked.lmp")[1]["notes"] == []


def test_in_python_the_caller_snaps():
    assert "only the certificate snaps" in exactlmp.check(SNAPPED, model=exactlmp.read(SNAPPED_MODEL)).reason
    model = exactlmp.read(SNAPPED_MODEL, snap=True)
    assert exactlmp.check(SNAPPED, model=replace(model, snapped=model.snapped[::-1]))


def test_a_verdict_that_was_pickled_before_there_were_notes():
    verdict = pickle.loads(
        b"ccopy_reg\n_reconstructor\np0\n(cexactlmp.results\nVerdict\np1\nc__builtin__\nobject\np2\nNtp3\nRp4\n"
        b"(dp5\nVverified\np6\nI00\nsVclaim\np7\nNsVreason\np8\nVno\np9\nsVseconds\np10\nF0.5\nsb."
    )
    assert verdict.to_json() == {
        "verified": False,
        "claim": None,
        "reason": "no",
        "seconds": 0.5,
        "notes": [],
    }
    assert {verdict} == {exactlmp.Verdict(verified=False, claim=None, reason="no", seconds=0.5)}
