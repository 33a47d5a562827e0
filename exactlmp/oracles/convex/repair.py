"""Exact corrections that make a guess feasible, its multipliers a proof, or both of them optimal."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from flint import fmpz_mat
from gmpy2 import mpq

from ...arithmetic.rationals import Rational, closest_fraction, finite, magnitude, shortened
from ...arithmetic.vectors import Vector, dot
from .problem import ConvexProblem, Guess, curve_gradient

K = TypeVar("K", bound=Hashable)
# Unknown corrections: to a variable, or to a multiplier.
Unknown = tuple[str, int]
Equation = tuple[dict[Unknown, Rational], Rational]

_ROUNDS = 4


def solution(equations: Sequence[tuple[dict[K, Rational], Rational]]) -> dict[K, Rational] | None:
    """A basic solution, or None. Floating point orders the unknowns, so that it is a small one."""
    unknowns = list(dict.fromkeys(key for row, _ in equations for key, a in row.items() if a))
    if not unknowns:
        return None if any(rhs for _, rhs in equations) else {}
    scaled = [Vector.of(row.get(key, 0) for key in unknowns) for row, _ in equations]
    tops = [max(map(abs, row)) or 1 for row, _ in scaled]
    floats = np.array([[a / top for a in row] for (row, _), top in zip(scaled, tops)])
    if len(equations) == 1:
        order = np.argsort(-np.abs(floats[0]), kind="stable").tolist()
    else:
        from scipy.linalg import qr  # slow to load

        order = qr(floats, mode="r", pivoting=True)[1].tolist()
    rhs, over = Vector.of(value * scale for (_, value), (_, scale) in zip(equations, scaled))
    for count in sorted({min(len(equations), len(order)), len(order)}):
        rows = [[*(row[c] for c in order[:count]), value] for (row, _), value in zip(scaled, rhs)]
        reduced, divisor, rank = fmpz_mat(rows).rref()
        found = {next(c for c, a in enumerate(row) if a): row[-1] for row in reduced.tolist()[:rank]}
        if count not in found:
            return {unknowns[order[c]]: mpq(int(a), int(divisor) * over) for c, a in found.items()}
    return None


def off_bounds(problem: ConvexProblem, x: Sequence[Rational]) -> list[int]:
    return [j for j, (value, bounds) in enumerate(zip(x, problem.bounds)) if value not in bounds]


def on_linear_rows(
    problem: ConvexProblem, x: Sequence[Rational]
) -> tuple[Sequence[Rational], list[mpq]] | None:
    """A point nearby that obeys the bounds and the linear rows, with the functions' values there."""
    forms, held = problem.functions.forms, dict[int, Rational]()
    for _ in range(_ROUNDS):
        values = problem.functions.values(x)
        broken = {k: end for k, end in problem.broken(values).items() if not forms[k].products}
        if not broken:
            return x, values
        held |= broken
        free = set(off_bounds(problem, x))
        step = solution(
            [
                ({j: a for j, a in forms[k].terms.items() if j in free}, end - values[k])
                for k, end in held.items()
            ]
        )
        if step is None:
            break
        x = problem.clipped(Guess([value + step.get(j, 0) for j, value in enumerate(x)], [])).x
    return None


def towards(
    problem: ConvexProblem, x: Sequence[Rational], values: Sequence[Rational], inner: list[Rational]
) -> list[Rational] | None:
    """The point moved towards a feasible one, until by convexity it obeys the quadratic rows."""
    inside = problem.functions.values(inner)
    share = max((values[k] - end) / (values[k] - inside[k]) for k, end in problem.broken(values).items())
    share = -shortened(-share, 6)
    return None if share >= 1 else [a + share * (b - a) for a, b in zip(x, inner)]


def proving(problem: ConvexProblem, guess: Guess) -> tuple[Guess, Rational] | None:
    """Multipliers and tangents nearby that let no variable escape, with the bound that they prove."""
    held: set[int] = set()
    start, first = guess, None
    for _ in range(_ROUNDS):
        prices, constant = problem.prices(guess)
        escaping = problem.escaping(prices)
        if not escaping:
            return guess, problem.floor(guess, prices, constant)
        held.update(escaping)
        first = first or prices
        step = solution(_stationarity(problem, start, first, sorted(held), range(len(prices))))
        if step is None:
            break
        guess = _stepped(problem, start, step)
    return None


