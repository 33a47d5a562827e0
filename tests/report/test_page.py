"""What a referee reads: the claim, the argument, the whole model, and the files that it is tied to."""

import hashlib
import io
import os
import re
import shlex
import shutil
from dataclasses import replace
from fractions import Fraction as F
from itertools import combinations

import pytest

import exactlmp
from exactlmp import ModelError, frontier, solve
from exactlmp.checker import load
from exactlmp.cli.main import main
from exactlmp.families import FAMILIES
from exactlmp.formats import parse, read
from exactlmp.proof.census import census_of
from exactlmp.proof.reader import Certificate
from exactlmp.report import argument, headline, listing, panel, vertices
from tests.formats.support import CHECKOUT, lp
from tests.report.support import data_of, in_full, solutions_of, text_of, written

STORED = CHECKOUT / "certificates" / "examples"


def stored(name):
    return load(STORED / f"{name}.cert.json")


def sha256(path):
    with open(path, "rb") as file:
        return hashlib.sha256(file.read()).hexdigest()


def listed(certificate):
    parts = ([t.title, *(in_full(row)[0] for row in t.rows)] for t in listing.listing(certificate))
    return "\n".join(line for part in parts for line in part) + "\nEnd\n"


@pytest.fixture
def shipping(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CHECKOUT / "examples" / "shipping.lmp", "my model.lmp")
    result = solve(exactlmp.read("my model.lmp"))
    result.save_certificate("-c.json.gz")
    return result


def test_the_listing_of_every_stored_certificate_reads_back_as_its_model(tmp_path):
    paths = sorted(STORED.glob("*.cert.json*"))
    assert len(paths) > 80
    for path in paths:
        data = load(path)
        data["model"]["snapped"] = []
        certificate = Certificate(data)
        (tmp_path / "m.lmp").write_text(listed(certificate))
        model = replace(read(tmp_path / "m.lmp", needs_objective=False), cone=certificate.cone)
        assert exactlmp.check(data, model=model).reason is None, path.name
        assert argument.argument(certificate, census_of(data["proof"])), path.name


@pytest.mark.parametrize(
    ("name", "claim", "said", "unsaid"),
    [
        ("worked", "The minimum is exactly 4", "least at a corner", "branches"),
        ("product-tree", "The minimum is exactly 4", "boxes", "branches"),
        ("product-roots", "The minimum is about 2.2360679775", "global optimum", "between"),
        # The maximum is 2 / 27^(1/2).
        ("product-irrational", "The maximum lies between 0.384900179", "lies between", "own value"),
        ("product-feasible", "The minimum is at most 6", "Nothing is proved", "cut"),
        ("product-limit", "The minimum is at least 2", "one side only", "obeys"),
        ("product-limit-unknown", "Nothing is known about the minimum", "before it proved", "obeys"),
        ("product-duals", "The maximum is exactly 6", "Karush", "branches"),
        ("product-crossed-bounds", "The model is infeasible", "above its own", "adds"),
        ("product-infeasible", "The model is infeasible", "adds them up", "branches"),
        ("integer-infeasible", "The model is infeasible", "rounded inwards", "adds"),
        ("integer-worked", "The minimum is exactly 2", "are whole", "cut"),
        ("quadratic-star", "The minimum is exactly -22/7 (about -3.14285714286)", "its slope", "whole"),
        ("ratio-norm", "The maximum is about 1.73205080757", "Cauchy", "branches"),
        ("ratio-pole", "The objective is unbounded below", "curve", "ray"),
        ("sweep-worked", "The frontier is complete", "all weights", "cut"),
        ("frontier-epsilon", "Every outcome, made worse by 0.3", "stated error", "missing"),
        ("frontier-limit", "The certificate lists 1", "nothing is proved", "hull"),
        ("integer-frontier", "The nondominated set is complete", "exactly the nondominated", "hull"),
        (
            "select-limit",
            "The greatest weighted sum on the nondominated set is at least 1",
            "not ruled",
            "mix",
        ),
        ("select-dominated", "Every outcome is dominated", "each is dominated", "cut"),
        ("projection-complete", "The image under the objectives", "facets of the hull", "weigh"),
    ],
)
def test_the_claim_and_the_argument_fit_the_proof(name, claim, said, unsaid):
    data = stored(name)
    certificate = Certificate(data)
    assert headline.headline(certificate, exactlmp.check(data)).startswith(claim)
    text = " ".join(argument.argument(certificate, census_of(data["proof"])))
    assert said in text and unsaid not in text


