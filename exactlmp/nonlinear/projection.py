"""A model in the coordinates t = 1 / h(x) and y = t x (SPEC section 17).

That makes an unbounded polyhedron a polytope, and brings the denominators of a sum of ratios near 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.elimination import echelon
from ..arithmetic.rationals import Range, Rational, binary_size, clip, finite, magnitude, round_up
from ..arithmetic.vectors import Entries, Vector
from ..oracles.facts import Origin
from ..oracles.formulation import Constraint, Form, Formulation
from .affine_lp import AffineLp
from .columns import NonlinearColumns


class Horizon(NamedTuple):
    """h, as terms and a constant."""

    terms: Entries
    constant: int


def projected(formulation: Formulation, h: Horizon, least: Rational, level: Rational | None) -> Formulation:
    """`least` is that of h. With a level, a quadratic q becomes t ** 2 (q - level)."""
    t, bounds = len(formulation.bounds), formulation.bounds
    signs: list[Range] = [(0 if lower == 0 else None, 0 if upper == 0 else None) for lower, upper in bounds]
    limits = [({j: 1}, lower or None, upper or None) for j, (lower, upper) in enumerate(bounds)]
    rows: list[tuple[Entries, Range]] = [(_with(h.terms, t, h.constant), (1, 1))]
    for terms, lower, upper in [*limits, *(row.lp_row() for row in formulation.rows)]:
        sides: list[tuple[Rational | None, Range]] = [(lower, (0, None)), (upper, (None, 0))]
        for end, ends in [(lower, (0, 0))] if lower == upper else sides:
            if end is not None:
                scaled = {j: a * int(end.denominator) for j, a in terms.items()}
                rows.append((_with(scaled, t, -int(end.numerator)), ends))
    (objective,) = formulation.objectives
    return Formulation(
        (*signs, (0, 1 / mpq(least))),
        tuple(Constraint(Origin("row", k), Form(terms, 0, 1), *ends) for k, (terms, ends) in enumerate(rows)),
        (_ratios(objective, t) if level is None else _quadratic(objective, t, level),),
    )


def preimage(point: Sequence[Rational]) -> list[Rational]:
    return [mpq(y) / point[-1] for y in point[:-1]]


def is_sum_of_ratios(form: Form) -> bool:
    terms = [factors for _, factors in form.nonlinear]
    is_even = all(
        sum(a for _, a in factors) == 0 and all(f.is_affine for f, _ in factors) for factors in terms
    )
    return is_even and bool(terms) and not (form.terms or form.products)


def mean_denominator(lp: AffineLp, divisors: Sequence[int]) -> Horizon:
    """Each is made positive, and about as steep as the others."""
    form: dict[int, Rational] = defaultdict(int)
    constant = mpq(0)
    for k in divisors:
        size = mpq(2) ** binary_size(max(map(magnitude, lp.gradient(k).values()), default=1))
        weight = (1 if clip(0, *lp.columns[k]) > 0 else -1) / size
        constant += weight * lp.values([0] * lp.width)[k]
        for j, a in lp.gradient(k).items():
            form[j] += weight * a
    *values, shift = Vector.of([*form.values(), constant]).values
    return Horizon({j: a for j, a in sorted(zip(form, values)) if a}, shift)


def sum_of_slacks(bounds: Sequence[Range], columns: NonlinearColumns) -> tuple[Horizon, dict[int, int]]:
    """An h of at least 1 that grows along every ray that is in no line; and the rows' weights in it."""
    limited = dict(enumerate(bounds)) | {k: columns[k] for k in columns.own_rows}
    one_sided = {k: ends for k, ends in limited.items() if ends.count(None) == 1}
    sizes = {k: max((abs(a) for _, a in columns.definitions[k]), default=1).bit_length() for k in one_sided}
    form: Entries = defaultdict(int)
    weights, least, top = {}, mpq(0), max(sizes.values(), default=0)
    for k, (lower, upper) in one_sided.items():
        weights[k] = (1 if upper is None else -1) << (top - sizes[k])
        least += weights[k] * finite(lower if upper is None else upper)
        for j, a in columns.definitions[k] if k >= columns.width else [(k, 1)]:
            form[j] += weights[k] * a
    h = Horizon({j: a for j, a in sorted(form.items()) if a}, round_up((1 << top) - least))
    return h, {k: weight for k, weight in weights.items() if k >= columns.width}


def lineality(columns: NonlinearColumns) -> list[int]:
    """Variables whose signs, once known, leave the polyhedron with no line."""
    free = [j for j, ends in enumerate(columns.formulation.bounds) if ends == (None, None)]
    rows = [dict(columns.definitions[k]) for k in columns.own_rows]
    pivots = echelon([[row.get(j, 0) for j in free] for row in rows])
    return [j for position, j in enumerate(free) if position not in pivots]


def _with(terms: Entries, t: int, coefficient: int) -> Entries:
    return dict(sorted(terms.items())) | ({t: coefficient} if coefficient else {})


def _quadratic(form: Form, t: int, level: Rational) -> Form:
    shifted = form.constant - mpq(level) * form.over
    products = [*form.products, *((j, t, a) for j, a in form.terms.items())]
    scaled = [(i, j, a * int(shifted.denominator)) for i, j, a in products]
    return Form({}, 0, 1, (*scaled, (t, t, int(shifted.numerator))))


def _ratios(form: Form, t: int) -> Form:
    nonlinear = tuple(
        (c, tuple((Form(_with(f.terms, t, f.constant), 0, f.over), a) for f, a in factors))
        for c, factors in form.nonlinear
    )
    return form._replace(nonlinear=nonlinear)
