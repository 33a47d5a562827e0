"""Bensolve's files: its own example, the conditions that define them, and benpy where it is installed."""

import warnings
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

import exactlmp
from exactlmp.cli.main import main
from exactlmp.families import shao_ehrgott
from exactlmp.formats import parse
from tests.support import brute_force
from tests.support.strategies import vector_models

# Bensolve's first example, and for each line of its output: image, pre-image, adjacency, incidence.
FIRST = "Minimize\n f: x1 - x2\n g: x1 + x2\nSubject To\n 2 x1 + x2 >= 6\n x1 + 2 x2 >= 6\nEnd"
OUTPUT = {
    "p": [
        ("0 -1 1", "0 1", {2, 1}, {0, 2}),
        ("0 1 0", "0 0", {3, 0}, {0, 1}),
        ("1 -6 6", "0 6", {0, 3}, {3, 2}),
        ("1 0 4", "2 2", {1, 2}, {3, 1}),
    ],
    "d": [
        ("0 0 -1", "0 0 0 0", {1, 2}, {0, 1}),
        ("1 0 4", "0.33333333333333 0.33333333333333 0 1", {0, 3}, {3, 1}),
        ("1 0.5 0", "0 0 0.5 0.5", {0, 3}, {2, 0}),
        ("1 0.25 3", "0.5 0 0.25 0.75", {1, 2}, {2, 3}),
    ],
}
OTHER = {"p": "d", "d": "p"}


class Files:
    def __init__(self, stem):
        self.stem = stem

    def lines(self, ending):
        return self.stem.with_name(self.stem.name + ending).read_text().splitlines()

    def table(self, ending):
        return np.array([list(map(float, line.split())) for line in self.lines(ending)])

    def sets(self, ending):
        return [set(map(int, line.split())) for line in self.lines(ending)]


def test_the_first_example(tmp_path):
    (tmp_path / "m.lmp").write_text(FIRST)
    assert main(["frontier", str(tmp_path / "m.lmp"), "--bensolve", str(tmp_path / "m")]) == 0
    files = Files(tmp_path / "m")
    number = {s: [[row[0] for row in OUTPUT[s]].index(y) for y in files.lines(f"_img_{s}.sol")] for s in "pd"}
    for s, other in OTHER.items():
        adjacency = [{number[s][k] for k in on} for on in files.sets(f"_adj_{s}.sol")]
        incidence = [{number[other][k] for k in on} for on in files.sets(f"_inc_{other}.sol")]
        found = zip(files.lines(f"_img_{s}.sol"), files.lines(f"_pre_img_{s}.sol"), adjacency, incidence)
        assert sorted(found) == sorted(OUTPUT[s])
    assert files.lines("_c.sol") == ["1 1"]
    assert "  # dual solution points:       3" in files.lines(".log")
    assert not list(tmp_path.glob("*.cone")) + list(tmp_path.glob("*.off"))


def assert_consistent(files, model, is_complete=True):
    sense = -1 if all(objective.sense == "max" for objective in model.objectives) else 1
    functions = np.array([f for f, _ in brute_force.factors(model)], float)
    size, (c,) = len(functions), files.table("_c.sol")
    upper, lower, xs, duals = (files.table(f"_{e}.sol") for e in ("img_p", "img_d", "pre_img_p", "pre_img_d"))
    rows = np.array(brute_force.inequalities(model), float)
    for (flag, *y), x in zip(upper, xs, strict=True):
        assert (rows @ [flag, *x] > -1e-9).all()
        assert np.allclose(functions @ [flag, *x], y) or not (flag or x.any())
    w, b = duals[:-1, -size:], lower[:-1, -1]
    assert abs(c[-1]) == 1 and np.allclose(w @ c, 1) and np.allclose(lower[:-1, 1:-1], c[-1] * w[:, :-1])
    slacks = sense * (upper[:, 1:] @ w.T - np.outer(upper[:, 0], b))
    tight = np.abs(np.column_stack([slacks, upper[:, 0]])) < 1e-9
    assert slacks.min() > -1e-9
    for side, matrix in (("d", tight), ("p", tight.T)):
        assert files.sets(f"_inc_{side}.sol") == [set(np.flatnonzero(row)) for row in matrix]
        edges = {pair for pair in combinations(range(len(matrix)), 2) if _are_neighbours(matrix, *pair)}
        listed = files.sets(f"_adj_{OTHER[side]}.sol")
        assert {(k, n) for k, on in enumerate(listed) for n in on} == edges | {e[::-1] for e in edges}
    for u, weights, value in zip(duals[:-1, :-size], w, b):
        bound = _dual_value(model, sense * u, sense * weights @ functions)
        assert bound == pytest.approx(sense * value, abs=1e-8) or (not is_complete and bound < sense * value)
    if size == 3:
        for side in "pd":
            assert_closed(files.lines(f"_{side}.off"))


def _are_neighbours(tight, first, second):
    return tight[:, tight[first] & tight[second]].all(axis=1).sum() == 2


def _dual_value(model, u, cost):
    """The lower bound on the cost that these multipliers of the rows prove."""
    size = len(model.variables)
    rest = cost - u @ np.array([brute_force.dense(r.function, size) for r in model.rows], float).reshape(
        -1, size + 1
    )
    priced = zip([*u, *rest[1:]], [*model.rows, *model.variables])
    return rest[0] + sum(a * (of.lower if a > 0 else of.upper) for a, of in priced if abs(a) > 1e-9)


