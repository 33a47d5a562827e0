"""From a face's approximate point and multipliers to a feasible point and a valid cut."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ....arithmetic.rationals import Bound, Range, Rational, clip, magnitude
from ....arithmetic.vectors import Entries, Vector, inner
from ....lp.solver import LpSolver
from ....lp.system import LpRow, Optimal, System
from ....oracles.convex.problem import ConvexProblem, Functions, Guess
from ....oracles.facts import Cut, Point
from ....run.control import Control
from .face import ActiveFace, Lost

# A limit that is this many times further off than the worst error is left out of a correction.
_FAR = 1 << 30


def point_near(functions: Functions, face: ActiveFace, bits: int) -> Point:
    """The rows that hold on the face do so exactly."""
    x = _corrected(*_of_face(functions, face), face.variables(bits), face.control)
    return functions.point(x)


def point_with(functions: Functions, face: ActiveFace, y: Sequence[Rational]) -> Point | None:
    """A point of the face that has this outcome, if there is one."""
    bounds, rows = _of_face(functions, face)
    for form, value in zip(functions.formulation.objectives, y):
        rows.append((form.terms, form.numerator_bound(value), form.numerator_bound(value)))
    x = _solution(bounds, rows, face.control)
    return None if x is None else functions.point(x)


def cut_near(functions: Functions, face: ActiveFace, bits: int) -> Cut:
    """No multiplier, and no variable's price, may lean on an end that is missing."""
    first, ends = functions.first_outcome, zip(face.has_lower.tolist(), face.has_upper.tolist())
    allowed: list[Range] = [(None if upper else 0, None if lower else 0) for lower, upper in ends]
    signs = [sign if held else (0, 0) for sign, held in zip(allowed[face.width :], face.held.tolist())]
    prices = [({k: -a for k, a in column}, *sign) for column, sign in zip(functions.columns, allowed)]
    u = _corrected(signs, prices, face.multipliers(bits), face.control)
    if min(u[first:]) <= 0:
        raise Lost
    weights = [0] * first + [-weight for weight in u[first:]]
    problem = ConvexProblem(functions, weights, functions.upper)
    return problem.cut(Guess((), [*u[:first], *[0] * len(u[first:])]), bits)


def _of_face(functions: Functions, face: ActiveFace) -> tuple[list[Range], list[LpRow]]:
    ranges = [
        (face.end(v), face.end(v)) if side else ends
        for v, (side, ends) in enumerate(zip(face.sides.tolist(), face.model.ranges))
    ]
    forms = functions.forms[: functions.first_outcome]
    return ranges[: face.width], [(form.terms, *ends) for form, ends in zip(forms, ranges[face.width :])]


def _corrected(
    bounds: Sequence[Range], rows: Sequence[LpRow], guess: list[Rational], control: Control
) -> list[Rational]:
    """A solution next to the guess. The LP is in the correction, magnified so that HiGHS can see it."""
    entries, over = Vector.sparse(guess)
    values = [*guess, *(mpq(inner(terms, entries), over) for terms, _, _ in rows)]
    ranges = [*bounds, *(row[1:] for row in rows)]
    sizes = [1] * len(guess) + [max(map(abs, terms.values()), default=1) for terms, _, _ in rows]
    error = max(mpq(magnitude(clip(v, *ends) - v)) / size for v, ends, size in zip(values, ranges, sizes))
    if not error:
        return guess

    def magnified(end: Bound, value: Rational, size: int) -> Bound:
        return None if end is None or magnitude(end - value) > _FAR * error * size else (end - value) / error

    near = [
        (magnified(lower, value, size), magnified(upper, value, size))
        for (lower, upper), value, size in zip(ranges, values, sizes)
    ]
    changes = [(row[0], *ends) for row, ends in zip(rows, near[len(guess) :]) if ends != (None, None)]
    step = _solution(near[: len(guess)], changes, control)
    if step is None or max(map(magnitude, step)) > _FAR:
        raise Lost
    # What was left out must be tested too.
    return _corrected(bounds, rows, [value + error * change for value, change in zip(guess, step)], control)


def _solution(bounds: Sequence[Range], rows: Sequence[LpRow], control: Control) -> list[Rational] | None:
    """Most variables are fixed, and the LP has only the others."""
    x: list[Rational] = [lower if lower is not None and lower == upper else 0 for lower, upper in bounds]
    free = [j for j, (lower, upper) in enumerate(bounds) if lower is None or lower != upper]
    place, (fixed, over) = {j: k for k, j in enumerate(free)}, Vector.sparse(x)
    smaller: list[LpRow] = []
    for terms, *ends in rows:
        part: Entries = {place[j]: a for j, a in terms.items() if j in place}
        lower, upper = (None if end is None else end - mpq(inner(terms, fixed), over) for end in ends)
        smaller.append((part, lower, upper))
    answer = LpSolver(System([bounds[j] for j in free], smaller), control).minimise([0] * len(free))
    if not isinstance(answer, Optimal):
        return None
    for k, value in answer.x.values.items():
        x[free[k]] = mpq(value, answer.x.over)
    return x
