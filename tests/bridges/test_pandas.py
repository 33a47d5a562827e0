"""Labelled arrays in, and pandas objects out. Each expected value is worked out by hand."""

import pickle
import sys
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from exactlmp import ModelError, audit, from_arrays, frontier, select, solve

CROPS = ["oats", "rye", "kale"]
GOALS = pd.DataFrame([[3, 1, 2], [1, 4, 2]], index=["cost", "water"], columns=CROPS)
NEEDS = pd.DataFrame([[-1, -2, -3], [1, 0, 0]], index=["food", "field"], columns=CROPS)
LIMITS = pd.Series({"food": -6, "field": 4})
COVARIANCE = [[0.04, 0.01], [0.01, 0.09]]
BUDGET = {"A_eq": [[1, 1]], "b_eq": [1]}


def backwards(table):
    return table.iloc[::-1] if table.ndim == 1 else table.iloc[::-1, ::-1]


def test_the_portfolio_of_least_variance():
    # With a share s of the first asset, 0.04 s^2 + 0.02 s (1 - s) + 0.09 (1 - s)^2 is least at 8/11.
    result = solve(from_arrays([[0, 0]], Q=COVARIANCE, **BUDGET))
    assert (result.value, result.x["x1"]) == (F(7, 220), F(8, 11))


@pytest.mark.parametrize(
    "Q",
    [
        COVARIANCE,
        np.array(COVARIANCE, np.float32),
        scipy.sparse.csr_array(COVARIANCE),
        [None, COVARIANCE],
        [None, scipy.sparse.csr_array(COVARIANCE)],
        [None, [[0.04, 0.02], [0, 0.09]]],
        np.array([np.zeros((2, 2)), COVARIANCE]),
        {"f2": pd.DataFrame(COVARIANCE)},
    ],
)
def test_the_ways_to_give_a_covariance(Q):
    gain, risk = (o.factors[0].function for o in from_arrays([[1, 2], [0, 0]], Q=Q).objectives)
    assert (gain.quadratic, risk.quadratic) == ((), ((0, 0, F(1, 25)), (0, 1, F(1, 50)), (1, 1, F(9, 100))))


def test_every_argument_is_matched_by_label():
    square = pd.DataFrame([[1, 2, 3], [0, 4, 5], [0, 0, 6]], CROPS, CROPS)
    labelled = {
        "d": pd.Series([5, 7], GOALS.index),
        "sense": pd.Series(["min", "max"], GOALS.index),
        "exponents": pd.Series([1, 2], GOALS.index),
        "b_ub": LIMITS,
        "bounds": pd.DataFrame({"lower": [0, 1, 2], "upper": [7, 8, np.inf]}, CROPS),
        "integrality": pd.Series([1, 0, 0], CROPS),
    }
    plain = {key: value.to_numpy() for key, value in labelled.items()}
    names = {"variable_names": CROPS, "factor_names": ["cost", "water"]}
    expected = from_arrays(GOALS.values, Q=[square.values, None], A_ub=NEEDS.values, **plain, **names)
    turned = {key: backwards(value) for key, value in labelled.items()}
    model = from_arrays(GOALS, Q={"cost": square.iloc[::-1]}, A_ub=NEEDS[CROPS[::-1]], **turned)
    assert (model.variables, model.objectives) == (expected.variables, expected.objectives)
    assert [(r.name, r.function, r.upper) for r in model.rows] == [
        (name, r.function, r.upper) for name, r in zip(["food", "field"], expected.rows)
    ]


def test_series_as_rows_and_as_bounds():
    rows = [GOALS.loc["cost"], backwards(GOALS.loc["water"])]
    assert from_arrays(rows) == from_arrays(GOALS)
    caps = pd.Series({"kale": 3, "oats": 1, "rye": 2})
    for bounds in ((0, caps), caps.map(lambda cap: (0, cap))):
        assert [v.upper for v in from_arrays(GOALS, bounds=bounds).variables] == [1, 2, 3]
    pairs = [pd.Series([0, 1]), pd.Series([2, 3])]
    assert from_arrays([[1, 1]], bounds=pairs) == from_arrays([[1, 1]], bounds=[(0, 1), (2, 3)])


def test_names_reorder_or_rename_labels():
    assert from_arrays(GOALS, variable_names=CROPS[::-1]) == from_arrays(GOALS[CROPS[::-1]])
    renamed = from_arrays(GOALS, variable_names=["a", "b", "kale"])
    assert renamed == from_arrays(GOALS.set_axis(["a", "b", "kale"], axis=1))


def test_the_default_index_is_no_label_but_a_shuffled_one_is():
    plain = GOALS.to_numpy()
    assert from_arrays(pd.DataFrame(plain), pd.Series([5, 7])) == from_arrays(plain, [5, 7])
    assert from_arrays(pd.DataFrame(plain), pd.Series([7, 5], [1, 0])) == from_arrays(plain, [5, 7])
    assert from_arrays(GOALS, pd.Series([5, 7])) == from_arrays(GOALS, [5, 7])


