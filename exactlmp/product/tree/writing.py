"""The record of a search as the certificate's tree rule."""

from __future__ import annotations

import numpy as np
from gmpy2 import mpq

from ...outcome.facts import Cut, Vector
from ...proof import encode
from ...proof.encode import Json
from .cuts import Cell
from .frame import SHARE_BITS, Array, Frame
from .task import Record


def tree_node(
    frame: Frame, root: tuple[Array, Array], record: Record, nodes: int, cuts: list[Cut], cells: list[Cell]
) -> Json:
    size = frame.size
    steps, children = [""] * nodes, [0] * nodes
    grid: dict[tuple[int, float], int] = {}
    lower, upper = ([grid.setdefault(end, len(grid)) for end in enumerate(side.tolist())] for side in root)
    for arrays in record.splits:
        for node, axis, at, child in zip(*(array.tolist() for array in arrays)):
            steps[node], children[node] = f"split {axis} {grid.setdefault((axis, at), len(grid))}", child

    used_cells: dict[int, int] = {}
    for numbers, which in record.in_cells:
        for node, cell in zip(numbers.tolist(), which.tolist()):
            steps[node] = f"cell {used_cells.setdefault(cell, len(used_cells))}"

    is_used = np.zeros(2 * size + len(cuts), bool)
    for _, rows, shares, _ in record.secants:
        is_used[rows[shares > 0]] = True
    places = np.cumsum(is_used) - 1
    patterns = ["secant %d" + " %d %d" * count for count in range(size + 2)]
    for numbers, rows, shares, shifts in record.secants:
        kept = shares > 0
        pairs, start = np.stack([places[rows[kept]], shares[kept]], axis=1).ravel().tolist(), 0
        for node, shift, count in zip(numbers.tolist(), shifts.tolist(), kept.sum(axis=1).tolist()):
            steps[node] = patterns[count] % (shift, *pairs[start : start + 2 * count])
            start += 2 * count

    ordered, stack = [], [0]
    while stack:
        node = stack.pop()
        ordered.append(steps[node])
        if children[node]:
            stack += (children[node] + 1, children[node])
    tree = {
        "grid": encode.dense(Vector.of(mpq(value) * frame.units[axis] for axis, value in grid)),
        "lower": lower,
        "upper": upper,
        "scale": encode.integer(frame.cut_scale << SHARE_BITS),
        "cuts": encode.cuts(cut for cut, used in zip(cuts, is_used[2 * size :]) if used),
        "cells": [_cell(cells[k]) for k in used_cells],
        "steps": ordered,
    }
    return {"rule": "tree", "tree": tree}


def _cell(cell: Cell) -> Json:
    rows = list(map(encode.integers, cell.rows))
    return {"cuts": encode.cuts(cell.cuts), "apex": encode.dense(cell.apex), "rows": rows}