def test_the_sizes_of_the_proofs_that_the_specification_works_through():
    sizes = [
        argument.size(Certificate(d), census_of(d["proof"]))
        for d in map(stored, ("worked", "integer-worked"))
    ]
    assert sizes == ["1 point, 5 cuts, 2 corners and 2 cells", "1 point and 1 step in its trees"]


def test_a_page_is_tied_to_its_files_and_its_command_runs(shipping, tmp_path):
    assert main(["report", "./-c.json.gz", "--model", "my model.lmp", "-o", "page.html"]) == 0
    text = text_of(tmp_path / "page.html")
    assert "It is about the model in my model.lmp." in text
    assert re.findall("[0-9a-f]{64}", text) == [sha256("-c.json.gz"), sha256("my model.lmp")]
    order = [text.index(part) for part in ("281700", "leeds_hull 32.5", "The checker finds", "Subject To")]
    assert order == sorted(order)
    command = re.search("exactlmp (check .*?) verified: ", text)[1]
    assert "--model" in command and main(shlex.split(command)) == 0

    assert main(["report", "./-c.json.gz", "-o", "page.html"]) == 0
    text = text_of(tmp_path / "page.html")
    assert "tied to no model file" in text and re.findall("[0-9a-f]{64}", text) == [sha256("-c.json.gz")]


def test_another_model_is_refused(shipping, tmp_path, capsys):
    (tmp_path / "other.lmp").write_text((tmp_path / "my model.lmp").read_text().replace("32.5", "32.4"))
    assert main(["report", "./-c.json.gz", "--model", "other.lmp", "-o", "page.html"]) == 1
    assert "the row 'hull' differs" in capsys.readouterr().out
    for flags in (["--model", "absent.lmp"], ["--relax"], ["--format", "lp"]):
        assert main(["report", "./-c.json.gz", *flags, "-o", "page.html"]) == 2
    assert main(["report", "./-c.json.gz", "--model", "other.lmp", "-o", "other.lmp"]) == 2
    for model in ("other.lmp", exactlmp.read("other.lmp")):
        with pytest.raises(ModelError, match="the row 'hull' differs"):
            exactlmp.save_report(shipping, "page.html", model=model)
    with pytest.raises(ModelError, match="would replace"):
        exactlmp.save_report(shipping, "my model.lmp", model="my model.lmp")
    assert not os.path.exists("page.html")


def test_from_python_a_model_is_tied_to_its_file_only_while_they_agree(shipping, tmp_path):
    model, page = exactlmp.read("my model.lmp"), tmp_path / "page.html"
    shipping.save_certificate("certificate.json")
    exactlmp.save_report(shipping, page, model=model)
    assert re.findall("[0-9a-f]{64}", text_of(page)) == [sha256("certificate.json"), sha256("my model.lmp")]
    (tmp_path / "my model.lmp").write_text(lp("x"))
    exactlmp.save_report(shipping.certificate, page, model=model)
    assert "given in Python. This page is tied to no model file" in text_of(page)
    assert sha256("my model.lmp") not in text_of(page)


