"""Cells whose cones cover all nonnegative weights (SPEC section 5)."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import combinations
from math import prod
from operator import and_, mul
from typing import Any

from .facts import Cut, dot
from .powers import SHORT_BITS, Real, as_fraction, at_least, product
from .reading import Dense, Rational, Rejected, each, index, indices, items, require


def check_fan(cuts: list[Cut], apexes: list[Dense], cells: Any, size: int) -> set[tuple[int, int]]:
    """Verify that for every w >= 0 some apex s has w . s <= w . y on the whole region.

    Gives the pairs (apex, cut) that share a cell.
    """
    require(all(min(cut.normal) >= 0 and any(cut.normal) for cut in cuts), "a normal is negative or zero")
    zeros = [sum(1 << i for i, entry in enumerate(cut.normal) if entry == 0) for cut in cuts]
    labels = [next(i for i, entry in enumerate(cut.normal) if entry) for cut in cuts]
    pairs: set[tuple[int, int]] = set()
    odd_ridges: set[tuple[int, ...]] = set()

    def is_fully_labelled(data: Any) -> bool:
        apex = index(items(data, size + 1)[0], len(apexes))
        members = indices(data[1:], len(cuts))
        values, over = apexes[apex]
        for member in members:
            if (apex, member) not in pairs:
                normal, rhs = cuts[member]
                if sum(map(mul, normal, values)) > rhs * over:
                    raise Rejected("its apex lies above one of its cuts")
                pairs.add((apex, member))
        odd_ridges.symmetric_difference_update(combinations(members, size - 1))
        return len(set(map(labels.__getitem__, members))) == size

    labelled = sum(each("cell", cells, is_fully_labelled))
    for ridge in odd_ridges:
        shared = reduce(and_, map(zeros.__getitem__, ridge), -1)
        require(shared, "the cells leave a gap: a ridge inside the orthant lies in an odd number of them")
    require(labelled % 2 == 1, "the cells do not cover the orthant: an even number carry all labels")
    return pairs


def is_below(point: Dense, cut: Cut) -> bool:
    return dot(cut.normal, point.values) <= cut.rhs * point.over


def apex_test(exponents: list[Rational], floor: Real) -> Callable[[Dense], Dense]:
    """A test that an apex is positive and that the product of its powers reaches the floor."""
    exact = as_fraction(floor) if all(a.denominator == 1 for a in exponents) else None
    whole = [int(a) for a in exponents]

    def test(apex: Dense) -> Dense:
        require(min(apex.values) > 0, "the apex is not positive")
        if exact is None or max(apex.over, *apex.values).bit_length() * sum(whole) > SHORT_BITS:
            powers = [*zip(apex.values, exponents), (apex.over, -sum(exponents))]
            reaches = at_least(product(1, powers), floor)
        else:
            top: int = prod(map(pow, apex.values, whole))
            reaches = top * exact.denominator >= exact.numerator * apex.over ** sum(whole)
        require(reaches, "the product at the apex is below the claimed bound")
        return apex

    return test
