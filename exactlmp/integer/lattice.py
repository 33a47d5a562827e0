"""Whole forms that are bounded on an unbounded polyhedron.

Branching on variables alone need never end on a thin strip with no whole point. The forms that vanish
on the recession cone have finite ranges, and where all of them are whole, the polyhedron has a whole point.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mat

from ..arithmetic.rationals import Range
from ..arithmetic.vectors import Entries, Integers, unit
from ..branching.columns import Columns
from ..lp.solver import LpSolver
from ..lp.system import LpRow, Optimal, System
from ..run.control import Control

# The lattice is reduced in dense arithmetic.
_MOST_VARIABLES = 60


def add_bounded_forms(columns: Columns, falling: Sequence[Entries], control: Control) -> None:
    """Of the polyhedron, and of its part where the falling forms are bounded above, as preferred columns."""
    loose = [j for j in range(columns.width) if None in columns[j]]
    if len(loose) > _MOST_VARIABLES or not any(columns.whole[j] for j in loose):
        return
    place = {j: position for position, j in enumerate(loose)}
    # The recession cone is where each of these is at least 0.
    sides = [
        {place[j]: sign * a for j, a in (columns.definitions[k] or [(k, 1)]) if j in place}
        for k in (*loose, *columns.rows)
        for sign, end in zip((1, -1), columns[k])
        if end is not None
    ]
    capped = [{place[j]: -a for j, a in form.items() if j in place} for form in falling]
    whole = [position for position, j in enumerate(loose) if columns.whole[j]]
    forms: dict[Integers, None] = {}
    for cone in [sides, sides + capped] if capped else [sides]:
        span = _span(list(filter(None, cone)), len(loose), control)
        forms |= dict.fromkeys(
            _orthogonal_lattice([[vector[i] for i in whole] for vector in span], len(whole))
        )
    for form in forms:
        if sum(map(bool, form)) > 1:
            columns.preferred.append(columns.add({loose[i]: a for i, a in zip(whole, form) if a}))
    columns.rows += columns.preferred


def _span(sides: list[Entries], size: int, control: Control) -> list[list[int]]:
    """A basis of the directions of the cone: the sides that no ray leaves are its equations."""
    rows: list[LpRow] = [(side | {size + k: -1}, 0, None) for k, side in enumerate(sides)]
    bounds: list[Range] = [(None, None)] * size
    bounds += [(0, 1)] * len(sides)
    found = LpSolver(System(bounds, rows), control).minimise([0] * size + [-1] * len(sides))
    assert isinstance(found, Optimal)
    equations = [
        [side.get(i, 0) for i in range(size)]
        for k, side in enumerate(sides)
        if size + k not in found.x.values
    ]
    kernel, count = fmpz_mat(equations or [[0] * size]).nullspace()
    return [list(map(int, vector)) for vector in kernel.transpose().tolist()[:count]]


def _orthogonal_lattice(vectors: list[list[int]], size: int) -> list[Integers]:
    """A short basis of the whole vectors that are orthogonal to all of these."""
    if not any(map(any, vectors)):
        return []
    tagged = fmpz_mat([[*(vector[i] for vector in vectors), *unit(size, i)] for i in range(size)]).hnf()
    basis = [row[len(vectors) :] for row in tagged.tolist() if not any(row[: len(vectors)])]
    return [tuple(map(int, row)) for row in fmpz_mat(basis).lll().tolist()] if basis else []
