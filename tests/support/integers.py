"""Hostile models with integer variables, and their answers by enumeration."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import lcm, prod

from hypothesis import strategies as st

from exactlmp.model import Factor, Function, Model, Objective, Row, Variable
from tests.support import brute_force

SMALL = st.integers(-4, 4)
COEFFICIENTS = st.one_of(SMALL, SMALL, st.fractions(-3, 3, max_denominator=4), st.integers(-40, 40))
BIG_M = st.sampled_from([10**6, 10**9 + 7, 10**15, 10**30])
EXPONENTS = (1, 1, 1, 2, 3, Fraction(1, 2), Fraction(3, 2))


def affine(coefficients, constant=0):
    return Function.of({j: Fraction(c) for j, c in enumerate(coefficients)}, Fraction(constant))


def _vector(draw, size, entries=COEFFICIENTS):
    return [draw(entries) for _ in range(size)]


@st.composite
def lattices(draw, continuous=0):
    """Variables in small boxes, the continuous ones last, and rows around one of their points."""
    size = draw(st.integers(1, 4 - continuous)) + continuous
    variables = []
    for j in range(size):
        lower = draw(st.sampled_from([0, 0, 0, 1, -2, Fraction(-1, 2)]))
        upper = lower + draw(st.sampled_from([1, 1, 2, 3, 5, Fraction(5, 2)]))
        variables.append(Variable(f"x{j}", Fraction(lower), Fraction(upper), j < size - continuous))
    near = [Fraction(draw(st.integers(int(v.lower), int(v.upper)))) for v in variables]
    rows = []
    for k in range(draw(st.integers(0, 4))):
        kind = draw(st.sampled_from(["side", "side", "side", "strip", "equation", "big-M"]))
        coefficients = _vector(draw, size)
        if kind == "big-M":
            coefficients[0] = -draw(BIG_M)
        function = affine(coefficients)
        level = function.value(near)
        lower, upper = {
            "side": (None, level + draw(st.fractions(0, 4, max_denominator=3))),
            "big-M": (None, Fraction(draw(SMALL))),
            "equation": (level, level),
            "strip": (
                level + draw(st.sampled_from([Fraction(1, 3), Fraction(-1, 3)])),
                level + Fraction(2, 3),
            ),
        }[kind]
        rows.append(Row(f"r{k}", function, lower, upper))
    return tuple(variables), tuple(rows)


@st.composite
def products(draw, continuous=0, sizes=(1, 3), exponents=EXPONENTS):
    """Of any signs, or with factors that are nonnegative and often zero or tied."""
    variables, rows = draw(lattices(continuous))
    entries = draw(st.sampled_from([COEFFICIENTS, st.integers(0, 1), st.integers(0, 9)]))
    factors = tuple(
        Factor(
            affine(
                _vector(draw, len(variables), entries),
                draw(st.sampled_from([0, 0, 1, 7, -2, Fraction(1, 2)])),
            ),
            Fraction(draw(st.sampled_from(exponents))),
        )
        for _ in range(draw(st.integers(*sizes)))
    )
    coefficient = Fraction(draw(st.sampled_from([1, 1, 1, -1, Fraction(5, 2)])))
    return Model(
        variables, rows, (Objective(None, draw(st.sampled_from(["min", "max"])), factors, coefficient),)
    )


@st.composite
def vector_models(draw, continuous=0, sizes=(1, 4)):
    variables, rows = draw(lattices(continuous))
    objectives = tuple(
        Objective(
            f"f{i}",
            draw(st.sampled_from(["min", "max"])),
            (Factor(affine(_vector(draw, len(variables)), draw(SMALL))),),
        )
        for i in range(draw(st.integers(*sizes)))
    )
    return Model(variables, rows, objectives)


def with_unbounded_variables(model, steps):
    """The same outcomes: x stands for x - steps * w, where w is a free integer, and bounds become rows."""
    w = len(model.variables)

    def sheared(function):
        slope = -sum(c * steps[j] for j, c in function.linear)
        return Function.of(dict(function.linear) | {w: Fraction(slope)}, function.constant)

    bounds = [
        Row(f"b{j}", Function.of({j: Fraction(1)}), v.lower, v.upper) for j, v in enumerate(model.variables)
    ]
    variables = [replace(v, lower=None, upper=None) for v in model.variables]
    return Model(
        (*variables, Variable("w", None, None, True)),
        tuple(replace(row, function=sheared(row.function)) for row in (*model.rows, *bounds)),
        tuple(
            replace(o, factors=tuple(replace(f, function=sheared(f.function)) for f in o.factors))
            for o in model.objectives
        ),
    )


def assignments(model):
    """Every way to give the integer variables, which come first, values within their bounds."""
    whole = [v for v in model.variables if v.integer]
    return product(*(map(Fraction, range(-(-v.lower // 1), v.upper // 1 + 1)) for v in whole))


def is_feasible(model, x):
    """x is a list."""
    ranges = [(v.lower, value, v.upper) for v, value in zip(model.variables, x)]
    ranges += [(row.lower, row.function.value(x), row.upper) for row in model.rows]
    return all(value.denominator == 1 for v, value in zip(model.variables, x) if v.integer) and all(
        (lower is None or lower <= value) and (upper is None or value <= upper)
        for lower, value, upper in ranges
    )


def feasible_points(model):
    """Of a model with no continuous variable."""
    return [x for x in assignments(model) if is_feasible(model, x)]


def rank_of(model, x):
    """A rational that rises with the product at x: a power of it, with its sign. None outside its domain."""
    (objective,) = model.objectives
    pairs = [(factor.function.value(x), factor.exponent) for factor in objective.factors]
    if any(y < 0 and a.denominator > 1 for y, a in pairs):
        return None
    common = lcm(*(a.denominator for _, a in pairs))
    sign = prod(-1 if y < 0 and a % 2 else 1 for y, a in [(objective.coefficient, 1), *pairs])
    return sign * abs(objective.coefficient) ** common * prod(abs(y) ** int(a * common) for y, a in pairs)


def best_rank(model):
    ranks = [rank for x in feasible_points(model) if (rank := rank_of(model, x)) is not None]
    return (min if model.objectives[0].sense == "min" else max)(ranks, default=None)


def slices(model):
    """The continuous model that is left for each assignment."""
    for values in assignments(model):
        fixed = [Variable(v.name, value, value) for v, value in zip(model.variables, values)]
        yield replace(model, variables=(*fixed, *model.variables[len(fixed) :]))


def mixed_bracket(model):
    """Rationals around the optimum, or None if there is no point."""
    brackets = [bracket for part in slices(model) if (bracket := brute_force.optimum_bracket(part))]
    best = min if model.objectives[0].sense == "min" else max
    return tuple(map(best, zip(*brackets))) or None


def signs_of(model):
    return [1 if objective.sense == "min" else -1 for objective in model.objectives]


def outcome_of(model, x):
    return [objective.factors[0].function.value(x) for objective in model.objectives]


def is_as_good(model, v, y, epsilon=0):
    return all(sign * a <= sign * b + epsilon for sign, a, b in zip(signs_of(model), v, y))


def nondominated_set(model):
    outcomes = {tuple(outcome_of(model, x)) for x in feasible_points(model)}
    return sorted(list(y) for y in outcomes if not any(v != y and is_as_good(model, v, y) for v in outcomes))


def knapsack(lines, factors, size=10, spread=(-15, 15)):
    draw = random.Random(5).randint
    weights = [draw(20, 60) for _ in range(size)]
    profits = [[w + draw(*spread) for w in weights] for _ in range(lines * factors)]
    parts = [Factor(affine(profit)) for profit in profits]
    return Model(
        tuple(Variable(f"x{j}", Fraction(0), Fraction(1), True) for j in range(size)),
        (Row("weight", affine(weights), None, Fraction(sum(weights), 2)),),
        tuple(Objective(f"f{i}", "max", tuple(parts[i * factors :][:factors])) for i in range(lines)),
    )
