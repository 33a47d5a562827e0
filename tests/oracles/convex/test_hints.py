"""Whatever Clarabel says, the answer is the same."""

from random import Random
from types import SimpleNamespace

import clarabel
import pytest

import exactlmp
from exactlmp.oracles.convex import newton
from tests.support.convex import assert_solves_case, plane, quadratic_cases

CASES = [case for case in quadratic_cases("solve") if any(n in case.id for n in ("3_2", "discs"))]

pytestmark = pytest.mark.usefixtures("failed_hints")


class Panic(BaseException):
    pass


def raising(error):
    def spoil(*_):
        raise error

    return spoil


def changed(change):
    return lambda answer: SimpleNamespace(
        status=answer.status, x=list(map(change, answer.x)), z=list(map(change, answer.z))
    )


FAULTS = {
    "raises": raising(RuntimeError),
    "panics": raising(Panic),
    "missing": lambda answer: None,
    "empty": lambda answer: SimpleNamespace(status="Solved", x=[], z=[]),
    "infeasible": lambda answer: SimpleNamespace(status="PrimalInfeasible", x=answer.x, z=answer.z),
    "nan": changed(lambda _: float("nan")),
    "infinite": changed(lambda _: float("inf")),
    "huge": changed(lambda value: value * 1e300),
    "negated": changed(lambda value: -value),
    "noisy": changed(lambda value: value + Random(value).uniform(-1, 1)),
}


def spoil_clarabel(monkeypatch, fault):
    real = clarabel.DefaultSolver
    monkeypatch.setattr(
        clarabel, "DefaultSolver", lambda *data: SimpleNamespace(solve=lambda: fault(real(*data).solve()))
    )


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(("path", "case"), CASES)
def test_a_fault_of_clarabel_costs_only_time(path, case, fault, monkeypatch):
    spoil_clarabel(monkeypatch, FAULTS[fault])
    assert_solves_case(path, case)


@pytest.mark.parametrize(("path", "case"), quadratic_cases("solve"))
def test_cutting_planes_alone(path, case, monkeypatch):
    spoil_clarabel(monkeypatch, FAULTS["raises"])
    monkeypatch.setattr(newton, "polished", raising(FloatingPointError))
    assert_solves_case(path, case)


def test_failed_hints_are_counted(monkeypatch):
    spoil_clarabel(monkeypatch, FAULTS["nan"])
    result = exactlmp.solve(plane("x^2 + y^2", "x + y >= 2"))
    assert (result.status, result.value) == ("optimal", 2)
    assert result.stats["failed_hints"] > 0 and result.stats["kelley_steps"] > 0


def test_an_interrupt_is_no_failed_hint(monkeypatch):
    spoil_clarabel(monkeypatch, raising(KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        exactlmp.solve(plane("x^2 + y^2", "x + y >= 2"))
