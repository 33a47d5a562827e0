"""Single rules for nonlinear models on random data, each accepted exactly as far as it is true."""

from fractions import Fraction
from functools import cache
from itertools import product, repeat
from math import ceil, gcd, inf
from random import Random
from unittest.mock import ANY, patch

from tests.checker import false_nonlinear, sampling, truth
from tests.checker import writing as w
from tests.checker.false_nonlinear import CAP, FREE, XY, X, Y, least
from tests.checker.stored import is_rejected, verdict
from tests.checker.writing import HAIR, HALF, branches, function, no_better, powers, smooth, sparse

FAR = 10**6


def assert_proves_exactly(checker, about, value, *steps, **parts):
    beyond = value + (HAIR if about["objectives"][0]["sense"] == "min" else -HAIR)
    tree = branches(*steps, **parts)
    assert not is_rejected(checker, no_better(about, value, tree)), (about, value, steps)
    assert is_rejected(checker, no_better(about, beyond, tree)), (about, value, steps)


def columns_of(checker, about, added=()):
    model, size = checker.model.Model(about, 2), len(about["objectives"])
    region = checker.facts.Region(model, [1] * size, [FREE] * size, repeat(True))
    return checker.columns.Columns(region, list(added))


def test_the_columns_are_numbered_as_the_specification_says(checker):
    """The model of SPEC section 13.1."""
    share = function(2, constant=4, over=6)
    objective = powers((share, 5), (Y, -2), coefficient=4, beside=function(2, constant=1, over=3))
    row = powers((Y, 2), (share, -HALF), beside=function(products=[(1, 0, 3)]))
    about = w.integral(w.model(FREE, FREE, objectives=[objective], rows=[(None, row, 9)]))
    columns = columns_of(checker, about, [{"at": [8], "values": [2], "products": [[1, 0, 3]]}, "objective"])
    assert columns.definitions == {
        2: (2, 1, [(0, 1), (9, 2)]),
        3: (3, 1, [((0, 1), 3), (11, 1)]),
        4: (4, 3, [(0, 1), ((), 2)]),
        5: (5, 1, [((4, 4), 1)]),
        6: (6, 1, [((5, 5), 1)]),
        7: (7, 1, [((4, 6), 1)]),
        8: (8, 1, [((1, 1), 1)]),
        9: ((8, 9), 1, [(7, 1)]),
        11: (11, 1, [((8, 10), 1)]),
        12: (12, 1, [(8, 2), ((0, 1), 3)]),
        13: (13, 3, [(0, 2), (9, 4), ((), 1)]),
    }
    assert columns.powers == {10: (4, -HALF)}
    assert [k for k, is_whole in enumerate(columns.whole) if is_whole] == [0, 1, 8, 12]
    assert set(columns.avoided) == {(1, 0), (4, 0), (8, 0)}
    assert columns.limits == [(3, 9), (4, 0), (10, 0)]


def random_range(random, is_whole):
    lower = Fraction(random.randint(-4, 3), 1 if is_whole else 2)
    ends = [lower, lower + random.choice([0, 1, 1, 2, 4])]
    return [None if random.random() < 0.2 else end for end in ends]


def values_in(ends, parts):
    lower, upper = (far if end is None else end for end, far in zip(ends, (-FAR, FAR)))
    near = (Fraction(k, parts) for k in range(-4 * parts, 4 * parts))
    return [lower, upper, *(t for t in near if lower < t < upper)]


@cache
def separable():
    """Pairs of a model and its least a x^2 + b x + c y z + d u, which a grid holds."""
    random, found = Random(1), []
    for _ in range(120):
        is_whole = random.random() < 0.3
        ranges = [random_range(random, is_whole and j == 0) for j in range(4)]
        a, b, c = random.choice([-2, -1, 0, 1, 2, 3]), random.randint(-5, 5), random.randint(-2, 2)
        ranges[3], d = [1, 2], random.choice([-1, 1])
        value = min(a * x * x + b * x for x in values_in(ranges[0], 1 if is_whole else 12)) + min(d, 2 * d)
        value += min(c * y * z for y, z in product(*(values_in(ends, 1) for ends in ranges[1:3])))
        objective = function(b, 0, 0, d, products=[(0, 0, a), (2, 1, c)])
        found.append((least(objective, *ranges) | {"integers": [0] * is_whole}, value))
    return found


def test_terms_that_share_no_column_are_bounded_exactly(checker):
    for about, value in separable():
        for steps in (["close 0 4 -1"], ["expand 4", "crossed 4"]):
            if value > -1000:
                assert_proves_exactly(checker, about, value, *steps)
            else:
                assert is_rejected(checker, no_better(about, -(FAR**3), branches(*steps))), about


