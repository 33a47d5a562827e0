"""Which variable to branch on: by the gains of earlier branches, started by strong branching."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import floor, inf

WHOLE_WITHIN = 1e-6
# A variable is probed until it has this many observations on each side.
_RELIABLE = 1
_MOST_PROBES = 8
_LEAST_SHARE = 1e-4


class Pseudocosts:
    """For each side, down and up, the total gain for a unit of distance and the number of observations."""

    def __init__(self) -> None:
        self.seen: tuple[dict[int, tuple[float, int]], dict[int, tuple[float, int]]] = {}, {}
        self._totals = [(0.0, 0), (0.0, 0)]
        # What has been recorded since this went to a worker.
        self.news: list[tuple[int, bool, float]] = []

    def record(self, j: int, is_up: bool, gain: float) -> None:
        total, count = self.seen[is_up].get(j, (0.0, 0))
        self.seen[is_up][j] = total + gain, count + 1
        total, count = self._totals[is_up]
        self._totals[is_up] = total + gain, count + 1
        self.news.append((j, is_up, gain))

    def choose(self, fractional: Mapping[int, float], probe: Callable[[int, bool], float] | None) -> int:
        """`probe` gives the gain of one side of a variable, which is inf if that side is empty."""
        if len(fractional) == 1:
            return next(iter(fractional))
        ranked = self._ranked(fractional)
        if probe is None:
            return ranked[0]
        untried = [j for j in ranked if min(side.get(j, (0, 0))[1] for side in self.seen) < _RELIABLE]
        for j in untried[:_MOST_PROBES]:
            for is_up in (False, True):
                if (gain := probe(j, is_up)) == inf:
                    return j
                self.record(j, is_up, max(gain, 0) / distance(fractional[j], is_up))
        return self._ranked(fractional)[0] if untried else ranked[0]

    def _ranked(self, fractional: Mapping[int, float]) -> list[int]:
        means = [total / max(count, 1) + 1e-9 for total, count in self._totals]
        (downs, ups), (down_mean, up_mean) = self.seen, means

        def score(j: int) -> float:
            part = fractional[j] % 1
            (down, down_count), (up, up_count) = downs.get(j, (down_mean, 1)), ups.get(j, (up_mean, 1))
            below = max(down / down_count * part, _LEAST_SHARE * down_mean)
            return below * max(up / up_count * (1 - part), _LEAST_SHARE * up_mean)

        return sorted(fractional, key=score, reverse=True)


def distance(value: float, is_up: bool) -> float:
    return max(abs(floor(value) + is_up - value), 1e-3)
