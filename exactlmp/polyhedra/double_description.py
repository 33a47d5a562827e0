"""The double description method, exact, with bit sets for adjacency and no triangulation."""

from __future__ import annotations

from collections.abc import Iterable
from operator import mul
from typing import TYPE_CHECKING

from ..arithmetic.vectors import Integers, dot, primitive, unit
from ..run.control import Control

if TYPE_CHECKING:
    from .sieve import Sieve

_SIEVE_FROM_RAYS = 48


class DoubleDescription:
    """Rays live in slots. Each has the set of its tight rows, and each row a bit mask of its slots."""

    incremental = True

    def __init__(self, size: int, control: Control) -> None:
        self.size, self.control = size, control
        self.rows: list[Integers] = []
        # The most rays at one time, counting the old and the new of a step together.
        self.peak = 0
        self._lines = [unit(size, i) for i in range(size)]
        self._slots: dict[Integers, int] = {}
        self._rays: list[Integers] = []
        self._tight: list[set[int]] = []
        self._masks: list[int] = []
        self._live = 0
        self._vacant: list[int] = []
        self._fresh: list[Integers] = []
        self._sieve: Sieve | None = None

    @property
    def ray_count(self) -> int:
        return len(self._slots)

    def fresh(self) -> list[Integers]:
        found, self._fresh = self._fresh, []
        return [ray for ray in found if ray in self._slots]

    def lines(self) -> list[Integers]:
        return self._lines

    def keeps(self, ray: Integers) -> bool:
        return ray in self._slots

    def tight(self, ray: Integers) -> set[int]:
        return self._tight[self._slots[ray]]

    def incidence(self) -> dict[Integers, set[int]]:
        return {ray: self._tight[slot] for ray, slot in self._slots.items()}

    def add(self, row: Integers, removed: Integers | None = None) -> None:
        """All or nothing: a stop leaves the description as it was."""
        crossing = next((line for line in self._lines if dot(line, row)), None)
        if crossing is None:
            self._cut(row, removed)
        else:
            self._break_line(crossing, row)

    def _break_line(self, line: Integers, row: Integers) -> None:
        half = line if dot(line, row) > 0 else tuple(-a for a in line)

        def slid(vector: Integers) -> Integers:
            return _crossing(half, dot(half, row), vector, dot(vector, row))

        self._lines = [slid(other) for other in self._lines if other is not line]
        number = len(self.rows)
        born = [(slid(ray), self._tight[slot] | {number}) for ray, slot in self._slots.items()]
        self._replace(row, list(self._slots.values()), [], [*born, (half, set(range(number)))])

    def _cut(self, row: Integers, removed: Integers | None) -> None:
        """The rays below the row are connected by edges, and each ray on it is next to one of them."""
        rays, number = self._rays, len(self.rows)
        if removed is not None and removed in self._slots and dot(removed, row) < 0:
            starts, self._sieve = [self._slots[removed]], None
        else:
            starts = list(self._doubtful(row))
        heights = {slot: sum(map(mul, rays[slot], row)) for slot in starts}
        below = [slot for slot, height in heights.items() if height < 0]
        others = self._live ^ sum(1 << slot for slot in below)
        born = []
        for slot in below:
            self.control.poll()
            for other, common in self._adjacent(slot, others):
                if other not in heights:
                    heights[other] = sum(map(mul, rays[other], row))
                if heights[other] > 0:
                    common.add(number)
                    born.append((_crossing(rays[other], heights[other], rays[slot], heights[slot]), common))
                else:
                    others ^= 1 << other
                    below += [other] if heights[other] else []
        self._replace(row, below, [slot for slot, height in heights.items() if height == 0], born)

    def _doubtful(self, row: Integers) -> Iterable[int]:
        """The slots whose rays may fail to satisfy the row strictly."""
        if self._sieve is None and not self.control.pure and len(self._slots) >= _SIEVE_FROM_RAYS:
            from .sieve import Sieve

            self._sieve = Sieve(self.size)
            for ray, slot in self._slots.items():
                self._sieve.put(slot, ray)
        return self._slots.values() if self._sieve is None else self._sieve.doubtful(row)

    def _adjacent(self, slot: int, among: int) -> list[tuple[int, set[int]]]:
        own, masks = self._tight[slot], self._masks
        edge_rank = self.size - len(self._lines) - 2
        candidates = _in_at_least(edge_rank, [masks[i] for i in own], among)
        found = []
        while candidates:
            other = candidates.bit_length() - 1
            candidates ^= 1 << other
            theirs = self._tight[other]
            common = own & theirs
            # If either ray has independent rows, counting them is enough.
            if min(len(own), len(theirs)) > edge_rank + 1:
                face = self._live
                for i in common:
                    face &= masks[i]
                if face.bit_count() > 2:
                    continue
            found.append((other, common))
        return found

    def _replace(
        self, row: Integers, removed: list[int], level: list[int], born: list[tuple[Integers, set[int]]]
    ) -> None:
        masks, self.peak = self._masks, max(self.peak, len(self._slots) + len(born))
        masks.append(sum(1 << slot for slot in level))
        for slot in level:
            self._tight[slot].add(len(self.rows))
        self.rows.append(row)
        for slot in removed:
            del self._slots[self._rays[slot]]
            self._toggle(slot)
            self._vacant.append(slot)
            if self._sieve:
                self._sieve.clear(slot)
        for ray, tight in born:
            if self._vacant:
                slot = self._vacant.pop()
                self._rays[slot], self._tight[slot] = ray, tight
            else:
                slot = len(self._rays)
                self._rays.append(ray)
                self._tight.append(tight)
            self._slots[ray] = slot
            self._fresh.append(ray)
            self._toggle(slot)
            if self._sieve:
                self._sieve.put(slot, ray)

    def _toggle(self, slot: int) -> None:
        bit, masks = 1 << slot, self._masks
        self._live ^= bit
        for i in self._tight[slot]:
            masks[i] ^= bit


def _crossing(above: Integers, height: int, other: Integers, other_height: int) -> Integers:
    return primitive([height * b - other_height * a for a, b in zip(above, other)])


def _in_at_least(count: int, masks: list[int], among: int) -> int:
    """The bits of `among` that are set in at least `count` of the masks."""
    allowed = len(masks) - count
    if allowed < count:
        within = [among] * (allowed + 1)  # within[k]: missing from at most k masks so far
        for mask in masks:
            for k in range(allowed, 0, -1):
                within[k] = within[k] & mask | within[k - 1]
            within[0] &= mask
        return within[-1]
    seen = [among] + [0] * count  # seen[k]: set in at least k masks so far
    for mask in masks:
        for k in range(count, 0, -1):
            seen[k] |= seen[k - 1] & mask
    return seen[-1]
