"""Covers of small sets of points, against the definition in SPEC section 14."""

from fractions import Fraction
from itertools import product
from operator import le
from random import Random

from tests.checker import writing as w
from tests.checker.false_integers import NO_BOX
from tests.checker.stored import is_rejected

TOP = 4


def one_of(outcomes, signs):
    """One binary for each outcome, of which one is 1. The last variable is 0, and makes each step 1."""
    objectives = [w.function(*(sign * y[i] for y in outcomes), 1) for i, sign in enumerate(signs)]
    row = (1, w.function(*[1] * len(outcomes)), 1)
    about = w.integral(w.model(*[(0, 1)] * len(outcomes), (0, 0), rows=[row], objectives=objectives))
    for objective, sign in zip(about["objectives"], signs):
        objective["sense"] = "min" if sign > 0 else "max"
    return about


def empty_box(upper, outcomes, signs):
    """Each binary is 0, for its outcome exceeds the box in some objective."""
    first, steps = len(outcomes) + 1, []
    for j, y in enumerate(outcomes):
        i = next(i for i, end in enumerate(upper) if y[i] > end)
        steps.append(f"fix 0 {first + i} {-signs[i]}, {j} <= 0")
    return w.box([None if end == TOP else end for end in upper], *steps, f"close 0 {first + len(signs)} 1")


def largest_gaps(points, size):
    """The maximal vectors of the grid that are not at least some point. TOP stands for no end."""
    gaps = {z for z in product(range(TOP + 1), repeat=size) if not any(all(map(le, v, z)) for v in points)}
    return [z for z in gaps if not any((*z[:i], z[i] + 1, *z[i + 1 :]) in gaps for i in range(size))]


def test_a_cover_needs_each_largest_gap_and_nothing_else(checker):
    random = Random(1)
    for _ in range(40):
        size = random.randint(1, 4)
        drawn = {tuple(random.randrange(1, TOP) for _ in range(size)) for _ in range(8)}
        drawn = {y for y in drawn if sum(y) >= 2 * size} | {(TOP - 1,) * size}
        points = [y for y in drawn if not any(v != y and all(map(le, v, y)) for v in drawn)]
        signs = [random.choice([1, -1]) for _ in range(size)]
        about, xs = one_of(points, signs), [[0] * j + [1] for j in range(len(points))]
        boxes = [empty_box(gap, points, signs) for gap in largest_gaps(points, size)]
        for epsilon in (None, Fraction(9, 10)):
            assert not is_rejected(checker, w.staircase(about, xs, boxes, epsilon))
        for k in range(len(boxes)):
            assert is_rejected(checker, w.staircase(about, xs, boxes[:k] + boxes[k + 1 :]), NO_BOX)


def test_a_point_is_nondominated_by_a_box_for_each_objective(checker):
    points, signs = [(1, 2, 3), (2, 3, 1), (3, 1, 2)], [1, -1, 1]
    for j, y in enumerate(points):
        boxes = [empty_box([end - (k == i) for k, end in enumerate(y)], points, signs) for i in range(3)]
        for left_out in range(4):
            rest = boxes[:left_out] + boxes[left_out + 1 :]
            x, claim = [0] * j + [1], {"lower": y[0], "upper": None}
            stopped = w.picked(one_of(points, signs), [1, 0, 0], "limit", x, None, rest, **claim)
            assert is_rejected(checker, stopped) == (left_out < 3)
