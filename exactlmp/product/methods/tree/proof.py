"""The record of a search as a proof: only the grid values, cuts and cells that it uses, renumbered."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq

from ....arithmetic.vectors import Vector
from ....lp.floats import Array
from ....oracles.facts import Cut
from ....proof.nodes import CellSteps, NormalCone, SecantSteps, SplitSteps, TreeNode
from .scaling import SHARE_BITS, Scaling
from .task import Record


def tree_node(
    scaling: Scaling, root: tuple[Array, Array], record: Record, cuts: list[Cut], cells: list[NormalCone]
) -> TreeNode:
    steps: list[SplitSteps | SecantSteps | CellSteps] = []
    grid: dict[tuple[int, float], int] = {}
    lower, upper = ([grid.setdefault(end, len(grid)) for end in enumerate(side.tolist())] for side in root)
    for boxes, axes, at, children in record.splits:
        places = array("q", [grid.setdefault(end, len(grid)) for end in zip(axes.tolist(), at.tolist())])
        steps.append(SplitSteps(_column(boxes), _column(axes), places, _column(children)))

    used_cells: dict[int, int] = {}
    for boxes, which in record.in_cells:
        steps.append(
            CellSteps(_column(boxes), [used_cells.setdefault(k, len(used_cells)) for k in which.tolist()])
        )

    # The pool starts with the faces of a box, which are no cuts.
    faces = 2 * scaling.size
    is_used = np.zeros(faces + len(cuts), bool)
    for _, rows, shares, _ in record.secants:
        is_used[rows[shares > 0]] = True
    place_of_row = np.cumsum(is_used) - 1
    for boxes, rows, shares, shifts in record.secants:
        kept = shares > 0
        pairs = np.stack([place_of_row[rows[kept]], shares[kept]], axis=1)
        steps.append(SecantSteps(*map(_column, (boxes, shifts, kept.sum(axis=1), pairs))))

    return TreeNode(
        Vector.of(mpq(value) * scaling.units[axis] for axis, value in grid),
        lower,
        upper,
        scaling.cut_scale << SHARE_BITS,
        [cut for cut, used in zip(cuts, is_used[faces:]) if used],
        [cells[k] for k in used_cells],
        steps,
    )


def _column(numbers: Array) -> Sequence[int]:
    """As compact as numpy's, but its entries are Python's own ints."""
    return array("q", numbers.astype(np.int64).tobytes())
