"""audit, on files that Gurobi, SCIP and HiGHS write during the test, and on points with known faults."""

import json
from fractions import Fraction as F

import gurobipy
import pytest

from exactlmp import ModelError, audit
from exactlmp.cli.main import main
from exactlmp.formats import parse
from tests.formats.solvers import (
    solve_with_gurobi,
    solve_with_highs,
    solve_with_highs_sparse,
    solve_with_scip,
)
from tests.formats.support import lp

# At the ends of the edge 3 x + y = 1, the product is 4/3 * 2 and 1 * 3.
PRODUCT = lp("(x + 1) * (y + 2)", "need: 3 x + y >= 1", "y <= 5")
EXPANDED = lp("2 x + y + 2 one + [ 2 x * y ] / 2", "need: 3 x + y >= 1", "one = 1")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(model, solution, *options):
        (tmp_path / "model.lp").write_text(model)
        if solution is not None:
            (tmp_path / "model.sol").write_text(solution)
        given = ["model.sol"] if (tmp_path / "model.sol").exists() else []
        capsys.readouterr()
        code = main(["audit", "model.lp", *options, *given])
        printed = capsys.readouterr().out
        return code, json.loads(printed) if "--json" in options else printed

    return run


@pytest.mark.parametrize(
    ("solve", "model", "optimum"),
    [
        (solve_with_gurobi, EXPANDED, "8/3"),
        (solve_with_scip, EXPANDED, "8/3"),
        (solve_with_scip, lp("t", "need: 3 x + y >= 1\n q: 2 x + y - t + [ x * y ] <= -2", "t free"), "8/3"),
        (solve_with_highs, lp("2 x + y", "need: 3 x + y >= 1"), "2/3"),
    ],
)
def test_a_solvers_own_answer_passes_but_is_not_exact(run, tmp_path, solve, model, optimum):
    (tmp_path / "model.lp").write_text(model)
    solve("model.lp", "model.sol")
    code, verdict = run(model, None, "--json")
    assert (code, verdict["passed"], verdict["optimum"]["value"]) == (0, True, optimum)
    assert 0 < abs(F(verdict["gap"])) == abs(F(verdict["value"]) - F(optimum)) < 1e-5
    assert run(model, None, "--tolerance", "0")[0] == 1


def test_gurobis_export_and_solution_of_a_model_with_prices_in_cents(run, tmp_path):
    with gurobipy.Env(params={"OutputFlag": 0}) as environment:
        model = gurobipy.Model(env=environment)
        x, y = model.addVar(name="x", ub=9), model.addVar(name="y", ub=9)
        model.addConstr(x + y >= 1)
        model.setObjective((1.15 * x + 0.35 * y + 0.7) * (0.45 * x + 2.05 * y + 1.1))
        model.optimize()
        model.write("export.lp")
        model.write("model.sol")
    code, verdict = run((tmp_path / "export.lp").read_text(), None, "--snap", "--json")
    assert (code, F(verdict["optimum"]["value"])) == (0, F("1.85") * F("1.55"))


def test_every_broken_row_and_bound_is_listed_with_its_exact_amount(run):
    code, verdict = run(PRODUCT, "x -0.0000001\ny 0.9\n", "--json")
    assert (code, verdict["passed"], verdict["feasible"]) == (1, False, False)
    assert [tuple(violation.values()) for violation in verdict["violations"]] == [
        ("need", "row", "lower", "1", "1000003/10000000", False),
        ("x", "bound", "lower", "0", "1/10000000", True),
    ]
    assert "row need >= 1  by 0.1000003" in run(PRODUCT, None)[1]


def test_a_feasible_point_that_is_not_optimal():
    verdict = audit(parse(PRODUCT), [0, 1])
    assert (bool(verdict), verdict.feasible, verdict.gap, verdict.relative_gap) == (
        False,
        True,
        F(1, 3),
        F(1, 8),
    )
    assert audit(parse(PRODUCT), [0, 1], tolerance="1/8")
    assert audit(parse(PRODUCT), {"x": F(1, 3), "y": 0}, tolerance=0)


@pytest.mark.parametrize(
    ("value", "code", "words"),
    [
        ("8/3", 0, "exactly the optimum"),
        ("2.666667", 0, "worse by"),
        ("2.67", 1, "rounded to 2 decimals"),
        ("2.5", 1, "better than any feasible"),
    ],
)
def test_a_bare_value(run, value, code, words):
    found, printed = run(PRODUCT, None, "--value", value)
    assert found == code and words in printed


