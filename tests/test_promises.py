"""What programs written against a release rely on. Entries may be added here, never changed or removed."""

import decimal
import importlib
import inspect
import json
import pickle
import random
import re
import signal
import sys
import warnings
from fractions import Fraction

import gmpy2
import numpy as np
import pytest

import exactlmp
from exactlmp.cli.main import main
from exactlmp.families import shao_ehrgott
from exactlmp.formats import lmp_text, parse
from tests.support.answers import ROOT

MODEL = str(ROOT / "examples" / "shipping.lmp")
RUN = "time_limit=None, pure=False, workers=1, executor=None, progress=None, stop=None"
SIGNATURES = {
    "read": "path, *, format=None, snap=False, needs_objective=True",
    "from_arrays": "C, d=None, *, Q=None, A_ub=None, b_ub=None, A_eq=None, b_eq=None, bounds=(0, None), "
    "integrality=None, sense='min', exponents=None, variable_names=None, factor_names=None, snap=False",
    "from_pyomo": "model, *, objectives=None, snap=False",
    "to_pyomo": "model, solution",
    "from_sympy": "objective, constraints=(), *, sense='min', snap=False",
    "solve": f"model, *, method='auto', gap=None, product=False, duals=False, relax=False, {RUN}",
    "frontier": f"model, *, method='auto', epsilon=None, points=None, bensolve=None, solutions=True, "
    f"relax=False, {RUN}",
    "project": f"model, onto=None, *, ine=None, ext=None, method='auto', relax=False, {RUN}",
    "select": f"model, weights, *, method='auto', epsilon=None, relax=False, {RUN}",
    "check": "certificate, *, model=None, relax=False, workers=1, executor=None, time_limit=None",
    "audit": "model, x=None, *, value=None, tolerance=1e-05, rounded=False, nondominated=False, "
    "product=False, relax=False, time_limit=None, progress=None, stop=None",
    "plot": "result",
    "save_report": "certificate, path, *, model=None, relax=False, format=None",
}
CLASSES = {"Audit", "Frontier", "InternalError", "Model", "ModelError", "Progress", "Result", "Verdict"}
CLASSES |= {"Projection"}

COMMON = {"status", "method", "seconds", "certificate", "conflict", "ray", "epsilon", "stats", "notes"}
OPTIMUM = COMMON | {"sense", "x", "factors", "value", "lower", "upper", "approx", "duals", "log_duals"}
FRONTIER = COMMON | {"objectives", "vertices", "solutions", "directions", "facets", "along"}
FRONTIER |= {"ideal", "nadir", "knee", "incidence"}
PROJECTION = COMMON | {"coordinates", "vertices", "solutions", "directions", "facets", "equations"}
AUDIT = {"passed", "reason", "tolerance", "feasible", "violations", "value", "approx", "gap", "relative_gap"}

SHARED = "method certify certificate time-limit pure snap relax format workers scheduler json"
FLAGS = {
    "solve": f"{SHARED} gap product duals",
    "frontier": f"{SHARED} epsilon points no-solutions csv bensolve",
    "project": f"{SHARED} onto ine ext",
    "select": f"{SHARED} weights epsilon",
    "check": "model relax format workers scheduler json time-limit",
    "audit": "value tolerance product time-limit snap relax format json rounded nondominated certify "
    "certificate",
    "report": "output model relax format",
    "generate": "factors rows columns seed output base",
}


def test_the_public_names():
    assert set(exactlmp.__all__) == set(SIGNATURES) | CLASSES
    assert all(inspect.isclass(getattr(exactlmp, name)) for name in CLASSES)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    given = inspect.signature(getattr(exactlmp, name)).parameters.values()
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in given])
    assert str(bare) == f"({SIGNATURES[name]})"


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    options = capsys.readouterr().out.partition("options:")[2].partition("example:")[0]
    assert set(re.findall(r"(?:^ +|, )--([a-z-]+)", options, re.MULTILINE)) == {
        "help",
        *FLAGS[command].split(),
    }


def test_the_json_keys(tmp_path, capsys):
    def printed(*words):
        main([*words, "--json"])
        return json.loads(capsys.readouterr().out)

    path = tmp_path / "c.json"
    solved = printed("solve", MODEL, "--certificate", str(path))
    assert set(solved) == set(printed("select", MODEL, "--weights=1,1")) == OPTIMUM
    assert (solved["sense"], solved["value"], solved["approx"]) == ("min", "281700", 281700.0)
    assert set(json.loads(path.read_text())) == {"format", "version", "model", "claim", "proof"}
    frontier = printed("frontier", MODEL)
    assert set(frontier) == FRONTIER
    assert frontier["objectives"][0] == {"name": "cost", "sense": "min"}
    assert frontier["facets"][0] == {"normal": ["0", "1"], "rhs": "360"}
    assert set(printed("project", MODEL)) == PROJECTION
    verdict = printed("check", str(path))
    assert set(verdict) == {"verified", "claim", "reason", "seconds", "notes"}
    assert set(verdict["claim"]) == {"problem", "status", "lower", "upper", "statement"}
    assert set(printed("audit", MODEL, "--value", "281700")) == AUDIT | {"optimum", "notes", "better"}
    assert set(printed("solve", "absent.lmp")) == {"status", "message", "line"}