def test_a_relaxation_from_standard_input_says_so(tmp_path, monkeypatch):
    text, page = lp("x", "c: 2 x >= 1", "\nGeneral\n x"), tmp_path / "page.html"
    solve(parse(text), relax=True).save_certificate(tmp_path / "c.json")
    for flags, code in (([], 1), (["--relax"], 0)):
        monkeypatch.setattr("sys.stdin", io.StringIO(text))
        assert main(["report", str(tmp_path / "c.json"), "--model", "-", *flags, "-o", str(page)]) == code
    shown = text_of(page)
    assert "only the relaxation of the model" in shown and "--relax" in shown
    assert hashlib.sha256(text.encode()).hexdigest() in shown


def test_a_snapped_model_says_so(tmp_path):
    page = tmp_path / "page.html"
    exactlmp.save_report(STORED / "product-snapped.cert.json", page, model=STORED / "product-snapped.lp")
    assert "not as they are written" in text_of(page) and "Snapped numbers place" in text_of(page)
    exactlmp.save_report(STORED / "product-snapped.cert.json", page)
    assert "Snapped numbers (not verified" in text_of(page)


def test_many_factors_make_a_modest_page(tmp_path):
    page = written(solve(FAMILIES["kelly"](1, 250, 30, 1)), tmp_path)
    data = data_of(page)
    assert page.stat().st_size < 2_500_000
    assert len(data["figure"]["data"][0]["y"]) == 250
    (factors,) = (table["rows"] for table in data["tables"] if table["title"] == "Maximize")
    assert len(factors) == 250 and all(shown.count("(") == shown.count(")") for ((shown, *_),) in factors)


@pytest.mark.parametrize(("most_drawn", "room"), [(3000, 10**6), (5, 10**6), (3000, 1000)])
def test_each_vertex_has_its_own_solution_and_neighbour(tmp_path, monkeypatch, most_drawn, room):
    monkeypatch.setattr(vertices, "MOST_DRAWN", most_drawn)
    monkeypatch.setattr(panel, "_MOST_CHARACTERS", room)
    result = frontier(FAMILIES["dispatch"](2, 6, 1, 1))
    data = data_of(written(result, tmp_path))
    shown, solutions = data["panel"], solutions_of(data["panel"])
    outcomes = [[F(shown["values"][at][1]) for at in point["outcome"]] for point in shown["points"]]
    numbers = list(map(result.vertices.index, outcomes))
    assert (len(solutions) == len(result.vertices)) == (most_drawn == 3000 and room > 1000)
    assert numbers[shown["start"]] == result.knee and shown["start"] in solutions
    for k, x in solutions.items():
        assert {n: F(v) for n, v in x.items()} == {n: v for n, v in result.solution(numbers[k]).items() if v}
    for k, point in enumerate(shown["points"][: shown["drawn"]]):
        assert point["name"] == f"vertex {numbers[k] + 1}"
        assert numbers[point["neighbour"]] == abs(numbers[k] - 1)
    (table,) = (table for table in data["tables"] if table["title"] == "Vertices")
    assert [list(map(F, in_full(row)[1:])) for row in table["rows"]] == result.vertices


def test_a_neighbour_in_space_is_joined_by_an_edge():
    """The frontier is a flat kite. Its short diagonal joins the two nearest vertices, and is no edge."""
    kite = [(0, 0, 20), (9, 11, 0), (5, 3, 12), (3, 6, 11)]
    outcomes = [list(column) for column in zip(*kite)]
    result = frontier(exactlmp.from_arrays(outcomes, A_eq=[[1] * 4], b_eq=[1]))
    listed = vertices.Vertices(Certificate(result.certificate))
    joined = {
        frozenset(map(tuple, (y, listed.outcomes[listed.neighbours(k)[0]])))
        for k, y in enumerate(listed.outcomes)
    }
    edges = set(map(frozenset, combinations(kite, 2))) - {frozenset(kite[:2]), frozenset(kite[2:])}
    assert len(listed.outcomes) == 4 and joined <= edges


