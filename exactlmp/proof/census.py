"""What a verified proof is made of, counted."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from .values import Data

# These hold numbers alone, and most of a large proof.
_NUMBERS = frozenset(("at", "values", "start", "grid", "order", "rows", "apexes", "columns", "squares"))
_LISTS = frozenset(("points", "apexes", "cells", "events", "boxes", "convex", "shifted"))


@dataclass
class Census:
    """Nodes by their rule, the steps of trees by their first word, and members of lists by the list's key."""

    rules: Counter[str] = field(default_factory=Counter)
    steps: Counter[str] = field(default_factory=Counter)
    members: Counter[str] = field(default_factory=Counter)
    cuts: int = 0


def census_of(proof: Data) -> Census:
    census = Census()
    waiting: list[Any] = [proof]
    while waiting:
        part = waiting.pop()
        if isinstance(part, list):
            waiting += part
        elif isinstance(part, dict) and "normal" in part:
            census.cuts += 1
        elif isinstance(part, dict):
            for key, value in part.items():
                if key in _LISTS:
                    census.members[key] += len(value)
                if key == "rule":
                    census.rules[value] += 1
                elif key == "steps":
                    census.steps.update(step.partition(" ")[0] for step in value)
                elif key not in _NUMBERS:
                    waiting.append(value)
    return census
