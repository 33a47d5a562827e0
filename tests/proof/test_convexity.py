import random

import pytest

import exactlmp
from exactlmp import ModelError
from exactlmp.formats import parse
from exactlmp.proof import convexity
from tests.support.answers import assert_certified, stored
from tests.support.convex import plane

BOX = "x <= 1\n y <= 1"


@pytest.mark.parametrize(
    ("objective", "rows", "sense", "words", "line"),
    [
        ("x^2 - 2 y^2", BOX, "Minimize", "nonconvex quadratic", 2),
        ("x * y + x + 1", BOX, "Minimize", "sum of products", 2),
        ("x^2 + 2.000000000000000000001 x * y + y^2 + 1", BOX, "Minimize", "nonconvex quadratic", 2),
        ("x^2 + y^2", BOX, "Maximize", "convex quadratic that is maximised", 2),
        ("1 - x^2 - y^2", BOX, "Minimize", "concave quadratic that is minimised", 2),
        ("(x^2 + y^2 + 1) * (x + 1)", BOX, "Maximize", "convex factor f1 would be maximised", 2),
        ("(x^2 + y^2 + 1) * (x - 1/2)", BOX, "Minimize", "convex factor f1 would be maximised", 2),
        ("(x + 1) * (x^2 + y^2 - 1e-30)", BOX, "Minimize", "convex factor f2 can be negative", 2),
        ("(x^2 + y^2 - 1)^(1/2)", BOX, "Minimize", "convex factor f1 can be negative", 2),
        ("(x^2 - y) * (x + 1)", "", "Minimize", "convex factor f1 can be negative", 2),
        ("(3 - x^2 - y^2) * (x + 1)", BOX, "Maximize", "factor f1 is a concave quadratic", 2),
        ("x + y", "ring: x^2 + y^2 >= 1", "Minimize", "row ring is a nonconvex", 4),
        ("x + y", "ring: x^2 + y^2 = 1", "Minimize", "row ring is a nonconvex", 4),
        ("x + y", "hill: x * y <= 1", "Minimize", "row hill is a nonconvex", 4),
    ],
)
def test_a_method_for_convex_models_refuses_by_name_with_the_line(objective, rows, sense, words, line):
    with pytest.raises(ModelError, match=words) as refusal:
        exactlmp.solve(plane(objective, rows, sense, "x >= 0"), method="primal")
    assert refusal.value.line == line


def test_a_product_spoilt_by_rounding_is_one_again_once_snapped():
    text = "Minimize\n 0.1 x + 0.30000000000000004 y + 0.3 + [ 0.2 x * y ] / 2\nSubject To\n x + y >= 1\nEnd"
    with pytest.raises(ModelError, match="nonconvex"):
        exactlmp.solve(parse(text, "lp"), method="primal")
    assert exactlmp.solve(parse(text, "lp", snap=True), method="primal").status == "optimal"


@pytest.mark.parametrize(
    ("options", "words"),
    [({"pure": True}, "--pure is for linear")]
    + [({"method": name}, "linear models only") for name in ("dual", "tree", "cutting-plane", "heuristic")],
)
def test_options_for_linear_models(options, words):
    with pytest.raises(ModelError, match=words):
        exactlmp.solve(plane("(x^2 + 1) * (y^2 + 1)"), **options)


def test_a_singular_form_is_proved_by_exact_squares_which_the_checker_needs():
    model = plane("(x + 2 y)^2 + (3 y - z)^2 + 1", "x + y + z >= 1", bounds="x >= 1")
    result = exactlmp.solve(model)
    assert_certified(result, model)
    certificate = stored(result)
    assert len(certificate["proof"]["convex"][0]["squares"]) == 2
    certificate["proof"]["convex"][0]["squares"].pop()
    assert "convex" in exactlmp.check(certificate).reason


@pytest.mark.parametrize(("rank", "ridge"), [(36, 0), (12, 0), (31, 0), (12, "1e-9"), (12, "1e-25")])
def test_dense_forms_are_proved_whether_definite_singular_or_nearly_so(rank, ridge):
    r, size = random.Random(rank), 32
    sums = (" + ".join(f"{r.randint(-99, 99)} x{j}" for j in range(size)) for _ in range(rank))
    form = " + ".join([*(f"({total})^2" for total in sums), *(f"{ridge} x{j}^2" for j in range(size))])
    model = parse(f"Minimize\n {form} + 3\nEnd\n", "lmp")
    result = exactlmp.solve(model, method="primal")
    assert (result.value, result.certificate["version"]) == (3, 1)
    certificate = stored(result)
    del certificate["proof"]["convex"][0]["squares"][0]
    assert "convex" in exactlmp.check(certificate).reason


def test_a_twin_of_a_variable_needs_no_elimination_in_fractions(monkeypatch):
    monkeypatch.delattr(convexity, "_exact_squares")
    r = random.Random(0)
    sums = (
        " + ".join([f"{r.randint(1, 99)} (x0 + y)", *(f"{r.randint(-2, 2)} x{j}" for j in range(1, 32))])
        for _ in range(40)
    )
    form = " + ".join(f"({total})^2" for total in sums)
    assert exactlmp.solve(parse(f"Minimize\n {form} + 3\nEnd\n", "lmp"), method="primal").value == 3
