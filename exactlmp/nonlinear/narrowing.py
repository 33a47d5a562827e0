"""Steps that close or narrow a node of a nonlinear model, from multipliers or from single definitions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable

from gmpy2 import mpq

from ..arithmetic.powers import Power
from ..arithmetic.rationals import Rational, binary_size, magnitude, round_down, round_up
from ..branching.ranges import Ranges
from ..proof.steps import CloseStep, CrossedStep, FixStep, Multipliers, NewEnd
from .columns import NonlinearColumns
from .weighing import CurvedWeighing

# A step costs the checker time, so a new end must take this share of a range.
_WORTHWHILE = mpq(1, 10)
# An end of up to this many bits is kept as it is. A longer one is rounded outwards, far finer than its gain.
_SHORT_BITS = 64
_FINER_BITS = 14
_LARGEST_BITS = 1000
_MOST_ROUNDS = 3
# An affine definition with more terms than this seldom narrows anything.
_MOST_AFFINE_TERMS = 4
_LINE_BITS = 50
_PRECAUTION = 10**7


class NonlinearRanges(Ranges):
    columns: NonlinearColumns

    def __init__(self, columns: NonlinearColumns) -> None:
        super().__init__(columns)
        # Pairs of a column and a value that no point worth having gives it.
        self.avoided: set[tuple[int, Rational]] = set(columns.poles)
        self._users: dict[int, list[int]] | None = None
        self._order: list[int] = []

    def is_fixed(self, k: int) -> bool:
        return self.lower[k] is not None and self.lower[k] == self.upper[k]

    def is_loose(self, k: int) -> bool:
        """Whether it lacks an end, or is a variable whose bounds are a mere precaution."""
        lower, upper = self[k]
        return lower is None or upper is None or (k < self.columns.width and upper - lower > _PRECAUTION)

    def inequality(self, multipliers: Multipliers, apart: Collection[int] = ()) -> CurvedWeighing:
        return CurvedWeighing(self.columns, self, multipliers, apart)

    def close_if_refuted(self, inequality: CurvedWeighing) -> None:
        if inequality.is_refuted(self.avoided):
            self.close(CloseStep(inequality.multipliers), inequality.work)

    def close_if_avoided(self) -> None:
        for k, value in sorted(self.avoided):
            if self[k] == (value, value):
                self.close(CrossedStep(k))

    def narrow_by(
        self,
        inequality: CurvedWeighing,
        wanted: Collection[int],
        eager: Collection[int] = (),
        *,
        exactly: bool = False,
    ) -> list[int]:
        """Close the node, or say which wanted columns are narrowed. Any gain counts for an eager one."""
        self.close_if_refuted(inequality)
        ends: dict[tuple[int, bool], Rational] = {}
        for k, is_upper, implied in inequality.implied_ends(wanted):
            end = self._worthwhile(k, is_upper, implied, k in eager, exactly)
            if end is not None:
                ends[k, is_upper] = (min if is_upper else max)(end, ends.get((k, is_upper), end))
        if ends:
            self.steps.append(
                FixStep(inequality.multipliers, [NewEnd(*side, end) for side, end in ends.items()])
            )
            self.work += inequality.work
            for (k, is_upper), end in ends.items():
                self.narrow(k, *((None, end) if is_upper else (end, None)))
        return [k for k, _ in ends]

    def propagate(self, changed: Iterable[int], wanted: Collection[int]) -> None:
        """Through each definition that has one of those columns, and so on."""
        if self._users is None:
            self._users = self._propagated()
        for _ in range(_MOST_ROUNDS):
            due = {k for j in changed for k in self._users.get(j, ())}
            changed = [j for k in self._order if k in due for j in self.narrow_by_definition(k, wanted)]
        self.close_if_avoided()

    def narrow_by_definition(
        self, k: int, wanted: Collection[int], eager: Collection[int] = (), *, exactly: bool = False
    ) -> list[int]:
        narrowed = []
        for sign in (1, -1):
            multipliers = self._root_bound(k, sign) if k in self.columns.roots else Multipliers([k], [sign])
            if multipliers is not None:
                narrowed += self.narrow_by(self.inequality(multipliers), wanted, eager, exactly=exactly)
        return narrowed

    def line_side(self, k: int, c: int, d: int) -> int | None:
        """An integer that c * a power's column + d * its base does not exceed, as the checker tests it."""
        base, a = self.columns.powers[k]
        if c * a * d < 0 and c * a * (a - 1) < 0:
            top = Power(d * (1 - 1 / mpq(a)), [(-d / mpq(c * a), 1 / mpq(a - 1))])
            return round_up(top.enclose(25)[1])
        sides = []
        for end in self[base] if c * a * d < 0 else [self[base][c * a + d > 0]]:
            if end is None or (not end and a < 0):
                return None
            sides.append(round_up(d * end + Power(c, [(end, a)]).enclose(25)[1]))
        return max(sides)

    def _root_bound(self, k: int, sign: int) -> Multipliers | None:
        base, a = self.columns.roots[k]
        end = self[base][sign * a > 0]
        c = sign << max(_LINE_BITS - round_down(a * binary_size(end or 1)), _LINE_BITS)
        side = self.line_side(k, c, 0)
        return None if side is None else Multipliers((), (), 0, (), [(k, c, 0, side)])

    def _worthwhile(
        self, k: int, is_upper: bool, implied: Rational, is_eager: bool, exactly: bool
    ) -> Rational | None:
        sign, old, other = (1 if is_upper else -1), self[k][is_upper], self[k][not is_upper]
        end = round_down(sign * implied) if self.columns.whole[k] else sign * implied
        if old is not None and (gain := sign * old - end) <= 0:
            return None
        if old is not None and not is_eager:
            size = max(magnitude(end), magnitude(old)) if other is None else sign * (old - other)
            if gain < _WORTHWHILE * size and not (self.columns.whole[k] and k < self.columns.width):
                return None
        if end and binary_size(end) > _LARGEST_BITS + self._size_of_terms(k):
            return None
        if (
            not exactly
            and end.numerator.bit_length() + end.denominator.bit_length() > _SHORT_BITS
            and end.denominator > 1
        ):
            distances = [
                end - sign * near for near in (old, other) if near is not None and end != sign * near
            ]
            if other is not None and end == sign * other:
                return other
            unit = mpq(2) ** (min(map(binary_size, [*distances, end])) - _FINER_BITS)
            end = round_up(end / unit) * unit
        return sign * end

    def _size_of_terms(self, k: int) -> int:
        return max((a.bit_length() for _, a in self.columns.definitions[k]), default=0)

    def _propagated(self) -> dict[int, list[int]]:
        columns, users = self.columns, defaultdict(list)
        self._order = columns.needed_for([*columns.of_objective, *columns.rows], as_rewritten=True)
        for k in self._order:
            is_long = len(columns.definitions[k]) > _MOST_AFFINE_TERMS and columns.is_affine(k)
            if k not in columns.rewritten and not is_long:
                for j in {k, *columns.operands(k)}:
                    users[j].append(k)
        return users
