"""Other people's files, against their index and against HiGHS's reading; and the manual's examples."""

import json
import math
import re
from fractions import Fraction

import highspy
import pytest

from exactlmp.formats import lmp_text, parse, read
from exactlmp.formats.solutions import read_solution
from tests.formats.support import CHECKOUT, SHARED, bounds, objective_sum, product, rows

PUBLIC = SHARED / "public"
needs_samples = pytest.mark.skipif(not PUBLIC.is_dir(), reason="the sample files are not beside the checkout")
INDEX = {e["file"]: e for e in json.loads((PUBLIC / "index.json").read_text())} if PUBLIC.is_dir() else {}
WIDER = json.loads((PUBLIC / "wider.json").read_text()) if PUBLIC.is_dir() else []
INTEGER = {e["file"]: e for e in WIDER if e["kind"] in ("milp", "moip", "integer-product")}
# Quadratic files, and those with names that HiGHS misreads.
NOT_FOR_HIGHS = ("glmp", "gurobi-diet", "highs-production", "keywords-as-names")


def near(value, infinite):
    return infinite if value is None else pytest.approx(float(value), rel=1e-12)


def assert_same_as_highs(model, path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("small_matrix_value", 1e-12)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    theirs = highs.getLp()
    names = theirs.col_names_
    ours = {name: (near(low, -math.inf), near(high, math.inf)) for name, (low, high) in bounds(model).items()}
    assert ours == dict(zip(names, zip(theirs.col_lower_, theirs.col_upper_)))
    whole = {name for name, kind in zip(names, theirs.integrality_) if kind == highspy.HighsVarType.kInteger}
    assert {variable.name for variable in model.variables if variable.integer} == whole
    costs = {name: c for name, c in [*zip(names, theirs.col_cost_), ("", theirs.offset_)] if c}
    assert {name: float(c) for name, c in objective_sum(model).items()} == costs
    assert (model.objectives[0].sense == "max") == (theirs.sense_ == highspy.ObjSense.kMaximize)
    matrix = [{} for _ in model.rows]
    start, index, value = theirs.a_matrix_.start_, theirs.a_matrix_.index_, theirs.a_matrix_.value_
    for j, name in enumerate(names):
        for k in range(start[j], start[j + 1]):
            matrix[index[k]][name] = value[k]
    assert [
        (near(low, -math.inf), {name: float(c) for name, c in terms.items()}, near(high, math.inf))
        for low, terms, high in rows(model).values()
    ] == list(zip(theirs.row_lower_, matrix, theirs.row_upper_))


@needs_samples
@pytest.mark.parametrize("name", INDEX)
def test_public_files(name):
    model, entry = read(PUBLIC / name), INDEX[name]
    counts = (len(model.rows), len(model.variables), len(model.objectives))
    assert counts == (entry["rows"], entry["columns"], entry["objectives"])
    if entry["objectives"] == 1 and not any(word in name for word in NOT_FOR_HIGHS):
        assert_same_as_highs(model, PUBLIC / name)


@needs_samples
@pytest.mark.parametrize("name", INTEGER)
def test_public_integer_models(name):
    model, entry = read(PUBLIC / name), INTEGER[name]
    counts = (len(model.rows), len(model.variables), sum(v.integer for v in model.variables))
    # The index has Gurobi's count, with a slack for each ranged row.
    slacks = 2 if name == "milp/small_mip.mps" else 0
    assert counts == (entry["rows"], entry["variables"] - slacks, entry["integers"])
    if entry["kind"] == "milp":
        assert_same_as_highs(model, PUBLIC / name)


@needs_samples
def test_only_the_pure_products_among_the_glmp_files_are_split():
    models = {path.stem.removeprefix("st_glmp_"): read(path) for path in PUBLIC.glob("formats/st_glmp_*")}
    split = {name for name, model in models.items() if len(product(model)[1]) == 2}
    assert (split, len(models)) == ({"fp1", "fp2", "fp3", "kk92"}, 8)


@needs_samples
def test_public_files_outside_the_index():
    assert read(PUBLIC / "formats/vopt-integer.mop").has_integers
    solution = read_solution(PUBLIC / "formats/highs-production.sol")
    assert (solution.objective, list(solution.values.values())) == (640, [1, 20, 0, 120])
    assert read_solution(PUBLIC / "formats/gurobi-diet.sol").values["Buy[milk]"] == Fraction(34, 5)


@needs_samples
def test_the_sample_cases_read_without_remark_and_round_trip():
    paths = [*SHARED.glob("cases/*/*.lmp"), *CHECKOUT.glob("tests/data/reports/*.lmp")]
    assert paths
    for path in paths:
        model = read(path)
        assert (parse(lmp_text(model)), model.notes) == (model, ()), path


def test_the_examples_of_the_manual_read():
    examples = re.findall(r"```lmp\n(.*?)```", (CHECKOUT / "docs/model-files.md").read_text("utf-8"), re.S)
    assert examples
    assert all(parse(example, "lmp").notes == () for example in examples)
