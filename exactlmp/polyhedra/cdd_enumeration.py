"""Vertex enumeration by cddlib's GMP build, which starts afresh each time."""

from __future__ import annotations

from math import comb

import cdd
import cdd.gmp

from ..arithmetic.vectors import Integers, direction_of, dot
from ..run.control import Control
from .double_description import DoubleDescription

# A call into cdd cannot be interrupted, and its time grows much faster than its output. Past this
# many rows times possible rays, the project's own exact enumeration takes over, so that a run stops in time.
MOST_WORK = 30_000


class CddEnumeration:
    def __init__(self, size: int, control: Control) -> None:
        self.size, self.control = size, control
        self.rows: list[Integers] = []
        self._enumerated = -1
        self._rays: dict[Integers, set[int]] = {}
        self._lines: list[Integers] = []
        self._given: set[Integers] = set()
        self._successor: DoubleDescription | None = None

    @property
    def incremental(self) -> bool:
        return self._successor is not None

    @property
    def ray_count(self) -> int:
        return len(self._rays)

    def add(self, row: Integers, removed: Integers | None = None) -> None:
        self.rows.append(row)

    def fresh(self) -> list[Integers]:
        rays = self.incidence()
        found = [ray for ray in rays if ray not in self._given]
        self._given = set(rays)
        return found

    def lines(self) -> list[Integers]:
        self.incidence()
        return self._lines

    def keeps(self, ray: Integers) -> bool:
        return ray in self._rays and all(dot(row, ray) >= 0 for row in self.rows[self._enumerated :])

    def tight(self, ray: Integers) -> set[int]:
        return self._rays[ray]

    def incidence(self) -> dict[Integers, set[int]]:
        if self._enumerated == len(self.rows):
            return self._rays
        if self._successor is None and len(self.rows) * self._most_rays() > MOST_WORK:
            self._successor = DoubleDescription(self.size, self.control)
        if self._successor is None:
            self._enumerate()
        else:
            for row in self.rows[len(self._successor.rows) :]:
                self._successor.add(row)
            self._lines, self._rays = self._successor.lines(), self._successor.incidence()
        self._enumerated = len(self.rows)
        return self._rays

    def _most_rays(self) -> int:
        """McMullen's upper bound."""
        dimension = self.size - 1
        half, rows = dimension // 2, max(len(self.rows), self.size)
        return comb(rows - dimension + half, half) + comb(rows - half - 1, dimension - half - 1)

    def _enumerate(self) -> None:
        self.control.poll()
        self.control.count("cdd_calls")
        rows = [[0, *row] for row in self.rows] or [[0] * (self.size + 1)]
        matrix = cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY)
        polyhedron = cdd.gmp.polyhedron_from_matrix(matrix)
        generators = cdd.gmp.copy_generators(polyhedron)
        vectors = [direction_of(generator[1:]) for generator in generators.array]
        lines, tight = generators.lin_set, cdd.gmp.copy_incidence(polyhedron)
        self._lines = [vectors[k] for k in sorted(lines)]
        self._rays = {
            vector: {i for i in tight[k] if i < len(self.rows)}
            for k, vector in enumerate(vectors)
            if k not in lines and any(vector)
        }
