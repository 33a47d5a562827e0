"""An outer polyhedron's bound in floating point, from arrays of cells that are updated a whole cut at a time.

The cells cover the orthant whatever floating point decides. Only their apexes can go wrong, so
each is rounded down and tested with a wide margin, and a close call is settled exactly.
"""

from __future__ import annotations

from math import ldexp
from random import Random
from typing import NamedTuple

import numpy as np

from ..arithmetic.powers import Power
from ..arithmetic.rationals import binary_size
from ..arithmetic.vectors import Dense, Integers, Vector
from ..lp.block import DenseBlock, Singular
from ..lp.floats import Array
from ..oracles.facts import Cut
from ..proof.nodes import FanNode
from ..run.control import PROMPT_SECONDS
from ..search.objective import Leaf
from .outer_bound import Breakdown
from .subproblem import Subproblem

_APEX_BITS = 26
_SHRINK = 1 - 2.0**-22
_TIE = 1e-9
_CLOSE = 1e-5
_LARGEST = 1e100
_SECONDS_TO_PROVE_AN_ENTRY = 5e-6


class _Cells(NamedTuple):
    """Each row is a cell: its cuts, its vertex, its apex, and the logarithm of the product there."""

    cuts: Array
    vertices: Array
    apexes: Array
    logs: Array

    @property
    def proving_seconds(self) -> float:
        return self.cuts.size * _SECONDS_TO_PROVE_AN_ENTRY


