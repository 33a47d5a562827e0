"""The points of a sparse frontier, each as a step from the one before where that is shorter (SPEC 9.5)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd

from ..arithmetic.vectors import Sparse, Vector

# A point with fewer entries is short enough, and version 1 can hold it.
STEPS_FROM_ENTRIES = 40


def in_steps(points: Sequence[Sparse]) -> Iterator[tuple[bool, Sparse]]:
    """Whether each is a step, and its vector. For the checker an entry of a step is worth two of a point."""
    for k, point in enumerate(points):
        step = _difference(point, points[k - 1]) if k and len(point.values) >= STEPS_FROM_ENTRIES else None
        yield (True, step) if step and 2 * len(step.values) <= len(point.values) else (False, point)


def _difference(point: Sparse, before: Sparse) -> Sparse:
    (new, new_over), (old, old_over) = point, before
    common = gcd(new_over, old_over)
    up, down = old_over // common, new_over // common
    step = {j: change for j, value in new.items() if (change := value * up - old.get(j, 0) * down)}
    step.update((j, -old[j] * down) for j in old.keys() - new.keys())
    divisor = gcd(new_over * up, *step.values())
    return Vector({j: change // divisor for j, change in step.items()}, new_over * up // divisor)