def test_the_tolerance_is_relative_even_for_a_tiny_optimum():
    model = parse(lp("x * y", "", "x >= 1e-9\n y >= 1e-9"))
    assert audit(model, value=1.000001e-18) and not audit(model, value=2e-18)


def test_a_value_too_long_to_write_down_is_refused():
    with pytest.raises(ModelError, match="past the limit"):
        audit(parse(lp("x^1000")), ["1e19000"])


def test_an_irrational_value():
    model = parse("Maximize\n x^0.5 * y^0.5\nSubject To\n 2 x + y <= 4\nEnd")
    exactly = audit(model, [1, 2], tolerance=0)
    assert (exactly.passed, exactly.value, exactly.approx) == (True, None, 2**0.5)
    assert audit(model, value=2**0.5) and not audit(model, value=1.42)
    assert [(v.name, v.kind) for v in audit(model, [-1, 2]).violations] == [("x", "bound"), ("f1", "factor")]


def test_a_bracket_is_called_one():
    # The derivative of x (x + 1) (2 - x) vanishes at (1 + sqrt 7) / 3.
    model, x = parse("Maximize\n x * (x + 1) * (2 - x)\nEnd"), (1 + 7**0.5) / 3
    verdict = audit(model, [x])
    assert verdict and verdict.optimum.status == "bounded" and "only bracketed" in repr(verdict)
    assert audit(model, [x], tolerance=1e-14)
    assert audit(model, [x], tolerance=0).passed is None
    assert audit(model, [1.2]).passed is False


@pytest.mark.parametrize(
    ("model", "solution", "code"),
    [
        (lp("x", "c: x <= -1"), "=infeas=", 0),
        (lp("x", "c: x <= -1e-9"), "x 0", 1),
        (PRODUCT, "=infeas=", 1),
        (lp("-x"), "solution status: unbounded\n", 0),
        (lp("-x"), "x 5", 1),
        (lp("-x"), "=infeas=", 1),
        (lp("-x"), "solution status: infeasible or unbounded", 0),
        (lp("x", "c: x <= -1"), "solution status: infeasible or unbounded", 0),
        (PRODUCT, "solution status: infeasible or unbounded", 1),
        (PRODUCT, "solution status: unbounded\n", 1),
    ],
)
def test_statuses(run, model, solution, code):
    assert run(model, solution)[0] == code


def test_a_stopped_search_leaves_the_verdict_open(run):
    code, verdict = run(PRODUCT, "x 1\ny 1\n", "--time-limit", "0", "--json")
    assert (code, verdict["passed"]) == (3, None)


def test_several_objectives_need_product(run):
    model = "Minimize\n a: x + 1\n b: y + 2\nSubject To\n 3 x + y >= 1\nEnd"
    assert run(model, "x 1/3\ny 0", "--format", "lp")[0] == 2
    assert run(model, None, "--format", "lp", "--product")[0] == 0


def test_a_stated_objective_that_is_not_the_points_is_pointed_out(run):
    assert "states the objective 1," in run(PRODUCT, "=obj= 1\nx 1/3")[1]


@pytest.mark.parametrize(
    ("solution", "options", "message"),
    [
        ("x 1\ny 1\nz 1", [], "model.sol, line 3: the solution names 'z', which the model does not have"),
        ("=obj= 1\nz 0", [], "names 'z'"),
        ("x 1", [], "no value to 'y'"),
        ("x one", [], "line 1"),
        ("no solution available", [], "holds no solution"),
        (None, [], "either a SOLUTION"),
        ("x 1\ny 1", ["--value", "1"], "either a SOLUTION"),
        ("x 1\ny 1", ["--tolerance=-1"], "must not be negative"),
    ],
)
def test_bad_input(run, solution, options, message):
    code, verdict = run(PRODUCT, solution, "--json", *options)
    assert code == 2 and message in verdict["message"]


@pytest.mark.parametrize("x", [[1], 5, {"x": 1, "y": float("nan")}, "no such file"])
def test_bad_points_in_python(x):
    with pytest.raises(ModelError):
        audit(parse(PRODUCT), x)


# Each says 5 <= x + y <= 9, as CPLEX writes it for either sign of the range, and as Gurobi and GLPK do.
RANGES = [
    ("need: x + y - Rgneed = 5", "0 <= Rgneed <= 4"),
    ("need: x + y - Rgneed = 9", "-4 <= Rgneed <= 0"),
    ("need: x + y + Rgneed = 9", "Rgneed <= 4"),
    ("need: x + y - ~r_1 = 5", "0 <= ~r_1 <= 4"),
]


