"""exactlmp STUB -AMPL, through Pyomo and by the protocol. Expected values are worked out by hand."""

import os
import sysconfig
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.opt import ReaderFactory

import exactlmp
from exactlmp.cli.main import main
from tests.bridges.markets import PRICES, market, plants, with_suffixes


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.delenv("exactlmp_options", raising=False)


def answered(m, *options):
    """The lines of the .sol file's message, and those after it."""
    m.write("stub.nl", io_options={"symbolic_solver_labels": True})
    assert main(["stub", "-AMPL", *options]) == 0
    message, _, numbers = Path("stub.sol").read_text().partition("\n\n")
    return message, numbers.splitlines()


def test_through_pyomos_asl_interface():
    m, solver = with_suffixes(market(lambda m: m.x * m.y**2), "dual"), pyo.SolverFactory("asl:exactlmp")
    results = solver.solve(m, options={"method": "ascent", "certificate": "a proof.json"})
    assert pyo.check_optimal_termination(results) and "exact value 512" in results.solver.message
    # The optimum is b^3 / 27 for the budget b.
    assert (m.x.value, m.y.value, m.dual[m.budget]) == (8, 8, 64)
    assert ".".join(map(str, solver.version()[:3])) == exactlmp.__version__
    assert exactlmp.check("a proof.json")
    m.x.domain = pyo.Binary
    solver.solve(m)
    assert (m.x.value, m.y.value, len(m.dual)) == (1, 11.5, 0)


def test_the_message_speaks_of_duals_only_where_an_optimum_lacks_them():
    m = market(lambda m: pyo.sqrt(m.x * m.y))
    message, numbers = answered(m)
    # The optimum is b / sqrt(8) for the budget b.
    assert "duals" not in message and float(numbers[9]) == pytest.approx(8**-0.5)
    m.x.domain = pyo.Integers
    assert "no duals: the model has integer" in answered(m)[0]
    m.x.setlb(25)
    message, _ = answered(m)
    assert "duals" not in message and "cannot all hold: budget" in message


def test_the_layout_of_the_file():
    message, numbers = answered(market(lambda m: m.x * m.y / 7.0 * 7))
    assert message.startswith(f"exactlmp {exactlmp.__version__}: optimal")
    assert [*numbers[:9], *numbers[10:]] == ["Options", *"31101122", "12.0", "6.0", "objno 0 0"]
    Path("stub.nl").write_text(Path("stub.nl").read_text().replace("g3 1 1 0", "g3 1 3 0 1e-06"))
    assert main(["stub.nl", "-AMPL", "duals=0"]) == 0
    assert "\nOptions\n5\n1\n3\n0\n1\n0\n2\n2\n1e-06\n12.0\n" in Path("stub.sol").read_text()


@pytest.mark.parametrize(("objective", "sense", "price"), PRICES)
def test_duals_are_for_the_objective_as_written(objective, sense, price):
    assert float(answered(market(objective, sense))[1][9]) == pytest.approx(price, rel=1e-14)


@pytest.mark.parametrize(
    ("change", "options", "termination"),
    [
        (lambda m: m.x.setlb(25), [], "infeasible"),
        (lambda m: m.budget.deactivate(), [], "unbounded"),
        (lambda m: m.goal.set_value(-pyo.log(m.x)), [], "unbounded"),
        (lambda m: m.goal.deactivate(), [], "optimal"),
        (lambda m: None, ["time_limit=0"], "maxIterations"),
        (lambda m: None, ["method=guess"], "internalSolverError"),
    ],
)
def test_result_codes(change, options, termination):
    m = market(lambda m: m.x * m.y)
    change(m)
    answered(m, *options)
    assert ReaderFactory("sol")("stub.sol").solver.termination_condition == termination


def test_a_helper_variable_has_its_value():
    m = market(lambda m: m.x)
    m.t = pyo.Var()
    m.link = pyo.Constraint(expr=m.t <= m.x * m.y)
    m.goal.set_value(2 * m.t)
    assert answered(m)[1][-6:-1] == ["2.0", "12.0", "12.0", "6.0", "72.0"]


def test_options_come_from_the_variable_and_then_from_the_command(monkeypatch):
    assert "first of 2 objectives" in answered(plants())[0]
    monkeypatch.setenv("exactlmp_options", "pure = 1 objno 2\n certificate='a b.json'")
    message, numbers = answered(plants())
    assert "objective 24.0" in message and numbers[-1] == "objno 1 0" and exactlmp.check("a b.json")
    assert "objective 20.0" in answered(plants(), "objno=1")[0]
    assert "objective 0.0" in answered(plants(), "objno", "0")[0]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["stub", "-AMPL", "mipgap=1"], "no option 'mipgap'"),
        (["stub", "-AMPL", "relax"], "has no value"),
        (["stub", "-AMPL", "workers=many"], "number of processes"),
        (["stub", "-AMPL", "objno=3"], "number of objectives is 2"),
        (["stub", "-AMPL", "certificate=stub.nl"], "would replace"),
        (["absent", "-AMPL"], "absent.nl: cannot read"),
        (["-AMPL"], "exactlmp STUB -AMPL"),
    ],
)
def test_bad_input_gives_no_file(words, message, capsys):
    plants().write("stub.nl")
    assert main(words) == 2
    assert message in capsys.readouterr().err and not list(Path().glob("*.sol"))


def test_the_options_are_listed(capsys):
    assert main(["-="]) == 0
    assert "time_limit" in capsys.readouterr().out
