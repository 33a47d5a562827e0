"""Single steps on random ranges, against SPEC section 13 done by search, and against sample points."""

from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil, floor, gcd, inf, prod
from random import Random
from typing import NamedTuple
from unittest.mock import patch

from tests.checker import writing as w
from tests.checker.stored import verdict

VOID, REFUSED = "void", "refused"
FAR = 10**4


@cache
def ln(number):
    with localcontext(prec=50):
        return Fraction((Decimal(number.numerator) / number.denominator).ln())


class Factor(NamedTuple):
    """(step * x + constant) / over, for a variable x of its own. Its column is x."""

    step: int
    constant: int
    over: int
    exponent: Fraction
    is_whole: bool
    lower: Fraction
    upper: Fraction

    def numerator(self, x):
        return self.step * x + self.constant

    def sign(self):
        if self.lower > -inf and self.numerator(self.lower) >= 0:
            return 1
        return -1 if self.upper < inf and self.numerator(self.upper) <= 0 else None

    def samples(self):
        first = self.lower if self.lower > -inf else self.upper - 5
        every = (first + Fraction(k, 1 if self.is_whole else 2) for k in range(8))
        return [x for x in every if x <= self.upper]

    def least(self, power, weight):
        """Of power * ln |numerator| - weight * x where it is finite: by a search, if it is convex."""

        def height(x):
            return power * ln(abs(self.numerator(x))) - weight * x if self.numerator(x) else inf

        def rises(x):
            if self.is_whole:
                return height(x + 1) > height(x)
            return power * self.step / self.numerator(x) > weight

        low, high = Fraction(max(self.lower, -FAR)), Fraction(min(self.upper, FAR))
        while power < 0 and high - low > (1 if self.is_whole else 1e-13):
            middle = Fraction((low + high) // 2) if self.is_whole else (low + high) / 2
            low, high = (low, middle) if rises(middle) else (middle, high)
        return min(height(low), height(high))


def random_factor(random):
    is_whole, step = random.random() < 0.7, random.choice([1, 1, 2, 6])
    zero = random.randint(-2, 2) + Fraction(random.choice([0, 0, 1, 3]), step)
    unit = 1 if is_whole else Fraction(1, 2)
    near = ceil(zero) + unit * random.choice([0, 0, 1, 1, 1, 2, 3, -1])
    far = near + unit * random.choice([0, 1, 2, 3, 5, 9, inf])
    exponent = Fraction(random.choice([1, 1, 1, 2, 3, "1/2", "3/2", -1, -2, "-1/2"]))
    if exponent.denominator > 1:
        near, far = max(near, ceil(zero)), max(far, ceil(zero))
    elif random.random() < 0.4:
        zero, near, far = -zero, -far, -near
    return Factor(step, int(-zero * step), random.choice([1, 1, 3]), exponent, is_whole, near, far)


def side_of(factors, coefficient, level, scale, weights):
    """The right side of SPEC 13.4, before it is rounded."""
    if level <= 0 and any(f.lower == f.upper and not f.numerator(f.lower) for f in factors):
        return VOID
    signs = [f.sign() for f in factors]
    if None in signs:
        return REFUSED
    sense = prod(-1 for f, s in zip(factors, signs) if s < 0 and f.exponent % 2) * (
        1 if coefficient > 0 else -1
    )
    if sense > 0 and level <= 0:
        return VOID
    if all(f.is_whole and f.exponent > 0 and f.exponent.denominator == 1 for f in factors):
        unit = prod(Fraction(gcd(f.step, f.constant), f.over) ** f.exponent for f in factors) * abs(
            coefficient
        )
        level = (ceil(level / unit) - 1) * unit
    if sense < 0 and level >= 0:
        return REFUSED
    side = scale * sense * (ln(abs(Fraction(level or 1) / coefficient)))
    for f, sign, weight in zip(factors, signs, weights):
        (near, far), is_concave = (f.lower, f.upper)[::sign], sense * f.exponent > 0
        runs_away = abs(far) == inf and (sign * weight > 0 if is_concave else sign * weight >= 0)
        if runs_away or (is_concave and not f.numerator(near)):
            return REFUSED
        if (least := f.least(scale * sense * f.exponent, weight)) == inf:
            return VOID
        side += scale * sense * f.exponent * ln(Fraction(f.over)) - least
    return VOID if sense > 0 and level <= 0 else side


def beats(factors, coefficient, level, x):
    pairs = [(Fraction(f.numerator(t), f.over), f.exponent) for f, t in zip(factors, x)]
    if any(a < 0 and not y for y, a in pairs):
        return False
    sign = prod(-1 for y, a in [(coefficient, 1), *pairs] if y < 0 and a % 2)
    return sign * coefficient**2 * prod(abs(y) ** int(2 * a) for y, a in pairs) < level * abs(level)


def accepts(checker, factors, coefficient, level, scale, weights, total):
    """Whether a step closes the branch, once a row says that weights . x >= total."""
    size, ends = (
        len(factors),
        [[None if abs(end) == inf else end for end in (f.lower, f.upper)] for f in factors],
    )
    about = w.model(
        *ends,
        (0, 0),
        rows=[(total, w.function(*weights, 1), None)],
        objectives=[
            w.function(*[0] * j, f.step, constant=f.constant, over=f.over) for j, f in enumerate(factors)
        ],
        exponents=[f.exponent for f in factors],
        coefficient=coefficient,
    ) | {"integers": [j for j, f in enumerate(factors) if f.is_whole]}
    steps = [
        f"fix 0 {k} {u}, {k} {relation} {end}"
        for k, pair in enumerate(ends, size + 1)
        for u, relation, end in zip((-1, 1), (">=", "<="), pair)
        if end is not None
    ]
    pairs = " ".join(f"{k} {-weight}" for k, weight in enumerate(weights, size + 1))
    tree = w.branches(*steps, f"close {scale} {pairs} {2 * size + 1} 1")
    said = verdict(checker, w.no_better(about, level, tree))
    assert not said.startswith("rejected") or said.startswith(f"rejected: bound: step {len(steps)}: ")
    return not said.startswith("rejected")


@cache
def products():
    """Cases, each with the side that the specification gives it. No point that beats the claim exceeds it."""
    random, found = Random(1), []
    while len(found) < 700:
        factors = [random_factor(random) for _ in range(random.choice([1, 2, 2, 3]))]
        if [f.exponent for f in factors] == [1]:
            continue
        coefficient = Fraction(random.choice([1, 1, -1, -1, "5/2", "-1/3"]))
        level = Fraction(random.choice([0, 1, 2, 7, 12, 36, 100, "1/2", "40/3"])) * random.choice([1, -1, -1])
        scale = random.choice([1, 1000, 10**12])
        weights = [
            int(scale * random.choice([0, 0.1, 0.3, 0.7, 1, 2])) * random.choice([1, -1]) for _ in factors
        ]
        side = side_of(factors, coefficient, level, scale, weights)
        for x in product(*(f.samples() for f in factors)) if side != REFUSED else ():
            if beats(factors, coefficient, level, x):
                assert side != VOID and sum(a * t for a, t in zip(weights, x)) <= side + 1e-9
        found.append(((factors, coefficient, level, scale, weights), side))
    return found


def test_the_cases_are_of_every_kind():
    kinds = [side if isinstance(side, str) else case[2] > 0 for case, side in products()]
    assert min(map(kinds.count, (VOID, REFUSED, True, False))) > 40


def test_a_scale_gives_the_side_of_the_specification(checker):
    for case, side in products():
        if side in (VOID, REFUSED):
            assert accepts(checker, *case, 10**30 * (1 if side == REFUSED else -1)) == (side == VOID), case
        else:
            factors, scale = case[0], case[3]
            margin = Fraction(scale * (len(factors) + sum(abs(f.exponent) for f in factors)), 2**55)
            assert accepts(checker, *case, ceil(side + margin) + w.HAIR), case
            assert not accepts(checker, *case, side - Fraction(1, 10**6)), case


def test_a_scale_stays_sound_with_wide_enclosures_of_logarithms(checker):
    """The real ones are too narrow to show which of their ends is used."""
    random, narrow = Random(3), checker.cutoff.log_range

    def wide(powers, bits):
        low, high = narrow(powers, bits)
        return low - (random.randint(0, 1) << bits), high + (random.randint(0, 1) << bits)

    with patch.object(checker.cutoff, "log_range", wide):
        for case, side in products()[:200]:
            if side not in (VOID, REFUSED):
                assert not accepts(checker, *case, side - Fraction(1, 10**6)), case


def test_a_new_end_is_accepted_exactly_if_it_cuts_off_no_point(checker):
    """With one row a x + b z <= side, where x and z have a range each, the extreme x is plain to see."""
    random = Random(2)
    for _ in range(300):
        a, b, is_whole = random.choice([-3, -2, -1, 1, 2, 3]), random.randint(-2, 2), random.random() < 0.6
        side, z_range = Fraction(random.randint(-9, 9), 2), (Fraction(random.randint(-4, 1), 2), 2)
        reach = max(side - b * z for z in z_range) / a
        reach = reach if not is_whole else floor(reach) if a > 0 else ceil(reach)
        x_range = random.choice([(None, None), (-30, 30), ("-61/2", "61/2")])
        about = w.model(x_range, z_range, rows=[(None, w.function(a, b), side)], objectives=[w.function()])
        about |= {"integers": [0] if is_whole else []}
        for end in (reach + offset for offset in (-1, -w.HALF, -w.HAIR, 0, w.HAIR, w.HALF, 1)):
            step = f"fix 0 3 -1, 0 {'<=' if a > 0 else '>='} {end}"
            expected = "a node is left open" if a * end >= a * reach else "a new end does not follow"
            assert verdict(checker, w.no_point(about, step)).endswith(expected), (about, step)


def test_a_linear_cutoff_keeps_exactly_the_points_that_beat_the_claim(checker):
    """The objective is coefficient * (step * x + 1) / 3, with x in [-2, 3]."""
    cases = product((1, -1, 2, -w.HALF), (2, -3), (True, False), ("min", "max"))
    for coefficient, step, is_whole, sense in cases:
        objectives, side = [w.function(step, constant=1, over=3)], 1 if sense == "min" else -1
        about = w.model((-2, 3), objectives=objectives, sense=sense, coefficient=coefficient)
        about |= {"integers": [0] if is_whole else []}
        best = side * min(side * coefficient * Fraction(step * x + 1, 3) for x in (-2, 3))
        tree = w.branches(f"close 0 1 {-1 if side * coefficient > 0 else 1}")
        for excess in (-1, -w.HAIR, 0, w.HAIR, 1):
            said = verdict(checker, w.no_better(about, best + side * excess, tree))
            assert said.startswith("rejected") == (excess > 0), (about, excess)
