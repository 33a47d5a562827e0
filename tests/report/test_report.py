"""The report of every kind of certificate, in a real browser that is offline."""

import json
import re
import shutil
import sys
from fractions import Fraction as F
from functools import partial
from math import isnan

import pytest
from playwright.sync_api import expect, sync_playwright

import exactlmp
from exactlmp import frontier, select, solve
from exactlmp.cli.main import main
from exactlmp.families import FAMILIES
from exactlmp.formats import parse
from exactlmp.proof.reader import Certificate
from tests.formats.support import CHECKOUT, lp

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Where a marker is on the screen, by plotly's own axes or camera.
PLACE = """([name, k]) => {
  const picture = document.getElementById("picture"), layout = picture._fullLayout;
  const trace = picture.data.find(trace => trace.name == name), box = picture.getBoundingClientRect();
  if (!layout.scene) {
    const along = (axis, value) => axis._offset + axis.l2p(value);
    return [box.x + along(layout.xaxis, trace.x[k]), box.y + along(layout.yaxis, trace.y[k])];
  }
  const scene = layout.scene._scene, camera = scene.glplot.cameraParams;
  const times = (m, v) => [0, 1, 2, 3].map(i => v.reduce((sum, entry, j) => sum + m[4 * j + i] * entry, 0));
  const start = [...["x", "y", "z"].map((letter, i) => trace[letter][k] * scene.dataScale[i]), 1];
  const [x, y, , w] = times(camera.projection, times(camera.view, times(camera.model, start)));
  const frame = scene.container.getBoundingClientRect();
  return [frame.x + frame.width * (1 + x / w) / 2, frame.y + frame.height * (1 - y / w) / 2];
}"""


def example(name):
    return exactlmp.read(CHECKOUT / "examples" / f"{name}.lmp")


def random_product(factors, family="shao-ehrgott"):
    return FAMILIES[family](factors, 4, 5, 1)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


def written(result, folder):
    result.save_certificate(folder / "model.cert.json.gz")
    assert main(["report", str(folder / "model.cert.json.gz"), "-o", str(folder / "page.html")]) == 0
    return folder / "page.html"


@pytest.fixture
def opened(browser, tmp_path):
    context, faults = browser.new_context(offline=True, viewport={"width": 1200, "height": 1000}), []

    def open_page(result):
        page, address = context.new_page(), written(result, tmp_path).as_uri()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url != address and faults.append(request.url))
        page.goto(address)
        if result.status != "infeasible":
            page.wait_for_selector("#picture[data-ready]")
        return page

    yield open_page
    context.close()
    assert faults == []


def point_at(page, trace, k):
    x, y = page.evaluate(PLACE, [trace, k])
    # Plotly looks at the pointer only so often, and only when it moves.
    for attempt in range(100):
        page.mouse.move(x + attempt % 2, y)
        page.wait_for_timeout(100)
        if page.locator("#panel table").count():
            break
    return " ".join(page.inner_text("#panel").split())


def test_two_factors(opened):
    page = opened(solve(example("shipping")))
    assert "The minimum is exactly 281700" in page.inner_text("#claim")
    tables = " ".join(page.inner_text("#tables").split())
    assert "derby_york 40" in tables and "Binding rows york ≥ 40 bath ≥ 35 hull ≥ 65/2" in tables
    assert "cuts of the proof" in page.text_content(".legend")
    # The cheapest plan fills Derby first.
    panel = point_at(page, "vertices", 0)
    assert "cost 465" in panel and "derby ≤ 55" in panel


def test_three_objectives_make_a_surface_that_turns(opened):
    page = opened(frontier(example("power_mix")))
    # The cheapest mix is all the coal and all the solar power.
    assert "coal 60 solar 40" in point_at(page, "vertices", 0)
    before = page.evaluate(PLACE, ["vertices", 0])
    page.mouse.down()
    page.mouse.move(before[0] + 120, before[1], steps=4)
    page.mouse.up()
    page.wait_for_function(f"Math.abs(({PLACE})(['vertices', 0])[0] - {before[0]}) > 5")


def test_many_factors_make_parallel_coordinates(opened):
    result = solve(random_product(5))
    page = opened(result)
    assert page.locator(".xtick").all_text_contents() == ["f1", "f2", "f3", "f4", "f5"]
    assert str(result.value) in page.text_content("details")
    assert "Binding rows" in point_at(page, "optimum", 2)


@pytest.mark.parametrize(
    ("objective", "row", "limits", "shown"),
    [
        ("(x + 1) / (y + 2)", "c: x + y <= 4", "", ["min f1 / f2", "value 1/6", "Binding rows c ≤ 4"]),
        ("x^3 - 2 x / (y + 1)", "c: x + y >= 3", "x <= 4\n y <= 4", ["min obj = x^3 − 2 × x / (y + 1)"]),
        ("x + y", "c: (x * y)^0.5 >= 2", "x = 1\n y <= 9", ["Nonlinear rows c x^(1/2) × y^(1/2) ≥ 2"]),
        ("x^3 - x^4", "", "", ["status unbounded", "Far enough along the ray"]),
        ("-1 / x", "", "x <= 1", ["status unbounded", "× s^(-1)"]),
        ("x / y", "c: x * y <= -1", "x <= 1\n y <= 1", ["status infeasible"]),
    ],
)
def test_nonlinear_models_show_their_formulas(opened, objective, row, limits, shown):
    page = opened(solve(parse(lp(objective, row, limits), "lmp")))
    text = " ".join(page.inner_text("body").split())
    assert [part for part in shown if part not in text] == []
    assert "along the ray" not in (page.text_content("#picture") or "")


def test_names_stay_text(opened):
    names = [
        "</script><script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "<b>$x$ &amp;</b>",
        "<!--\ud800",
    ]
    data = {"A_ub": [[-1, -1]], "b_ub": [-1], "variable_names": names[:2], "factor_names": names[2:]}
    page = opened(solve(exactlmp.from_arrays([[1, 0], [0, 1]], [1, 2], **data)))
    assert names[1] in page.inner_text("#tables") and page.text_content(".xtitle") == names[2]
    assert names[0] in point_at(page, "vertices", 0)
    expect(page.locator(".hovertext")).to_contain_text(names[0])
    assert page.locator("img, #tables b, #panel b").count() == 0


def test_an_infeasible_model_shows_its_conflict(opened):
    page = opened(solve(parse(lp("x * y", "floor: x + y >= 5\n spare: x <= 9\n roof: x + y <= 4"))))
    assert "these cannot all hold: floor, roof" in page.inner_text("#tables")


def test_numbers_that_no_float_can_hold(opened):
    model = parse(lp("(1e5000 x + 1e5000) * (1e-400 y + 1)", "c: x + y >= 1"))
    page = opened(solve(model))
    assert page.text_content(".xtitle") == "f1, in units of 1e5000"
    assert page.text_content(".ytitle") == "f2 − 1, in units of 1e-400"
    assert "y 1" in point_at(page, "optimum", 0)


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
    text = written(result, tmp_path).read_text("utf-8")
    data = json.loads(text.partition('id="data">')[2].partition("</script>")[0])
    assert f">{result.status}<" in text
    drawn = {trace["name"] for trace in data["figure"]["data"]}
    assert traces <= drawn
    if model.has_integers:
        assert not drawn & {"frontier", "vertices", "edges"}
        assert not re.search("vert(ex|ices)|facet|mix", text.partition("<script")[0], re.I)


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