def _stationarity(
    problem: ConvexProblem,
    guess: Guess,
    prices: list[Rational],
    variables: Iterable[int],
    movable: Iterable[int],
) -> list[Equation]:
    """How the prices of the variables answer to the multipliers in use and to the movable coordinates."""
    functions, moving = problem.functions, set(movable)
    rows: dict[int, dict[Unknown, Rational]] = {j: defaultdict(int) for j in variables}
    for k, form in enumerate(functions.forms):
        if guess.u[k] or (problem.lower[k] is not None and problem.lower[k] == problem.upper[k]):
            size = problem.scale / functions.scales[k]
            for j in rows.keys() & form.terms.keys():
                rows[j]["u", k] -= size * form.terms[j]
            if functions.width in rows:
                rows[functions.width]["u", k] = size * problem.slopes.get(k, 0)
            if form.products and rows.keys() != {functions.width}:
                at, over = Vector.sparse(guess.touch(k))
                for j, slope in curve_gradient(form, at).items():
                    if j in rows:
                        rows[j]["u", k] -= size * slope / over
        if share := problem.weights[k] - guess.u[k]:
            for i, j, a in form.products:
                if i in rows and j in moving:
                    rows[i]["x", j] += share * a
                if j in rows and i in moving:
                    rows[j]["x", i] += share * a
    return [(row, -prices[j]) for j, row in rows.items()]


def _multipliers(problem: ConvexProblem, guess: Guess, step: dict[Unknown, Rational]) -> list[Rational]:
    return [
        u + step["u", k] * problem.scale / scale if ("u", k) in step else u
        for k, (u, scale) in enumerate(zip(guess.u, problem.functions.scales))
    ]


def _stepped(problem: ConvexProblem, guess: Guess, step: dict[Unknown, Rational]) -> Guess:
    """Each tangent moves so far that its new weight has the effect that the step assumed of the old one."""
    u = problem.clipped(Guess([], _multipliers(problem, guess, step))).u
    if all(kind == "u" for kind, _ in step):
        return Guess(guess.x, u, guess.touching)
    touching, made = {}, dict[tuple[int, mpq], list[mpq]]()
    for k in problem.functions.curved:
        if share := problem.weights[k] - u[k]:
            at, ratio = guess.touch(k), mpq(problem.weights[k] - guess.u[k]) / share
            moved = [value + ratio * step.get(("x", j), 0) for j, value in enumerate(at)]
            touching[k] = made.setdefault((id(at), ratio), moved)
    return Guess(guess.x, u, touching)


def exact_optimum(problem: ConvexProblem, guess: Guess) -> Guess | None:
    """If the rows in use are linear, so are the optimality conditions; this solves them."""
    forms, guess = problem.functions.forms, Guess(guess.x, guess.u)
    ends = {k: end for k, end in enumerate(problem.lower) if end is not None and end == problem.upper[k]}
    ends |= {k: finite(problem.end(k, u)) for k, u in enumerate(guess.u) if u}
    if any(forms[k].products for k in ends):
        return None
    free, values = off_bounds(problem, guess.x), problem.functions.values(guess.x)
    equations = _stationarity(problem, guess, problem.prices(guess)[0], free, free)
    for k, end in ends.items():
        slope = problem.slopes.get(k, 0)
        terms = forms[k].terms | {problem.functions.width: -slope}
        equations.append(
            ({("x", j): terms[j] for j in free if j in terms}, end - values[k] + slope * guess.x[-1])
        )
    step = solution(equations)
    if step is None:
        return None
    x = [value + step.get(("x", j), 0) for j, value in enumerate(guess.x)]
    return Guess(x, _multipliers(problem, guess, step))


def short_optimum(problem: ConvexProblem, guess: Guess, bits: int) -> Guess | None:
    """The short fractions within 2**-bits of the point, if there are any, with multipliers to match."""
    x = []
    for value, bounds in zip(guess.x[:-1], problem.bounds):
        short = value if value in bounds else _nearby(value, bits)
        if short is None:
            return None
        x.append(short)
    values = problem.functions.values(x)
    if problem.broken(values):
        return None
    z = mpq(problem.cost(values) - dot(problem.weights, values), problem.price or 1)
    u = [
        multiplier
        if multiplier and values[k] - problem.slopes.get(k, 0) * z == problem.end(k, multiplier)
        else 0
        for k, multiplier in enumerate(guess.u)
    ]
    guess = Guess([*x, z], u)
    step = solution(_stationarity(problem, guess, problem.prices(guess)[0], off_bounds(problem, guess.x), ()))
    return Guess(guess.x, _multipliers(problem, guess, step or {}))


def _nearby(value: Rational, bits: int) -> Rational | None:
    short = closest_fraction(value, 1 << bits // 3)
    return short if abs(short - value) * (1 << bits) <= max(1, magnitude(value)) else None
