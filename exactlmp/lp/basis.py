"""An exact basis of a sparse LP, whose pivots cost what they change and not what the model holds.

Nothing is factored. Each active row is matched with a basic column that it holds. A right side can then
reach only the unknowns that the matching leads to from its nonzeros, and those are solved for alone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from typing import TypeAlias

from gmpy2 import mpq

from ..arithmetic.rationals import Rational
from ..arithmetic.vectors import Entries, Vector
from .block import Singular, block_of
from .system import Basis, System

Rates: TypeAlias = dict[int, mpq]
_Lines: TypeAlias = Sequence[Entries]


class SparseBasis:
    """Variables are numbered as in `System`. Raises Singular if the basis has no inverse.

    `values[v]` is the vertex. `prices[k][v]` is how cost k changes with variable v, which for a row is its
    multiplier; it is not kept up for a variable whose bounds are equal, since that never moves.
    """

    def __init__(
        self, system: System, basis: Basis, costs: Sequence[Entries], poll: Callable[[], None]
    ) -> None:
        self.system, self.width, self._poll = system, system.width, poll
        self._rows, self._columns = system.rows, [dict(column) for column in system.columns]
        self.is_fixed = [low is not None and low == high for low, high in zip(system.lower, system.upper)]
        self._basic = set(basis.columns)
        self._column_of: dict[int, int] = {}
        self._row_of: dict[int, int] = {}
        for i in sorted(basis.rows, key=lambda i: len(self._rows[i])):
            self._match(i)
        self.values = self._vertex(basis.raised)
        self.prices = [self._prices(cost) for cost in costs]

    def copy(self) -> SparseBasis:
        other = copy(self)
        other._basic, other._column_of, other._row_of = (
            self._basic.copy(),
            self._column_of.copy(),
            self._row_of.copy(),
        )
        other.values, other.prices = self.values.copy(), [prices.copy() for prices in self.prices]
        return other

    @property
    def basis(self) -> Basis:
        upper, width = self.system.upper, self.width
        nonbasic = [*(j for j in range(width) if j not in self._basic), *(width + i for i in self._column_of)]
        raised = frozenset(v for v in nonbasic if self.values[v] == upper[v] and not self.is_fixed[v])
        return Basis(tuple(sorted(self._basic)), tuple(sorted(self._column_of)), raised)

    def multipliers(self, cost: Entries) -> Rates:
        """Those of the active rows, which leave no basic column a price."""
        rhs: Rates = {j: mpq(c) for j, c in cost.items() if j in self._basic}
        return self._solve(rhs, self._row_of, self._rows)

    def edge(self, entering: int, sign: int) -> Rates:
        """How the variables change when a nonbasic one moves by `sign`, and the other nonbasic ones stay."""
        width, active = self.width, self._column_of
        if entering < width:
            rhs: Rates = {i: mpq(-sign * a) for i, a in self._columns[entering].items() if i in active}
        else:
            rhs = {entering - width: mpq(sign)}
        edge = self._solve(rhs, active, self._columns)
        if entering < width:
            edge[entering] = mpq(sign)
        of_rows: Rates = {}
        for j, rate in edge.items():
            for i, a in self._columns[j].items():
                if i not in active:
                    of_rows[i] = of_rows[i] + a * rate if i in of_rows else a * rate
        edge.update({width + i: rate for i, rate in of_rows.items() if rate})
        edge[entering] = mpq(sign)
        return edge

    def ratio_test(self, edge: Rates) -> tuple[Rational, int] | None:
        """How far the edge goes, and the first variable that stops it there. None if it has no end."""
        lower, upper, values = self.system.lower, self.system.upper, self.values
        return min(
            (
                ((end - values[v]) / rate, v)
                for v, rate in edge.items()
                if (end := upper[v] if rate > 0 else lower[v]) is not None
            ),
            default=None,
        )

    def move(self, edge: Rates, length: Rational) -> None:
        values = self.values
        for v, rate in edge.items():
            values[v] += length * rate

    def exchange(self, entering: int, leaving: int) -> tuple[Entries, list[Rational]]:
        """Pivot on two different variables. Gives a row of the tableau, and a multiple for each cost.

        The prices of cost k have changed by multiple k of that row. Of the fixed variables it lists the rows.
        """
        row = self._tableau_row(leaving)
        multiples: list[Rational] = [mpq(-prices[entering], row[entering]) for prices in self.prices]
        movable = [(v, a) for v, a in row.items() if not self.is_fixed[v]]
        for prices, multiple in zip(self.prices, multiples):
            if multiple:
                for v, a in movable:
                    prices[v] += multiple * a
        self._rematch(entering, leaving)
        return row, multiples

    def replace(self, entering: int, leaving: int) -> Rates:
        """The same pivot for a basis with no costs. Gives the rows' part of that tableau row."""
        shares = self._shares(leaving)
        self._rematch(entering, leaving)
        return shares

    def _shares(self, leaving: int) -> Rates:
        """How a basic variable changes with each active row, and -1 for itself if it is a row."""
        if leaving < self.width:
            return self.multipliers({leaving: 1})
        return self.multipliers(self._rows[leaving - self.width]) | {leaving - self.width: mpq(-1)}

    def _tableau_row(self, leaving: int) -> Entries:
        """Integers that, times the variables, add up to 0; of the basic ones, only this has any."""
        width, basic, is_fixed = self.width, self._basic, self.is_fixed
        shares = self._shares(leaving)
        row: Entries = {}
        for i, share in zip(shares, Vector.of(shares.values()).values):
            row[width + i] = share
            for j, a in self._rows[i].items():
                if (j == leaving or j not in basic) and not is_fixed[j]:
                    row[j] = row.get(j, 0) - share * a
        return {v: a for v, a in row.items() if a}

    def _rematch(self, entering: int, leaving: int) -> None:
        width = self.width
        if entering < width:
            self._basic.add(entering)
        else:
            del self._row_of[self._column_of.pop(entering - width)]
        if leaving >= width:
            self._match(leaving - width)
            return
        self._basic.remove(leaving)
        if leaving in self._row_of:
            self._match(self._row_of.pop(leaving))

    def _match(self, start: int) -> None:
        """Find this row a basic column, along a shortest augmenting path."""
        reached_from: dict[int, int] = {}
        queue = [start]
        for i in queue:
            for j in self._rows[i]:
                if j in self._basic and j not in reached_from:
                    reached_from[j] = i
                    if j not in self._row_of:
                        return self._augment(start, j, reached_from)
                    queue.append(self._row_of[j])
        raise Singular

    def _augment(self, start: int, free: int, reached_from: Mapping[int, int]) -> None:
        while (i := reached_from[free]) != start:
            self._row_of[free] = i
            self._column_of[i], free = free, self._column_of[i]
        self._row_of[free], self._column_of[start] = start, free

    def _vertex(self, raised: frozenset[int]) -> list[Rational]:
        width = self.width
        values: list[Rational] = [
            upper if upper is not None and (lower is None or v in raised) else lower or 0
            for v, (lower, upper) in enumerate(zip(self.system.lower, self.system.upper))
        ]
        for j in self._basic:
            values[j] = 0
        rhs: Rates = {i: mpq(values[width + i] - _activity(self._rows[i], values)) for i in self._column_of}
        for j, value in self._solve(rhs, self._column_of, self._columns).items():
            values[j] = value
        values[width:] = [_activity(row, values) for row in self._rows]
        return values

    def _prices(self, cost: Entries) -> list[Rational]:
        prices: list[Rational] = [cost.get(j, 0) for j in range(self.width)]
        prices += [0] * len(self._rows)
        for i, multiplier in self.multipliers(cost).items():
            prices[self.width + i] = multiplier
            for j, a in self._rows[i].items():
                prices[j] -= multiplier * a
        return prices

    def _solve(self, rhs: Rates, partner: Mapping[int, int], lines: _Lines) -> Rates:
        """The nonzero unknowns; `rhs` is used up. `lines[u]` has unknown u's coefficient in each equation.

        The equations are those that have a partner among the unknowns.
        """
        solution: Rates = {}
        for equations in reversed(_strong_components(rhs, partner, lines)):
            if len(equations) > 1:
                found = self._solve_together(equations, rhs, partner, lines)
            elif value := rhs.get(k := equations[0]):
                found = [(partner[k], value / lines[partner[k]][k])]
            else:
                continue
            for unknown, value in found:
                solution[unknown] = value
                for k, a in lines[unknown].items():
                    if k in partner:
                        rhs[k] = rhs[k] - a * value if k in rhs else -a * value
        return solution

    def _solve_together(
        self, equations: list[int], rhs: Rates, partner: Mapping[int, int], lines: _Lines
    ) -> list[tuple[int, mpq]]:
        numerators, over = Vector.of(rhs.get(k, 0) for k in equations)
        if not any(numerators):
            return []
        unknowns, block = [partner[k] for k in equations], dict[int, Entries]((k, {}) for k in equations)
        for position, unknown in enumerate(unknowns):
            for k, a in lines[unknown].items():
                if k in block:
                    block[k][position] = a
        values, scale = block_of(list(block.values()), self._poll).solve(numerators)
        return [(unknown, mpq(value, over * scale)) for unknown, value in zip(unknowns, values) if value]


def _activity(row: Entries, values: Sequence[Rational]) -> Rational:
    return sum([a * values[j] for j, a in row.items()])


def _strong_components(starts: Iterable[int], partner: Mapping[int, int], lines: _Lines) -> list[list[int]]:
    """The equations that the starts reach, in groups that must be solved together; the last can go first.

    An equation leads to those in which its partner appears. This is Gabow's path-based search.
    """
    place: dict[int, int] = {}
    open_equations: list[int] = []
    group_starts: list[int] = []
    groups: list[list[int]] = []
    path = [(-1, iter(starts))]
    while True:
        here, onward = path[-1]
        for k in onward:
            if k in place:
                while 0 <= place[k] < (group_starts[-1] if group_starts else 0):
                    group_starts.pop()
            elif k in partner:
                place[k] = len(open_equations)
                group_starts.append(len(open_equations))
                open_equations.append(k)
                path.append((k, iter(lines[partner[k]])))
                break
        else:
            if here < 0:
                return groups
            path.pop()
            if group_starts[-1] == place[here]:
                groups.append(open_equations[group_starts.pop() :])
                del open_equations[-len(groups[-1]) :]
                for k in groups[-1]:
                    place[k] = -1
