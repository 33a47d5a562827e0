"""Small nonlinear models, with ties, flat faces and poles."""

from fractions import Fraction

from hypothesis import strategies as st

from exactlmp.model import Factor, Function, Model, Objective, Product, Row, Variable

SMALL = st.sampled_from([0, 0, 1, 1, -1, -1, 2, -2, 3]).map(Fraction)
BOXES = [(0, 1), (0, 3), (-2, 2), (1, 3), (-3, -1), (1, 1), (Fraction(-1, 2), Fraction(5, 2))]
OPEN = [(0, None), (None, 1), (None, None)]


def _variables(draw, size, ranges, whole=0):
    ends = [
        [None if end is None else Fraction(end) for end in draw(st.sampled_from(ranges))] for _ in range(size)
    ]
    return tuple(Variable(f"x{j}", *ends[j], j < whole) for j in range(size))


def _affine(draw, size, constant=0):
    return Function.of({j: draw(SMALL) for j in range(size)}, draw(SMALL) + constant)


def _quadratic(draw, size):
    pairs = {(i, j): draw(SMALL) for j in range(size) for i in range(j + 1)}
    return Function.of({j: draw(SMALL) for j in range(size)}, draw(SMALL), pairs)


def _with_terms(f, terms):
    return Function(f.linear, f.constant, f.quadratic, tuple(terms))


def _ratio(draw, size, constant):
    top, bottom = _affine(draw, size), _affine(draw, size, constant)
    bottom = bottom if bottom.linear else Function.of({0: Fraction(1)}, Fraction(constant))
    return Product(Fraction(1), (Factor(top), Factor(bottom, Fraction(-1))))


def _nonlinear(draw, size):
    power = Factor(Function.of({draw(st.integers(0, size - 1)): Fraction(1)}, draw(SMALL)), Fraction(3))
    terms = [
        _ratio(draw, size, draw(st.sampled_from([0, 20, 20]))),
        Product(draw(SMALL) or Fraction(1), (power,)),
    ]
    return _with_terms(_quadratic(draw, size), draw(st.sampled_from([[], terms[:1], terms[1:]])))


def _row(draw, name, f):
    level = draw(SMALL)
    ends = draw(st.sampled_from([(None, level + 2), (None, level), (level, None), (level, level)]))
    return Row(name, Function(f.linear, Fraction(0), f.quadratic, f.nonlinear), *ends)


def _model(draw, variables, factors, rows=()):
    linear = [_affine(draw, len(variables)) for _ in range(draw(st.integers(0, 2)))]
    listed = tuple(_row(draw, f"r{k}", f) for k, f in enumerate([*linear, *rows]))
    return Model(variables, listed, (Objective(None, draw(st.sampled_from(["min", "max"])), tuple(factors)),))


@st.composite
def quadratics(draw):
    size = draw(st.integers(1, 3))
    return _model(draw, _variables(draw, size, BOXES + OPEN), [Factor(_quadratic(draw, size))])


@st.composite
def ratios(draw):
    size = draw(st.integers(1, 2))
    terms = [_ratio(draw, size, 20) for _ in range(draw(st.integers(1, 2)))]
    return _model(draw, _variables(draw, size, BOXES), [Factor(_with_terms(Function(), terms))])


def _squares(draw, size):
    forms = [_affine(draw, size) for _ in range(draw(st.integers(1, 2)))]
    return Function.combine([(Fraction(1), form.times(form)) for form in forms])


@st.composite
def ratios_to_a_norm(draw):
    size = draw(st.integers(1, 3))
    norm = Function.of({}, Fraction(0), {(j, j): Fraction(draw(st.integers(1, 3))) for j in range(size)})
    factors = [Factor(_affine(draw, size)), Factor(norm, Fraction(-1, 2))]
    return _model(draw, _variables(draw, size, [*BOXES[3:5], (1, 2)]), factors)


@st.composite
def convex_frontiers(draw):
    """A sum of squares against an affine function. A hair may leave the squares short of convex."""
    variables, hair = _variables(draw, 2, BOXES), Fraction(draw(st.integers(0, 1)), 10**9)
    square = Function.combine(
        [(Fraction(1), _squares(draw, 2)), (hair, Function.of({}, 0, {(0, 1): Fraction(1)}))]
    )
    model = _model(draw, variables, [Factor(_affine(draw, 2))])
    risk = Function.combine([(Fraction(1), square), (Fraction(1), _affine(draw, 2))])
    return Model(variables, model.rows, (Objective("risk", "min", (Factor(risk),)), *model.objectives))


@st.composite
def mixed(draw):
    """Some or all variables are integers. A row may have a root, and a product a negative exponent."""
    size = draw(st.integers(1, 3))
    variables = _variables(draw, size, BOXES, size - (size > 1 and draw(st.booleans())))
    exponent = Fraction(draw(st.sampled_from(["-1", "-2", "1/2", "-1/2"])))
    power = Factor(Function.of({0: Fraction(1)}, Fraction(draw(st.sampled_from([0, 4])))), exponent)
    root = _with_terms(_affine(draw, size), [Product(Fraction(1), (power,))])
    rows = draw(st.sampled_from([[], [root], [_nonlinear(draw, size)]]))
    factors = draw(st.sampled_from([[Factor(_nonlinear(draw, size))], [Factor(_affine(draw, size)), power]]))
    return _model(draw, variables, factors, rows)
