"""The oracle of a convex model. It asks in the model's own coordinates until Clarabel first fails there."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from ...arithmetic.rationals import Rational, shortened
from ...arithmetic.vectors import Dense, Integers
from ...run.control import Control, StopReason
from ..facts import Cut, Descent, Empty, Point, Support
from ..formulation import Formulation
from ..precision import Precision
from .face import Face, NoInterior
from .problem import WrongSide
from .solver import ConvexSolver, NoQuickAnswer
from .substitution import Substitution

# The share of the precision's unit that a cut may lose to nearly convex functions.
MOST_LOSS = mpq(1, 16)
_LOSS_BITS = 8


class ConvexOracle:
    def __init__(self, formulation: Formulation, control: Control, precision: Precision) -> None:
        self.formulation, self.control = formulation, control
        self.precision = precision
        self._solver = ConvexSolver(formulation, control, precision, patient=False)
        self._substitution: Substitution | None = None
        self._faces: list[Face] = []
        self._extremes: dict[tuple[Integers, int], Support | Descent] = {}

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        for i, (weight, form) in enumerate(zip(weights, self.formulation.objectives)):
            if weight * form.curvature < 0:
                raise WrongSide(i)
        key = weights, self.precision.bits
        found = self._extremes.get(key) or self.ask(lambda solver: solver.minimise(weights))
        if sum(map(bool, weights)) == 1:
            self._extremes[key] = found
        return found

    def separator(
        self, direction: Sequence[Rational], duals: Sequence[Integers] | None = None
    ) -> ConvexSeparator:
        if duals is not None and list(duals) != self.formulation.units():
            raise AssertionError("convex models are ordered by the orthant")
        return ConvexSeparator(self, direction)

    def branch(self, formulation: Formulation) -> ConvexOracle:
        return ConvexOracle(formulation, self.control, self.precision)

    def ask(self, question: Callable[[ConvexSolver], Support | Descent]) -> Support | Descent:
        try:
            found = question(self._solver)
        except NoQuickAnswer:
            substitution = Substitution(self._solver.functions)
            self._substitution = None if substitution.is_identity else substitution
            self._solver = ConvexSolver(
                substitution.formulation if self._substitution else self.formulation,
                self.control,
                self.precision,
                patient=True,
            )
            return self.ask(question)
        except NoInterior as flat:
            self.control.count("facial_reductions")
            self._faces.append(flat.face)
            self._solver = ConvexSolver(flat.face.formulation, self.control, self.precision, patient=True)
            return self.ask(question)
        except Empty as empty:
            cut = empty.cut
            for face in reversed(self._faces):
                cut = cut and face.lifted(cut, mpq(0), self.control)
            cut = self._substitution.cut(cut) if self._substitution and cut else cut
            raise Empty(cut and self._weakened(cut)) from None
        for face in reversed(self._faces):
            found = face.support(found, self.precision, self.control) if isinstance(found, Support) else found
        found = self._substitution.answer(found) if self._substitution else found
        return found._replace(cut=self._weakened(found.cut)) if isinstance(found, Support) else found

    def _weakened(self, cut: Cut) -> Cut:
        """The cut for the model as written. Raises Stopped if too little of it is left."""
        (multipliers, over), loss = cut.multipliers, mpq(0)
        for origin, most in self.formulation.losses:
            if origin.kind == "row":
                loss += most * mpq(abs(multipliers.get(origin, 0)), over)
            else:
                loss += most * abs(cut.normal[origin.position])
        if not loss:
            return cut
        loss = -shortened(-loss, _LOSS_BITS)
        allowed = (
            sum(cut.normal) * (self.precision.unit or 0) * MOST_LOSS if any(cut.normal) else mpq(cut.rhs, 2)
        )
        if loss > allowed:
            raise self.control.halt(StopReason.PRECISION)
        return Cut.of(cut.normal, cut.rhs - loss, cut.multipliers, cut.tangents)


class ConvexSeparator:
    """The direction is positive."""

    def __init__(self, oracle: ConvexOracle, direction: Sequence[Rational]) -> None:
        self.oracle, self.direction = oracle, direction

    def separate(self, target: Dense) -> Support:
        found = self.oracle.ask(lambda solver: solver.separate(self.direction, target))
        if isinstance(found, Descent):
            raise AssertionError("separation has no weighted sum that could fall")
        return found

    def minimise_below(self, weights: Integers, target: Dense) -> Support | Descent:
        return self.oracle.ask(lambda solver: solver.minimise_below(self.direction, weights, target))
