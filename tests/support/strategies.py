"""Hypothesis strategies for hostile polyhedra, and for models on them."""

from dataclasses import replace
from fractions import Fraction

from hypothesis import assume
from hypothesis import strategies as st

from exactlmp.model import Cone, Factor, Function, Model, Objective, Row, Variable
from tests.support import brute_force

small = st.integers(-3, 3)
magnitudes = st.sampled_from([0, 0, 0, -30, -12, -5, 5, 12, 30]).map(lambda k: Fraction(10) ** k)
hairs = st.sampled_from([6, 9, 12, 16, 30]).map(lambda k: Fraction(1, 10**k))


def vectors(size, entries=small):
    return st.lists(entries, min_size=size, max_size=size)


def affine(coefficients, constant=0):
    return Function.of({j: Fraction(a) for j, a in enumerate(coefficients)}, Fraction(constant))


@st.composite
def polyhedra(draw, extreme=True):
    """Variables and rows. Many rows pass through one point; the set may be flat, empty or hold lines."""
    size = draw(st.integers(1, 5))
    centre = draw(vectors(size, st.integers(0, 3)))
    variables = []
    for j, at in enumerate(centre):
        lower, upper = draw(
            st.sampled_from([(0, None), (0, 4), (0, 4), (-2, 5), (None, None), (None, 3), (at, at)])
        )
        variables.append(
            Variable(f"x{j}", *(None if end is None else Fraction(end) for end in (lower, upper)))
        )
    sides = []
    kinds = ["through", "through", "loose", "loose", "loose", "equal", "ranged", "copy", "opposite", "any"]
    for kind in draw(st.lists(st.sampled_from(kinds + ["tilted", "shaved"] * extreme), max_size=8)):
        a = draw(vectors(size))
        if sides and kind in ("copy", "opposite", "tilted", "shaved"):
            tilt, a = a, draw(st.sampled_from(sides))[0]
            if kind == "tilted":
                hair = draw(hairs)
                a = [entry + hair * step for entry, step in zip(a, tilt)]
            a = [-entry for entry in a] if kind == "opposite" else a
        level = brute_force.dot(a, centre)
        if kind in ("loose", "ranged", "any", "shaved"):
            level -= draw(
                {"any": small, "shaved": hairs.map(lambda hair: -hair)}.get(kind, st.integers(1, 4))
            )
        sides.append((a, level, {"equal": level, "ranged": level + 5}.get(kind)))
    rows = []
    for k, (a, lower, upper) in enumerate(sides):
        scale = draw(magnitudes) if extreme else Fraction(1)
        function = affine([scale * entry for entry in a])
        rows.append(Row(f"r{k}", function, scale * lower, None if upper is None else scale * upper))
    return tuple(variables), tuple(rows)


def lines(functions, exponents=None, senses=None):
    exponents, senses = exponents or [1] * len(functions), senses or ["min"] * len(functions)
    return tuple(
        Objective(f"f{i}", sense, (Factor(function, Fraction(exponent)),))
        for i, (function, exponent, sense) in enumerate(zip(functions, exponents, senses))
    )


def in_other_units(model, units):
    """The same model with x_j = units[j] * x'_j."""

    def converted(function):
        return Function.of({j: a * units[j] for j, a in function.linear}, function.constant)

    variables = [
        Variable(v.name, *(None if end is None else end / unit for end in (v.lower, v.upper)))
        for v, unit in zip(model.variables, units)
    ]
    rows = [replace(row, function=converted(row.function)) for row in model.rows]
    objectives = [
        replace(o, factors=tuple(replace(f, function=converted(f.function)) for f in o.factors))
        for o in model.objectives
    ]
    return replace(model, variables=tuple(variables), rows=tuple(rows), objectives=tuple(objectives))


@st.composite
def hostile_products(draw, sizes=(2, 4), exponents=(1,)):
    """A least product of factors that are positive on a hostile polyhedron, often with ties."""
    variables, rows = draw(polyhedra())
    size, functions = len(variables), []
    for k in range(draw(st.integers(*sizes))):
        a = draw(vectors(size))
        model = Model(variables, rows, lines([affine(a)]))
        points, rays = brute_force.outcomes(brute_force.inequalities(model), [[0, *a]])
        least = min((y for (y,) in points), default=0)
        if any(change < 0 for (change,) in rays):
            least -= 2
            rows += (Row(f"floor{k}", affine(a), Fraction(least)),)
        margin, scale = draw(st.one_of(st.just(1), st.just(1), st.integers(1, 9), hairs)), draw(magnitudes)
        functions.append(affine([scale * entry for entry in a], scale * (margin - least)))
    model = Model(
        variables, rows, lines(functions, draw(vectors(len(functions), st.sampled_from(exponents))))
    )
    return in_other_units(model, draw(vectors(size, magnitudes)))


@st.composite
def any_products(draw, sizes=(1, 4)):
    """Factors of any sign, some constant or repeated, in either sense, with a coefficient."""
    variables, rows = draw(polyhedra(extreme=False))
    pool = st.builds(affine, vectors(len(variables)), st.integers(-6, 6))
    functions = draw(st.lists(pool, min_size=sizes[0], max_size=sizes[1]))
    if len(functions) > 2 and draw(st.integers(0, 4)) == 0:
        functions[-1] = functions[0]
    factors = tuple(Factor(f, Fraction(draw(st.sampled_from([1, 1, 1, 2, 3])))) for f in functions)
    coefficient = Fraction(draw(st.sampled_from([1, 1, 1, 1, 1, -1, -1, "3/2", "-2/3", 0])))
    return Model(
        variables, rows, (Objective("f", draw(st.sampled_from(["min", "max"])), factors, coefficient),)
    )


@st.composite
def vector_models(draw, extreme=True, cones=True):
    """Several objectives in mixed senses, at times under another ordering cone."""
    variables, rows = draw(polyhedra(extreme))
    functions = draw(st.lists(st.builds(affine, vectors(len(variables)), small), min_size=1, max_size=4))
    size, cone = len(functions), None
    if cones and size > 1 and draw(st.integers(0, 3)) == 0:
        # A positive sum keeps the cone pointed, and the dominant diagonal keeps it solid.
        noise = vectors(size, st.integers(-1, 1))
        spanning = [[5 * (i == j) + entry for j, entry in enumerate(draw(noise))] for i in range(size)]
        given = spanning + draw(st.lists(vectors(size), max_size=2))
        assume(all(sum(vector) > 0 for vector in given))
        cone = Cone(tuple(tuple(map(Fraction, vector)) for vector in given), draw(st.booleans()))
    senses = draw(vectors(size, st.sampled_from(["min", "min", "max"])))
    return Model(variables, rows, lines(functions, senses=senses), cone)
