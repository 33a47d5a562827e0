"""The report and the picture of every kind of result."""

import json
import re
import sys
from fractions import Fraction as F
from functools import partial
from math import isnan

import pytest

import exactlmp
from exactlmp import frontier, select, solve
from exactlmp.cli.main import main
from exactlmp.families import FAMILIES
from exactlmp.formats import parse
from exactlmp.proof.reader import Certificate
from tests.formats.support import lp
from tests.report.support import data_of, example, text_of, written


def random_product(factors, family="shao-ehrgott"):
    return FAMILIES[family](factors, 4, 5, 1)


@pytest.mark.parametrize(
    ("objective", "row", "limits", "shown"),
    [
        ("(x + 1) / (y + 2)", "c: x + y <= 4", "", ["Minimise (x + 1) / (y + 2)", "exactly 1/6", "c ≤ 4"]),
        ("x^3 - 2 x / (y + 1)", "c: x + y >= 3", "x <= 4\n y <= 4", ["x^3 - 2 * x / (y + 1)", "y <= 4"]),
        ("x + y", "c: (x * y)^0.5 >= 2", "x = 1\n y <= 9", ["c: x^(1/2) * y^(1/2) >= 2", "x = 1"]),
        ("x + 0.813396", "", "x free\n x >= 1e-30", ["x + 0.813396", "x >= 1e-30"]),
        ("x^3 - x^4", "", "", ["status unbounded", "Ray from there"]),
        ("-1 / x", "", "x <= 1", ["status unbounded", "s^(-1)"]),
        ("x / y", "c: x * y <= -1", "x <= 1\n y <= 1", ["status infeasible"]),
        (
            "x * y",
            "floor: x + y >= 5\n roof: x + y <= 4",
            "",
            ["cannot all hold: floor, roof", "-1 roof: x + y <= 4"],
        ),
    ],
)
def test_models_show_their_formulas(tmp_path, objective, row, limits, shown):
    text = text_of(written(solve(parse(lp(objective, row, limits), "lmp")), tmp_path))
    assert [part for part in shown if part not in text] == []


