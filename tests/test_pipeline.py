"""A fault at any stage of a run gives no answer or the right one, never a wrong one."""

from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from operator import getitem

import pytest

import exactlmp
from exactlmp import InternalError, pipeline
from exactlmp.arithmetic.vectors import Vector
from exactlmp.formats import parse
from exactlmp.oracles.facts import Cut, Point, Ray
from exactlmp.oracles.formulation import Formulation
from exactlmp.pareto.methods.dual import InnerApproximation
from exactlmp.polyhedra.cones import OrderingCone
from exactlmp.proof import writer
from tests.support.answers import ROOT

SHIPPING = exactlmp.read(ROOT / "examples" / "shipping.lmp")
CONE = exactlmp.read(ROOT / "certificates" / "examples" / "frontier-cone.vlp")
COMMANDS = {
    "solve": exactlmp.solve,
    "frontier": exactlmp.frontier,
    "select": partial(exactlmp.select, weights=[-1, -2]),
}


def spoil(monkeypatch, owner, name, fault):
    """From now on the function's results pass through the fault."""
    sound = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: fault(sound(*arguments)))


def with_row(formulation, k, **changes):
    rows = list(formulation.rows)
    rows[k] = rows[k]._replace(**changes)
    return replace(formulation, rows=tuple(rows))