def test_each_pair_of_ends_gives_its_plane(checker):
    """(x - p)(y - q) has one sign, and is 0 at the corner."""
    box = (2, 7), (-5, "-3/2")
    for (first, p), (second, q) in product(enumerate(box[0]), enumerate(map(Fraction, box[1]), 2)):
        objective = function(int(-2 * q), -2 * p, products=[(0, 1, 2)])
        step, is_least = gcd(2, int(2 * q)), (first + second) % 2 == 0
        about = least(objective, *box, sense="min" if is_least else "max")
        for ends in (f"{first} {second}", f"{second} {first}"):
            close = f"close 0 2 {-step if is_least else step}; slacks {ends} 2"
            assert_proves_exactly(checker, about, -2 * p * q, close)


def test_avoided_values_make_a_sum_strict(checker):
    """1/x and 1/y exclude 0, so xy, x and 1/(xy)'s divisor are positive."""
    poles = powers((X, -1), (Y, -1))
    for row, close in ((XY, "close 0 3 -1; slacks 0 2 1"), (X, "close 0 3 -1")):
        about = least(poles, (0, 1), (0, 1), rows=[(None, row, 0)])
        assert not is_rejected(checker, w.no_point(about, close))
    above = least(poles, (-1, 0), (0, 1), rows=[(0, X, None)])
    assert not is_rejected(checker, w.no_point(above, "close 0 3 1"))
    assert not is_rejected(checker, w.no_point(above, "tight 4 0", "crossed 4", "close 0 3 1"))
    shifted = smooth((2, 2), objectives=[function(1, constant=-2)], exponents=[-1])
    assert not is_rejected(checker, w.no_point(shifted, "expand 1", "crossed 1"))


def greatest_on_a_line(a, c, d, lower, upper):
    """Of c b^a + d b, where a concave one with a peak is judged on all b > 0."""
    if c * a * d < 0 and c * a * (a - 1) < 0:
        low, high = 0.0, 1e6
        for _ in range(200):
            middle = (low + high) / 2
            low, high = (middle, high) if c * a * middle ** (a - 1) + d > 0 else (low, middle)
        return c * low**a + d * low
    ends = max(lower, 1e-40), upper or 1e40
    top, end = max((c * end**a + d * end, end) for end in ends)
    return inf if end == 1e40 or (end == 1e-40 and a < 0) else top


def test_a_line_bounds_a_power_exactly_from_its_greatest_value_on(checker):
    ranges, exponents = ((0, 3), (2, 5), (2, None)), map(Fraction, ("1/2", "5/3", "-1/2", -1))
    small = product((Fraction(5, 3), -2), (-1, 1), (-1, 0, 1), [(1, 40), (HALF**3, 1)])
    for a, c, d, ends in [*product(exponents, (-3000, 2000), (-1000, 0, 5000), ranges), *small]:
        top = greatest_on_a_line(float(a), c, d, *ends)
        above = FAR**3 if top == inf else ceil(top + 1e-6)
        for side in (above, above - 2):
            row = powers((X, a), coefficient=c, beside=function(d))
            for limit in (side, side + HAIR):
                about = smooth(ends, rows=[(limit, row, None)])
                said = verdict(
                    checker, w.no_point(about, f"close 0 2 {gcd(c, d)}; power {3 + (a == -2)} {c} {d} {side}")
                )
                expected = "the model is infeasible" if limit > side else "the node is not closed"
                holds = side == above and top < inf
                assert said.endswith(expected if holds else "the line does not bound the power"), (
                    about,
                    said,
                )


def test_an_expansion_cancels_terms_before_it_takes_ranges(checker):
    """(2x + 3y + 1)^2 / 4, less its products and linear terms, is 1/4."""
    rest = function(-4, -6, products=[(0, 0, -4), (0, 1, -12), (1, 1, -9)], over=4)
    square = powers((function(2, 3, constant=1, over=2), 2), coefficient=4, beside=rest)
    for sense in ("min", "max"):
        assert_proves_exactly(
            checker, least(square, FREE, FREE, sense=sense), HALF**2, "expand 2", "crossed 2"
        )
    # x^3 is the product of the columns x and x^2, and 1/x is a column as it stands.
    cube = least(powers((X, 3)), (-2, 1))
    assert_proves_exactly(checker, cube, -8, "expand 2", "expand 1", "crossed 1")
    steps = "fix 0 2 -1; slacks 0 0 0, 2 >= -9", "expand 1"
    assert is_rejected(checker, no_better(least(powers((X, -1)), (-1, 1)), -9, branches(*steps)))