TWO = "Minimize\n a: x\n b: {}\nSubject To\n x + y >= 1\nBounds\n {}\nEnd"
CONE = (
    "p vlp max 0 2 0 2 2 dualcone 2 3\no 1 1 1\no 2 2 1\nj 1 d 0 1\nj 2 d 0 1\nk 1 1 1\nk 1 2 1\nk 2 2 1\ne\n"
)
DISC = "Minimize\n a: x\n b: y\nSubject To\n (x - 2)^2 + (y - 2)^2 <= 1\nEnd"
STRIP = "Maximize\n a: x + 1\n b: y + 1\nSubject To\n 3 x + 2 y <= 10\nGeneral\n x y\nEnd"
KINDS = {
    "an integer product": (solve, parse(STRIP), {"points", "staircase", "level of the optimum"}),
    "a mixed product": (solve, parse(STRIP.replace(" x y\n", " x\n")), {"points", "staircase"}),
    "one integer objective": (solve, parse(lp("x", "2 x >= 1", "\nGeneral\n x")), {"optimum"}),
    "no whole point": (solve, parse(lp("x", "2 x = 1", "\nGeneral\n x")), set()),
    "unbounded integers": (solve, parse(lp("-x * y", "", "\nGeneral\n x y")), {"ray"}),
    "three heirs": (solve, random_product(3, "indivisible-goods"), {"points", "level of the optimum"}),
    "four heirs": (solve, random_product(4, "indivisible-goods"), {"best for one alone"}),
    "integer points of four": (frontier, FAMILIES["indivisible-goods"](4, 2, 1, 1), {"points"}),
    "an integer selection": (partial(select, weights=[3, 2]), parse(STRIP), {"staircase", "optimum"}),
    "a mixed selection": (partial(select, weights=[-1, -50], epsilon=40), example("dispatch"), {"staircase"}),
    "an integer limit": (partial(frontier, time_limit=0), parse(STRIP), set()),
    "one factor": (solve, parse(lp("x + 1")), {"optimum"}),
    "no variable": (solve, parse("Minimize\n 5\nEnd"), {"optimum"}),
    "a constant factor": (solve, parse(lp("2^0.5 * (x + 1)")), {"optimum"}),
    "a zero optimum": (solve, parse(lp("x * y", "x + y >= 1")), {"optimum", "level of the optimum"}),
    "three and zero": (solve, parse(lp("x * y * z", "x + y + z >= 1")), {"optimum", "frontier"}),
    "changing signs": (solve, example("pricing"), {"frontier", "level of the optimum"}),
    "a negative minimum": (solve, random_product(2, "mixed-signs"), {"optimum", "cuts of the proof"}),
    "roots": (solve, example("workshop"), {"frontier", "cuts of the proof"}),
    "a mean": (solve, example("fair_division"), {"frontier", "level of the optimum"}),
    "a bracket": (solve, parse("Maximize\n x * (x + 1) * (2 - x)\nEnd"), {"best point"}),
    "a tree": (partial(solve, method="tree"), random_product(2), {"cuts of the proof"}),
    "a large tree": (partial(solve, method="tree"), random_product(7), {"best for one alone"}),
    "convex": (solve, parse(DISC), {"frontier", "cuts of the proof"}),
    "a convex frontier": (partial(frontier, epsilon=0.01), parse(DISC), {"frontier"}),
    "unbounded": (solve, parse(lp("(1 - x) * (y + 1)")), {"ray", "point"}),
    "unbounded in one": (solve, parse(lp("-x")), {"one step along the ray"}),
    "crossed bounds": (solve, parse(lp("x * y", "", "2 <= x <= 1")), set()),
    "limit": (partial(solve, time_limit=0), example("shipping"), set()),
    "a frontier's limit": (partial(frontier, time_limit=0), example("shipping"), set()),
    "approximate": (partial(frontier, epsilon=30), example("power_mix"), {"frontier"}),
    "five objectives": (frontier, random_product(5), {"vertices"}),
    "a line": (frontier, parse(TWO.format("y", "x free\n y free")), {"vertices"}),
    "all dominated": (frontier, parse(TWO.format("-y", "")), {"ray"}),
    "a cone": (frontier, parse(CONE), {"vertices", "dominated"}),
    "select": (partial(select, weights=[-1, 2]), example("shipping"), {"optimum", "level of the optimum"}),
    "select of three": (partial(select, weights=[1, 1, 1]), example("power_mix"), {"optimum", "frontier"}),
    "nothing to select": (partial(select, weights=[1, 1]), parse(TWO.format("-y", "")), {"ray"}),
    "select's limit": (partial(select, weights=[1, 1], time_limit=0), example("shipping"), set()),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_certificate(kind, tmp_path):
    job, model, traces = KINDS[kind]
    result = job(model)
    page = written(result, tmp_path)
    text, figure = text_of(page), data_of(page).get("figure")
    assert f"status {result.status}" in text
    # One value is not worth a picture on the page.
    if figure is None:
        assert page.stat().st_size < 50_000
        figure = exactlmp.plot(result).to_dict()
    drawn = {trace["name"] for trace in figure["data"]}
    assert traces <= drawn
    if model.has_integers:
        assert not drawn & {"frontier", "vertices", "edges"}
        assert not re.search(r"vert(ex|ices)|facet|\bmix\b", text, re.I)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_staircase_bounds_what_the_points_dominate(sign):
    text = STRIP if sign > 0 else STRIP.replace(" b: y + 1", "Minimize\n b: -y - 1")
    (steps,) = (trace for trace in exactlmp.plot(frontier(parse(text))).data if trace.name == "staircase")
    first, *corners, last = [(round(x), sign * round(y)) for x, y in zip(steps.x, steps.y) if x is not None]
    assert corners == [(4, 1), (3, 1), (3, 3), (2, 3), (2, 4), (1, 4), (1, 6)]
    assert first[0] == 4 and first[1] < 0 and last[0] < 0 and last[1] == 6


def test_plot_draws_the_level_curve_through_the_optimum():
    traces = {trace.name: trace for trace in exactlmp.plot(solve(example("shipping"))).data}
    level = traces["level of the optimum"]
    products = [x * y for x, y in zip(level.x, level.y) if y is not None and not isnan(y)]
    assert len(products) > 100 and products == pytest.approx([281700] * len(products))
    assert (traces["optimum"].x[0], traces["optimum"].y[0]) == pytest.approx((782.5, 360))


def test_the_cuts_that_are_drawn_hold_at_the_optimum():
    for seed in range(8):
        result = solve(FAMILIES["mixed-signs"](2, 3, 4, seed))
        y, cuts = list(result.factors.values()), list(Certificate(result.certificate).cuts_around_point())
        assert cuts and all(normal[0] * y[0] + normal[1] * y[1] >= rhs for normal, rhs in cuts)


def test_a_rejected_certificate_leaves_the_old_page_alone(tmp_path, capsys):
    certificate = solve(example("shipping")).certificate
    certificate["claim"]["lower"] = certificate["claim"]["upper"] = str(F(281701))
    page, path = tmp_path / "page.html", tmp_path / "forged.json"
    page.write_text("old")
    for content in (json.dumps(certificate), "{", '"page.html"'):
        path.write_text(content)
        assert main(["report", str(path), "-o", str(page)]) == 1
        assert capsys.readouterr().out.startswith("rejected: ")
    assert page.read_text() == "old"
    assert main(["report", str(path), "-o", str(path)]) == 2
    assert main(["report", str(tmp_path / "absent"), "-o", str(page)]) == 2


def test_without_plotly_one_line_says_how_to_install_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "plotly.graph_objects", None)
    assert main(["report", "any.json", "-o", str(tmp_path / "page.html")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.endswith("python -m pip install plotly")
    with pytest.raises(ImportError, match="pip install plotly"):
        exactlmp.plot(solve(example("shipping")))


def test_a_factor_that_spans_hundreds_of_digits_has_its_level_curve(tmp_path):
    text = "Maximize\n(1e400 x + 1) * (y + 2)\nSubject To\n2 x + 3 y <= 7.5\nGenerals\nx y\nEnd\n"
    assert written(solve(parse(text, "lmp")), tmp_path).exists()
