"""The range of each outcome in one node of a search, as the checker will know it there."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..arithmetic.rationals import Bound, Range, magnitude, mirrored
from ..oracles.formulation import Formulation


@dataclass(frozen=True)
class Box:
    lower: tuple[Bound, ...]
    upper: tuple[Bound, ...]

    @classmethod
    def of(cls, formulation: Formulation) -> Box:
        """What the formulation's conditions say."""
        ranges: list[Range] = [(None, None)] * formulation.size
        for origin, _, lower, upper in formulation.conditions:
            if origin.kind == "outcome":
                ranges[origin.position] = lower, upper
        return cls(*zip(*ranges))

    def __getitem__(self, i: int) -> Range:
        return self.lower[i], self.upper[i]

    def with_range(self, i: int, lower: Bound, upper: Bound) -> Box:
        return Box(
            (*self.lower[:i], lower, *self.lower[i + 1 :]), (*self.upper[:i], upper, *self.upper[i + 1 :])
        )

    def narrowed(self, i: int, lower: Bound, upper: Bound) -> Box:
        """The part in which outcome i lies in that range too."""
        lowers = [end for end in (self.lower[i], lower) if end is not None]
        uppers = [end for end in (self.upper[i], upper) if end is not None]
        return self.with_range(i, max(lowers, default=None), min(uppers, default=None))

    def flipped(self, outcomes: Iterable[int]) -> Box:
        box = self
        for i in outcomes:
            box = box.with_range(i, *mirrored(*box[i]))
        return box

    def maybe_negative(self) -> list[int]:
        return [i for i, lower in enumerate(self.lower) if lower is None or lower < 0]

    def greatest_size(self, i: int) -> Bound:
        lower, upper = self[i]
        return None if lower is None or upper is None else max(magnitude(lower), magnitude(upper))
