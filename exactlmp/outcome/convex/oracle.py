"""The oracle of a convex model. It asks in the model's own coordinates until Clarabel first fails there."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...control import Control
from ...lp.system import Q
from ..facts import Descent, Empty, Integers, Point, Support, Vector
from ..space import Space
from .frame import Frame
from .problem import WrongSide, bend
from .questions import NoQuickAnswer, Questions


class ConvexOracle:
    def __init__(self, space: Space, control: Control) -> None:
        self.space, self.control = space, control
        self._questions = Questions(space, control, patient=False)
        self._frame: Frame | None = None
        self._extremes: dict[tuple[Integers, int], Support | Descent] = {}

    def minimise(self, weights: Integers, near: Point | None = None) -> Support | Descent:
        for i, (weight, form) in enumerate(zip(weights, self.space.objectives)):
            if weight * bend(form) < 0:
                raise WrongSide(i)
        key = weights, self.control.bits
        found = self._extremes.get(key) or self.ask(lambda questions: questions.minimise(weights))
        if sum(map(bool, weights)) == 1:
            self._extremes[key] = found
        return found

    def separator(self, direction: Sequence[Q], duals: Sequence[Integers] | None = None) -> ConvexSeparator:
        if duals is not None and list(duals) != self.space.units():
            raise AssertionError("convex models are ordered by the orthant")
        return ConvexSeparator(self, direction)

    def ask(self, question: Callable[[Questions], Support | Descent]) -> Support | Descent:
        try:
            found = question(self._questions)
        except NoQuickAnswer:
            frame = Frame(self._questions.functions)
            self._frame = None if frame.is_identity else frame
            self._questions = Questions(
                frame.space if self._frame else self.space, self.control, patient=True
            )
            return self.ask(question)
        except Empty as empty:
            raise Empty(self._frame.cut(empty.cut) if self._frame and empty.cut else empty.cut) from None
        return self._frame.answer(found) if self._frame else found


class ConvexSeparator:
    """The direction is positive."""

    def __init__(self, oracle: ConvexOracle, direction: Sequence[Q]) -> None:
        self.oracle, self.direction = oracle, direction

    def separate(self, target: Vector) -> Support:
        found = self.oracle.ask(lambda questions: questions.separate(self.direction, target))
        if isinstance(found, Descent):
            raise AssertionError("separation has no weighted sum that could fall")
        return found

    def minimise_below(self, weights: Integers, target: Vector) -> Support | Descent:
        return self.oracle.ask(lambda questions: questions.minimise_below(self.direction, weights, target))
