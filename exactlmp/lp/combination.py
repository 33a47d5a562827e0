"""Whether a vector lies in the cone of others."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.rationals import Rational
from ..run.control import Control
from .simplex import Simplex
from .system import Optimal, System


def nonnegative_combination(
    vectors: Sequence[Sequence[int]], target: Sequence[Rational], control: Control
) -> list[int] | None:
    """Weights >= 0 with which the vectors add up to a positive multiple of the target, if there are any."""
    equations = [
        ({k: vector[i] for k, vector in enumerate(vectors) if vector[i]}, entry, entry)
        for i, entry in enumerate(target)
    ]
    found = Simplex(System([(0, None)] * len(vectors), equations), control).minimise([0] * len(vectors))
    return [found.x.values.get(k, 0) for k in range(len(vectors))] if isinstance(found, Optimal) else None
