"""Projections, held against cdd."""

import json
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import product
from threading import Event

import cdd
import cdd.gmp
import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from exactlmp import projection
from exactlmp.checker import image
from exactlmp.checker.replay import DualCone
from exactlmp.cli.main import main
from exactlmp.families import shao_ehrgott
from exactlmp.formats import parse
from tests.support import brute_force
from tests.support.brute_force import dot
from tests.support.strategies import vector_models

ROWS = 'Subject To\n cap: "x[1,2]" + y + z <= 4\n tie: z - 2 y = 0\nEnd\n'
WEDGE = "Minimize\n cost: y + z\n" + ROWS


def described(points, rays):
    """cdd's shortest description: (equations, facets), as rows (constant, normal)."""
    rows = [[1, *y] for y in points] + [[0, *d] for d in rays if any(d)]
    matrix = cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.GENERATOR)
    found = cdd.gmp.copy_inequalities(cdd.gmp.polyhedron_from_matrix(matrix))
    # Modulo the equations, cdd's row 1 >= 0 is the one that is tight at no point.
    proper = [k for k, row in enumerate(found.array) if any(not dot(row, [1, *y]) for y in points)]
    return [[found.array[k] for k in proper if (k in found.lin_set) == is_equation] for is_equation in (1, 0)]


def assert_agrees_with_cdd(result, model, functions):
    points, rays = brute_force.outcomes(brute_force.inequalities(model), functions)
    assert result.status == ("complete" if points else "infeasible")
    if not points:
        return
    equations, facets = described(points, rays)
    generators = [[1, *y] for y in points] + [[0, *d] for d in rays]
    mine = [[1, *y] for y in result.vertices] + [[0, *d] for d in result.directions]

    def slacks(rows, members):
        return sorted([(s > 0) - (s < 0) for s in (dot(row, g) for g in members)] for row in rows)

    # Rows are unique only up to the equations, and vertices up to the lines, so they are compared by signs.
    for listed, true in ((result.equations, equations), (result.facets, facets)):
        assert slacks([[-f.rhs, *f.normal] for f in listed], generators + mine) == slacks(
            true, generators + mine
        )
    assert all(dot(row, g) >= 0 for row in facets for g in mine)
    assert not any(dot(row, g) for row in equations for g in mine)
    everything = [[1] + [0] * len(functions), *facets, *equations, *([-a for a in row] for row in equations)]
    corners, edges = brute_force.generators(everything)
    assert slacks(mine, facets) == slacks([[1, *y] for y in corners] + [[0, *d] for d in edges], facets)
    assert result.vertices == sorted(result.vertices)
    for y, x in zip(result.vertices, result.solutions, strict=True):
        assert brute_force.is_feasible(model, x) and y == [dot(f, [1, *x.values()]) for f in functions]


@given(vector_models(), st.booleans())
def test_onto_the_objectives(model, pure):
    result = exactlmp.project(model, pure=pure)
    assert_agrees_with_cdd(result, model, [f for f, _ in brute_force.factors(model)])
    assert exactlmp.check(result.certificate, model=model) and result.status in repr(result)


@given(vector_models(cones=False), st.randoms(use_true_random=False))
def test_onto_variables(model, random):
    size = len(model.variables)
    columns = random.sample(range(size), random.randint(1, size))
    result = exactlmp.project(model, [f"x{j}" for j in columns])
    assert_agrees_with_cdd(result, model, [[0, *(int(i == j) for i in range(size))] for j in columns])
    assert exactlmp.check(result.certificate, model=model)


def test_a_cube_has_its_corners():
    bounds = "".join(f" x{j} <= 1\n" for j in range(8))
    result = exactlmp.project(parse(f"Minimize\n x0\nBounds\n{bounds}End"), [f"x{j}" for j in range(8)])
    assert result.vertices == list(map(list, product((0, 1), repeat=8))) and len(result.facets) == 16


def test_later_coordinates_are_expressed_by_earlier_ones():
    result = exactlmp.project(parse(WEDGE), "y, z,x[1,2]")
    assert result.coordinates == ["y", "z", "x[1,2]"]
    assert result.vertices == [[0, 0, 0], [0, 0, 4], [Fraction(4, 3), Fraction(8, 3), 0]]
    assert [(f.normal, f.rhs) for f in result.equations] == [([-2, 1, 0], 0)]
    assert "  3 y + x[1,2] <= 4" in repr(result).splitlines()
    assert pickle.loads(pickle.dumps(result)) == result
    assert list(result.to_pandas()) == result.coordinates