def test_rows_whose_labels_cannot_be_their_names():
    both = from_arrays(GOALS, A_ub=NEEDS, b_ub=LIMITS, A_eq=NEEDS.loc[["field"]], b_eq=[1])
    assert [row.name for row in both.rows] == ["ub[food]", "ub[field]", "eq[field]"]
    twice = from_arrays(GOALS, A_ub=pd.concat([NEEDS] * 2), b_ub=pd.concat([LIMITS] * 2))
    assert twice.rows[3].name == "ub4" and "repeated" in twice.notes[0]


def test_columns_of_different_types_keep_their_digits():
    table = pd.DataFrame({"a": np.float32([0.1]), "b": [2**60 + 1], "c": [True], "d": [F(1, 3)]})
    (objective,) = from_arrays(table).objectives
    assert [c for _, c in objective.factors[0].function.linear] == [F(1, 10), 2**60 + 1, 1, F(1, 3)]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"A_ub": NEEDS[["oats", "rye"]], "b_ub": LIMITS}, "C has 'kale', and A_ub has not"),
        ({"A_ub": NEEDS, "b_ub": LIMITS.rename({"food": "feed"})}, "A_ub has 'food', and b_ub has not"),
        ({"A_ub": NEEDS.set_axis([0, 2]), "b_ub": pd.Series([1, 2])}, "A_ub has 2, and b_ub has not"),
        ({"A_ub": NEEDS[["rye", *CROPS]], "b_ub": LIMITS}, "repeated"),
        ({"C": GOALS.values, "A_ub": NEEDS, "b_ub": LIMITS, "bounds": (0, backwards(GOALS.max()))}, "orders"),
        ({"variable_names": ["rye", "barley", "kale"]}, "has that label elsewhere"),
        ({"d": pd.Series({"cost": 1, "water": pd.NA})}, r"d\[1\]"),
        ({"Q": np.eye(3)}, "not clear to which row"),
        ({"Q": [np.eye(3)]}, "each of the 2 rows"),
        ({"Q": {"risk": np.eye(3)}}, "no row of C is called 'risk'"),
        ({"Q": [np.ones((2, 3)), None]}, r"Q\[0\] must be square"),
        ({"Q": [np.full((3, 3), np.nan), None]}, r"Q\[0\]\[0, 0\]"),
    ],
)
def test_what_does_not_fit_is_refused(given, message):
    with pytest.raises(ModelError, match=message):
        from_arrays(**{"C": GOALS} | given)


def test_results_as_tables():
    # Six units of food cost (18, 6) from oats, (3, 12) from rye and (4, 4) from kale.
    model = from_arrays(GOALS, A_ub=NEEDS, b_ub=LIMITS)
    result, front = solve(model), frontier(model)
    pd.testing.assert_series_equal(result.to_pandas(), pd.Series([0.0, 0, 2], CROPS, name="x"))
    assert result.to_pandas("factors").to_dict() == {"cost": 4, "water": 4}
    table = pd.DataFrame(
        [[3.0, 12, 0, 3, 0], [4, 4, 0, 0, 2]], columns=["cost", "water", *CROPS], dtype=float
    )
    pd.testing.assert_frame_equal(front.to_pandas(), table)
    pd.testing.assert_frame_equal(front.to_pandas("solutions") @ GOALS.T, front.to_pandas("vertices"))
    pd.testing.assert_frame_equal(frontier(model, solutions=False).to_pandas(), table[["cost", "water"]])
    assert [8, 1, 36] in front.to_pandas("facets").to_numpy().tolist()
    exact = [*result.to_pandas(exact=True), *front.to_pandas(exact=True).to_numpy().flat]
    assert set(map(type, exact)) == {F}
    with pytest.raises(ModelError, match="'x', 'factors'"):
        result.to_pandas("y")


def test_weights_are_matched_by_label():
    model = from_arrays(GOALS, A_ub=NEEDS, b_ub=LIMITS)
    assert select(model, pd.Series({"water": 0, "cost": -1})).factors == {"cost": 3, "water": 12}
    with pytest.raises(ModelError, match="not the names"):
        select(model, pd.Series({"water": 0, "price": -1}))


def test_tables_of_an_infeasible_model_are_empty():
    model = from_arrays(GOALS, A_ub=NEEDS, b_ub=LIMITS, bounds=(0, 0))
    assert solve(model).to_pandas().empty and frontier(model).to_pandas().empty


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([10107, 14593]),
        pd.to_datetime(["2020-01-01", "2020-01-02"]),
        pd.MultiIndex.from_tuples([("gas", 1), ("gas", 2)]),
    ],
)
def test_labels_come_back_as_they_were(index):
    costs = pd.Series([2, 1], index)
    result = pickle.loads(pickle.dumps(solve(from_arrays([costs], **BUDGET, snap=True))))
    assert list(result.to_pandas().index) == list(index) and result.to_pandas() @ costs == 1
    assert audit(from_arrays([costs], **BUDGET), backwards(result.to_pandas()))


def test_pandas_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        solve(from_arrays([[1]])).to_pandas()


def test_a_series_is_one_row():
    cost, food = GOALS.loc["cost"], backwards(NEEDS.loc["food"])
    result = solve(from_arrays(cost, A_ub=food, b_ub=-6), duals=True)
    assert (result.factors, result.duals) == ({"cost": 3}, {"food": F(-1, 2)})
