"""Numbers that no float can hold."""

from dataclasses import replace
from fractions import Fraction

import pytest

import exactlmp
from exactlmp.families import shao_ehrgott
from exactlmp.formats import parse
from exactlmp.model import Function, Row, Variable
from tests.support import brute_force, strategies
from tests.support.answers import assert_certified

MODEL = shao_ehrgott(3, 7, 6, seed=5)


@pytest.mark.parametrize("power", [400, -400])
@pytest.mark.parametrize("method", ["primal", "dual", "tree"])
def test_data_that_overflow_a_float(power, method):
    truth = brute_force.least_product(MODEL), brute_force.upper_image(MODEL)[1]
    scale = Fraction(10) ** power
    model = strategies.in_other_units(MODEL, [scale, 1, 1 / scale, 1, 1, scale])
    first, *others = model.objectives
    larger = replace(
        first, factors=(replace(first.factors[0], function=first.factors[0].function.scaled(scale)),)
    )
    far = Row("far", Function.of({1: Fraction(1)}), None, Fraction(10) ** 400)
    model = replace(model, objectives=(larger, *others), rows=(*model.rows, far))
    result = exactlmp.solve(model, method=method)
    assert result.value == truth[0] * scale
    assert result.approx == (None if power > 0 else 0)
    assert len(exactlmp.frontier(model).facets) == len(truth[1])


def test_the_tree_hands_over_factors_that_range_too_widely_for_floating_point():
    bounds = "".join(f" {name} >= 1e-30\n" for name in "xyz")
    model = parse(f"Minimize\n f: x * y * z\nSubject To\n c: x + y + z >= 1\nBounds\n{bounds}End\n", "lmp")
    result, least = exactlmp.solve(model, method="tree"), Fraction(1, 10**30)
    assert result.value == least * least * (1 - 2 * least)
    assert result.stats["exact_rebuilds"] >= 1


def test_bounds_that_overflow_a_float():
    huge = Fraction(10) ** 400
    variables = tuple(Variable(v.name, huge, 2 * huge) for v in MODEL.variables)
    model = replace(MODEL, variables=variables)
    assert exactlmp.solve(model).value == brute_force.least_product(model)


@pytest.mark.parametrize("sense", ["Minimize", "Maximize"])
def test_numbers_of_ten_thousand_digits(sense):
    long, value = "1." + "0" * 9998 + "7", 1 + Fraction(7, 10**9999)
    model = parse(f"{sense}\n f: (x + 1) * (y + 1)\nSubject To\n c: x + {long} y = 4\nEnd\n", "lmp")
    result = exactlmp.solve(model)
    assert result.value == (4 / value + 1 if sense == "Minimize" else (5 + value) ** 2 / (4 * value))
    assert len(repr(result)) < 1000
    assert len(result.to_json()["value"]) > 10_000
    assert_certified(result, model)


def test_a_value_too_long_to_write_is_refused():
    model = parse("Minimize\n f: (x + 1e9999)^1000 * (y + 3)\nEnd\n", "lmp")
    with pytest.raises(exactlmp.ModelError, match="past the limit"):
        exactlmp.solve(model)
