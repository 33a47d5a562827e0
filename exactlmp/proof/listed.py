"""The listed points of a verified certificate, some of which may be steps (SPEC section 9.5)."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from ..model import ZERO
from .values import Data, Nonzeros, as_integer, divided, numerators_of

# Any point is then a few steps from one that is spelled out.
_SPELLED_EVERY = 16

# The objectives' values at numerators over a denominator.
Outcome = Callable[[Mapping[int, int], int], list[Fraction]]


class ListedPoints:
    def __init__(self, points: Sequence[Data]) -> None:
        self._points = points
        self._spelled: dict[int, Nonzeros] = {}
        # For a step that has been taken: the new values of the entries that it changes.
        self._changed: dict[int, Nonzeros] = {}

    def outcomes(self, outcome: Outcome) -> list[list[Fraction]]:
        """Only an affine model has steps."""
        found: list[list[Fraction]] = []
        constants = outcome({}, 1) if any("step" in point for point in self._points) else []
        for point in self._points:
            y = outcome(*_vector(point))
            if "step" in point:
                y = [last + (entry - c if c else entry) for last, entry, c in zip(found[-1], y, constants)]
            found.append(y)
        return found

    def x(self, k: int) -> Nonzeros:
        start = k
        while start not in self._spelled and "step" in self._points[start]:
            start -= 1
        x = dict(self._spelled[start] if start in self._spelled else divided(*_vector(self._points[start])))
        if start < k and start not in self._spelled:
            self._spelled[start] = dict(x)
        for at in range(start + 1, k + 1):
            if at not in self._changed:
                step = divided(*_vector(self._points[at]))
                self._changed[at] = {j: x.get(j, ZERO) + change for j, change in step.items()}
            x.update(self._changed[at])
            if at % _SPELLED_EVERY == 0:
                self._spelled[at] = dict(x)
        return {j: value for j, value in x.items() if value}


def _vector(point: Data) -> tuple[dict[int, int], int]:
    vector = point.get("step", point)
    return numerators_of(vector), as_integer(vector["over"])
