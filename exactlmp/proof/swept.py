"""The vertices, facets and solutions that a verified sweep stands for (SPEC section 19)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import TYPE_CHECKING

from .values import Data, Nonzeros, as_number, numerators_of

if TYPE_CHECKING:
    from .reader import StoredFunction


class SweptFrontier:
    """Vertex k is optimal for the weights between `_weights[k]` and `_weights[k + 1]`, which are facets'."""

    def __init__(self, proof: Data, objectives: Sequence[StoredFunction], signs: Sequence[int]) -> None:
        self._proof, self._objectives, self._signs = proof, objectives, signs
        self._events, self._start = proof["events"], _listed(proof["start"]["point"])
        self._latest = self._start, 0
        self.outcomes: list[list[Fraction]] = []
        # How many events lead to each vertex.
        self._reached_after: list[int] = []
        self._weights: list[Fraction] = []

        y = [
            Fraction(f.constant + sum(a * self._start.get(j, 0) for j, a in f.terms.items()), f.over)
            for f in objectives
        ]
        t = as_number(proof["from"])
        for position, event in enumerate([*self._events, {"t": proof["to"], "step": None}]):
            if (later := as_number(event["t"])) != t and self.outcomes[-1:] != [y]:
                self.outcomes.append(y)
                self._reached_after.append(position)
                self._weights.append(t)
            t = later
            if step := event["step"]:
                rates, length = numerators_of(step), as_number(step["times"])
                y = [old + length * Fraction(f.linear_part(rates), f.over) for old, f in zip(y, objectives)]
        self._weights.append(t)

    def facets(self) -> list[tuple[list[int], int]]:
        """Normals and right sides in the model's signs, as the shortest integers."""
        facets = []
        for t, y in zip(self._weights, [*self.outcomes, self.outcomes[-1]]):
            p, q = t.as_integer_ratio()
            normal = [self._signs[0] * (q - p), self._signs[1] * p]
            rhs, scale = (normal[0] * y[0] + normal[1] * y[1]).as_integer_ratio()
            facets.append(([scale * a for a in normal], rhs))
        return facets

    def multipliers(self, rows: Sequence[StoredFunction]) -> Iterator[Nonzeros]:
        """For each facet, those of the rows that prove it as it is scaled."""
        bases, slopes = (_listed(self._proof["start"][key]) for key in ("bases", "slopes"))
        common, done = lcm(*(f.over for f in self._objectives)), 0
        for t, (normal, _), stop in zip(self._weights, self.facets(), [*self._reached_after, None]):
            for event in self._events[done:stop]:
                for i, change in _entries(event["turn"]).items():
                    slopes[i] = slopes.get(i, 0) + change
                    bases[i] = bases.get(i, 0) - change * as_number(event["t"])
            done = stop or 0
            # In integers, since each operation on Fractions takes a gcd, and there is one for each row.
            (top, bottom), size, found = t.as_integer_ratio(), sum(map(abs, normal)), {}
            for i in bases | slopes:
                (a, b), (c, d) = bases.get(i, 0).as_integer_ratio(), slopes.get(i, 0).as_integer_ratio()
                if u := a * d * bottom + b * c * top:
                    found[i] = Fraction(u * size * rows[i].over, b * d * bottom * common)
            yield found

    def changes(self, order: Iterable[int]) -> Iterator[Mapping[int, Fraction]]:
        """For each of these vertices, the entries of x that may differ from the last one's, or from 0."""
        x, done = dict(self._start), 0
        touched = set(x)
        for k in order:
            touched |= self._move(x, done, self._reached_after[k])
            yield {j: x[j] for j in touched}
            done, touched = self._reached_after[k], set()

    def solution(self, k: int) -> Mapping[int, Fraction]:
        """It starts from the last one that was asked for, so that a loop over all is one pass."""
        start, done = self._latest
        x = dict(start)
        self._move(x, done, self._reached_after[k])
        self._latest = x, self._reached_after[k]
        return x

    def _move(self, x: dict[int, Fraction], done: int, wanted: int) -> set[int]:
        """Take x from the point after so many events to that after so many. Gives the entries changed."""
        touched = set()
        for event in self._events[min(done, wanted) : max(done, wanted)]:
            for j, change in _entries(event["step"]).items():
                x[j] = x.get(j, 0) + (change if wanted > done else -change)
                touched.add(j)
        return touched


def _listed(data: Data) -> dict[int, Fraction]:
    return dict(zip(data["at"], map(as_number, data["values"])))


def _entries(multiple: Data | None) -> Nonzeros:
    if multiple is None:
        return {}
    times = as_number(multiple["times"])
    return {j: times * a for j, a in numerators_of(multiple).items()}
