"""The cells of a fan, from nothing but which cuts are tight where."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

Cell = tuple[int, ...]

# Past this many objectives, fans explode.
FANS_UP_TO = 7
# Past this many, so does the fan of a hull that has only some of the vertices.
SMALL_FANS_UP_TO = 5


class TooManyCells(Exception):
    """The fan is larger than the caller is prepared to have."""


def triangulate(
    vertices: Sequence[set[int]], directions: Iterable[set[int]], size: int, most: int | None = None
) -> list[list[Cell]]:
    """For each vertex, cells of `size` cuts that fill its normal cone.

    Each cone is pulled at its lowest cut. That choice depends on the cone alone, so cells match
    across the faces that cones share.
    """
    on_cut = defaultdict(list)
    for generator, tight in enumerate([*vertices, *directions]):
        for cut in tight:
            on_cut[cut].append(generator)
    fans, count = [], 0
    for vertex, tight in enumerate(vertices):
        cuts = sorted(tight)
        if len(cuts) == size:
            cells = [tuple(cuts)]
        else:
            shared: dict[int, int] = defaultdict(int)
            for position, cut in enumerate(cuts):
                for generator in on_cut[cut]:
                    shared[generator] |= 1 << position
            cone = _Cone(cuts, None if most is None else most - count)
            cells = cone.cells(shared.pop(vertex), size, set(shared.values()))
        count += len(cells)
        fans.append(cells)
    return fans


class _Cone:
    """Faces are bit masks over the cuts of one vertex."""

    def __init__(self, cuts: list[int], most: int | None) -> None:
        self.cuts, self.most = cuts, most
        self.known: dict[int, list[Cell]] = {}

    def cells(self, face: int, dimension: int, others: Iterable[int]) -> list[Cell]:
        lowest = face & -face
        if dimension == 1:
            return [(self.cuts[lowest.bit_length() - 1],)]
        if face.bit_count() == dimension:
            return [tuple(cut for position, cut in enumerate(self.cuts) if face >> position & 1)]
        if face not in self.known:
            parts = {face & other for other in others} - {face}
            facets: list[int] = []
            for part in sorted(parts, key=int.bit_count, reverse=True):
                if part.bit_count() >= dimension - 1 and all(part & facet != part for facet in facets):
                    facets.append(part)
            apex, cells = self.cuts[lowest.bit_length() - 1], []
            for facet in facets:
                if not facet & lowest:
                    cells += [(apex, *cell) for cell in self.cells(facet, dimension - 1, facets)]
                if self.most is not None and len(cells) > self.most:
                    raise TooManyCells
            self.known[face] = cells
        return self.known[face]