def test_the_objective_can_be_a_column(checker):
    about = smooth((2, 3), (1, 5), exponents=[2, 1], coefficient=-3, sense="max")
    assert_proves_exactly(checker, about, -12, "expand 4", "expand 5", "crossed 5", columns=["objective"])
    tree = branches("expand 4", "expand 5", "crossed 5", columns=["objective"])
    assert not is_rejected(checker, w.bounds(about, "optimal", -12, -12, sparse(2, 1), tree))
    high = smooth((1, 1), exponents=[64])
    steps = *(f"expand {k}" for k in range(2, 8)), "close 0"
    assert_proves_exactly(checker, high, 1, *steps, columns=["objective"])


def test_sums_at_the_edges_of_the_rules(checker):
    assert_proves_exactly(checker, least(powers((function(1, over=2), 1)), (1, 2)), HALF, "close 0 1 -2 2 -1")
    assert_proves_exactly(checker, smooth((1, 2)), 1, "close 0 1 -2; slacks 0 0 1")
    zero = smooth((2, 2), FREE, objectives=[function(1, constant=-2), Y])
    assert_proves_exactly(checker, zero, 0, "expand 2", "close 1")
    # x^2 < 4 gives x <= 2 only because the cutoff is strict.
    touching = no_better(least(w.X_SQUARED, (0, 9)), 4, branches("fix 0 1 -1, 0 <= 2"))
    assert is_rejected(checker, touching, "a node is left open")
    assert is_rejected(checker, no_better(smooth((1, 2)), 1, branches("close 0 1 -1") | {"columns": [ANY]}))
    square = w.curve(smooth(FREE, exponents=[2], coefficient=-2), [0], {1: sparse(1)})
    assert verdict(checker, square) == "the objective is unbounded below"
    doubled = w.curve(smooth(FREE, coefficient=2), [0], {1: sparse(-1)})
    assert verdict(checker, doubled) == "the objective is unbounded below"


def test_an_end_that_the_cutoff_has_overtaken_still_follows(checker):
    """A solver finds its steps under a looser cutoff. Column 4 is x/y, and the last one has it above 3."""
    about = smooth((1, 2), (1, 4), exponents=[1, -1], sense="max")
    tree = branches("fix 0 4 -1, 4 >= 1/5", "close 0 4 1", columns=["objective"])
    assert verdict(checker, no_better(about, 3, tree)) == "the maximum is at most 3"


def test_logarithms_that_cancel_prove_an_exact_bound(checker):
    for exponent, sense, value in (
        (2, "min", 4),
        (2, "max", 9),
        (-1, "min", Fraction(1, 3)),
        (-1, "max", HALF),
    ):
        about = smooth((2, 3), exponents=[exponent], sense=sense)
        assert_proves_exactly(checker, about, value, "expand 1", "close 1")
    # On x + y <= 4 the tangents of ln x and ln y at 2 have the slope 1/2.
    shared = smooth((1, 3), (1, 3), rows=[(None, function(1, 1), 4)], sense="max")
    assert_proves_exactly(checker, shared, 4, "expand 2", "expand 3", "close 2 2 1 3 1 4 -1")


def test_logarithms_cancel_only_at_candidates_that_are_surely_the_least(checker):
    rowed = smooth((1, 2), rows=[(2, X, None)], exponents=[2])
    assert_proves_exactly(checker, rowed, 4, "expand 1", "close 1 1 -2 2 2")
    narrow = checker.cutoff.log_range

    def wide(powers, bits):
        """ln 10x - 2x seems least at x = 1, and the limit, which has several bases, seems small."""
        (low, high), size = narrow(powers, bits), powers[0][0] if len(powers) == 1 else None
        return low - ({10: 14, None: 90}.get(size, 0) << bits) // 10, high + (2 * (size == 20) << bits)

    # At (9/5, 3/2) the product is 27.
    about = smooth((1, 2), ("3/2", 3), rows=[(5, function(2, 1), None)], objectives=[function(10), Y])
    with patch.object(checker.cutoff, "log_range", wide):
        tree = branches("expand 2", "expand 3", "close 1 2 -2 3 -1 4 1")
        assert is_rejected(checker, no_better(about, 30, tree), "the node is not closed")


