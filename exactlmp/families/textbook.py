"""The random models of the papers, the same for a seed on every machine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from operator import mul
from random import Random

from ..model import ONE, ZERO, Factor, Function, Model, Objective, Product, Row, Sense, Variable


def _decimals(random: Random, count: int, low: int, high: int) -> list[Fraction]:
    """Uniform draws from (low, high], with four decimals."""
    return [Fraction(random.randint(low * 10**4 + 1, high * 10**4), 10**4) for _ in range(count)]


def _affine(coefficients: Sequence[Fraction], constant: Fraction = ZERO) -> Function:
    return Function.of(dict(enumerate(coefficients)), constant)


def _variables(count: int, lower: Fraction = ZERO, upper: Fraction | None = None) -> tuple[Variable, ...]:
    return tuple(Variable(f"x{j + 1}", lower, upper) for j in range(count))


def _lines(functions: Sequence[Function], sense: Sense = "min") -> tuple[Objective, ...]:
    return tuple(Objective(f"f{i + 1}", sense, (Factor(f),)) for i, f in enumerate(functions))


def shao_ehrgott(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Minimise the product of Cx with Ax >= b and 0 <= x <= 100; all data uniform in (0, 10]."""
    random = Random(seed)
    constraints = tuple(
        Row(f"c{i + 1}", _affine(_decimals(random, columns, 0, 10)), _decimals(random, 1, 0, 10)[0])
        for i in range(rows)
    )
    functions = [_affine(_decimals(random, columns, 0, 10)) for _ in range(factors)]
    return Model(_variables(columns, upper=Fraction(100)), constraints, _lines(functions))


def sum_of_products(factors: int, rows: int, columns: int, seed: int) -> Model:
    """On that polytope, minimise so many products of two affine functions plus a linear one."""
    polytope, pairs, linear = _pairs_on_polytope(factors, rows, columns, seed)
    total = Function.combine([(ONE, linear), *((ONE, u.times(v)) for u, v in pairs)])
    return replace(polytope, objectives=_lines([total]))


def sum_of_ratios(factors: int, rows: int, columns: int, seed: int) -> Model:
    """On that polytope, minimise the sum of so many quotients of two affine functions."""
    polytope, pairs, _ = _pairs_on_polytope(factors, rows, columns, seed)
    ratios = tuple(Product(ONE, (Factor(u), Factor(v, -ONE))) for u, v in pairs)
    lone = Objective("f1", "min", ratios[0].factors)
    return replace(polytope, objectives=_lines([Function(nonlinear=ratios)]) if factors > 1 else (lone,))


def _pairs_on_polytope(
    count: int, rows: int, columns: int, seed: int
) -> tuple[Model, list[tuple[Function, Function]], Function]:
    """Shao and Ehrgott's model, pairs of its factors with constants in (0, 10], and one factor more."""
    model, random = shao_ehrgott(2 * count + 1, rows, columns, seed), Random(seed + 1)
    *forms, last = (objective.factors[0].function for objective in model.objectives)
    forms = [replace(form, constant=c) for form, c in zip(forms, _decimals(random, 2 * count, 0, 10))]
    return model, list(zip(forms[::2], forms[1::2])), last