def test_results_have_the_same_names_with_fractions():
    model = exactlmp.read(MODEL)
    solved, frontier = exactlmp.solve(model), exactlmp.frontier(model)
    assert all(hasattr(solved, key) for key in OPTIMUM) and all(hasattr(frontier, key) for key in FRONTIER)
    numbers = [
        solved.value,
        solved.lower,
        *solved.x.values(),
        *solved.factors.values(),
        *frontier.vertices[0],
    ]
    numbers += [frontier.facets[0].rhs, *frontier.facets[0].normal, *frontier.directions[0]]
    assert {(type(n), type(n.numerator), type(n.denominator)) for n in numbers} == {(Fraction, int, int)}


def test_the_library_prints_nothing_and_changes_no_global_state(capfd):
    def state():
        contexts = repr(decimal.getcontext()), repr(gmpy2.get_context()), np.geterr()
        limits = sys.get_int_max_str_digits(), sys.getrecursionlimit()
        return contexts, limits, random.getstate(), signal.getsignal(signal.SIGINT), list(warnings.filters)

    def work():
        model = shao_ehrgott(3, 12, 8, seed=1)
        for method in ("primal", "tree"):
            exactlmp.solve(model, method=method)
        exactlmp.frontier(model)
        exactlmp.solve(exactlmp.read(ROOT / "tests" / "data" / "cases" / "applications" / "cobb_douglas.lmp"))

    before = state()
    with warnings.catch_warnings(action="error"):
        work()
    assert state() == before
    assert capfd.readouterr() == ("", "")


PICKLED = {
    name: entry
    for path in sorted((ROOT / "tests" / "data" / "pickles").glob("version-*.pickle"))
    for name, entry in pickle.loads(path.read_bytes()).items()
}


@pytest.mark.parametrize("name", PICKLED)
def test_a_released_pickle_opens_whole(name):
    """Each was stored with what its release made of it as JSON and as text."""
    stored, as_json, as_text = PICKLED[name]
    assert pickle.loads(pickle.dumps(stored)) == stored or isinstance(stored, Exception)
    if as_json is not None:
        assert _within(as_json, stored.to_json())
    assert _words(repr(stored)).startswith(_words(as_text.removesuffix(")")))


def _words(text):
    """Without the layout, and with one spelling for a number, since those of the text are not promised."""
    text = re.sub(r"(?<=\d) \(-?[\d.]+\)", "", text)
    return " ".join(re.sub(r"\d+[./]\d+", lambda number: str(Fraction(number[0])), text).split())


def _within(released, present):
    if not isinstance(released, dict):
        return released == present
    return all(_within(value, present[key]) for key, value in released.items())


def test_released_models_and_certificates_still_go_together():
    model, cone_model = PICKLED["model"][0], PICKLED["cone model"][0]
    assert exactlmp.solve(model).value == 281700
    assert not model.has_integers and parse(lmp_text(model)) == model
    assert exactlmp.frontier(cone_model).vertices == PICKLED["cone frontier"][0].vertices
    for name in ("optimum", "frontier", "selection"):
        assert exactlmp.check(PICKLED[name][0].certificate, model=model)
        assert exactlmp.plot(PICKLED[name][0]).data


@pytest.mark.parametrize("kind", ["integer", "ratio", "nonconvex", "sum"])
def test_released_models_of_version_2_still_go_with_their_certificates(kind):
    model, optimum = PICKLED[f"{kind} model"][0], PICKLED[f"{kind} optimum"][0]
    assert exactlmp.check(optimum.certificate, model=model)
    assert parse(lmp_text(model)) == model


def test_a_released_frontier_keeps_its_labels():
    table = PICKLED["labelled frontier"][0].to_pandas("solutions")
    assert list(table.columns) == [2030, ("a", 1)]


@pytest.mark.parametrize(
    "path",
    [
        "api.solve",
        "model.Model",
        "results.Result",
        "errors.ModelError",
        "families.FAMILIES",
        "formats.read",
        "checker.verify",
        "bridges.arrays.from_arrays",
        "bridges.auditing.audit",
        "bridges.symbolic.from_sympy",
        "cli.main.main",
        "control.Progress",
    ],
)
def test_the_import_paths(path):
    module, _, name = path.rpartition(".")
    assert name in vars(importlib.import_module(f"exactlmp.{module}"))
