"""Weighted sums and separation on a convex model: exact points and cuts, tight to the run's precision."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from ...control import Control, Stopped
from ...lp.system import Q
from ..facts import Descent, Empty, Integers, Point, Support, Vector, binary_size, dot
from ..space import Space
from .bracket import Bracket, Hints
from .kelley import falling_ray
from .problem import Functions, Problem, WrongSide, bend

# In `minimise_below`, what it costs to exceed the target, against weights of 1.
PENALTY = 1 << 14


class ConvexOracle:
    def __init__(self, space: Space, control: Control) -> None:
        self.space, self.control = space, control
        self.functions = Functions(space)
        self.hints = Hints(self.functions, control)
        self._inner: list[Q] | None = None
        self._extremes: dict[tuple[Integers, int], Support | Descent] = {}

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        for i, (weight, form) in enumerate(zip(weights, self.space.objectives)):
            if weight * bend(form) < 0:
                raise WrongSide(i)
        key = weights, self.control.bits
        if key in self._extremes:
            return self._extremes[key]
        problem = Problem(self.functions, self.padded(weights), self.functions.upper)
        found = self.answer(problem, lambda bracket: self.is_tight(bracket, weights), weights)
        if sum(map(bool, weights)) == 1:
            self._extremes[key] = found
        return found

    def separator(self, direction: Sequence[Q], duals: Sequence[Integers] | None = None) -> ConvexSeparator:
        if duals is not None and list(duals) != self.space.units():
            raise AssertionError("convex models are ordered by the orthant")
        return ConvexSeparator(self, direction)

    def padded(self, weights: Sequence[Q]) -> list[Q]:
        return [0] * self.functions.first_outcome + list(weights)

    def allowances(self, bracket: Bracket) -> list[Q]:
        """The error allowed in the numerator of each outcome."""
        control, first = self.control, self.functions.first_outcome
        sizes = (
            control.unit * form.over if control.unit else abs(value + form.constant)
            for value, form in zip(bracket.values[first:], self.space.objectives)
        )
        return [mpq(size) / (1 << control.bits) for size in sizes]

    def is_tight(self, bracket: Bracket, weights: Sequence[Q]) -> bool:
        return bool(bracket.upper - bracket.lower <= dot(map(abs, weights), self.allowances(bracket)))

    def answer(
        self, problem: Problem, enough: Callable[[Bracket], bool], weights: Integers
    ) -> Support | Descent:
        """Raises Stopped if there is no bound, or an absolute precision was asked for and is out of reach."""
        bracket = Bracket(problem, self.hints, enough, self.inner)
        bracket.from_clarabel()
        if not bracket.is_closed:
            bracket.offer(self.inner())
            if bracket.lower is None and any(weights):
                ray = falling_ray(self.functions, weights, bool(problem.slopes), self.control)
                if ray is not None:
                    return Descent(self.functions.point(self.inner()), self.space.ray(ray))
            bracket.from_cutting_planes()
        if bracket.proof is None or not bracket.is_closed:
            self.control.stats["out_of_precision"] += 1
            if bracket.proof is None or self.control.unit:
                raise Stopped
        cut = problem.cut(bracket.proof, None if bracket.lower == bracket.upper else bracket.bits + 16)
        return Support(self.functions.point(bracket.x), cut)

    def inner(self) -> list[Q]:
        """A feasible point, with room in the quadratic rows if they have any. Raises Empty."""
        if self._inner is None:
            functions = self.functions
            rows = [k for k in functions.curved if k < functions.first_outcome]
            slopes = {k: mpq(bend(functions.forms[k]) * functions.scales[k]) for k in rows}
            problem = Problem(functions, [0] * len(functions.forms), functions.upper, slopes, 1, (-1, None))
            bracket = Bracket(problem, self.hints, lambda b: b.lower > 0 or b.upper <= b.lower / 2)
            bracket.from_clarabel()
            if not bracket.is_closed:
                bracket.from_cutting_planes()
            if bracket.proof and bracket.lower > 0:
                raise Empty(problem.cut(bracket.proof))
            if bracket.upper is None or bracket.upper > 0:
                self.control.stats["out_of_precision"] += 1
                raise Stopped
            self._inner = [*bracket.x[:-1], 0]
        return self._inner


class ConvexSeparator:
    """The direction is positive."""

    def __init__(self, oracle: ConvexOracle, direction: Sequence[Q]) -> None:
        self.oracle, first = oracle, oracle.functions.first_outcome
        # Scale z so that its column is about as large as the others.
        excess = max(
            binary_size(mpq(d) / scale) for d, scale in zip(direction, oracle.functions.scales[first:])
        )
        self.slopes = {k: d / mpq(2) ** excess for k, d in enumerate(direction, first)}

    def _problem(self, weights: Sequence[Q], price: Q, target: Vector) -> Problem:
        functions = self.oracle.functions
        caps = [form.numerator_bound(y) for form, y in zip(functions.space.objectives, target.rationals())]
        upper = functions.upper[: functions.first_outcome] + caps
        return Problem(functions, self.oracle.padded(weights), upper, self.slopes, price, (None, None))

    def separate(self, target: Vector) -> Support:
        def enough(bracket: Bracket) -> bool:
            allowed = min(
                a / slope for a, slope in zip(self.oracle.allowances(bracket), self.slopes.values())
            )
            return bool(bracket.upper - bracket.lower <= max(allowed, bracket.lower / 16))

        none = (0,) * len(self.slopes)
        found = self.oracle.answer(self._problem(none, 1, target), enough, none)
        assert isinstance(found, Support)
        return found

    def minimise_below(self, weights: Integers, target: Vector) -> Support | Descent:
        """The target is a penalty here, not a row, since a curved image may touch it in one point alone.

        So the point is nondominated, but may exceed the target by its gain over PENALTY.
        """
        price = PENALTY * dot(weights, self.slopes.values())
        scaled = [PENALTY * weight for weight in weights]
        problem = self._problem(weights, price, target)
        return self.oracle.answer(problem, lambda bracket: self.oracle.is_tight(bracket, scaled), weights)
