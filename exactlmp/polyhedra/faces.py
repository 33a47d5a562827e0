"""Which faces of a polyhedron are the largest, from nothing but their incidences."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence


def maximal(sets: Sequence[set[int]]) -> list[int]:
    """The positions of the sets that no other contains; of equal ones, the first."""
    holders = defaultdict(set)
    for position, members in enumerate(sets):
        for member in members:
            holders[member].add(position)
    kept = []
    for position, members in enumerate(sets):
        groups = sorted((holders[member] for member in members), key=len)
        containing = set.intersection(*groups) if groups else range(len(sets))
        if all(len(sets[other]) == len(members) and other >= position for other in containing):
            kept.append(position)
    return kept