def test_a_star_proves_the_value_at_a_stationary_point(checker):
    """2x^2 + y^2 + x - u has the gradient (3, 0, -1) at (1/2, 0, 2), which the row and u <= 2 balance."""
    for sign, sense in ((1, "min"), (-1, "max")):
        products = [(0, 0, 4 * sign), (1, 1, 2 * sign)]
        objective = function(2 * sign, 0, -2 * sign, products=products, constant=3, over=2)
        rows = [(1, function(2), None), (None, Y, 9), (-9, Y, None)]
        about = least(objective, FREE, (-5, 5), (None, 2), rows=rows, sense=sense)
        on_the_bounds = (step for end in (-5, 5) for step in (f"tight 1 {end}", f"close 0 3 {-sign}"))
        steps = "expand 3", "expand 5", "expand 6", *on_the_bounds, "star 0 2 0 4 6"
        assert_proves_exactly(checker, about, Fraction(3, 2) - sign, *steps, nodes=[sparse(1, 0, 4, over=2)])


def test_the_limits_from_both_sides(checker):
    for certificate in (
        false_nonlinear.nested(2),
        false_nonlinear.tower(17),
        false_nonlinear.wide_square(20),
    ):
        assert verdict(checker, certificate).startswith("the minimum is at least")
    for exponents in ((1000, 100), [1] * 100):
        assert verdict(checker, false_nonlinear.raised(*exponents)) == "the minimum is at most 1"
    for _, why, certificate in false_nonlinear.past_the_limits():
        assert is_rejected(checker, certificate, why)
    assert is_rejected(checker, false_nonlinear.tower(18), "an expansion is past the limit on digits")
    long = w.curve(least(powers((X, 2)), FREE), [0], {k: sparse(1) for k in range(317)})
    assert is_rejected(checker, long, "a value is past the limit on size")


def test_a_nested_tree_has_the_bounds_that_it_states(checker):
    about = w.integral(least(CAP, ("1/2", "5/2"), coefficient=2))
    for bounds in ([(0, 1, 2)], [(0, -2, 2)], [(0, 0, None), (0, 1, 2)]):
        node = w.continuous(branches("close 0 1 -1"), -8, bounds)
        assert_proves_exactly(checker, about, -8, "node 0", nodes=[node])
    empty = w.continuous(branches("close 0 2 1"), None, [(0, 0, 2)])
    rowed = w.integral(least(X, (0, "5/2"), rows=[(5, w.X_SQUARED, None)]))
    assert not is_rejected(checker, w.no_point(rowed, "node 0", nodes=[empty]))


def image_of(checker, about, level):
    """With h = x + 2y + 5, where x + 2y >= 0."""
    columns = columns_of(checker, about, [{"at": [0, 1], "values": [1, 2]}])
    columns.narrow(len(columns.whole) - 1, 0, None)
    given = {"column": len(columns.whole) - 1, "constant": 5}
    return checker.projection.projected(columns.region.model, columns, given, level)


def test_a_projection_has_the_rows_and_the_objective_of_the_specification(checker):
    objective = function(3, constant=7, products=[(0, 1, 4)], over=2)
    rows = [(2, function(1, 1, constant=1, over=3), 2), (-HALF, Y, None)]
    image, is_shifted = image_of(checker, least(objective, (0, "7/2"), (-3, 0), rows=rows), Fraction(1, 3))
    assert is_shifted and image.quadratics == [5]
    assert image.bounds == [(0, None), (None, 0), (0, Fraction(1, 5))]
    assert list(zip((f.terms for f in image.functions), image.row_ranges)) == [
        ([(0, 1), (1, 2), (2, 5)], (1, 1)),
        ([(0, 2), (2, -7)], (None, 0)),
        ([(1, 1), (2, 3)], (0, None)),
        ([(0, 1), (1, 1), (2, -5)], (0, 0)),
        ([(1, 2), (2, 1)], (0, None)),
    ]
    assert image.functions[-1] == ([], [(0, 1, 12), (0, 2, 9), (2, 2, 19)], 0, 1, ())
    assert {f[1:] == ([], 0, 1, ()) for f in image.functions[:-1]} == {True}
    assert image_of(checker, least(objective, FREE, FREE), 0)[0].functions[-1].products[-1] == (2, 2, 7)
    ratio = powers((function(1, constant=2, over=3), 2), (Y, -2), coefficient=6, beside=function(constant=1))
    image, is_shifted = image_of(checker, least(ratio, FREE, FREE), 1)
    top, bottom = ([(0, 1), (2, 2)], [], 0, 3, ()), ([(1, 1), (2, 0)], [], 0, 1, ())
    assert not is_shifted and image.quadratics == []
    assert image.functions[-1] == ([], [], 1, 1, [(6, [(top, 2), (bottom, -2)])])


