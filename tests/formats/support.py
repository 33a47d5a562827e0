"""What the tests of the readers share. Models are compared by name, in plain dictionaries."""

from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from exactlmp.errors import ModelError
from exactlmp.formats import parse

CHECKOUT = Path(__file__).resolve().parents[2]
SHARED = CHECKOUT.parent / "shared"


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def terms(model, function):
    """{"x": 2, "x*y": 3, "": 1} for 2 x + 3 x y + 1, with the names of a product sorted."""
    names = [variable.name for variable in model.variables]
    found = {names[j]: c for j, c in function.linear}
    found |= {"*".join(sorted((names[i], names[j]))): c for i, j, c in function.quadratic}
    return found | ({"": function.constant} if function.constant else {})


def product(model, position=0):
    objective = model.objectives[position]
    return objective.coefficient, [(terms(model, f.function), f.exponent) for f in objective.factors]


def objective_sum(model, position=0):
    coefficient, [(found, exponent)] = product(model, position)
    assert (coefficient, exponent) == (1, 1)
    return found


def objective_value(model, point):
    """The value of the only objective; variables that the point leaves out stand for the constant 1."""
    x = [Fraction(point.get(variable.name, 1)) for variable in model.variables]
    (objective,) = model.objectives
    value = objective.coefficient
    for factor in objective.factors:
        value *= factor.function.value(x) ** factor.exponent
    return value


def rows(model):
    return {row.name: (row.lower, terms(model, row.function), row.upper) for row in model.rows}


def bounds(model):
    return {variable.name: (variable.lower, variable.upper) for variable in model.variables}


def lp(objective="x", constraints="", limits=""):
    """The objective is on line 2, the constraints start on line 4, and the bounds on line 6."""
    return f"Minimize\n obj: {objective}\nSubject To\n {constraints}\nBounds\n {limits}\nEnd\n"


def refusal(text, format=None, **options):
    with pytest.raises(ModelError) as caught:
        parse(text, format, **options)
    return caught.value
