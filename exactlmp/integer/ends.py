"""The ranges of the objectives over their individual optima, with integer variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Bound, Rational, magnitude, rational
from ..arithmetic.vectors import Sparse
from .nondominated import NondominatedSearch

T = TypeVar("T")

# No tree closes on the optimum of an objective that is not whole; this share of its size stays open.
_TOLERANCE = mpq(1, 10**7)
_DIGITS = 4
_ANY_POINT = 10**30


def ranges_over_ends(search: NondominatedSearch) -> list[Rational] | None:
    """Ties go to the objectives that follow. The search keeps the ends. None if there is no point."""
    formulation, space = search.columns.formulation, search.space
    size = formulation.size
    # A tree minimises the first objective, so each objective gets a search in which it is the first.
    searches = [
        search.of(
            replace(formulation, objectives=tuple(_turned(formulation.objectives, i))),
            _turned(space.signs, i),
            _ANY_POINT,
            search.control,
        )
        for i in range(size)
    ]
    if (x := searches[0].least_first((None,) * size)) is None:
        return None
    search.keep(x)
    scales = [_TOLERANCE * (magnitude(y) or 1) for y in formulation.point(x).y.rationals()]
    tolerances = [0 if whole else scale for whole, scale in zip(space.whole, scales)]
    for i, each in enumerate(searches):
        each.aim(1, _turned(tolerances, i))
    ends: list[Sparse] = []
    for first in range(size):
        box: list[Bound] = [None] * size
        for i in _turned(range(size), first):
            x = searches[i].least_first(tuple(_turned(box, i))) or x
            box[i] = space.measured(search.columns, x)[i]
        search.keep(x)
        ends.append(x)
    outcomes = zip(*(formulation.point(end).y.rationals() for end in ends))
    spans = [rational(max(values) - min(values)) for values in outcomes]
    return [
        Power(max(span, least)).enclose(_DIGITS)[0] if least else span
        for span, least in zip(spans, tolerances)
    ]


def _turned(entries: Sequence[T], first: int) -> list[T]:
    return [entries[(first + k) % len(entries)] for k in range(len(entries))]
