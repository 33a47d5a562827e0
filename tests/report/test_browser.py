"""The report in a real browser that is offline: pointing, turning, searching and saving."""

import csv
import shutil
from fractions import Fraction as F

import pytest
from playwright.sync_api import expect, sync_playwright

import exactlmp
from exactlmp import frontier, solve
from exactlmp.families import FAMILIES
from exactlmp.formats import parse
from tests.formats.support import lp
from tests.report.support import QUIET, example, written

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


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def opened(browser, tmp_path):
    context, faults = browser.new_context(offline=True), []

    def open_page(result, width=1366):
        page, address = context.new_page(), written(result, tmp_path).as_uri()
        page.set_viewport_size({"width": width, "height": 1000})
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url != address and faults.append(request.url))
        page.goto(address)
        page.wait_for_selector("body[data-ready]")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    yield open_page
    context.close()
    assert faults == []


def text(page, selector):
    return " ".join(page.inner_text(selector).split())


def point_at(page, trace, k):
    page.locator("#picture").scroll_into_view_if_needed()
    (x, y), before = page.evaluate(PLACE, [trace, k]), text(page, "#panel")
    # Plotly looks at the pointer only so often, and only when it moves.
    for attempt in range(100):
        page.mouse.move(x + attempt % 2, y)
        page.wait_for_timeout(100)
        if text(page, "#panel") != before:
            break
    return f"{text(page, '#panel')} {text(page, '#detail')}"


def table(page, title):
    return page.locator(".table", has=page.locator("h3", has_text=title)).first


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return download.value.path()


def saved_rows(page, title):
    with open(saved(page, table(page, title).get_by_text("CSV")), encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_two_factors(opened):
    page = opened(solve(example("shipping")))
    assert text(page, "#claim") == "The minimum is exactly 281700"
    assert "derby_york 40" in text(page, "#solution") and "hull ≥ 32.5" in text(page, "#solution")
    assert "cuts of the proof" in page.text_content(".legend")
    # The cheapest plan fills Derby first.
    panel = point_at(page, "vertices", 0)
    assert "not part of the certificate" in panel and "cost 465" in panel and "derby ≤ 55" in panel


def test_three_objectives_make_a_surface_that_turns(opened):
    page = opened(frontier(example("power_mix")))
    assert "the knee" in text(page, "#panel")
    # The cheapest mix is all the coal and all the solar power.
    assert "coal 60 solar 40" in point_at(page, "vertices", 0)
    before = page.evaluate(PLACE, ["vertices", 0])
    turned = f"Math.abs(({PLACE})(['vertices', 0])[0] - {before[0]}) > 5"
    page.mouse.down()
    page.mouse.move(before[0] + 120, before[1], steps=4)
    page.wait_for_function(turned)
    page.mouse.up()
    # The press on a marker was a click too, whose ring is drawn now.
    page.wait_for_timeout(200)
    page.wait_for_function(turned)


def test_a_frontier_shows_its_trade_offs_on_a_phone(opened):
    # The vertices are (0, 4), (1, 1) and (3, 0), times 400,000 in the first objective.
    rows = "3 x + y >= 4\n x + 2 y >= 3"
    page = opened(frontier(parse(f"Minimize\n cost: 400000 x\n co2: y\nSubject To\n{rows}\nEnd")), 390)
    ticks = page.locator(".xtick").all_text_contents()
    assert "500k" in ticks and "1M" in ticks
    panel = text(page, "#panel")
    assert "Vertex 2 of 3, the knee" in panel and "cost 400000 +400000 co2 1 -3" in panel
    assert "Towards vertex 3: 800000 more cost for each unit less of co2." in panel
    assert "x 0 1 y 4 1" in panel
    assert "Vertex 3 of 3" in point_at(page, "vertices", 2)
    page.mouse.move(1, 1)
    expect(page.locator("#panel")).to_contain_text("the knee")
    table(page, "Vertices").get_by_text("3", exact=True).click()
    assert "x 1 3 y 1 0" in text(page, "#panel")
    page.get_by_title("Previous").click()
    assert "the knee" in text(page, "#panel")


def test_many_factors_make_parallel_coordinates(opened):
    result = solve(FAMILIES["shao-ehrgott"](5, 4, 5, 1))
    page = opened(result)
    assert page.locator(".xtick").all_text_contents() == ["f1", "f2", "f3", "f4", "f5"]
    page.locator("header td.number").click()
    assert str(result.value) in text(page, "header")
    assert "Binding rows" in point_at(page, "optimum", 2)


def test_long_tables_go_on_and_are_searched_and_saved(opened):
    names = ['=HYPERLINK("x")', "-2+3", " @é,", *(f"x{j}" for j in range(3, 30))]
    rows = [[-7 * (i == j) for j in range(30)] for i in range(30)]
    limits = [1, *(-(2**40) - i for i in range(1, 30))]
    model = exactlmp.from_arrays([[1] * 30], A_ub=rows, b_ub=limits, bounds=(-5, None), variable_names=names)
    page = opened(solve(model), 390)
    variables = table(page, "Variables")
    assert variables.locator("td").count() == 20 and "and 20 more, of 30" in variables.inner_text()
    variables.get_by_role("searchbox").fill("X29")
    assert variables.locator("td").first.inner_text() == "x29" and "1 of 30 match" in variables.inner_text()

    header, *found = saved_rows(page, "Variables")
    assert header == ["variable", "value", "value (decimal)"]
    assert [row[0] for row in found] == ["'" + name for name in names[:3]] + names[3:]
    assert [F(row[1]) for row in found] == [F(-limit, 7) for limit in limits]
    assert [float(row[2]) for row in found] == pytest.approx([-limit / 7 for limit in limits], rel=1e-15)

    variables.get_by_role("searchbox").fill("")
    variables.get_by_text("Show all").click()
    assert variables.locator("td").count() == 60
    assert "19 more terms" in text(page, "#listing") and "+ x15 +" not in text(page, "#listing")
    page.get_by_text("Show long lines in full").click()
    assert "+ x15 +" in text(page, "#listing")
    listed = exactlmp.read(saved(page, page.get_by_text("Save as .lmp")), format="lmp")
    assert (listed.variables, listed.rows) == (model.variables, model.rows)


def test_names_stay_text(opened):
    names = [
        "</script><script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "<b>$x$ &amp;</b>",
        "<!--\ud800",
    ]
    data = {"A_ub": [[-1, -1]], "b_ub": [-1], "variable_names": names[:2], "factor_names": names[2:]}
    page = opened(solve(exactlmp.from_arrays([[1, 0], [0, 1]], [1, 2], **data)))
    assert names[1] in page.inner_text("#solution") and page.text_content(".xtitle") == names[2]
    assert names[1] in page.inner_text("#model")
    assert names[0] in point_at(page, "vertices", 0)
    expect(page.locator(".hovertext")).to_contain_text(names[0])
    assert page.locator("img, #solution b, #model b").count() == 0


def test_numbers_that_no_float_can_hold(opened):
    model = parse(lp("(1e5000 x + 1e5000) * (1e-400 y + 1)", "c: x + y >= 1"))
    page = opened(solve(model))
    assert page.text_content(".xtitle") == "f1, in units of 1e5000"
    assert page.text_content(".ytitle") == "f2 − 1, in units of 1e-400"
    assert "y 1" in point_at(page, "optimum", 0)