def test_trade_offs_follow_the_senses(tmp_path):
    model = parse(
        "Maximize\n profit: x\nMinimize\n waste: y\nSubject To\n x - 4 y <= 0\nBounds\n y <= 2\nEnd"
    )
    first, second = data_of(written(frontier(model), tmp_path))["panel"]["points"]
    assert first["notes"][0] == "Towards vertex 2: 4 more profit for each unit more of waste."
    assert second["notes"][0] == "Towards vertex 1: 4 less profit for each unit less of waste."
    assert (first["changes"], second["changes"]) == (["-8", "-2"], ["+8", "+2"])


@pytest.mark.parametrize(
    "objective",
    [
        "3 * (x + 1e-30) * (y + 1e40)",
        "-2 * (x + 1)^2 / (y + 1/3)",
        "5 * " + " * ".join(f"(x + {k})" for k in range(1, 9)),
        "cost: 2 * (x + 1)^0.5\n both: (y + 1) * (x + 2)\n f4: y + 3",
        '"end": x * "a b" + y^3 - x / (y + 1)',
    ],
)
def test_coefficients_and_names_survive_the_listing(objective):
    result = solve(parse(lp(objective, "c: x + y >= 1", "x <= 2\n y <= 2"), "lmp"))
    model = parse(listed(Certificate(result.certificate)), "lmp")
    assert exactlmp.check(result.certificate, model=model).reason is None


def test_a_certificate_from_a_pipe_has_its_hash(tmp_path):
    content, (reading, writing) = (STORED / "integer-worked.cert.json").read_bytes(), os.pipe()
    os.write(writing, content)
    os.close(writing)
    exactlmp.save_report(f"/dev/fd/{reading}", tmp_path / "page.html")
    os.close(reading)
    assert hashlib.sha256(content).hexdigest() in text_of(tmp_path / "page.html")


def test_a_rescaled_objective_is_told_of_beside_the_claim(tmp_path):
    (path := tmp_path / "m.lmp").write_text("Maximize\n x^120000 * y^45000\nSubject To\n x + y <= 11\nEnd\n")
    exactlmp.save_report(solve(read(path)), tmp_path / "page.html", model=path)
    header = text_of(tmp_path / "page.html").partition("Why it holds")[0]
    assert f"exactly {8**8 * 3**3}" in header and "those of the rescaled product" in header


@pytest.mark.parametrize("part", ["variables", "rows"])
def test_names_that_would_show_another_model_are_refused(tmp_path, part):
    data = solve(parse(lp("x + 2 y", "c: x + y >= 1\n d: x - y <= 3"))).certificate
    first, second = data["model"][part]
    second["name"] = first["name"]
    assert exactlmp.check(data)
    with pytest.raises(ModelError, match=f"2 of its {part} are named"):
        exactlmp.save_report(data, tmp_path / "page.html")
    assert not (tmp_path / "page.html").exists()


@pytest.mark.parametrize(
    ("name", "said", "unsaid"),
    [
        ("select-optimal", "no nondominated solution has a greater sum", "no solution is better"),
        ("select-convex", "not proved to be the greatest", "vertices"),
        ("select-unbounded", "the weighted sum grows without end", "improves"),
        ("integer-frontier-unbounded", "Whole steps along", "All points"),
        ("frontier-limit", "other outcomes may dominate", "stopped"),
    ],
)
def test_a_page_claims_no_more_than_its_status(tmp_path, name, said, unsaid):
    exactlmp.save_report(stored(name), tmp_path / "page.html")
    text = text_of(tmp_path / "page.html")
    assert said in text and unsaid not in text


def test_the_hull_of_a_stopped_frontier_is_not_called_the_frontier(tmp_path):
    data = stored("frontier-epsilon")
    for status, name in (("approximate", "frontier"), ("limit", "hull of the points")):
        data["claim"]["status"] = status
        exactlmp.save_report(data, tmp_path / "page.html")
        drawn = {trace.get("name") for trace in data_of(tmp_path / "page.html")["figure"]["data"]}
        assert drawn & {"frontier", "hull of the points", "vertices"} == {name}
