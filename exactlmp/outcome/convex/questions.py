"""Weighted sums and separation on a convex model: exact points and cuts, tight to the run's precision."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from ...control import Control, Stopped
from ...lp.system import Q
from ..facts import Descent, Empty, Integers, Support, Vector, binary_size, dot
from ..space import Space
from .bracket import Bracket, Hints
from .kelley import falling_ray
from .problem import Functions, Problem, bend

# In `minimise_below`, what it costs to exceed the target, against weights of 1.
PENALTY = 1 << 14
_SPARE_BITS_IN_A_CUT = 16


class NoQuickAnswer(Exception):
    """Clarabel's guess did not settle a question that was asked without patience."""


class Questions:
    def __init__(self, space: Space, control: Control, patient: bool) -> None:
        self.space, self.control, self.patient = space, control, patient
        self.functions = Functions(space)
        self._hints = Hints(self.functions, control)
        self._inner: list[Q] | None = None

    def minimise(self, weights: Integers) -> Support | Descent:
        problem = Problem(self.functions, self._padded(weights), self.functions.upper)
        return self._answer(problem, lambda bracket: self._is_tight(bracket, weights), weights)

    def separate(self, direction: Sequence[Q], target: Vector) -> Support | Descent:
        slopes, none = self._slopes(direction), (0,) * self.space.size

        def enough(bracket: Bracket) -> bool:
            """A target far outside needs only a cut that goes most of the way."""
            allowed = min(error / slope for error, slope in zip(self._allowances(bracket), slopes))
            return bool(bracket.upper - bracket.lower <= max(allowed, bracket.lower / 16))

        return self._answer(self._capped(none, 1, slopes, target), enough, none)

    def minimise_below(self, direction: Sequence[Q], weights: Integers, target: Vector) -> Support | Descent:
        """The target is a penalty here, not a row, since a curved image may touch it in one point alone.

        So the point is nondominated, but may exceed the target by its gain over PENALTY.
        """
        slopes, scaled = self._slopes(direction), [PENALTY * weight for weight in weights]
        problem = self._capped(weights, dot(scaled, slopes), slopes, target)
        return self._answer(problem, lambda bracket: self._is_tight(bracket, scaled), weights)

    def _padded(self, weights: Sequence[Q]) -> list[Q]:
        return [0] * self.functions.first_outcome + list(weights)

    def _slopes(self, direction: Sequence[Q]) -> list[Q]:
        """The direction, scaled so that z's column is about as large as the others."""
        scales = self.functions.scales[self.functions.first_outcome :]
        excess = max(binary_size(mpq(d) / scale) for d, scale in zip(direction, scales))
        return [d / mpq(2) ** excess for d in direction]

    def _capped(self, weights: Integers, price: Q, slopes: list[Q], target: Vector) -> Problem:
        first = self.functions.first_outcome
        caps = [form.numerator_bound(y) for form, y in zip(self.space.objectives, target.rationals())]
        upper, soft = self.functions.upper[:first] + caps, dict(enumerate(slopes, first))
        return Problem(self.functions, self._padded(weights), upper, soft, price, (None, None))

    def _allowances(self, bracket: Bracket) -> list[Q]:
        """The error allowed in the numerator of each outcome."""
        control, first = self.control, self.functions.first_outcome
        sizes = (
            control.unit * form.over if control.unit else abs(value + form.constant)
            for value, form in zip(bracket.values[first:], self.space.objectives)
        )
        return [mpq(size) / (1 << control.bits) for size in sizes]

    def _is_tight(self, bracket: Bracket, weights: Sequence[Q]) -> bool:
        return bool(bracket.upper - bracket.lower <= dot(map(abs, weights), self._allowances(bracket)))

    def _answer(
        self, problem: Problem, enough: Callable[[Bracket], bool], weights: Integers
    ) -> Support | Descent:
        """Raises Stopped if there is no bound, or an absolute precision is asked for and out of reach."""
        bracket = Bracket(problem, self._hints, enough, self._inner_point)
        bracket.from_clarabel()
        if not bracket.is_closed:
            self._require_patience()
            bracket.offer(self._inner_point())
            if bracket.lower is None and any(weights):
                ray = falling_ray(self.functions, weights, bool(problem.slopes), self.control)
                if ray is not None:
                    return Descent(self.functions.point(self._inner_point()), self.space.ray(ray))
            bracket.from_cutting_planes()
        if bracket.proof is None or not bracket.is_closed:
            self.control.stats["out_of_precision"] += 1
            if bracket.proof is None or self.control.unit:
                raise Stopped
        bits = None if bracket.lower == bracket.upper else bracket.bits + _SPARE_BITS_IN_A_CUT
        return Support(self.functions.point(bracket.x), problem.cut(bracket.proof, bits))

    def _inner_point(self) -> list[Q]:
        """A feasible point, with room in the quadratic rows if they have any. Raises Empty."""
        if self._inner is None:
            functions = self.functions
            rows = [k for k in functions.curved if k < functions.first_outcome]
            slopes = {k: mpq(bend(functions.forms[k]) * functions.scales[k]) for k in rows}
            problem = Problem(functions, [0] * len(functions.forms), functions.upper, slopes, 1, (-1, None))
            bracket = Bracket(problem, self._hints, lambda b: b.lower > 0 or b.upper <= b.lower / 2)
            bracket.from_clarabel()
            if not bracket.is_closed:
                self._require_patience()
                bracket.from_cutting_planes()
            if bracket.proof and bracket.lower > 0:
                raise Empty(problem.cut(bracket.proof))
            if bracket.upper is None or bracket.upper > 0:
                self.control.stats["out_of_precision"] += 1
                raise Stopped
            self._inner = [*bracket.x[:-1], 0]
        return self._inner

    def _require_patience(self) -> None:
        if not self.patient:
            raise NoQuickAnswer