def test_a_constant_objective_gets_advice():
    for rows in (ROWS, "End"):
        result = exactlmp.project(parse("Minimize\n 5\n" + rows))
        assert result.vertices == [[5]] and "--onto" in result.notes[-1]


def test_a_stopped_projection_lies_between_its_points_and_its_cuts():
    model, stop = shao_ehrgott(3, 12, 8, seed=1), Event()
    whole, part = exactlmp.project(model), exactlmp.project(model, stop=stop, progress=lambda _: stop.set())
    assert part.status == "limit" and 0 < len(part.vertices) < len(whole.vertices)
    for inner, outer in ((part, whole), (whole, part)):
        assert all(dot(f.normal, y) >= f.rhs for f in outer.facets for y in inner.vertices)
    assert exactlmp.project(model, time_limit=0).status == "limit"


def test_a_hull_past_the_checkers_limit_is_an_answer_all_the_same(monkeypatch):
    model, statuses = shao_ehrgott(3, 8, 6, seed=1), set()
    whole = exactlmp.project(model)
    monkeypatch.setattr(projection, "_FACETS_FOR_EACH", 0)
    for most in range(len(whole.facets) - 1, 2 * len(whole.facets), 3):
        monkeypatch.setattr(projection, "_SPARE_FACETS", most)
        monkeypatch.setattr(image, "DualCone", lambda size, rows, _, most=most: DualCone(size, rows, most))
        result = exactlmp.project(model)
        statuses.add((result.status, any("checker's limit" in note for note in result.notes)))
        assert all(y in result.vertices for y in whole.vertices)
    assert statuses == {("limit", True), ("complete", False)}


def test_a_certificate_is_held_to_its_coordinates():
    model = parse(WEDGE)
    by_objective, by_variable = (exactlmp.project(model, onto).certificate for onto in (None, ["y"]))
    other = parse("Minimize\n cost: y\n" + ROWS)
    assert "the objective differs" in exactlmp.check(by_objective, model=other).reason
    assert exactlmp.check(by_variable, model=other)
    assert not exactlmp.check(by_variable, model=replace(model, rows=model.rows[:1]))


@pytest.mark.parametrize(
    ("text", "onto", "cause"),
    [
        (WEDGE, "y,zz", "no variable 'zz' to project onto; is 'z' meant"),
        (WEDGE, "y,y", "onto 'y' twice"),
        (WEDGE, [], "onto 1 to"),
        (WEDGE.replace("End", "General\n y\nEnd"), None, "continuous variables only; --relax"),
        (WEDGE.replace("+ z <=", "* z <="), "y", "line 4: project takes linear rows only"),
        ("Minimize\n y^2 + z\n" + ROWS, None, "linear objectives only; --onto"),
    ],
)
def test_refusals(text, onto, cause):
    with pytest.raises(exactlmp.ModelError, match=cause):
        exactlmp.project(parse(text), onto)


def test_the_command_needs_no_objective_for_named_variables(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rows.lp").write_text(ROWS)
    assert main(["project", "rows.lp"]) == 2 and "no objective" in capsys.readouterr().err
    assert main(["project", "rows.lp", "--onto", "z", "--certify", "--json", "--ext", "z.ext"]) == 0
    assert json.loads(capsys.readouterr().out)["vertices"] == [["0"], ["8/3"]]
    assert " 1 8/3\n" in (tmp_path / "z.ext").read_text()
    assert main(["check", "rows.cert.json", "--model", "rows.lp"]) == 0
    model = exactlmp.read("rows.lp", needs_objective=False)
    assert exactlmp.project(model, "z").vertices == [[0], [Fraction(8, 3)]]
    assert main(["project", "rows.lp", "--onto", "z", "--ine", "rows.lp"]) == 2


def test_the_two_files_of_cdd_need_two_paths(tmp_path):
    with pytest.raises(exactlmp.ModelError, match="two outputs"):
        exactlmp.project(parse(WEDGE), ine=tmp_path / "wedge", ext=f"{tmp_path}/./wedge")
