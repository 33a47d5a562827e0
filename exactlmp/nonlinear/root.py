"""Ranges that the affine rows alone give, by exact LPs, before any relaxation is built."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..arithmetic.rationals import clip
from ..proof.steps import TreeStep
from ..run.control import Control
from .affine_lp import AffineLp, NoPoint
from .columns import NonlinearColumns
from .narrowing import NonlinearRanges

_MOST_LPS = 200


def bound_variables(columns: NonlinearColumns, steps: list[TreeStep], control: Control) -> None:
    """Also finds the sign of each affine divisor and factor. Raises NodeClosed."""
    zeros = sorted({*columns.poles, *((factor.column, factor.zero) for factor in columns.factors)})
    lp, variables = AffineLp(columns, control, [k for k, _ in zeros]), range(columns.width)
    with _kept(columns, steps) as ranges:
        for k in range(len(columns.whole)):
            ranges.narrow(k, None, None)
        # If the sum of the variables that have one end is bounded, each of them is.
        one_sided = [
            j
            for j in variables
            if columns[j].count(None) == 1 or (ranges.is_loose(j) and columns.lower[j] == 0)
        ]
        _narrow(lp, ranges, {j: 1 if columns.lower[j] is None else -1 for j in one_sided})
        for k in lp.defined * 2:
            if loose := [j for j in columns.operands(k) if ranges.is_loose(j)]:
                ranges.narrow_by_definition(k, loose)
        defined = columns.needed_for([*columns.of_objective, *columns.rows])
        used = {j for k in defined if not columns.is_affine(k) for j in columns.operands(k)}
        for j in [j for j in variables if j in used and None in ranges[j]][:_MOST_LPS]:
            _bound_both_ends(lp, ranges, j)
        for k in sorted(used | {factor.column for factor in columns.factors}):
            if k >= columns.width and columns.is_affine(k):
                ranges.narrow_by_definition(k, [k])
        for k, zero in zeros:
            for sign in (1, -1):
                if k in lp.own and clip(zero, *ranges[k]) == zero:
                    _narrow(lp, ranges, {k: sign}, [k])
        ranges.close_if_avoided()


def bound_forms(
    columns: NonlinearColumns, forms: Sequence[int], steps: list[TreeStep], control: Control
) -> None:
    """Both ends of each of these affine columns, where they have any."""
    lp = AffineLp(columns, control, forms)
    with _kept(columns, steps) as ranges:
        for k in forms:
            _bound_both_ends(lp, ranges, k)


def bound_by_definitions(columns: NonlinearColumns, listed: Sequence[int], steps: list[TreeStep]) -> None:
    with _kept(columns, steps) as ranges:
        for k in filter(columns.is_affine, listed):
            ranges.narrow_by_definition(k, [k])


def _bound_both_ends(lp: AffineLp, ranges: NonlinearRanges, k: int) -> None:
    for sign in (1, -1):
        if ranges[k][sign < 0] is None:
            _narrow(lp, ranges, {k: sign}, [k])


def _narrow(lp: AffineLp, ranges: NonlinearRanges, cost: dict[int, int], eager: Sequence[int] = ()) -> None:
    found = lp.minimise(cost, {})
    if found.multipliers is not None:
        ranges.narrow_by(ranges.inequality(found.multipliers), cost, eager)
    if isinstance(found, NoPoint):
        raise AssertionError("an exact proof of infeasibility does not close its node")


@contextmanager
def _kept(columns: NonlinearColumns, steps: list[TreeStep]) -> Iterator[NonlinearRanges]:
    """What the block does to the ranges becomes the columns' own."""
    ranges = NonlinearRanges(columns)
    try:
        yield ranges
    finally:
        steps += ranges.steps
    for k, ends in ranges.changed.items():
        columns.lower[k], columns.upper[k] = ends
