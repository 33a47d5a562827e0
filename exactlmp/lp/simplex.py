"""The bounded-variable primal and dual simplex methods in exact arithmetic, from any basis."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import gcd

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Rational, magnitude
from ..arithmetic.vectors import Entries, Sparse, Vector, inner
from ..run.control import Control
from .block import DenseBlock, Singular, SparseBlock, factor, sparse_rows
from .system import Basis, Infeasible, LpSolution, Optimal, System, Unbounded

# After this many pivots in a row without progress, Bland's rule takes over until there is some.
_STALL_LIMIT = 30
_REMEMBERED_ENTRIES = 2_000_000


class Simplex:
    def __init__(self, system: System, control: Control) -> None:
        self.system, self.control = system, control
        self.basis = Basis()
        self._block: DenseBlock | SparseBlock | None = None
        # Bases known to be feasible: a run over many objectives keeps coming back to them.
        self._feasible: dict[Basis, Sparse] = {}
        self._crossed: set[int] = set()
        self._off_zero: set[int] = set()
        for v, (lower, upper) in enumerate(zip(system.lower, system.upper)):
            self.set_bounds(v, lower, upper)

    def set_bounds(self, v: int, lower: Bound, upper: Bound) -> None:
        self.system.lower[v], self.system.upper[v] = lower, upper
        self._feasible.clear()
        crossed = lower is not None and upper is not None and lower > upper
        (self._crossed.add if crossed else self._crossed.discard)(v)
        (self._off_zero.add if v < self.system.width and lower != 0 else self._off_zero.discard)(v)

    def start_from(self, basis: Basis) -> None:
        if basis[:2] != self.basis[:2]:
            self._block = None
        self.basis = basis

    def minimise(self, cost: list[int]) -> LpSolution:
        if self._crossed:
            return Infeasible({}, None)
        try:
            return self._minimise(cost)
        except Singular:
            self._drop_dependent()
            return self._minimise(cost)

    def _minimise(self, cost: list[int]) -> LpSolution:
        if self.basis not in self._feasible and (infeasible := self._dual_simplex(cost)):
            return infeasible
        stalled, width = 0, self.system.width
        while True:
            self.control.poll()
            prices = self.prices(cost)
            improving = self.improving(prices.values)
            if not improving:
                duals = {i: prices.values[width + i] for i in self.basis.rows if width + i in prices.values}
                return Optimal(
                    self.point(), Vector(duals, prices.over), len(prices.values) == width, self.basis
                )
            if stalled > _STALL_LIMIT:
                entering = min(improving)
            else:
                entering = max(improving, key=lambda v: abs(prices.values[v]) * self._size(v))
            sign = -1 if prices.values[entering] > 0 else 1
            edge = self.edge(entering, sign)
            length, leaving, rises = self.ratio_test(entering, edge)
            if length is None:
                return Unbounded(self.point(), edge.values)
            stalled = 0 if length else stalled + 1
            self.pivot(entering, leaving, rises)

    def _dual_simplex(self, cost: list[int]) -> Infeasible | None:
        """Reach a feasible basis. Prices of the wrong sign are mirrored, so that any start will do."""
        reduced: Entries | None = None
        stalled = 0
        while True:
            self.control.poll()
            vertex = self.vertex()
            rows = enumerate(self.system.row_values(vertex.values), self.system.width)
            violations = dict(self._violations(vertex, rows))
            if not violations:
                self._remember(vertex)
                return None
            if reduced is None:
                reduced = self.prices(cost).values
                for v in self.improving(reduced):
                    reduced[v] = 0 if self._can_move(v, reduced[v]) else -reduced[v]
            if stalled > _STALL_LIMIT:
                leaving = min(violations)
            else:
                leaving = max(violations, key=lambda v: mpq(magnitude(violations[v]), self._size(v)))
            sign = 1 if violations[leaving] > 0 else -1
            row = self.prices(self._function_of(leaving, sign))
            helpful = self.improving(row.values)
            if not helpful:
                return self._farkas(row, leaving, sign, mpq(magnitude(violations[leaving]), vertex.over))
            entering = self._dual_ratio_test(helpful, reduced, row.values, stalled > _STALL_LIMIT)
            step, scale = abs(reduced.get(entering, 0)), abs(row.values[entering])
            stalled = 0 if step else stalled + 1
            if step:
                reduced = {
                    v: reduced.get(v, 0) * scale + step * row.values.get(v, 0) for v in reduced | row.values
                }
                reduced[leaving] = -sign * step * row.over
                divisor = gcd(*reduced.values())
                reduced = {v: value // divisor for v, value in reduced.items() if value}
            self.pivot(entering, leaving, sign > 0)

    def _dual_ratio_test(self, helpful: list[int], reduced: Entries, row: Entries, by_index: bool) -> int:
        ratios = {v: mpq(abs(reduced.get(v, 0)), abs(row[v])) for v in helpful}
        least = min(ratios.values())
        tied = [v for v in helpful if ratios[v] == least]
        return min(tied) if by_index else max(tied, key=lambda v: abs(row[v]) * self._size(v))

    def _farkas(self, row: Sparse, leaving: int, sign: int, gap: Rational) -> Infeasible:
        width = self.system.width
        duals = {v - width: value for v, value in row.values.items() if v >= width}
        if leaving >= width:
            duals[leaving - width] = -sign * row.over
        return Infeasible(duals, gap * row.over)

    def point(self) -> Sparse:
        """The vertex of the basis, which must be feasible."""
        if self.basis not in self._feasible:
            self._remember(self.vertex())
        return self._feasible[self.basis]

    def is_feasible(self, doubtful_rows: Callable[[Sparse], list[int]]) -> bool:
        """Whether the basis is, given a way to list the rows that its vertex may break."""
        if self._crossed:
            return False
        if self.basis not in self._feasible:
            x, system = self.vertex(), self.system
            doubtful = set(doubtful_rows(x)).difference(self.basis.rows)
            if any(
                self._violations(x, [(system.width + i, inner(system.rows[i], x.values)) for i in doubtful])
            ):
                return False
            self._remember(x)
        return True

    def _remember(self, x: Sparse) -> None:
        if len(self._feasible) * len(x.values) > _REMEMBERED_ENTRIES:
            self._feasible.clear()
        self._feasible[self.basis] = x

    def edge(self, entering: int, sign: int) -> Sparse:
        """The direction in which one nonbasic variable moves by `sign` and the others stay."""
        return self._complete({entering: sign}, 1)

    def vertex(self) -> Sparse:
        width = self.system.width
        resting = (self._off_zero | {v for v in self.basis.raised if v < width}).difference(
            self.basis.columns
        )
        nonbasic = [*resting, *(width + i for i in self.basis.rows)]
        numerators, over = Vector.of(map(self._resting_value, nonbasic))
        return self._complete(dict(zip(nonbasic, numerators)), over)

    def _complete(self, nonbasic: Entries, over: int) -> Sparse:
        """The columns' values, from those of the nonbasic variables."""
        system, width = self.system, self.system.width
        given = {j: value for j, value in nonbasic.items() if j < width and value}
        rhs = [nonbasic.get(width + i, 0) for i in self.basis.rows]
        if given:
            rhs = [value - inner(system.rows[i], given) for value, i in zip(rhs, self.basis.rows)]
        solution, scale = self._factored().solve(rhs)
        x = {j: value for j, value in zip(self.basis.columns, solution) if value}
        x.update((j, value * scale) for j, value in given.items())
        return Vector(x, over * scale)

    def duals(self, basic_cost: list[int]) -> Sparse:
        """The rows' multipliers."""
        duals, over = self._factored().solve(basic_cost, transposed=True)
        return Vector({i: dual for i, dual in zip(self.basis.rows, duals) if dual}, over)

    def prices(self, cost: list[int]) -> Sparse:
        """How the cost changes with each nonbasic variable."""
        duals, over = self.duals([cost[j] for j in self.basis.columns])
        reduced = cost.copy() if over == 1 else [c * over for c in cost]
        for i, dual in duals.items():
            for j, a in self.system.rows[i].items():
                reduced[j] -= dual * a
        of_rows = {self.system.width + i: dual for i, dual in duals.items()}
        return Vector({j: value for j, value in enumerate(reduced) if value} | of_rows, over)

    def improving(self, prices: Entries) -> list[int]:
        """The nonbasic variables that can move so that the priced function falls."""
        lower, raised = self.system.lower, self.basis.raised
        suspects = [v for v, price in prices.items() if price < 0 or v in raised or lower[v] is None]
        return [v for v in suspects if self._can_move(v, -prices[v])]

    def _can_move(self, v: int, direction: int) -> bool:
        bound = self.system.upper[v] if direction > 0 else self.system.lower[v]
        return bound is None or bound != self._resting_value(v)

    def _resting_value(self, v: int) -> Rational:
        lower, upper = self.system.lower[v], self.system.upper[v]
        if upper is not None and (lower is None or v in self.basis.raised):
            return upper
        return 0 if lower is None else lower

    def _violations(self, point: Sparse, rows: Iterable[tuple[int, int]]) -> Iterator[tuple[int, Rational]]:
        """Basic columns and given rows outside their bounds, and by how much they are too high."""
        (x, over), lowers, uppers = point, self.system.lower, self.system.upper
        for v, value in (*((j, x.get(j, 0)) for j in self.basis.columns), *rows):
            lower, upper = lowers[v], uppers[v]
            if lower is not None and value < lower * over:
                yield v, value - lower * over
            elif upper is not None and value > upper * over:
                yield v, value - upper * over

    def ratio_test(self, entering: int, edge: Sparse) -> tuple[Rational | None, int, bool]:
        """How far the edge goes (None: for ever), what stops it, and whether at its upper bound."""
        system, vertex = self.system, self.vertex()
        rows = zip(system.row_values(edge.values), system.row_values(vertex.values))
        moving = [(j, step, vertex.values.get(j, 0)) for j, step in edge.values.items()]
        moving += [(v, step, value) for v, (step, value) in enumerate(rows, system.width) if step]
        stops = [
            (mpq(bound * vertex.over - value, step), v, step > 0)
            for v, step, value in moving
            if (bound := system.upper[v] if step > 0 else system.lower[v]) is not None
        ]
        if not stops:
            return None, entering, False
        length, leaving, rises = min(stops)
        return length * edge.over / vertex.over, leaving, rises

    def pivot(self, entering: int, leaving: int, rises: bool) -> None:
        """Exchange two variables; if they are the same, it moves to its other bound."""
        self.control.count("exact_pivots")
        width = self.system.width
        changed = set() if entering == leaving else {entering, leaving}
        columns = set(self.basis.columns) ^ {v for v in changed if v < width}
        rows = set(self.basis.rows) ^ {v - width for v in changed if v >= width}
        raised = self.basis.raised - {entering, leaving} | ({leaving} if rises else set())
        self.start_from(Basis(tuple(sorted(columns)), tuple(sorted(rows)), raised))

    def _function_of(self, v: int, sign: int) -> list[int]:
        width = self.system.width
        cost = [0] * width
        for j, a in ({v: 1} if v < width else self.system.rows[v - width]).items():
            cost[j] = sign * a
        return cost

    def _size(self, v: int) -> int:
        """Rows were scaled to integers; this undoes that when variables are compared."""
        width = self.system.width
        return 1 if v < width else max(map(abs, self.system.rows[v - width].values()), default=1)

    def _factored(self) -> DenseBlock | SparseBlock:
        if self._block is None:
            self._block = factor(self.system, self.basis.rows, self.basis.columns, self.control.poll)
        return self._block

    def _drop_dependent(self) -> None:
        """Keep a largest part of a singular basis that has an inverse."""
        columns, rows, raised = self.basis
        steps = SparseBlock(sparse_rows(self.system, rows, columns), self.control.poll).steps
        kept_columns, kept_rows = (
            sorted(columns[step[1]] for step in steps),
            sorted(rows[step[0]] for step in steps),
        )
        self.start_from(Basis(tuple(kept_columns), tuple(kept_rows), raised))
