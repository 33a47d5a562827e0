"""A system of bounded variables and integer rows, and the answers an LP can have."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

Q: TypeAlias = Any  # an int or a gmpy2.mpq
Entries = dict[int, int]


def rational(value: Any) -> Q:
    """An int where possible, because ints are faster."""
    if value is None:
        return None
    return int(value.numerator) if value.denominator == 1 else mpq(value.numerator, value.denominator)


def integral(values: Iterable[Any]) -> tuple[list[int], int]:
    """Numerators over the least common denominator."""
    pairs = [(int(value.numerator), int(value.denominator)) for value in values]
    over = lcm(*{bottom for _, bottom in pairs})
    return [top * (over // bottom) for top, bottom in pairs], over


def inner(left: Entries, right: Entries) -> int:
    few, many = (left, right) if len(left) < len(right) else (right, left)
    return sum([value * many[j] for j, value in few.items() if j in many])


class System:
    """Variables 0..n-1 are the columns; variable n + i is the value of row i. None is no bound."""

    def __init__(self, bounds: list[tuple[Q, Q]], rows: list[tuple[Entries, Q, Q]]) -> None:
        self.width = len(bounds)
        self.rows = [entries for entries, _, _ in rows]
        self.lower = [lower for lower, _ in bounds] + [lower for _, lower, _ in rows]
        self.upper = [upper for _, upper in bounds] + [upper for _, _, upper in rows]

    @cached_property
    def columns(self) -> list[list[tuple[int, int]]]:
        columns: list[list[tuple[int, int]]] = [[] for _ in range(self.width)]
        for i, entries in enumerate(self.rows):
            for j, a in entries.items():
                columns[j].append((i, a))
        return columns

    def row_values(self, x: Mapping[int, int]) -> list[int]:
        values, columns = [0] * len(self.rows), self.columns
        for j, value in x.items():
            for i, a in columns[j]:
                values[i] += a * value
        return values


class Cost(NamedTuple):
    """A weighted sum of functions. It is formed only where needed, since weights can be very long."""

    weights: Sequence[int]
    functions: Sequence[Entries]

    def at(self, columns: Sequence[int]) -> list[int]:
        cost = [0] * len(columns)
        for weight, function in zip(*self):
            if weight:
                cost = [total + weight * function.get(j, 0) for total, j in zip(cost, columns)]
        return cost

    def dense(self, width: int) -> list[int]:
        cost = [0] * width
        for weight, function in zip(*self):
            if weight:
                for j, a in function.items():
                    cost[j] += weight * a
        return cost


class Basis(NamedTuple):
    """Basic columns, as many rows held at a bound, and the nonbasic variables at their upper bound."""

    columns: tuple[int, ...] = ()
    rows: tuple[int, ...] = ()
    raised: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Optimal:
    """x / over is optimal, and duals / dual_over are the rows' multipliers that prove it."""

    x: Entries
    over: int
    duals: Entries
    dual_over: int
    unique: bool
    basis: Basis


@dataclass(frozen=True)
class Unbounded:
    x: Entries
    over: int
    ray: Entries


@dataclass(frozen=True)
class Infeasible:
    """The multipliers combine the rows to 0 >= gap > 0. With no gap, two bounds cross."""

    duals: Entries
    gap: Q | None


Answer = Optimal | Unbounded | Infeasible
