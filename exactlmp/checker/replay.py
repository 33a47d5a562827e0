"""The double description method in integers (SPEC section 9.2)."""

from __future__ import annotations

from math import gcd

from .facts import dot
from .reading import require

Vector = list[int]


def primitive(vector: Vector) -> Vector:
    divisor = gcd(*vector) or 1
    return [entry // divisor for entry in vector]


class DualCone:
    """The vectors h with h . g >= 0 for every g inserted so far, as lines and extreme rays.

    Rays live in numbered slots. `tight[slot]` holds the insertions that a ray is orthogonal to, and
    `masks[insertion]` has a bit for each slot whose ray is orthogonal to it.
    """

    def __init__(self, size: int, generators: list[Vector], cap: int) -> None:
        self.size, self.cap = size, cap
        self.lines = [[int(i == j) for j in range(size)] for i in range(size)]
        self.rays: dict[int, Vector] = {}
        self.tight: dict[int, set[int]] = {}
        self.masks: list[int] = []
        self._unused: list[int] = []
        for generator in generators:
            self._insert(generator)

    def _insert(self, g: Vector) -> None:
        values = {slot: dot(ray, g) for slot, ray in self.rays.items()}
        line = next((line for line in self.lines if dot(line, g)), None)
        if line is not None:
            # Half of the line becomes a ray; everything else slides along it until orthogonal to g.
            self.lines.remove(line)
            pivot = line if dot(line, g) > 0 else [-entry for entry in line]
            self.lines = [_blend(pivot, dot(pivot, g), other, dot(other, g)) for other in self.lines]
            self.rays = {s: _blend(pivot, dot(pivot, g), ray, values[s]) for s, ray in self.rays.items()}
            born, values = [(pivot, set(range(len(self.masks))))], dict.fromkeys(values, 0)
        else:
            born = []
            above = sum(1 << slot for slot, value in values.items() if value > 0)
            live = sum(1 << slot for slot in values)
            for slot in [slot for slot, value in values.items() if value < 0]:
                for other, common in self._neighbours(slot, above, live):
                    ray = _blend(self.rays[other], values[other], self.rays[slot], values[slot])
                    born.append((ray, common | {len(self.masks)}))
                require(len(self.rays) + len(born) <= self.cap, "the replay is past the limit on rays")
        self._commit(values, born)

    def _neighbours(self, slot: int, among: int, live: int) -> list[tuple[int, set[int]]]:
        """The rays that share with this one a set of insertions on which no third is tight."""
        needed = self.size - len(self.lines) - 2
        spare = len(self.tight[slot]) - needed
        # missing[k]: the rays that miss at most k of this one's insertions. Neighbours miss few.
        missing = [among] * (spare + 1)
        for insertion in self.tight[slot]:
            mask = self.masks[insertion]
            missing = [more & mask | fewer for more, fewer in zip(missing, [0, *missing])]
        found, candidates = [], missing[-1]
        while candidates:
            other = candidates.bit_length() - 1
            common = self.tight[slot] & self.tight[other]
            face = live
            for insertion in common:
                face &= self.masks[insertion]
            if face.bit_count() == 2:
                found.append((other, common))
            candidates ^= 1 << other
        return found

    def _commit(self, values: dict[int, int], born: list[tuple[Vector, set[int]]]) -> None:
        self.masks.append(0)
        for slot, value in values.items():
            if value == 0:
                self.tight[slot].add(len(self.masks) - 1)
                self.masks[-1] |= 1 << slot
            elif value < 0:
                del self.rays[slot]
                self._unused.append(slot)
                for insertion in self.tight.pop(slot):
                    self.masks[insertion] ^= 1 << slot
        for ray, tight in born:
            slot = self._unused.pop() if self._unused else len(self.rays)
            self.rays[slot], self.tight[slot] = ray, tight
            for insertion in tight:
                self.masks[insertion] |= 1 << slot


def _blend(above: Vector, height: int, other: Vector, other_height: int) -> Vector:
    """The combination of height zero, with a positive share of `other`."""
    return primitive([height * b - other_height * a for a, b in zip(above, other)])