@pytest.mark.parametrize(("row", "bound"), RANGES)
def test_a_ranged_row_needs_no_value_for_its_slack(row, bound):
    model = parse(lp("2 x + 3 y", row, f"x <= 3\n {bound}"), "lp")

    def broken(x, y):
        return [(v.name, v.side, v.limit, v.amount) for v in audit(model, {"x": x, "y": y}).violations]

    assert audit(model, {"x": 3, "y": 2}, tolerance=0)
    assert broken(3, 4) == broken(3, 6) == []
    assert broken(3, 1) == [("need", "lower", 5, 1)]
    assert broken(3, 8) == [("need", "upper", 9, 2)]


@pytest.mark.parametrize(
    ("objective", "rows"),
    [
        ("x + Rgc", "c: x - Rgc = 5"),
        ("x", "c: x - Rgc = 5\n d: Rgc >= 1"),
        ("x", "c: x - Rgc >= 5"),
        ("x", "d: x - Rgc = 5"),
    ],
)
def test_a_variable_that_is_only_named_like_a_slack_is_missed(objective, rows):
    with pytest.raises(ModelError, match="no value to 'Rgc'"):
        audit(parse(lp(objective, rows)), {"x": 5})


def test_the_names_that_cplex_changes_in_a_model_file(run):
    model = lp("2 x(1)#0 + 3 my_y#1", "need: x(1)#0 + my_y#1 - Rgneed = 5", "x(1)#0 <= 3\n Rgneed <= 4")
    solution = (
        '<CPLEXSolution><variable name="x[1]" value="3"/><variable name="my y" value="2"/></CPLEXSolution>'
    )
    code, verdict = run(model, solution, "--json")
    assert (code, verdict["value"]) == (0, "12")
    assert any("'x[1]' is 'x(1)#0'" in note for note in verdict["notes"])
    assert run(model, solution.replace("my y", "my z"))[0] == 2


def test_gurobis_solution_of_a_ranged_row_has_a_variable_more(run, tmp_path):
    model = "NAME\nROWS\n N o\n G c\nCOLUMNS\n x o -1 c 1\nRHS\n r c 1\nRANGES\n r c 3\nENDATA\n"
    (tmp_path / "model.mps").write_text(model)
    solve_with_gurobi("model.mps", "model.sol")
    code, verdict = run(model, None, "--json")
    assert (code, verdict["value"]) == (0, "-4")


def test_a_row_of_the_frontiers_own_table_can_be_audited(run, tmp_path):
    model = "Minimize\n a: x + 1\n b: y + 2\nSubject To\n 2 x + y >= 1\nEnd"
    (tmp_path / "two.lp").write_text(model)
    assert main(["frontier", "two.lp", "--csv", "table.csv"]) == 0
    header, *rows = (tmp_path / "table.csv").read_text().splitlines()
    # The product is 1 * 3 at (0, 1), and 3/2 * 2 at (1/2, 0).
    assert [run(model, f"{header}\n{row}", "--product", "--json")[1]["value"] for row in rows] == ["3", "3"]


# Opening costs 100 and buying elsewhere 30 a unit, so 5 units cost 105.
BIG_M = lp(
    "100 open + made + 30 bought", "need: made + bought >= 5\n link: made - 1e7 open <= 0", "\nBinary\n open"
)


@pytest.mark.parametrize(
    "solve", [solve_with_gurobi, solve_with_scip, solve_with_highs, solve_with_highs_sparse]
)
def test_a_solvers_integer_answer_passes(run, tmp_path, solve):
    model = BIG_M.replace("1e7", "20")
    (tmp_path / "model.lp").write_text(model)
    solve("model.lp", "model.sol")
    code, verdict = run(model, None, "--json")
    assert (code, verdict["optimum"]["value"]) == (0, "105")


def test_a_nearly_whole_value_that_a_big_m_exploits_is_rejected():
    verdict = audit(parse(BIG_M), {"open": 1e-6, "made": 5, "bought": 0})
    assert (verdict.passed, verdict.feasible, "better than any" in verdict.reason) == (False, False, True)
    assert [(v.kind, v.side, v.limit, v.amount, v.tolerated) for v in verdict.violations] == [
        ("integrality", "upper", 0, F(1, 10**6), True)
    ]
    assert audit(parse(BIG_M), {"open": 0.9999999, "made": 5, "bought": 0})


def test_integrality_is_not_measured_against_the_size_of_the_value(run):
    model = lp("n", "c: n >= 999999.7", "\nGeneral\n n")
    code, text = run(model, "n 999999.7")
    assert code == 1
    assert "breaks the integrality of 'n'" in text and "integrality of n, near 1000000  by 0.3" in text
    assert run(model, None, "--relax")[0] == 0
