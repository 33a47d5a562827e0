"""Degenerate quadratic and rational models, and their answers by enumeration. Nothing is from the solver."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

from exactlmp.model import Factor, Function, Model, Objective, Product, Row, Variable
from tests.support import brute_force, integers

SMALL = st.sampled_from([0, 0, 1, 1, -1, 2, -2, 3, Fraction(1, 2)])
BOXES = [(0, 1), (0, 3), (-2, 2), (1, 1), (1, 4)]
OPEN = [(0, None), (0, None), (None, None), (None, 2)]
FAR = 10**6


def affine(draw, size):
    return integers.affine([draw(SMALL) for _ in range(size)], draw(SMALL))


@st.composite
def polyhedra(draw, whole=0, ranges=BOXES, most=3):
    """Rows pass through few points, so vertices are degenerate and rows repeat."""
    size = draw(st.integers(max(whole, 1), most))
    ends = [draw(st.sampled_from(BOXES if j < whole else ranges)) for j in range(size)]
    variables = tuple(
        Variable(f"x{j}", *(None if end is None else Fraction(end) for end in ends[j]), j < whole)
        for j in range(size)
    )
    rows = []
    for k in range(draw(st.integers(0, 3))):
        function = replace(affine(draw, size), constant=Fraction(0))
        level = function.value([Fraction(draw(st.sampled_from([1, 1, 0]))) for _ in variables])
        sides = draw(st.sampled_from([(None, level), (None, level + 1), (level, None), (level, level)]))
        rows.append(Row(f"r{k}", function, *sides))
    return variables, tuple(rows)


def _model(draw, variables, rows, function):
    return Model(
        variables, rows, (Objective(None, draw(st.sampled_from(["min", "max"])), (Factor(function),)),)
    )


@st.composite
def quadratic_programs(draw, whole=0, ranges=BOXES):
    """Sums of few products and squares, which are singular and have faces of optima."""
    variables, rows = draw(polyhedra(whole, ranges))
    terms = [(Fraction(1), affine(draw, len(variables)))]
    for _ in range(draw(st.integers(1, 3))):
        first = affine(draw, len(variables))
        terms.append(
            (
                Fraction(draw(SMALL)),
                first.times(first if draw(st.booleans()) else affine(draw, len(variables))),
            )
        )
    return _model(draw, variables, rows, Function.combine(terms))


@st.composite
def rational_functions(draw, size):
    def factor():
        return Factor(affine(draw, size), Fraction(draw(st.sampled_from([1, 1, 2, 3, -1, -1, -2]))))

    terms = [
        Product(
            Fraction(draw(st.sampled_from([1, -1, 2]))),
            tuple(factor() for _ in range(draw(st.integers(1, 2)))),
        )
        for _ in range(draw(st.integers(1, 2)))
    ]
    return replace(affine(draw, size), nonlinear=tuple(terms))


@st.composite
def rational_lattices(draw):
    """Every variable is whole, and denominators often vanish."""
    size = draw(st.integers(1, 3))
    variables, rows = draw(polyhedra(size, most=size))
    if draw(st.booleans()):
        function = replace(draw(rational_functions(size)), constant=Fraction(0))
        rows += (Row("curved", function, None, Fraction(draw(SMALL))),)
    return _model(draw, variables, rows, draw(rational_functions(size)))


@st.composite
def linear_ratios(draw, ranges=BOXES):
    variables, rows = draw(polyhedra(0, ranges))
    top, bottom = (affine(draw, len(variables)) for _ in range(2))
    term = Product(Fraction(draw(st.sampled_from([1, -3]))), (Factor(top), Factor(bottom, Fraction(-1))))
    return _model(draw, variables, rows, Function(constant=Fraction(draw(SMALL)), nonlinear=(term,)))


def objective_of(model):
    """The function, and 1 to minimise or -1 to maximise."""
    (objective,) = model.objectives
    return objective.factors[0].function, 1 if objective.sense == "min" else -1


def within(model, reach):
    """With each infinite bound moved in to that distance."""
    variables = tuple(
        replace(
            v,
            lower=Fraction(-reach) if v.lower is None else v.lower,
            upper=Fraction(reach) if v.upper is None else v.upper,
        )
        for v in model.variables
    )
    return replace(model, variables=variables)


def _solved(rows):
    """The one solution of a square system whose rows end in their right sides, or None."""
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        lead = [Fraction(a) / rows[k][k] for a in rows[k]]
        rows = [lead if i == k else [a - row[k] * b for a, b in zip(row, lead)] for i, row in enumerate(rows)]
    return [row[-1] for row in rows]


def best_on_faces(model):
    """Over a polytope: some optimum is the only stationary point of its face. None if there is no point."""
    (function, sign), size = objective_of(model), len(model.variables)
    limits = list({tuple(row) for row in brute_force.inequalities(model) if any(row[1:])})
    hessian = [[0] * size for _ in range(size)]
    for i, j, c in function.quadratic:
        hessian[i][j] += c
        hessian[j][i] += c
    linear, values = brute_force.dense(function, size)[1:], []
    for count in range(size + 1):
        for face in combinations(limits, count):
            system = [[*hessian[i], *(row[1 + i] for row in face), -linear[i]] for i in range(size)]
            x = _solved(system + [[*row[1:], *[0] * count, -row[0]] for row in face])
            if x is not None and integers.is_feasible(model, x[:size]):
                values.append(sign * function.value(x[:size]))
    return sign * min(values) if values else None


def best_of_slices(model):
    values = [value for part in integers.slices(model) if (value := best_on_faces(part)) is not None]
    return (min if objective_of(model)[1] > 0 else max)(values, default=None)


def value_if_feasible(model, x):
    try:
        return objective_of(model)[0].value(x) if integers.is_feasible(model, x) else None
    except ZeroDivisionError:
        return None