def random_function(random, depth):
    products = [(random.randrange(2), random.randrange(2), random.randint(-1, 1))] * random.randrange(2)
    linear = random.choices([0, 0, 1, -1, 2], k=3)
    f = function(*linear[:2], constant=linear[2], products=products, over=random.choice([1, 1, 3]))
    for _ in range(random.randint(0, depth)):
        exponents = random.choices([1, 2, 3, -1, -1, -2], k=random.randint(1, 2))
        factors = [(random_function(random, depth - 1), a) for a in exponents]
        f = powers(*factors, coefficient=random.choice([1, -2]), beside=f)
    return f


@cache
def points():
    """Pairs of a certificate and whether it is true. Its claim and its row are tight, or miss by a hair."""
    random, found = Random(2), []
    while len(found) < 80:
        values = random.choices([-3, 0, 1, 2, 8], k=2)
        x, objective, row = (
            [Fraction(t, 2) for t in values],
            random_function(random, 2),
            random_function(random, 1),
        )
        if random.random() < 0.5:
            row = powers((X, random.choice([HALF, -HALF])), (Y, 1), coefficient=-3, beside=row)
        try:
            value, level = sampling.value(objective, x), sampling.value(row, x)
        except sampling.Undefined:
            value = level = 0
        ends = [level + random.choice([-1, -1, 0, 1]) * sign * HAIR for sign in (1, -1)]
        if level == 0 or level.denominator < 10**50 or level not in ends:
            about = least(objective, FREE, FREE, rows=[(ends[0], row, ends[1])])
            certificate = w.attains(about, value - random.choice([0, 0, 0, HAIR]), sparse(*values, over=2))
            found.append(
                (certificate, sampling.is_feasible(about, x) and certificate["claim"]["upper"] == str(value))
            )
    return found


@cache
def curves():
    random, found = Random(3), []
    while len(found) < 120:
        vectors = {
            k: sparse(*random.choices([0, 1, -1], k=2), over=2) for k in random.sample(range(-2, 3), 2)
        }
        bounds = random.choices([FREE, FREE, FREE, (1, None), (None, 1)], k=2)
        rows = [(random.choice([-9, 0]), random_function(random, 1), None)] * random.randrange(2)
        exponents = random.choices([1, 1, -1, 2, HALF], k=random.randint(1, 2))
        objectives = [random_function(random, 1) for _ in exponents]
        sense = random.choice(["min", "max"])
        about = smooth(*bounds, rows=rows, objectives=objectives, exponents=exponents, sense=sense)
        if sampling.is_feasible(about, [Fraction(1)] * 2):
            certificate = w.curve(about, [1, 1], vectors)
            found.append((certificate, not truth.is_false(certificate)))
    return found


def test_a_point_or_a_curve_is_accepted_exactly_if_it_is_true(checker):
    for cases in (points(), curves()):
        assert 0.05 < sum(is_true for _, is_true in cases) / len(cases) < 0.9
        for certificate, is_true in cases:
            assert is_rejected(checker, certificate) != is_true, certificate


def test_an_integer_variable_follows_a_curve_in_whole_steps(checker):
    about = w.integral(least(powers((Y, -1), beside=X), FREE, (0, 1), sense="max"), 0)
    vectors = {0: sparse(2, -2, over=2), 1: sparse(6, over=3), -1: sparse(0, 1, over=2)}
    assert verdict(checker, w.curve(about, [1, 1], vectors)) == "the objective is unbounded above"


def test_a_nondominated_set_of_nonlinear_objectives(checker):
    """x^2 and 6/x on 1, 2 and 3. Columns 1 and 2 are x^2 and 1/x, and 3 is the quotient."""
    about = w.integral(w.model((1, 3), objectives=[w.X_SQUARED, powers((X, -1), coefficient=6)]))
    proof = {"points": [sparse(1), sparse(3)], "boxes": []}
    one_by_one = "split 0 1", "close 0 2 -1 3 -1", "split 0 2", "close 0 2 -2 3 -1", "close 0 1 -1"
    last = "split 0 1", "close 0 2 -1 3 -1", "split 0 2", "close 0 2 -2 3 -1", "close 0 2 -3 3 -1"
    proof["boxes"] = [
        w.box((0, None), "close 0 1 -1"),
        w.box((8, "2/5"), *one_by_one),
        w.box((None, 0), *last),
    ]
    said = verdict(checker, covered := w.within(about, 4, proof, along=[0, "9/10"]))
    assert said.endswith("is matched or dominated by one of 2 feasible points") and not truth.is_false(
        covered
    )
    assert is_rejected(checker, w.within(about, 0, proof), "a corner lies in no box that is empty")
