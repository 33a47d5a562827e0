"""One linear ratio over affine rows, exactly, by Dinkelbach's method on each side of its pole.

Where the denominator is positive, the ratio is at least L if numerator - L * denominator is at least 0.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from ..arithmetic.rationals import Bound, Range, Rational, magnitude
from ..arithmetic.vectors import Vector
from ..proof.steps import (
    BranchStep,
    CloseStep,
    CrossedStep,
    FixStep,
    Multipliers,
    NewEnd,
    TightStep,
    TreeStep,
)
from ..run.control import Control
from .affine_lp import AffineLp, NoPoint, Vertex
from .columns import NonlinearColumns
from .evaluation import dense
from .goal import NonlinearGoal, Obstacle, Optimised
from .unbounded import into_pole, proof_of


def quotient_of(columns: NonlinearColumns) -> int | None:
    """The column of the one linear ratio that the objective rises or falls with, if that is the model."""
    if (k := columns.value_column) is None or not columns.has_affine_rows:
        return None
    terms = columns.definitions[k]
    if columns.objective.is_plain and len(terms) == 1 and type(terms[0][0]) is int and terms[0][1]:
        k = terms[0][0]
    is_ratio = k in columns.divisors and all(
        j < columns.width or columns.is_affine(j) for j in columns.operands(k)
    )
    return k if is_ratio else None


class LinearRatio:
    """It minimises sign * quotient. Levels are of that."""

    def __init__(
        self, columns: NonlinearColumns, quotient: int, goal: NonlinearGoal, control: Control
    ) -> None:
        self.columns, self.quotient, self.goal = columns, quotient, goal
        self.divisor, ((self.numerator, _),) = columns.divisors[quotient], columns.definitions[quotient]
        self.lp = AffineLp(columns, control, list(columns.operands(quotient)))
        # The value's column is the quotient itself, or else is defined as it or its negative.
        self._turn = columns.definitions[columns.width][0][1] if columns.objective.is_plain else 1
        self.sign = self._turn * columns.sign

    def solve(self) -> Optimised:
        goal = self.goal
        level = min((level for side in (-1, 1) if (level := self._least(side)) is not None), default=None)
        if goal.curve is not None:
            return goal.result(None)
        if level is not None and not goal.is_closed_by(floor := self._objective(level)):
            goal.fall_short(floor)
        steps: list[TreeStep] = [] if level is None else self._confine(level)
        steps += [BranchStep(self.divisor, 0), self._proof(-1, level), self._proof(1, level)]
        return goal.result(self.columns.tree(steps))

    def _objective(self, level: Rational) -> Rational:
        return magnitude(self.columns.slope) * level + self.columns.offset

    def _side(self, side: int) -> dict[int, Range]:
        lower, upper = self.lp.own[self.divisor]
        return {self.divisor: (max(lower or 0, 0), upper) if side > 0 else (lower, min(upper or 0, 0))}

    def _cost(self, side: int, level: Rational) -> dict[int, Rational]:
        cost: dict[int, Rational] = {} if self.numerator == () else {self.numerator: side * self.sign}
        return cost | {self.divisor: cost.get(self.divisor, 0) - side * level}

    def _parts(
        self, side: int, x: Sequence[Rational], *, is_direction: bool = False
    ) -> tuple[Rational, Rational]:
        """Of the level: what is divided, and the divisor, which is not negative."""
        values = self.lp.values(x, is_direction=is_direction)
        top = int(not is_direction) if self.numerator == () else values[self.numerator]
        return side * self.sign * top, side * values[self.divisor]

    def _least(self, side: int) -> Bound:
        """The infimum on that side, if it has one. Offers a point that attains it, or nearly does."""
        lp, ranges = self.lp, self._side(side)
        if isinstance(start := lp.minimise({self.divisor: -side}, ranges), NoPoint):
            return None
        x = [a + (start.ray or {}).get(j, 0) for j, a in enumerate(start.x)]
        top, bottom = self._parts(side, x)
        if not bottom:
            return None
        level, ray = mpq(top) / bottom, None
        while True:
            found = lp.minimise(self._cost(side, level), ranges)
            assert isinstance(found, Vertex)
            step = found.x if found.ray is None else dense(Vector(found.ray), len(x))
            top, bottom = self._parts(side, step, is_direction=found.ray is not None)
            if top >= level * bottom:
                break
            if not bottom:
                self.goal.curve = proof_of(
                    Vector.sparse(x), into_pole(x, step) if found.ray is None else {1: step}
                )
                return None
            level = mpq(top) / bottom
            x, ray = (step, None) if found.ray is None else (x, step)
        if ray is not None and top == level * bottom:
            # The ray keeps the tie, and leads away from the pole.
            x, ray = [a + b for a, b in zip(step, ray)], None
        self.goal.offer(self.columns, Vector.sparse(x))
        if ray is not None:
            self._approach(level, x, ray)
        return level

    def _approach(self, level: Rational, x: list[Rational], ray: list[Rational]) -> None:
        goal, length = self.goal, 1
        goal.obstacle = Obstacle("unattained", tuple(j for j, entry in enumerate(ray) if entry))
        while not goal.is_near(self._objective(level)):
            goal.offer(self.columns, Vector.sparse(a + length * b for a, b in zip(x, ray)))
            length *= 10

    def _confine(self, level: Rational) -> list[TreeStep]:
        """From the cutoff on the value's column to one on the quotient, which it does not reach."""
        if not self.columns.objective.is_plain:
            return []
        implied, end = Multipliers([self.columns.width], [-self.sign * self._turn]), self.sign * level
        new_end = NewEnd(self.quotient, self.sign > 0, end)
        return [FixStep(implied, [new_end]), TightStep(self.quotient, end), CloseStep(implied)]

    def _proof(self, side: int, level: Bound) -> TreeStep:
        """The two distances from ends are positive, and their product is minus the cost."""
        divisor, ranges = self.divisor, self._side(side)
        if ranges[divisor] == (0, 0):
            return CrossedStep(divisor)
        found = self.lp.minimise({divisor: -side}, ranges)
        if isinstance(found, NoPoint):
            return CrossedStep(divisor) if found.multipliers is None else CloseStep(found.multipliers)
        if found.multipliers is not None and not self.lp.values(found.x)[divisor]:
            return CloseStep(found.multipliers)
        assert level is not None
        found = self.lp.minimise(self._cost(side, level), ranges)
        assert isinstance(found, Vertex) and found.multipliers is not None
        (columns, values, *_), weight = found.multipliers, found.weight
        slacks = [(2 * self.quotient + (self.sign > 0), 2 * divisor + (side < 0), weight)]
        return CloseStep(
            Multipliers([*columns, self.quotient], [*values, -side * self.sign * weight], 0, slacks)
        )
