"""`audit --nondominated`, against enumeration and models whose frontiers are known."""

import json
from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import pytest

from exactlmp import ModelError, audit, check, solve
from exactlmp.cli.main import main
from exactlmp.families import portfolio
from exactlmp.formats import parse

# The frontier is the segment from (0, 1) to (1/3, 0), with the second objective's sign turned.
LINEAR = "Minimize\n a: x\nMaximize\n b: -y\nSubject To\n need: 3 x + y >= 1\nEnd"
# The frontier is the part of the circle around (5, 5) that faces the origin.
BALL = "Minimize\n a: x\n b: y\nSubject To\n (x - 5)^2 + (y - 5)^2 <= 25\nEnd"
CURVED = "Minimize\n risk: x^2 + y^2\nMaximize\n gain: 2 x + y\nSubject To\n x + y = 1\nEnd"
# The cone is spanned by (2, -1) and (-1, 2), and the outcomes are x + 3 y >= 3 in the orthant.
CONE = (
    "p vlp min 1 2 2 2 2 cone 2 4\na 1 1 1\na 1 2 3\no 1 1 1\no 2 2 1\ni 1 l 3\nj 1 l 0\nj 2 l 0\n"
    "k 1 1 2\nk 2 1 -1\nk 1 2 -1\nk 2 2 2\ne\n"
)


def judged(text, x, **options):
    verdict = audit(parse(text), x, nondominated=True, **options)
    assert check(verdict.optimum.certificate)
    return verdict


@pytest.mark.parametrize(
    ("text", "x"),
    [
        (LINEAR, ["1/6", "1/2"]),
        (LINEAR, [0.3333333, 0]),
        (LINEAR, [0.3333334, 1e-12]),
        (BALL, [2, 1]),
        (BALL, [0, 5]),
        (BALL, [5 - 12.5**0.5] * 2),
        (CURVED, ["3/4", "1/4"]),
        (CURVED, ["1/2", "1/2"]),
        (CONE, [0, 1]),
    ],
)
def test_a_point_of_the_frontier_passes(text, x):
    verdict = judged(text, x)
    assert (verdict.passed, verdict.better) == (True, None)


@pytest.mark.parametrize(
    ("text", "x", "dominates"),
    [
        (LINEAR, [0, 2], lambda x, y: (x, y) == (0, 1)),
        (LINEAR, [1, 1], lambda x, y: 3 * x + y == 1),
        (BALL, [2, 2], lambda x, y: max(x, y) <= 2 and 24.99 < (x - 5) ** 2 + (y - 5) ** 2 <= 25),
        (CURVED, ["1/4", "3/4"], lambda x, y: x + y == 1 and F(1, 2) <= x <= F(3, 4)),
        (CONE, [3, 0], lambda x, y: x + 3 * y >= 3 and x + 2 * y < 3 and 2 * x + y <= 6),
        ("Maximize\n a: x\n b: y\nSubject To\n y <= 1\nEnd", [5, 1], lambda x, y: x > 5 and y == 1),
    ],
)
def test_a_dominated_point_gets_a_better_one(text, x, dominates):
    verdict = judged(text, x)
    assert verdict.passed is False and dominates(*verdict.better.values())


def test_the_portfolio_of_least_variance_passes():
    model = portfolio(12, 60, 3, 1)
    least = solve(replace(model, objectives=model.objectives[:1]))
    assert least.status == "optimal" and audit(model, least.x, nondominated=True)


def test_a_tolerance_of_zero_is_exact():
    x = ["1/6", F(1, 2) + F(1, 10**30)]
    assert judged(LINEAR, x) and judged(LINEAR, x, tolerance=0).better is not None
    assert judged(LINEAR, ["1/6", "1/2"], tolerance=0)


def test_with_integers_it_agrees_with_enumeration():
    text = "Maximize\n a: 9 x + y + 4 z\n b: x + 9 y + 4 z\nSubject To\n x + y + z <= 1\nBinary\n x y z\nEnd"
    outcomes = {
        p: (9 * p[0] + p[1] + 4 * p[2], p[0] + 9 * p[1] + 4 * p[2]) for p in product((0, 1), repeat=3)
    }
    outcomes = {p: y for p, y in outcomes.items() if sum(p) <= 1}
    for point, y in outcomes.items():
        better = [p for p, other in outcomes.items() if other != y and min(map(int.__sub__, other, y)) >= 0]
        verdict = judged(text, point)
        assert tuple(verdict.better.values()) in better if better else verdict.passed
    # No weighted sum finds (4, 4), and half of each of the others beats it.
    assert judged(text, [0, 0, 1], relax=True).passed is False


def test_a_plan_that_breaks_a_row_fails_even_if_nothing_beats_it():
    assert "breaks 'need'" in judged(LINEAR, [0, 0]).reason
    big = "Maximize\n a: x\n b: -y\nSubject To\n x - 1e9 y <= 0\nBinary\n y\nEnd"
    assert "better than any" in judged(big.replace("-y", "-1e9 y"), [1000, 1e-6]).reason


def test_the_command_prints_the_better_plan_and_writes_its_certificate(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.lp").write_text(LINEAR)
    (tmp_path / "plan.sol").write_text("x 0\ny 2\n")
    assert main(["audit", "two.lp", "plan.sol", "--nondominated", "--certify", "--json"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert printed["better"] == {"x": "0", "y": "1"} and check(printed["optimum"]["certificate"])


@pytest.mark.parametrize("options", [{"value": 1}, {"x": [0, 1], "product": True}])
def test_it_needs_a_plan_and_objectives_that_stay_apart(options):
    with pytest.raises(ModelError, match="needs a solution"):
        audit(parse(LINEAR), nondominated=True, **options)
