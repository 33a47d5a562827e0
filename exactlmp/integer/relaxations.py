"""The relaxations of the node at hand: in floating point while that works, and exactly when it must be."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from math import inf
from typing import TYPE_CHECKING, NamedTuple, NoReturn, TypeVar

from gmpy2 import mpq

from ..arithmetic.vectors import primitive
from ..branching.columns import Columns
from ..branching.logarithms import Curve
from ..branching.ranges import Ranges
from ..oracles.facts import Cut, Empty, Origin
from ..oracles.formulation import Constraint, Form, Formulation
from ..oracles.oracle import Oracle, oracle_for
from ..proof.steps import Multipliers
from ..run.control import Control, Stopped

if TYPE_CHECKING:
    from .float_lp import FloatLp

T = TypeVar("T")


class Aim(NamedTuple):
    """What an LP minimises. `free` columns have their ranges left out."""

    costs: Mapping[int, float]
    free: tuple[int, ...] = ()
    curves: tuple[Curve, ...] = ()
    # Whether that stands for the logarithm of a product.
    is_logarithm: bool = False


class FloatSolution(NamedTuple):
    """The values of the variables and outcomes. An infeasible LP has none, and the value inf."""

    value: float
    values: list[float]
    multipliers: Multipliers


class Relaxations:
    def __init__(self, columns: Columns, control: Control) -> None:
        self.columns, self.control = columns, control
        self._wants_floats = not control.pure
        self._lps: dict[tuple[tuple[int, ...], int], tuple[FloatLp, Aim]] = {}
        self._oracle: Oracle | None = None
        self._rows: tuple[Constraint, ...] = ()

    def ask(self, aim: Aim, question: Callable[[FloatLp], T]) -> T | None:
        """Put a question to the LP of that aim. If floating point fails, go on without it."""
        if not self._wants_floats:
            return None
        try:
            key = aim.free, id(aim.curves)
            if key not in self._lps:
                from .float_lp import FloatLp

                self._lps[key] = FloatLp(self.columns, self.control, aim.free, aim.curves), aim
            return question(self._lps[key][0])
        except (Stopped, MemoryError):
            raise
        except OverflowError:
            self._wants_floats = False
        except Exception as error:
            self.control.hint_failed(error)
            self._wants_floats = False
        return None

    def suggest(self, ranges: Ranges, aim: Aim) -> FloatSolution | None:
        """Raises NodeClosed if the LP is infeasible, and that can be confirmed."""
        solution = self.ask(aim, lambda lp: lp.solve(ranges, aim.costs))
        if solution is not None and solution.value == inf:
            ranges.refute(ranges.weigh(solution.multipliers._replace(scale=0)))
            return None
        return solution

    def oracle(self, ranges: Ranges, free: Collection[int] = ()) -> Oracle:
        """Of the node, with nothing whole. It is for use until the next is asked for."""
        columns, base = self.columns, self.columns.formulation
        if not self._rows or any(ranges[k] != row[2:] for k, row in zip(columns.rows, self._rows)):
            self._rows = tuple(
                Constraint(
                    Origin("row", k - columns.first_row), Form(dict(columns.definitions[k]), 0, 1), *ranges[k]
                )
                for k in columns.rows
            )
        bounds = tuple(zip(ranges.lower[: columns.width], ranges.upper))
        formulation = Formulation(bounds, self._rows, base.objectives)
        for i, outcome in enumerate(columns.outcomes):
            ends = (None, None) if outcome.column in free else ranges[outcome.column]
            lower, upper = (None if z is None else mpq(outcome.numerator(z), base.over) for z in ends)
            formulation = formulation.restricted(i, lower, upper)
        self.control.count("exact_nodes")
        self._oracle = (
            self._oracle.branch(formulation) if self._oracle else oracle_for(formulation, self.control)
        )
        return self._oracle

    def multipliers_of(self, cut: Cut) -> Multipliers:
        """An oracle's cut, as weights of the definitions of columns."""
        (given, over), columns = cut.multipliers, self.columns
        weights = {
            columns.first_row + k: u * columns.formulation.over
            for (kind, k), u in given.items()
            if kind == "row"
        }
        for i, (entry, outcome) in enumerate(zip(cut.normal, columns.outcomes)):
            if weight := given.get(Origin("outcome", i), 0) - entry * over:
                weights[outcome.column] = weight * outcome.step
        return Multipliers(list(weights), primitive(list(weights.values())))

    def close_empty(self, ranges: Ranges, empty: Empty) -> NoReturn:
        """The oracle has found no point."""
        if empty.cut is not None:
            ranges.refute(ranges.weigh(self.multipliers_of(empty.cut)))
        raise AssertionError("an exact proof of infeasibility does not close its node")