class FloatOuterBound:
    """Coordinates are divided by powers of two, so that the ideal point is at least 1 in each."""

    def __init__(self, subproblem: Subproblem, ideal: list[Cut]) -> None:
        self.subproblem, self.size = subproblem, subproblem.size
        self.cuts: list[Cut] = []
        self._shifts = [binary_size(cut.rhs) - binary_size(cut.normal[i]) - 1 for i, cut in enumerate(ideal)]
        self._exponents = np.array([float(a) for a in subproblem.exponents])
        self._unit = subproblem.value(self._apexes(np.full((1, self.size), 2.0**_APEX_BITS))[0])
        self._target: Power | None = None
        self._level = 0.0
        # A row for each cut, and spare ones.
        self._normals: Array = np.zeros((self.size, self.size))
        self._zeros: Array = np.zeros((self.size, self.size), bool)
        self._keys: Array = np.zeros(self.size, np.uint64)
        self._random = Random(0)
        self._known: set[tuple[Integers, int]] = set()
        self._exact: dict[tuple[int, ...], Dense] = {}
        # Cells whose apex is their exact vertex, because a rounded one would fall short.
        self._settled: set[tuple[int, ...]] = set()
        for cut in ideal:
            self._register(cut, self._scaled(cut))
        # After a stop, the latest of these that can be proved in time is.
        self._cells = self._planned = self._quick = self._make(np.arange(self.size)[None, :])

    def add(self, cut: Cut) -> bool:
        cells, normal = self._cells, self._scaled(cut)
        heights = cells.vertices @ normal
        kept = heights > 1 + _TIE
        for row in (~kept & (heights >= 1 - _TIE)).nonzero()[0].tolist():
            kept[row] = cut.slack(self._vertex(cells.cuts[row])) >= 0
        if kept.all():
            return False
        if (cut.normal, cut.rhs) in self._known:
            raise Breakdown
        self._register(cut, normal)
        born = self._make(self._join(cells.cuts.compress(~kept, axis=0)))
        self._cells = _Cells(*(np.concatenate([old.compress(kept, 0), new]) for old, new in zip(cells, born)))
        if self._cells.proving_seconds <= PROMPT_SECONDS:
            self._quick = self._cells
        return True

    def lowest(self, target: Power) -> Dense | None:
        cells = self._cells
        self.subproblem.control.poll(cells.proving_seconds)
        self._planned = cells
        if self._target is None or target.terms != self._target.terms:
            self._target, self._level = target, float(target.over(self._unit).log_range(64)[1])
        level, scale = self._level, self._exponents.sum()
        while True:
            row = int(cells.logs.argmin())
            if cells.logs[row] >= level + _TIE * (scale + abs(level)):
                return None
            if cells.logs[row] < level - _CLOSE * scale:
                return self._apexes(cells.apexes[row : row + 1])[0]
            vertex = self._vertex(cells.cuts[row])
            if self.subproblem.value(vertex) < target:
                return vertex
            self._settled.add(tuple(cells.cuts[row].tolist()))
            cells.logs[row] = np.inf

    def leaf(self) -> Leaf:
        cells = self._cells
        if self.subproblem.control.stopped:
            states, control = (cells, self._planned), self.subproblem.control
            cells = next(
                (state for state in states if control.can_afford(state.proving_seconds)), self._quick
            )
        members = list(map(tuple, cells.cuts.tolist()))
        apexes = [
            self._exact[cell] if cell in self._settled else apex
            for cell, apex in zip(members, self._apexes(cells.apexes))
        ]
        rounded = np.where([cell in self._settled for cell in members], np.inf, cells.logs)
        least = rounded.min() + _TIE * (self._exponents.sum() + abs(rounded.min()))
        candidates = {apexes[row] for row in np.flatnonzero((rounded <= least) | np.isinf(rounded)).tolist()}
        self.subproblem.control.count("cells", len(members))
        self.subproblem.budget.spend(len(members))
        return Leaf(FanNode.of(self.cuts, zip(apexes, members)), min(map(self.subproblem.value, candidates)))

    def _join(self, removed: Array) -> Array:
        """Join the newest cut to each ridge on the rim of the removed cells."""
        keys = self._keys[removed]
        ridges = (keys.sum(axis=1, keepdims=True) - keys).ravel()
        order = ridges.argsort()
        ridges, differs = ridges[order], np.ones(len(order) + 1, bool)
        if (ridges[2:] == ridges[:-2]).any():
            raise Breakdown
        differs[1:-1] = ridges[1:] != ridges[:-1]
        cell, left_out = np.divmod(order[differs[1:] & differs[:-1]], self.size)
        joined = removed[cell]
        joined[np.arange(len(cell)), left_out] = len(self.cuts) - 1
        joined.sort(axis=1)
        if 0 in self.cuts[-1].normal:
            joined = joined[~np.any(self._zeros[joined].all(axis=1), axis=1)]
        return joined

    def _make(self, members: Array) -> _Cells:
        normals = self._normals.take(members, axis=0)
        with np.errstate(all="ignore"):
            try:
                vertices = np.linalg.solve(normals, np.ones((*members.shape, 1)))[:, :, 0]
            except np.linalg.LinAlgError:
                vertices = np.zeros(members.shape)
            heights = np.einsum("cjk,ck->cj", normals, vertices)
            usable = (np.abs(heights - 1) < _TIE / 100) & (vertices > 0.99) & (vertices < _LARGEST)
            for row in () if usable.all() else np.flatnonzero(~usable.all(axis=1)).tolist():
                vertices[row] = self._in_floats(self._vertex(members[row]))
        apexes = np.floor(vertices * ldexp(_SHRINK, _APEX_BITS))
        return _Cells(members, vertices, apexes, np.log(np.ldexp(apexes, -_APEX_BITS)) @ self._exponents)

    def _vertex(self, members: Array) -> Dense:
        cell = tuple(members.tolist())
        if cell not in self._exact:
            cuts = [self.cuts[k] for k in cell]
            try:
                values, over = DenseBlock([cut.normal for cut in cuts]).solve([cut.rhs for cut in cuts])
            except Singular:
                raise Breakdown from None
            if min(values) <= 0:
                raise Breakdown
            self._exact[cell] = Vector(values, over)
        return self._exact[cell]

    def _register(self, cut: Cut, normal: Array) -> None:
        k = len(self.cuts)
        if k == len(self._keys):
            tables = self._normals, self._zeros, self._keys
            self._normals, self._zeros, self._keys = (np.concatenate([table, table]) for table in tables)
        self._normals[k], self._zeros[k] = normal, [entry == 0 for entry in cut.normal]
        self._keys[k] = self._random.getrandbits(64)
        self._known.add((cut.normal, cut.rhs))
        self.cuts.append(cut)

    def _scaled(self, cut: Cut) -> Array:
        """The normal, for a right side of 1."""
        return np.array([_ratio(entry, cut.rhs, shift) for entry, shift in zip(cut.normal, self._shifts)])

    def _in_floats(self, y: Dense) -> list[float]:
        vertex = [_ratio(value, y.over, -shift) for value, shift in zip(y.values, self._shifts)]
        if min(vertex) < 0.99:
            raise Breakdown
        return vertex

    def _apexes(self, scaled: Array) -> list[Dense]:
        least = min(*self._shifts, _APEX_BITS)
        columns = zip(scaled.T.tolist(), (shift - least for shift in self._shifts))
        values, over = [[int(y) << up for y in column] for column, up in columns], 1 << (_APEX_BITS - least)
        return [Vector(apex, over) for apex in zip(*values)]


def _ratio(top: int, bottom: int, shift: int) -> float:
    """top / bottom * 2**shift."""
    top, bottom = (top << shift, bottom) if shift >= 0 else (top, bottom << -shift)
    if bottom <= 0 or top > bottom * int(_LARGEST):
        raise Breakdown
    return top / bottom
