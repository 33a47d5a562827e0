"""The state of a search for the least product: the incumbent, the gap, and the part at hand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from gmpy2 import mpq

from ..control import Control
from ..lp.system import Q
from ..numerals import exact
from ..outcome.facts import Integers, Point, Ray, Support, Vector, direction_of, shortened
from ..outcome.oracle import Oracle, bounded
from ..outcome.power import Power
from ..proof.encode import Json


@dataclass
class Leaf:
    """A proof that the product is at least `floor` on one part. `sharpen` may improve both in place."""

    node: Json
    floor: Power
    sharpen: Callable[[], None] | None = None


class Runaway(Exception):
    """The product falls without limit along this ray."""

    def __init__(self, point: Point, ray: Ray) -> None:
        super().__init__(point, ray)
        self.point, self.ray = point, ray


class Search:
    """A maximum is searched as the minimum of its negative; `sense` is -1 then."""

    def __init__(self, exponents: Sequence[Q], sense: int, gap: Q, control: Control) -> None:
        self.exponents, self.sense, self.gap, self.control = exponents, sense, gap, control
        self.point: Point | None = None
        self.value: Power | None = None
        self.stopped = False

    def target(self, gap: Q | None = None) -> Power:
        """A floor that is good enough. It leaves room for rounding the bounds outwards."""
        assert self.value is not None
        allowed = min(self.gap if gap is None else gap, mpq(9, 10)) * mpq(99, 100)
        return self.value.times(1 - allowed * self.value.sign) if allowed else self.value

    def report(self, floor: Callable[[], Power | None]) -> None:
        def bounds() -> tuple[Fraction | None, Fraction | None]:
            low, high = (
                None if end is None else exact(self.sense * end.enclose(12)[0])
                for end in (floor(), self.value)
            )
            return (low, high) if self.sense > 0 else (high, low)

        self.control.report(bounds)


@dataclass(frozen=True)
class Part:
    """Minimise coefficient * the product of y_i ** a_i over what the oracle sees."""

    search: Search
    oracle: Oracle
    coefficient: Q

    @property
    def control(self) -> Control:
        return self.search.control

    @property
    def exponents(self) -> Sequence[Q]:
        return self.search.exponents

    @property
    def size(self) -> int:
        return len(self.exponents)

    @property
    def incumbent(self) -> Point:
        """The best point so far, with its outcome in this part's signs."""
        assert self.search.point is not None
        return self.oracle.space.point(self.search.point.x, self.search.point.over)

    def value(self, y: Vector) -> Power:
        return Power(self.coefficient, zip(y.rationals(), self.exponents))

    def offer(self, point: Point) -> bool:
        """Keep the point if it beats the incumbent."""
        value, search = self.value(point.y), self.search
        if search.value is not None and not value < search.value:
            return False
        search.point, search.value = point, value
        return True

    def gradient(self, y: Vector, bits: int | None = None) -> Integers:
        """The weights a / y, exactly or rounded to that many bits."""
        weights = [mpq(a) * y.over / value if a else 0 for a, value in zip(self.exponents, y.values)]
        return direction_of(weights if bits is None else (shortened(weight, bits) for weight in weights))

    def descend(self, point: Point) -> Support:
        """Minimise the linearisation of a positive product until that no longer helps."""
        value = self.value(point.y)
        while True:
            support = bounded(self.oracle.minimise(self.gradient(point.y, 30)))
            self.offer(support.point)
            reached = self.value(support.point.y)
            if not reached < value.times(1 - mpq(1, 10**9)):
                return support
            point, value = support.point, reached


# The factors are positive and the coefficient is too; the list has each factor's minimum.
Minimiser = Callable[[Part, list[Support]], Leaf]
# The factors are nonnegative and the coefficient is negative; the list has each factor's maximum.
Maximiser = Callable[[Part, list[Support]], Leaf]
