"""Fuzzing of the parsers, and round trips through the writer and the factoring."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactlmp.errors import ModelError
from exactlmp.formats import FORMATS, lmp_text, parse
from exactlmp.formats.factoring import factored
from exactlmp.formats.solutions import parse_solution
from exactlmp.model import Cone, Factor, Function, Model, Objective, Product, Row, Variable
from tests.formats.support import lp, objective_value, seeded

numbers = st.sampled_from([0, 1, -1, 2, -3, "1/9", "-0.125", "22/7", "1e30", "-1e-30"]).map(Fraction)
sides = st.none() | numbers
names = st.text(max_size=5) | st.sampled_from(
    [
        "x",
        "e1",
        "End",
        "st",
        "bin",
        "General",
        "s.t.",
        "free",
        "inf",
        "max",
        "subject",
        "To",
        "Weight",
        "x[1]",
        'a"\\',
        "x≤y",
        "a:",
    ]
)


@st.composite
def products(draw, size, depth, exponents):
    """Those that a reader keeps as they are."""
    bases = functions(size, depth=depth).filter(lambda function: function != Function())
    first = Factor(draw(bases), Fraction(draw(st.sampled_from(exponents))))
    others = st.builds(Factor, bases, st.sampled_from([1, 2, -1]).map(Fraction))
    factors = draw(st.permutations([first, *draw(st.lists(others, max_size=2))]))
    return Product(draw(numbers.filter(lambda c: c or first.exponent < 0)), tuple(factors))


@st.composite
def nonlinear_rows(draw, size, name):
    function, lower, upper = draw(functions(size, constant=False, depth=1)), draw(sides), draw(sides)
    if (lower is None) != (upper is None) and draw(st.booleans()):
        root = draw(products(size, 1, ["1/2", "-2/3"]))
        function = replace(function, nonlinear=(root, *function.nonlinear))
    return Row(name, function, lower, upper)


@st.composite
def functions(draw, size, quadratic=True, constant=True, depth=0):
    index = st.integers(0, size - 1)
    linear = draw(st.dictionaries(index, numbers))
    pairs = draw(st.dictionaries(st.tuples(index, index), numbers, max_size=2)) if quadratic else {}
    terms = draw(st.lists(products(size, depth - 1, [3, -1, -2]), max_size=2)) if depth else ()
    return Function.of(linear, draw(numbers) if constant else Fraction(0), pairs, terms)


@st.composite
def objectives(draw, size, name):
    exponents = st.sampled_from([1, 1, 2, "1/3", "2.5"]).map(Fraction)
    factors = draw(st.lists(st.builds(Factor, functions(size), exponents), min_size=1, max_size=3))
    is_sum = len(factors) == 1 and factors[0].exponent == 1
    coefficient = Fraction(1) if is_sum else draw(numbers)
    return Objective(name, draw(st.sampled_from(["min", "max"])), tuple(factors), coefficient)


@st.composite
def models(draw):
    variable_names = draw(st.lists(names, min_size=1, max_size=5, unique=True))
    size = len(variable_names)
    variables = [Variable(name, draw(sides), draw(sides), draw(st.booleans())) for name in variable_names]
    rows = [
        Row(name, draw(functions(size, constant=False)), draw(sides), draw(sides))
        for name in draw(st.lists(names, max_size=3, unique=True))
    ]
    # With two objectives the reader looks for no hidden product, so nothing at all may change.
    labels = draw(st.lists(st.none() | names, min_size=2, max_size=3, unique=True))
    return Model(tuple(variables), tuple(rows), tuple(draw(objectives(size, label)) for label in labels))


@seeded(75)
@given(models())
def test_a_written_model_reads_back_the_same(model):
    assert parse(lmp_text(model)) == model


@seeded(30)
@given(st.data())
def test_denominators_roots_and_higher_degrees_read_back_the_same(data):
    lone, nested = data.draw(products(3, 1, [3, -1, "-1/2"])), data.draw(functions(3, depth=2))
    lines = (Objective("a", "min", lone.factors, lone.coefficient), Objective("b", "max", (Factor(nested),)))
    rows = tuple(data.draw(nonlinear_rows(3, name)) for name in "cd")
    model = Model(tuple(map(Variable, "xyz")), rows, data.draw(st.sampled_from([lines, lines[::-1]])))
    assert parse(lmp_text(model)) == model


def test_long_lines_are_wrapped_and_read_back():
    wide = " + ".join(f"{j + 2} x{j}" for j in range(200))
    model = parse(lp(f"({wide}) * ({wide} + 1)", f"-5 <= {wide} <= 7", "unused >= 0"))
    assert max(map(len, lmp_text(model).split("\n"))) <= 100
    assert parse(lmp_text(model)) == model


def test_a_cone_cannot_be_written():
    objective = Objective(None, "min", (Factor(Function()),))
    with pytest.raises(ModelError, match="cone"):
        lmp_text(Model((), (), (objective,), Cone(((Fraction(1),),))))


@seeded(75)
@given(functions(4, quadratic=False), functions(4, quadratic=False), st.tuples(*[st.integers(-99, 99)] * 4))
def test_every_expanded_product_is_factored(first, second, point):
    found = factored(first.times(second))
    assert (found is None) == (not first.linear or not second.linear)
    if found:
        value = found.coefficient
        for factor in found.factors:
            value *= factor.function.value(point) ** factor.exponent
        assert value == first.value(point) * second.value(point)


def expressions_with_values():
    """Texts with their value at x = 3, y = -5, worked out as they are put together."""
    leaves = st.sampled_from(
        [("x", 3), ("y", -5), ("2", 2), ("0.5", Fraction(1, 2)), ("3 x", 9), ("1/5 y", -1)]
    )

    def joined(parts):
        pairs = st.tuples(parts, parts)
        return st.one_of(
            pairs.map(lambda p: (f"{p[0][0]} + {p[1][0]}", p[0][1] + p[1][1])),
            pairs.map(lambda p: (f"{p[0][0]}\n - ({p[1][0]})", p[0][1] - p[1][1])),
            pairs.map(lambda p: (f"({p[0][0]}) * ({p[1][0]})", p[0][1] * p[1][1])),
            parts.map(lambda p: (f"-({p[0]})^2", -(p[1] ** 2))),
            parts.map(lambda p: (f"{p[0]} - 2 x * y + y^2", p[1] + 55)),
        )

    return st.recursive(leaves, joined, max_leaves=6)


@seeded(200)
@given(expressions_with_values())
def test_an_expression_keeps_its_value_or_is_refused_for_its_degree(case):
    text, value = case
    try:
        assert objective_value(parse(lp(text), "lmp"), {"x": 3, "y": -5}) == value
    except ModelError as error:
        assert "degree above 2" in error.cause


SEEDS = [
    lp(
        "( x + 1/9 y ) * ( y + 2 ) ^ 2", 'c: 1 <= x + "a b" <= 4\n x ^ 2 + y >= - 3', "x free\n 0 <= y <= inf"
    ),
    lp("Weight = -1 t", "q: t + [ - 2 x(1) * y ] / 2 >= 0.30000000000000004", "t free\nGenerals"),
    "NAME\nOBJSENSE\n MAX\nROWS\n N o 1 1 0 0\n E c\nCOLUMNS\n x o 1 c 2\n y c 1\nRHS\n r c 4\n"
    "RANGES\n r c 1\nBOUNDS\n UP b x 4\n FR b y\nQUADOBJ\n x y 1\nQCMATRIX c\n x x 1\nENDATA",
    "p vlp min 1 2 2 2 2 cone 2 2\na 1 1 1\no 1 1 1\no 2 2 1\nk 1 1 1\nk 2 2 1\ni 1 d 0 1\nj 1 l 0\ne",
    "Model status\nOptimal\n# Primal solution values\nFeasible\nObjective 1\n# Columns -1 sparse\nx 1 0",
    "solution status: optimal\nobjective value: 1\nx 1 (obj:1)",
    "Optimal - objective value 1\n 0 x 1 0",
    '<CPLEXSolution> <header objectiveValue="1"/> <variable name="x" value="1"/> </CPLEXSolution>',
]
PIECES = sorted({word for seed in SEEDS for word in seed.split()} | set("\n\\\"$:;,.=*'²½٣\ud800") | {""})


@st.composite
def damaged_files(draw):
    words = draw(st.sampled_from(SEEDS)).replace("\n", " \n ").split(" ")
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(words)))
        words[start : start + draw(st.integers(0, 2))] = [draw(st.sampled_from(PIECES) | st.text(max_size=3))]
    return " ".join(words).replace(" \n ", "\n")


@seeded(400)
@given(damaged_files(), st.sampled_from([None, *FORMATS]))
def test_damage_gives_a_model_or_a_message_on_one_line(text, other_format):
    for format in (None, other_format):
        try:
            model = parse(text, format, source="damaged", snap=True)
        except ModelError as error:
            assert error.source == "damaged"
            assert error.cause.isprintable()
            assert error.line is None or 1 <= error.line <= len(text.splitlines()) + 1
        else:
            assert model.cone or parse(lmp_text(model)).variables == model.variables
    with suppress(ModelError):
        assert all(isinstance(value, Fraction) for value in parse_solution(text).values.values())