FORMULATION_FAULTS = {
    "the last row is dropped": lambda f: replace(f, rows=f.rows[:-1]),
    "a row loses its limits": lambda f: with_row(f, -1, lower=None, upper=None),
    "a row is halved": lambda f: with_row(f, -1, form=f.rows[-1].form.scaled(1, 2 * f.rows[-1].form.over)),
    "the objectives are doubled": lambda f: replace(
        f, objectives=tuple(o.scaled(2, o.over) for o in f.objectives)
    ),
    "the objectives change places": lambda f: replace(f, objectives=f.objectives[::-1]),
    "a constant creeps in": lambda f: replace(
        f, objectives=tuple(o._replace(constant=7) for o in f.objectives)
    ),
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("fault", FORMULATION_FAULTS)
def test_a_sound_proof_about_another_model_is_no_answer(fault, command, monkeypatch):
    spoil(monkeypatch, Formulation, "of", FORMULATION_FAULTS[fault])
    with pytest.raises(InternalError, match="another model"):
        COMMANDS[command](SHIPPING)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_variable_that_the_solver_alone_has_fixed_is_noticed(command, monkeypatch):
    spoil(monkeypatch, Formulation, "of", lambda f: replace(f, bounds=((20, 20),) * len(f.bounds)))
    with pytest.raises(InternalError, match="checker rejects"):
        COMMANDS[command](SHIPPING)


def test_an_ordering_cone_that_the_solver_forgets_is_noticed(monkeypatch):
    spoil(
        monkeypatch, OrderingCone, "of", lambda cone: OrderingCone([(1, 0), (0, 1)], [(1, 0), (0, 1)], True)
    )
    with pytest.raises(InternalError):
        exactlmp.frontier(CONE)


@pytest.mark.parametrize("command", COMMANDS)
def test_an_oracle_whose_cuts_are_too_deep_is_noticed(command, monkeypatch):
    spoil(monkeypatch, Cut, "of", lambda cut: replace(cut, multipliers=Vector({})))
    with pytest.raises(InternalError, match="checker rejects"):
        COMMANDS[command](SHIPPING)


def test_a_false_direction_in_a_description_is_no_answer(monkeypatch):
    false = Ray({0: 1}, (-1, 5))
    spoil(monkeypatch, InnerApproximation, "description", lambda found: replace(found, rays=[false]))
    with pytest.raises(InternalError, match="checker rejects"):
        exactlmp.frontier(SHIPPING)


def test_outcomes_that_the_search_has_wrong_do_not_reach_the_result(monkeypatch):
    def garbled(description):
        return replace(description, points=[Point(point.x, Vector((1, 1))) for point in description.points])

    sound = exactlmp.frontier(SHIPPING)
    spoil(monkeypatch, InnerApproximation, "description", garbled)
    result = exactlmp.frontier(SHIPPING)
    assert (result.vertices, result.directions) == (sound.vertices, [[0, 1], [1, 0]])
    assert [Fraction(1565, 2), 360] in result.vertices


@pytest.mark.parametrize(
    ("command", "changes"),
    [
        ("solve", {"lower": 281701, "upper": 281701}),
        ("solve", {"lower": 144550, "upper": 144550}),
        ("solve", {"status": "infeasible"}),
        ("select", {"lower": 0, "upper": 0}),
        ("select", {"weights": [-2, -1]}),
        ("frontier", {"status": "approximate", "epsilon": -1, "along": [1, 1]}),
    ],
)
def test_a_false_claim_is_no_answer(command, changes, monkeypatch):
    spoil(monkeypatch, pipeline, command, lambda found: replace(found, claim=replace(found.claim, **changes)))
    with pytest.raises(InternalError, match="checker rejects"):
        COMMANDS[command](SHIPPING)


def test_a_sound_answer_for_other_weights_is_no_answer(monkeypatch):
    monkeypatch.setattr(pipeline, "rational", lambda weight: 1)
    with pytest.raises(InternalError, match="another question"):
        exactlmp.select(SHIPPING, [-1, -2])


def test_a_sound_answer_to_another_command_is_no_answer(monkeypatch):
    def frontier_instead(program, formulation, method, gap, control):
        return pipeline.frontier(program, formulation, method, None, None, control)

    monkeypatch.setattr(pipeline, "solve", frontier_instead)
    with pytest.raises(InternalError, match="another question"):
        exactlmp.solve(SHIPPING)


DISC = "Minimize\n f: x\n g: y\nSubject To\n (x - 2)^2 + (y - 2)^2 <= 1\nEnd"


@pytest.mark.parametrize(
    ("command", "text", "asked", "changes"),
    [
        ("solve", None, {}, {"status": "bounded", "lower": 281699}),
        ("solve", None, {"gap": "0.001"}, {"status": "bounded", "lower": 281400}),
        ("frontier", None, {}, {"status": "approximate", "epsilon": 1, "along": [1, 1]}),
        ("frontier", DISC, {"epsilon": "0.1"}, {"epsilon": Fraction(11, 100)}),
        ("frontier", DISC, {"epsilon": "0.1"}, {"along": [1, 2]}),
        ("frontier", DISC, {"epsilon": "10%"}, {"epsilon": Fraction(11, 100)}),
        ("frontier", DISC, {"epsilon": "0.1,0.2"}, {"along": [1, 1]}),
        ("select", DISC, {}, {"epsilon": Fraction(1, 10**5)}),
    ],
)
def test_a_true_claim_that_is_wider_than_asked_is_no_answer(command, text, asked, changes, monkeypatch):
    spoil(monkeypatch, pipeline, command, lambda found: replace(found, claim=replace(found.claim, **changes)))
    with pytest.raises(InternalError, match="less close than was asked"):
        COMMANDS[command](parse(text, "lmp") if text else SHIPPING, **asked)


def test_a_fault_in_the_writer_is_no_answer(monkeypatch):
    monkeypatch.setattr(writer, "_dense", lambda vector: {"values": [1] * len(vector.values), "over": 1})
    with pytest.raises(InternalError, match="checker rejects"):
        exactlmp.solve(SHIPPING)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("variables", 0, "name"), "other"),
        (("variables", 0, "upper"), "1000"),
        (("rows", 0, "name"), "other"),
        (("rows", 1, "name"), SHIPPING.rows[0].name),
        (("objectives", 0, "name"), "hours"),
        (("snapped",), [{"place": "x", "written": 1, "used": 2}]),
    ],
)
def test_a_model_that_is_miswritten_is_no_answer(path, value, monkeypatch):
    def miswritten(model):
        reduce(getitem, path[:-1], model)[path[-1]] = value
        return model

    spoil(monkeypatch, writer, "_model", miswritten)
    with pytest.raises(InternalError, match="another model"):
        exactlmp.solve(SHIPPING)


def test_a_value_is_not_taken_from_a_loose_claim(monkeypatch):
    """The claim is true, but its upper end is not the value at the point."""
    loose = {"status": "bounded", "upper": 281701}
    spoil(monkeypatch, pipeline, "solve", lambda found: replace(found, claim=replace(found.claim, **loose)))
    result = exactlmp.solve(SHIPPING, gap="0.0001")
    assert (result.value, result.approx, result.upper) == (281700, 281700.0, 281701)


def test_an_irrational_value_has_its_float():
    result = exactlmp.solve(
        parse("Minimize\n -3 (x + 2)^0.5 * (y + 3)^1.5\nBounds\n x = 0\n y = 0\nEnd\n", "lmp")
    )
    assert (result.value, result.approx) == (None, pytest.approx(-9 * 6**0.5, rel=1e-15))
