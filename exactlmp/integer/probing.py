"""Cuts that say that two binary variables cannot have certain values together, found by trying one of them.

A plant whose least output exceeds its ramp can never be switched, say, which no sum of rows shows.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from typing import TypeAlias

from ..branching.columns import Columns
from ..branching.ranges import NodeClosed, Ranges
from ..proof.steps import BranchStep, CloseStep, CrossedStep, FixStep, Multipliers, TreeStep
from ..run.control import Control
from .propagation import Propagator

# A binary variable and one of its values.
Setting: TypeAlias = tuple[int, int]

_MOST_PROBED = 500
_MOST_CUTS = 500


def add_implications(columns: Columns, steps: list[TreeStep], control: Control) -> None:
    """As rows, with their proofs."""
    binaries = [j for j in columns.integers if columns[j] == (0, 1)]
    propagator, ranges, pairs = (
        Propagator(columns, columns.rows),
        Ranges(columns),
        dict[tuple[Setting, Setting], None](),
    )
    for j, value in product(binaries[:_MOST_PROBED], (0, 1)):
        control.poll()
        ranges.load({})
        with suppress(NodeClosed):
            ranges.narrow(j, value, value)
            # What follows without a continuous variable, the LP mostly knows.
            propagator.propagate(ranges, [j])
            known = set(ranges.changed)
            propagator.propagate(ranges, known, range(columns.width))
            for i in [
                i for i in ranges.changed if i not in known and columns.whole[i] and columns[i] == (0, 1)
            ]:
                first, second = sorted([(j, value), (i, 1 if ranges.upper[i] == 0 else 0)])
                pairs[first, second] = None
    for pair in list(pairs)[:_MOST_CUTS]:
        control.poll()
        _add_cut(columns, propagator, pair, steps)


def _add_cut(
    columns: Columns, propagator: Propagator, pair: Sequence[Setting], steps: list[TreeStep]
) -> None:
    """The cut's column is the distance from both values, less a constant. Its low side has both."""
    at, cut = -sum(value for _, value in pair), columns.add({j: 1 - 2 * value for j, value in pair})
    ranges = Ranges(columns)
    try:
        ranges.narrow(cut, None, at)
        ranges.deduce(ranges.weigh(Multipliers([cut], [-1])))
        propagator.propagate(ranges, [j for j, _ in pair], range(columns.width))
    except NodeClosed:
        steps += [BranchStep(cut, at), *_needed(columns, ranges.steps)]
        columns.lower[cut] = at + 1
        columns.rows.append(cut)
    else:
        columns.forget_from(cut)


def _needed(columns: Columns, steps: Sequence[TreeStep]) -> list[TreeStep]:
    """The steps of a propagation that its last one rests on."""
    wanted, kept = set[int](), list[TreeStep]()
    for step in reversed(steps):
        if isinstance(step, FixStep) and wanted.isdisjoint(end.column for end in step.ends):
            continue
        kept.insert(0, step)
        if isinstance(step, CrossedStep):
            wanted.add(step.column)
        elif isinstance(step, FixStep | CloseStep):
            wanted.update(j for k in step.multipliers.columns for j, _ in columns.definitions[k])
    return kept
