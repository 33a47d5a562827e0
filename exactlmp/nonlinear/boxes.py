"""The nondominated set of a nonlinear model with integer variables: each box is emptied by a spatial tree."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Rational, magnitude
from ..arithmetic.vectors import Sparse
from ..branching.columns import Columns
from ..branching.pseudocosts import Pseudocosts
from ..branching.ranges import NodeClosed
from ..branching.tree import ColumnTree, Root
from ..errors import ModelError
from ..integer.coarse import Ends
from ..integer.linear_goals import signed_range
from ..integer.nondominated import NondominatedSearch
from ..integer.outcome_space import OutcomeSpace
from ..oracles.formulation import Formulation
from ..product.monomial import Monomial
from ..proof.steps import BranchTree, TreeStep
from ..run.control import Control, StopReason
from ..search.incumbent import Incumbent
from .columns import NonlinearColumns
from .diving import SpatialDiver
from .evaluation import is_feasible
from .goal import NonlinearGoal, Tolerance
from .narrowing import NonlinearRanges
from .optimise import optimise
from .root import bound_by_definitions, bound_variables
from .squares import rewrite_quadratics

# With a round epsilon a box could end exactly on an objective's least value, which no spatial tree can close.
_UNEVEN = mpq(1008, 1009)
_TOLERANCE = Tolerance(mpq(1, 10**6), False, mpq(1, 10))


class _EmptyBoxGoal(NonlinearGoal):
    """Each point in the box lowers its first end. The proof has no cutoff, so that end is not open."""

    def __init__(self, columns: NonlinearColumns, space: OutcomeSpace, box: Ends) -> None:
        super().__init__(Incumbent(space.is_feasible, 0, Control(), 0), _TOLERANCE, optimise)
        self.space, self.box = space, box
        self._lower_first_end(columns, box[0])

    def offer(self, columns: Columns, x: Sparse) -> bool:
        assert isinstance(columns, NonlinearColumns)
        if not self.space.is_feasible(x):
            return False
        measured = self.space.measured(columns, x)
        if any(end is not None and w > end + shift for w, end, shift in zip(measured, self.box, self._reach)):
            return False
        self.points.append(x)
        self._lower_first_end(columns, self.space.just_below(0, measured[0] - self.space.shift[0]))
        return True

    def is_closed_by(self, floor: Rational) -> bool:
        return self.upper is not None and floor > self.upper

    def is_near(self, floor: Rational) -> bool:
        return self.is_closed_by(floor)

    def confine(self, ranges: NonlinearRanges) -> None:
        if self.box[0] is not None:
            ranges.narrow(ranges.columns.width, *signed_range(self.space.signs[0], self.box[0]))

    @property
    def _reach(self) -> list[Rational]:
        return [mpq(shift, 2) for shift in self.space.shift]

    def _lower_first_end(self, columns: NonlinearColumns, end: Bound) -> None:
        self.box = end, *self.box[1:]
        self.upper = None if end is None else magnitude(columns.slope) * end + columns.offset


class NonlinearSearch(NondominatedSearch):
    @classmethod
    def of(
        cls, formulation: Formulation, signs: Sequence[int], epsilon: Rational, control: Control
    ) -> NonlinearSearch:
        if control.pure:
            raise ModelError("--pure is for linear models, and this one is not")
        columns = NonlinearColumns(formulation, Monomial(signs[0], [1]), has_cutoff=False)
        space = OutcomeSpace(columns, signs, epsilon, partial(is_feasible, formulation))
        space.used = _UNEVEN
        space.shift = space.searched_shift(epsilon)
        return cls(columns, space, control)

    def _prepare(self) -> None:
        self._pseudocosts = Pseudocosts()

    def _explore(self) -> None:
        """Exchanges are worked out for linear models only."""

    def _emptied(self, box: Ends) -> tuple[Ends, BranchTree, float]:
        formulation, space, control = self.columns.formulation, self.space, self.control
        for i, (outcome, sign, end) in enumerate(zip(space.outcomes, space.signs, box)):
            ends = (None, None) if end is None else signed_range(sign, end)
            formulation = formulation.restricted(
                i, *(None if z is None else mpq(outcome.numerator(z), formulation.over) for z in ends)
            )
        columns = NonlinearColumns(formulation, Monomial(space.signs[0], [1]), has_cutoff=False)
        goal, steps = _EmptyBoxGoal(columns, space, box), list[TreeStep]()
        try:
            bound_variables(columns, steps, control)
            steps += rewrite_quadratics(columns, control)
            bound_by_definitions(columns, range(columns.first_added, len(columns.whole)), steps)
        except NodeClosed:
            return box, columns.tree(steps), 0.0
        diver = SpatialDiver(columns, control, self._pseudocosts, 1)
        tree = ColumnTree(Root(columns, steps), goal, diver, self._proving_seconds)
        try:
            tree.search()
        finally:
            for x in goal.points:
                self.keep(x)
        if goal.is_settled or goal.short_floor is not None or (proof := tree.proof()) is None:
            raise control.halt(StopReason.PRECISION)
        return goal.box, proof.tree, tree.proving_seconds