def mixed_signs(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Factors with coefficients in (-10, 10], which change sign on Ax <= b, 0 <= x <= 100."""
    random = Random(seed)
    constraints = tuple(
        Row(f"c{i + 1}", _affine(_decimals(random, columns, 0, 10)), None, _decimals(random, 1, 10, 20)[0])
        for i in range(rows)
    )
    functions = [
        _affine(_decimals(random, columns, -10, 10), *_decimals(random, 1, -1, 1)) for _ in range(factors)
    ]
    return Model(_variables(columns, upper=Fraction(100)), constraints, _lines(functions))


def nash_welfare(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Each factor is an agent and each row a divisible good, with utilities from 1 to 100."""
    random, agents, goods = Random(seed), range(factors), range(rows)
    variables = tuple(Variable(f"agent{i + 1}_good{j + 1}") for i in agents for j in goods)
    supply = tuple(
        Row(f"good{j + 1}", Function.of({i * rows + j: ONE for i in agents}), None, ONE) for j in goods
    )
    utilities = [Function.of({i * rows + j: Fraction(random.randint(1, 100)) for j in goods}) for i in agents]
    return Model(variables, supply, _lines(utilities, "max"))


def indivisible_goods(factors: int, rows: int, columns: int, seed: int) -> Model:
    """The same agents and utilities, but each good goes whole to one agent."""
    divisible = nash_welfare(factors, rows, columns, seed)
    binary = tuple(replace(variable, upper=ONE, integer=True) for variable in divisible.variables)
    return replace(divisible, variables=binary)


def transportation(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Rows are sources and columns sinks; each factor prices every route from 1 to 100."""
    random, sources, sinks = Random(seed), range(rows), range(columns)
    variables = tuple(Variable(f"x{i + 1}_{j + 1}") for i in sources for j in sinks)
    demands = [random.randint(10, 100) for _ in sinks]
    least = -(-sum(demands) // rows)
    supply = [
        Row(f"source{i + 1}", Function.of({i * columns + j: ONE for j in sinks}), None, Fraction(most))
        for i, most in enumerate([random.randint(least, 3 * least // 2) for _ in sources])
    ]
    demand = [
        Row(f"sink{j + 1}", Function.of({i * columns + j: ONE for i in sources}), Fraction(demands[j]))
        for j in sinks
    ]
    prices = [_affine([Fraction(random.randint(1, 100)) for _ in variables]) for _ in range(factors)]
    return Model(variables, (*supply, *demand), _lines(prices))


def boger(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Minimise the product of Cx with Ax >= q and 1 <= x <= max q; C and A from 1 to 10.

    q sums the squares of a row's entries. Our copy of the thesis reads as their plain sum, but then
    x = 1 minimises every factor.
    """
    random = Random(seed)

    def draws() -> list[Fraction]:
        return [Fraction(random.randint(1, 10)) for _ in range(columns)]

    functions, matrix = [_affine(draws()) for _ in range(factors)], [draws() for _ in range(rows)]
    sides = [sum((a * a for a in row), ZERO) for row in matrix]
    constraints = tuple(Row(f"c{i + 1}", _affine(row), q) for i, (row, q) in enumerate(zip(matrix, sides)))
    return Model(_variables(columns, ONE, max(sides)), constraints, _lines(functions))


def _rows_around_ones(random: Random, rows: int, columns: int, size: int) -> tuple[Row, ...]:
    """Ax <= b with entries in (-size, size], which leave x = 1 a slack of up to twice that."""
    matrix = [_decimals(random, columns, -size, size) for _ in range(rows)]
    slacks = _decimals(random, rows, 0, 2 * size)
    return tuple(Row(f"c{i + 1}", _affine(row), None, sum(row, slacks[i])) for i, row in enumerate(matrix))


def thuy_linear(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Thuy, Kim and Thien's Type 1: affine factors with data in (0, 1]."""
    random = Random(seed)
    constraints = _rows_around_ones(random, rows, columns, 1)
    functions = [
        _affine(_decimals(random, columns, 0, 1), *_decimals(random, 1, 0, 1)) for _ in range(factors)
    ]
    return Model(_variables(columns), constraints, _lines(functions))


def thuy_quadratic(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Their Type 2: each factor is c + the sum of (a_k x_k + b_k)^2, with data in (0, 1]."""
    random = Random(seed)
    constraints = _rows_around_ones(random, rows, columns, 1)

    def factor() -> Function:
        pairs = list(enumerate(zip(_decimals(random, columns, 0, 1), _decimals(random, columns, 0, 1))))
        constant = sum((b * b for _, (_, b) in pairs), ZERO) + _decimals(random, 1, 0, 1)[0]
        return Function.of(
            {k: 2 * a * b for k, (a, b) in pairs}, constant, {(k, k): a * a for k, (a, _) in pairs}
        )

    return Model(_variables(columns), constraints, _lines([factor() for _ in range(factors)]))


def liu_ehrgott(factors: int, rows: int, columns: int, seed: int) -> Model:
    """Objectives and rows with coefficients in (-10, 10], and 0 <= x <= 10.

    The paper takes its polytopes from a source that we lack; these only have the same range of data.
    """
    random = Random(seed)
    constraints = _rows_around_ones(random, rows, columns, 10)
    functions = [_affine(_decimals(random, columns, -10, 10)) for _ in range(factors)]
    return Model(_variables(columns, upper=Fraction(10)), constraints, _lines(functions))


def liu_ehrgott_convex(factors: int, rows: int, columns: int, seed: int) -> Model:
    """The same polytopes, with objectives |Sx|^2 + a . x for a square S; all data in (-10, 10]."""
    random = Random(seed)
    constraints = _rows_around_ones(random, rows, columns, 10)

    def objective() -> Function:
        s = [[int(a * 10**4) for a in _decimals(random, columns, -10, 10)] for _ in range(columns)]
        products = {
            (i, j): Fraction((1 if i == j else 2) * sum(map(mul, s[i], s[j])), 10**8)
            for i in range(columns)
            for j in range(i, columns)
        }
        return Function.of(dict(enumerate(_decimals(random, columns, -10, 10))), ZERO, products)

    functions = [objective() for _ in range(factors)]
    return Model(_variables(columns, upper=Fraction(10)), constraints, _lines(functions))
