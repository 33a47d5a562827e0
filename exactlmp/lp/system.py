"""A system of bounded variables and integer rows, and the answers an LP can have."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ..arithmetic.rationals import Bound, Range, Rational
from ..arithmetic.vectors import Entries, Sparse

# The entries of a row, and its lower and upper bound.
LpRow: TypeAlias = tuple[Entries, Bound, Bound]


class System:
    """Variables 0..n-1 are the columns; variable n + i is the value of row i."""

    def __init__(self, bounds: Sequence[Range], rows: Sequence[LpRow]) -> None:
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
        if sum(map(len, self.functions)) < len(self.functions) * len(columns) // 4:
            sums = defaultdict[int, int](int)
            for weight, function in zip(*self):
                for j, a in function.items():
                    sums[j] += weight * a
            return [sums[j] for j in columns]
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

    def pivots_to(self, other: Basis) -> int:
        """At least so many are needed, counting a move from one bound to the other as one."""
        entering = set(other.columns) - set(self.columns), set(self.rows) - set(other.rows)
        return max(sum(map(len, entering)), len(self.raised ^ other.raised) // 2)


@dataclass(frozen=True)
class Optimal:
    """x is optimal, and the duals are the rows' multipliers that prove it."""

    x: Sparse
    duals: Sparse
    unique: bool
    basis: Basis


@dataclass(frozen=True)
class Unbounded:
    x: Sparse
    ray: Entries


@dataclass(frozen=True)
class Infeasible:
    """The multipliers combine the rows to 0 >= gap > 0. With no gap, two bounds cross."""

    duals: Entries
    gap: Rational | None


LpSolution = Optimal | Unbounded | Infeasible
