"""Points, cuts and convexity on random quadratic models, against SPEC section 3 done in Fractions."""

from fractions import Fraction
from itertools import repeat
from random import Random

from exactlmp.model import Function
from tests.checker import truth
from tests.checker import writing as w
from tests.checker.stored import is_rejected
from tests.support.brute_force import dot

SIZE, ROWS, OBJECTIVES = 3, 2, 2


class Sample:
    def __init__(self, checker, seed):
        self.checker, self.random = checker, Random(seed)
        self.bounds = [self.range() for _ in range(SIZE + ROWS + OBJECTIVES)]
        given = [self.function() for _ in range(ROWS + OBJECTIVES)]
        rows = [(lower, f, upper) for f, (lower, upper) in zip(given[:ROWS], self.bounds[SIZE:])]
        self.model = checker.Model(w.model(*self.bounds[:SIZE], rows=rows, objectives=given[ROWS:]))
        signs = [self.random.choice([1, -1]) for _ in range(OBJECTIVES)]
        self.region = checker.Region(self.model, signs, self.bounds[-OBJECTIVES:], repeat(True))
        # The variables, the rows and the outcomes, in the order of the bounds.
        listed = [w.function(*[0] * j, 1) for j in range(SIZE)] + given
        self.functions = [
            truth.function_of(f, SIZE).scaled(s) for f, s in zip(listed, [1] * (SIZE + ROWS) + signs)
        ]

    def numbers(self, count):
        return [self.random.choice([0, 0, 1, -1, 2, -3]) for _ in range(count)]

    def range(self):
        ends = [Fraction(sign * self.random.randint(0, 19), 2) for sign in (-1, 1)]
        return tuple(None if self.random.random() < 0.12 else end for end in ends)

    def function(self):
        pairs = [self.random.choices(range(SIZE), k=2) for _ in range(self.random.choice([0, 0, 0, 1, 3]))]
        products = [(i, j, self.random.choice([-2, 1, 3])) for i, j in pairs]
        constant, over = self.random.randint(-2, 2), self.random.randint(1, 4)
        return w.function(*self.numbers(SIZE), constant=constant, products=products, over=over)

    def vector(self, size):
        data = w.sparse(*self.numbers(size), over=self.random.randint(1, 3))
        return data, truth.vector(data, size)

    def attempt(self, function, data):
        try:
            return function(data)
        except self.checker.Rejected:
            return None


def is_within(value, lower, upper):
    return (lower is None or lower <= value) and (upper is None or value <= upper)


def test_points(checker):
    for seed in range(60):
        sample = Sample(checker, seed)
        data, x = sample.vector(SIZE)
        values = [f.value(x) for f in sample.functions]
        inside = all(is_within(value, *bounds) for value, bounds in zip(values, sample.bounds))
        y = sample.attempt(sample.region.point, data)
        assert (y and [Fraction(value, y.over) for value in y.values]) == (values[-2:] if inside else None)


def least(terms):
    """Of the sum of weight * a value within bounds; None if there is none."""
    ends = [(weight, bounds[weight < 0]) for weight, bounds in terms if weight]
    return None if any(end is None for _, end in ends) else sum(weight * end for weight, end in ends)


def test_a_cut_is_accepted_up_to_its_exact_right_side(checker):
    proved = 0
    for seed in range(150):
        sample = Sample(checker, seed)
        sample.model.convex = {(k, sign) for k in range(ROWS + OBJECTIVES) for sign in (1, -1)}
        normal, (given, u), (touching, x0) = sample.numbers(2), sample.vector(4), sample.vector(SIZE)
        tangents = [[list(range(4)), touching]]
        if seed % 5 == 0:
            tangents, x0 = [], [0] * SIZE
        weights = [a - b for a, b in zip([0, 0, *normal], u)]
        rest = Function.combine(zip(weights, sample.functions[SIZE:]))
        # A central difference is the exact slope of a quadratic.
        steps = [[[x + t * (i == j) for i, x in enumerate(x0)] for t in (1, -1)] for j in range(SIZE)]
        slopes = [(rest.value(up) - rest.value(down)) / 2 for up, down in steps]
        level, bound = rest.value(x0) - dot(slopes, x0), least(zip(slopes + u, sample.bounds))
        proved += bound is not None
        best = Fraction(-(10**6) if bound is None else level + bound)
        scale = best.denominator * 1000
        given["values"] = [value * scale for value in given["values"]]
        for excess in (0, 1):
            cut = {"normal": [scale * a for a in normal], "rhs": int(scale * best) + excess}
            found = sample.attempt(sample.region.cut, cut | {"multipliers": given, "tangents": tangents})
            assert (found is not None) == (bound is not None and not excess), seed
    assert 30 < proved < 120


def test_squares_prove_convexity_if_they_leave_a_dominant_diagonal(checker):
    random, proved = Random(1), 0
    for _ in range(60):
        sign, over, weight = random.choice([1, -1]), random.randint(1, 3), random.randint(0, 2)
        base = [random.randint(-2, 2) for _ in range(SIZE)]
        left = {(i, j): random.randint(-1, 1) for i in range(SIZE) for j in range(i)}
        spare = [random.choice([0, 0, 0, 1, -1]) for _ in range(SIZE)]
        products = [(i, j, 2 * entry) for (i, j), entry in left.items()]
        products += [
            (i, i, spare[i] + sum(abs(left[pair]) for pair in left if i in pair)) for i in range(SIZE)
        ]
        products += [(i, j, weight * base[i] * base[j]) for i in range(SIZE) for j in range(SIZE)]
        function = w.function(products=[(i, j, sign * a) for i, j, a in products])
        proof = [w.convex(0, sign, (weight * over**2, w.sparse(*base, over=over)))]
        about = w.model(*[(0, 1)] * SIZE, objectives=[function])
        accepted = not is_rejected(checker, w.no_better(about, None, None, convex=proof))
        assert accepted == (min(spare) >= 0)
        proved += accepted
    assert 10 < proved < 50
