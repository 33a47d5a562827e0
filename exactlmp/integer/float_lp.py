"""The relaxation of a node in HiGHS. Its answers are only suggestions."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate
from math import frexp, inf, ldexp
from operator import mul
from typing import Any

import highspy
import numpy as np

from ..arithmetic.rationals import Bound, Range
from ..branching.columns import Columns
from ..branching.logarithms import Curve
from ..branching.ranges import Ranges
from ..lp.highs_input import LARGEST_BOUND, require_accepted
from ..lp.highs_runner import HighsRunner
from ..proof.steps import Multipliers
from ..run.control import Control, Stopped
from .relaxations import FloatSolution

# Costs are scaled to about this, since HiGHS's tolerances are absolute.
_COST = 1024.0
# Multipliers have this many bits. A continuous objective has no whole step to spare for their errors.
_PURE_BITS, _MIXED_BITS = 30, 44
_NOISE = 1e-13
_MOST_HINT_NODES = 200
_Status = highspy.HighsModelStatus


class FloatLp:
    """HiGHS's columns are the variables, the outcomes, and the pieces of any logarithms.

    Each defined column is divided by its largest coefficient. `free` columns have no bounds here.
    """

    def __init__(
        self, columns: Columns, control: Control, free: Collection[int] = (), curves: Sequence[Curve] = ()
    ) -> None:
        self.columns, self.control, self._free = columns, control, free
        self.rows = [*range(columns.width, columns.first_row), *columns.rows]
        self.scales = [float(max((abs(a) for _, a in columns.definitions[k]), default=1)) for k in self.rows]
        self._row_of = {k: i for i, k in enumerate(self.rows)}
        self._runner = HighsRunner(columns.first_row, len(self.rows), control)
        self.solver = self._runner.solver
        self._held: dict[int, Range] = {}
        self._costs: Mapping[int, float] = {}
        self._unit = _COST
        self._bits = _PURE_BITS if columns.is_pure else _MIXED_BITS
        self._add_columns_and_rows()
        for curve in curves:
            self._add_curve(curve)
        self._has_curves = bool(curves)

    def solve(self, ranges: Ranges, costs: Mapping[int, float]) -> FloatSolution | None:
        """Minimise the costs of variables and outcomes, plus the curves. None if that gives nothing."""
        self._set_ranges(ranges.changed)
        self._set_costs(costs)
        status = self._run()
        if status == _Status.kInfeasible:
            _, has_ray, ray = self.solver.getDualRay()
            return FloatSolution(inf, [], self._multipliers(ranges, ray.tolist(), 1)) if has_ray else None
        if status != _Status.kOptimal:
            return None
        solution, width = self.solver.getSolution(), self.columns.width
        values = solution.col_value[: self.columns.first_row]
        values[width:] = map(mul, values[width:], self.scales)
        multipliers = self._multipliers(ranges, solution.row_dual, self._unit)
        return FloatSolution(self.solver.getObjectiveValue() / self._unit, values, multipliers)

    def probe(self, j: int, lower: Bound, upper: Bound) -> float:
        """The value of the last LP with another range for one variable."""
        self._set_range(j, lower, upper)
        status = self._run()
        value = self.solver.getObjectiveValue() / self._unit
        self._set_range(j, *self._held.get(j, self.columns[j]))
        return inf if status == _Status.kInfeasible else value if status == _Status.kOptimal else -inf

    def integer_point(self) -> list[float] | None:
        """What HiGHS's own branch and cut finds for the last LP, in a few nodes."""
        runner = HighsRunner(self.columns.first_row, len(self.rows), self.control)
        solver, integers = runner.solver, self.columns.integers
        solver.resetOptions()
        for name, value in {"output_flag": False, "threads": 1, "mip_max_nodes": _MOST_HINT_NODES}.items():
            solver.setOptionValue(name, value)
        solver.setOptionValue("mip_rel_gap", 1e-7)
        # Its heuristics do not ask whether to stop, and the bound needs time too.
        solver.setOptionValue("time_limit", self.control.seconds_for_a_call / 2)
        require_accepted(solver.passModel(self.solver.getLp()))
        solver.changeColsIntegrality(
            len(integers), np.array(integers, np.int32), np.ones(len(integers), np.uint8)
        )
        solver.cbMipInterrupt += self._interrupt_if_stopped
        runner.run_once()
        self.control.poll()
        solution = solver.getSolution()
        return solution.col_value[: self.columns.width] if solution.value_valid else None

    def _interrupt_if_stopped(self, event: Any) -> None:
        try:
            self.control.poll()
        except Stopped:
            event.interrupt()

    def _run(self) -> Any:
        self.control.count("lps")
        status = self._runner.run()
        if status not in (_Status.kOptimal, _Status.kInfeasible, _Status.kUnbounded):
            self.solver.clearSolver()
            status = self._runner.run()
        return status

    def _multipliers(self, ranges: Ranges, duals: list[float], unit: float) -> Multipliers:
        """Integers that are `scale` times the duals for the costs as they were given."""
        largest = max(map(abs, duals))
        if not 0 < largest < inf:
            return Multipliers((), (), 1)
        shift = max(0, self._bits - frexp(largest / unit / max(self.scales))[1])
        factor, noise, first_row = ldexp(1 / unit, shift), _NOISE * largest, self.columns.first_row
        columns, values = array("l"), []
        for k, dual, scale in zip(self.rows, duals, self.scales):
            if abs(dual) > noise and (
                k < first_row or (ranges.lower if dual > 0 else ranges.upper)[k] is not None
            ):
                columns.append(k)
                values.append(round(dual * factor / scale))
        return Multipliers(columns, values, 1 << shift)

    def _set_costs(self, costs: Mapping[int, float]) -> None:
        if costs == self._costs:
            return
        scaled = {k: cost * self._scale(k) for k, cost in costs.items()}
        if not self._has_curves:
            self._unit = _COST / (max(map(abs, scaled.values()), default=1) or 1)
        for k in {*self._costs, *costs}:
            require_accepted(self.solver.changeColCost(k, scaled.get(k, 0) * self._unit))
        self._costs = costs

    def _set_ranges(self, changed: Mapping[int, Range]) -> None:
        held = self._held
        for k in held.keys() - changed.keys():
            self._set_range(k, *self.columns[k])
        for k, ends in changed.items():
            if held.get(k) != ends:
                self._set_range(k, *ends)
        self._held = dict(changed)

    def _set_range(self, k: int, lower: Bound, upper: Bound) -> None:
        if k < self.columns.first_row:
            self.solver.changeColBounds(k, *self._ends(k, lower, upper))
        elif k in self._row_of:
            self.solver.changeRowBounds(self._row_of[k], *self._ends(k, lower, upper))

    def _ends(self, k: int, lower: Bound, upper: Bound) -> tuple[float, float]:
        if k in self._free:
            return -inf, inf
        scale = self._scale(k)
        return (
            -inf if lower is None else min(float(lower) / scale, LARGEST_BOUND),
            inf if upper is None else max(float(upper) / scale, -LARGEST_BOUND),
        )

    def _scale(self, k: int) -> float:
        return 1.0 if k < self.columns.width else self.scales[self._row_of[k]]

    def _add_columns_and_rows(self) -> None:
        columns, first_row = self.columns, self.columns.first_row
        lower, upper = np.array([self._ends(k, *columns[k]) for k in range(first_row)]).T.copy()
        require_accepted(self.solver.addVars(first_row, lower, upper))
        rows = [
            [(j, a / scale) for j, a in columns.definitions[k]] + [(k, -1.0)] * (k < first_row)
            for k, scale in zip(self.rows, self.scales)
        ]
        ends = [(0.0, 0.0) if k < first_row else self._ends(k, *columns[k]) for k in self.rows]
        starts = np.array([0, *accumulate(map(len, rows))], np.int32)
        at = np.array([j for row in rows for j, _ in row], np.int32)
        values = np.array([a for row in rows for _, a in row])
        require_accepted(
            self.solver.addRows(len(rows), *np.array(ends).T.copy(), len(at), starts[:-1], at, values)
        )

    def _add_curve(self, curve: Curve) -> None:
        """The column is the first breakpoint plus a part of each piece. Cheap pieces fill first."""
        scale, first = self._scale(curve.column), self.solver.getNumCol()
        widths = np.diff(curve.breakpoints) / scale
        pieces = np.arange(first, first + len(widths), dtype=np.int32)
        require_accepted(self.solver.addVars(len(widths), np.zeros(len(widths)), widths))
        require_accepted(
            self.solver.changeColsCost(len(widths), pieces, _COST * np.diff(curve.heights) / widths)
        )
        start, at = curve.breakpoints[0] / scale, np.append(pieces, np.int32(curve.column))
        require_accepted(self.solver.addRow(start, start, len(at), at, np.append(-np.ones(len(widths)), 1)))