def assert_closed(off):
    """A convex polytope: each face is flat and has the rest on one side, and each edge is in two faces."""
    count, faces, _ = map(int, off[1].split())
    assert (off[0], off[2], off[3 + count], len(off)) == ("OFF", "#vertices:", "#facets:", 4 + count + faces)
    points, edges = np.array([line.split() for line in off[3 : 3 + count]], float), []
    for line in off[4 + count :]:
        length, *face = map(int, line.split())
        normal = np.linalg.svd(points[face] - points[face[0]])[2][-1]
        heights = (points - points[face[0]]) @ normal
        assert (
            length == len(face)
            and abs(heights[face]).max() < 1e-7
            and min(heights.max(), -heights.min()) < 1e-7
        )
        edges += [frozenset(pair) for pair in zip(face, face[1:] + face[:1])]
    assert all(edges.count(edge) == 2 for edge in edges) and count - len(edges) // 2 + faces == 2


@given(model=vector_models(extreme=False))
def test_on_hostile_models(model, tmp_path_factory):
    stem = tmp_path_factory.mktemp("files") / "m"
    result = exactlmp.frontier(model, bensolve=stem)
    normals = np.array([facet.normal for facet in result.facets or ()], float)
    if result.facets and np.linalg.matrix_rank(normals) == len(model.objectives):
        assert_consistent(Files(stem), model)
    else:
        assert not list(stem.parent.iterdir()) and "none of Bensolve's files" in result.notes[-1]


@pytest.mark.parametrize("size", [2, 3])
def test_an_approximate_frontier(size, tmp_path):
    model = shao_ehrgott(size, 20, 12, seed=2)
    result = exactlmp.frontier(model, epsilon=Fraction(1, 20), bensolve=tmp_path / "m")
    assert result.status == "approximate"
    assert_consistent(Files(tmp_path / "m"), model, is_complete=False)
    unmatched = exactlmp.frontier(model, method="polyblock", points=5, bensolve=tmp_path / "other")
    assert "the method dual" in unmatched.notes[-1] and not list(tmp_path.glob("other*"))


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_swept_frontier(sense, tmp_path):
    model = parse(FIRST.replace("Minimize", sense).replace("End", " x1 + 0.5 x2 <= 7.5\nEnd"))
    assert exactlmp.frontier(model, method="sweep", bensolve=tmp_path / "m").method == "sweep"
    assert_consistent(Files(tmp_path / "m"), model)


def vlp(sense, kind, generators, parameter=()):
    """Two rows of three variables, under three objectives and a cone."""
    entries = {
        "a": [[2, 1, 1], [1, 3, 2]],
        "o": [[1, -1, 0], [1, 1, 3], [0, 2, -1]],
        "k": np.transpose(generators),
    }
    lines = [f"{k} {i + 1} {j + 1} {a}" for k, rows in entries.items() for (i, j), a in np.ndenumerate(rows)]
    lines += [f"k {i} 0 {a}" for i, a in enumerate(parameter, 1)]
    lines += ["i 1 d 2 6", "i 2 d 3 8", "j 1 l 0", "j 2 l 0", "j 3 l 0", "e"]
    return "\n".join(
        [f"p vlp {sense} 2 3 6 3 9 {kind} {len(generators)} {3 * len(generators)}", *lines]
    ), entries


CONE = [[2, 4, -1], [4, 0, 2], [2, 2, 2], [1, 0, 2]]


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    ("kind", "generators", "parameter"),
    [
        ("cone", CONE, ()),
        ("dualcone", CONE, ()),
        ("cone", CONE, (5, 3, 2)),
        ("cone", np.multiply(CONE, [1, 1, -1]), ()),
    ],
)
def test_against_benpy(sense, kind, generators, parameter, tmp_path):
    text, entries = vlp(sense, kind, generators, parameter)
    exactlmp.frontier(parse(text), bensolve=tmp_path / "m")
    files = Files(tmp_path / "m")
    assert_consistent(files, parse(text))
    inner, outer = (files.table(f"_img_{side}.cone")[1:, 1:] for side in "pd")
    assert (inner @ outer.T > -1e-9).all() and len(inner) == len(outer) == 4
    assert files.sets("_inc_d.cone")[1:] == [{0, *np.flatnonzero(row < 1e-9) + 1} for row in inner @ outer.T]

    benpy = pytest.importorskip("benpy")
    problem = benpy.vlpProblem(
        B=np.array(entries["a"]), P=np.array(entries["o"]), a=[2, 3], b=[6, 8], l=[0] * 3
    )
    setattr(problem, "Y" if kind == "cone" else "Z", entries["k"])
    problem.c, problem.opt_dir = np.array(parameter) if parameter else None, 1 if sense == "min" else -1
    problem.options = problem.default_options | {"message_level": 0}
    with warnings.catch_warnings(action="ignore"):
        solution = benpy.solve(problem)
    for side, theirs in (("p", solution.Primal), ("d", solution.Dual)):
        lines, mine = (
            np.column_stack([theirs.vertex_type, theirs.vertex_value]),
            files.table(f"_img_{side}.sol"),
        )
        number = [np.abs(mine - line).max(axis=1).argmin() for line in lines]
        assert sorted(number) == list(range(len(mine))) and np.allclose(mine[number], lines, atol=1e-6)
        adjacency = files.sets(f"_adj_{side}.sol")
        assert [adjacency[k] for k in number] == [{number[n] for n in on} for on in theirs.adj]


def test_refusals_come_before_the_work(tmp_path):
    for text, cause in (
        (FIRST.replace("End", "General\n x1\nEnd"), "continuous"),
        (FIRST.replace("- x2", "+ x2^2"), "linear"),
    ):
        with pytest.raises(exactlmp.ModelError, match=cause):
            exactlmp.frontier(parse(text), bensolve=tmp_path / "m")
    with pytest.raises(FileNotFoundError):
        exactlmp.frontier(parse(FIRST), bensolve=tmp_path / "absent" / "m")
