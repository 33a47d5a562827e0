import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactlmp
from tests.support import strategies
from tests.support.answers import assert_certified, assert_expected, known_answers
from tests.support.frontiers import SELECT, WEIGHTS, assert_best_nondominated


@pytest.mark.parametrize(("method", "pure"), SELECT)
@pytest.mark.parametrize(("path", "case"), known_answers("select"))
def test_known_selections(path, case, method, pure):
    model = exactlmp.read(path)
    result = exactlmp.select(model, case["args"][0].partition("=")[2].split(","), method=method, pure=pure)
    assert_expected(result, case)
    assert_certified(result, model)


@pytest.mark.parametrize(("method", "pure"), SELECT)
@given(model=strategies.vector_models(), data=st.data())
def test_the_selection_is_the_best_nondominated_point(model, data, method, pure):
    weights = data.draw(strategies.vectors(len(model.objectives), WEIGHTS))
    result = exactlmp.select(model, weights, method=method, pure=pure)
    assert_best_nondominated(result, model, weights)
    assert_certified(result, model)
