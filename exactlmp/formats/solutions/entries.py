"""What a solution file claims, and the record in which every layout's reader collects it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction
from unicodedata import normalize

from ...building.numbers import Numbers
from ...building.refusals import repeated_name

# The lines that are not blank, with their numbers.
Lines = list[tuple[int, str]]


@dataclass(frozen=True)
class Solution:
    """What a solution file claims, to the last digit written."""

    values: Mapping[str, Fraction] = field(default_factory=dict)
    objective: Fraction | None = None
    # Whether a variable that is not listed is zero, rather than forgotten.
    omits_zeros: bool = False
    # "point" if the file offers one, else "infeasible", "unbounded", "infeasible or unbounded" or "none".
    claim: str = "point"
    notes: tuple[str, ...] = field(default=(), compare=False)
    source: str | None = field(default=None, compare=False)
    lines: Mapping[str, int | None] = field(default_factory=dict, compare=False)


def claim_of(status: str) -> str:
    """What a solver's status says about the model. A point that comes with that is only where it stopped."""
    status = status.lower()
    if re.search(r"\bdual infeasible", status):
        return "infeasible or unbounded"
    return " or ".join(word for word in ("infeasible", "unbounded") if word in status) or "none"


class SolutionEntries:
    def __init__(self, names: Set[str], source: str | None) -> None:
        self.names, self._source = names, source
        self.line: int | None = None
        self.numbers = Numbers()
        self.values: dict[str, Fraction] = {}
        self.notes: list[str] = []
        self._lines: dict[str, int | None] = {}

    def add(self, name: str, value: str) -> None:
        if name not in self.names:
            name = normalize("NFC", name)
        if name in self.values:
            raise repeated_name("variable", name, self._lines[name], None)
        self.values[name], self._lines[name] = self.numbers[value], self.line

    def point(self, objective: Fraction | None = None, *, omits_zeros: bool = False) -> Solution:
        notes = tuple(self.notes)
        return Solution(self.values, objective, omits_zeros, "point", notes, self._source, self._lines)
