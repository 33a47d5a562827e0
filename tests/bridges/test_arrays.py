"""from_arrays, against scipy's linprog and against values worked out by hand."""

from fractions import Fraction as F

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from exactlmp import ModelError, from_arrays, frontier, solve

# (x + 0.1)(y + 0.2) with x + y >= 1 is least at an end of that edge: 0.1 * 1.2, not 1.1 * 0.2.
C, D, A, B = [[1, 0], [0, 1]], [0.1, 0.2], [[-0.3, -0.3]], [-0.3]


@pytest.mark.parametrize(
    "matrix",
    [
        list,
        np.array,
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.array(rows, dtype=object),
        scipy.sparse.csr_matrix,
        lambda rows: scipy.sparse.csc_array(np.array(rows, dtype=np.float32)),
        lambda rows: scipy.sparse.lil_matrix(rows).todense(),
    ],
)
def test_a_float_means_its_shortest_decimal_in_every_container(matrix):
    result = solve(from_arrays(matrix(C), matrix([D]), A_ub=matrix(A), b_ub=matrix([B])))
    assert (result.value, result.x) == (F(3, 25), {"x1": 0, "x2": 1})


def test_cells_that_a_sparse_matrix_repeats_add_up_exactly():
    twice = scipy.sparse.coo_array(([0.1, 0.2], ([0, 0], [0, 0])), shape=(1, 1))
    assert solve(from_arrays(twice, bounds=(1, 2))).value == F(3, 10)


@pytest.mark.parametrize(
    "bounds",
    [
        None,
        (-1, 2),
        [(-1, 2)],
        [(None, 3), (-2, 1), (0, np.inf)],
        np.array([[0, 1], [-3, 1], [-np.inf, 4]]),
        (None, None),
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_one_factor_is_linprog(bounds, seed):
    random = np.random.default_rng(seed)
    c = random.integers(-5, 6, 3)
    data = {"A_ub": random.integers(-5, 6, (4, 3)), "b_ub": random.integers(0, 9, 4), "bounds": bounds}
    data |= {"A_eq": [[1, 1, 1]], "b_eq": 1}
    theirs, ours = linprog(c, **data), solve(from_arrays([c], **data))
    assert ours.status == {0: "optimal", 2: "infeasible", 3: "unbounded"}[theirs.status]
    assert theirs.status or ours.approx == pytest.approx(theirs.fun)


@pytest.mark.parametrize("matrix", [np.array, scipy.sparse.csr_array])
def test_an_incidence_matrix_of_booleans(matrix):
    assert solve(from_arrays(matrix(np.eye(2, dtype=bool)), bounds=(3, 4))).value == 9


def test_exponents_and_names():
    names = {"variable_names": ["tea", "cake"], "factor_names": ["drink", "food"]}
    model = from_arrays(C, A_ub=[[1, 2]], b_ub=[24], sense="max", exponents=[1 / 3, 2 / 3], **names)
    result = solve(model)
    # Cobb and Douglas spend the budget in proportion to the exponents.
    assert (result.value, result.x, list(result.factors)) == (8, {"tea": 8, "cake": 8}, ["drink", "food"])


def test_a_sense_for_each_objective():
    model = from_arrays(C, A_ub=[[-2, 1]], b_ub=[0], bounds=(0, 4), sense=["min", "max"])
    assert frontier(model).vertices == [[0, 0], [2, 4]]


def test_snap_undoes_the_noise_of_float_arithmetic():
    data = {"A_eq": [[1]], "b_eq": [0.1 + 0.2], "bounds": (0, 0.3)}
    assert solve(from_arrays([[1]], **data)).status == "infeasible"
    assert solve(from_arrays([[1]], snap=True, **data)).value == F(3, 10)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"C": [1, 2]}, "C must be a matrix"),
        ({"C": None}, "C must be a matrix"),
        ({"C": np.zeros((2, 2, 2))}, r"C\[0, 0\].*not a number"),
        ({"C": []}, "at least one row"),
        ({"C": [[1, 2], [3]]}, "a row of 1 entries"),
        ({"C": [[1, float("nan")], [0, 1]]}, r"C\[0, 1\]: 'nan' is not a number"),
        ({"C": [[1, None], [0, 1]]}, "not a number"),
        ({"C": np.array(C) * 1j}, "not a number"),
        ({"C": np.ma.masked_equal(C, 0)}, "masked"),
        ({"d": [1]}, "d: expected 2 entries"),
        ({"d": {0: 1, 1: 2}}, "d: expected 2 entries"),
        ({"b_ub": None}, "given together"),
        ({"b_ub": [np.inf]}, r"b_ub\[0\]: 'inf'"),
        ({"A_ub": [[1, 2, 3]]}, "A_ub has a row of 3"),
        ({"A_ub": scipy.sparse.eye(1, 3)}, "A_ub has a row of 3"),
        ({"bounds": [(0, 1)] * 3}, "bounds: expected one pair"),
        ({"bounds": (0, 1, 2)}, "a pair"),
        ({"bounds": 5}, "a pair"),
        ({"bounds": (np.nan, 1)}, "not a number"),
        ({"bounds": (np.inf, None)}, "cannot be"),
        ({"sense": "maximum"}, "'min' or 'max'"),
        ({"sense": ["min"]}, "2 objectives, but 1 senses"),
        ({"exponents": [1, 0]}, "zero exponents"),
        ({"variable_names": ["x", "x"]}, "two variables"),
        ({"variable_names": "xy"}, "expected 2 entries"),
        ({"factor_names": [1, 2]}, "must be a string"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(ModelError, match=message):
        from_arrays(**{"C": C, "d": D, "A_ub": A, "b_ub": B} | changes)


@pytest.mark.parametrize("seed", range(12))
def test_integrality_is_that_of_milp(seed):
    random = np.random.default_rng(seed)
    c, a, b = random.integers(-9, 3, 3), random.integers(2, 9, (2, 3)), random.integers(5, 30, 2)
    each = random.integers(0, 2, 3)
    integrality = [1, True, [1], each, each.astype(bool), each.astype(float), list(each == 1), None][seed % 8]
    given = {"integrality": integrality, "bounds": Bounds(-1, [2.5, 9, np.inf])}
    theirs = milp(c, constraints=LinearConstraint(a, ub=b), options={"mip_rel_gap": 0}, **given)
    assert solve(from_arrays([c], A_ub=a, b_ub=b, **given)).approx == pytest.approx(theirs.fun, abs=1e-5)


@pytest.mark.parametrize(
    ("integrality", "message"),
    [
        ([0, 2], "2 makes 'x2' semi-continuous"),
        (np.array([3, 0]), "3 makes 'x1' semi-integer"),
        ([1, 0.5], "not 0.5"),
        ("I", "not I"),
        ([1, None], "not None"),
        ([1, 0, 1], "expected 2 entries"),
    ],
)
def test_other_integrality_is_refused(integrality, message):
    with pytest.raises(ModelError, match=f"integrality: .*{message}"):
        from_arrays(C, integrality=integrality)
