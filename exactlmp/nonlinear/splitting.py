"""Where to split a node of a nonlinear model: on what the relaxation gets most wrong, or else blindly."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from math import floor, inf

import numpy as np
from gmpy2 import mpq

from ..arithmetic.rationals import Rational, binary_size, clip, rational, round_down
from ..branching.diving import Branch
from ..branching.pseudocosts import WHOLE_WITHIN
from ..lp.floats import Array
from .bounding import Estimate
from .goal import Obstacle
from .layout import Layout
from .narrowing import NonlinearRanges

# A range is split no further once it is this narrow relative to its ends, or starts this far out.
_NARROWEST, _FARTHEST = 1e-13, 1e15
_TINIEST = 1e-24
# A range that is this many times as wide as its point is large is split at a multiple of that size.
_WIDE, _STRIDE = 1e3, 16
# What an error counts for if tangents would mend it, or if it has no price.
_TANGENT_SHARE, _UNPRICED_SHARE = 1e-3, 1e-6
_SPLIT_BITS = 8
_FEW_VALUES = 20


class Splitter:
    """Terms are numbered: first the products of two columns, then the curves."""

    def __init__(self, layout: Layout, ranges: NonlinearRanges) -> None:
        self.layout, self.ranges, self.columns = layout, ranges, layout.columns
        self.operands = [layout.products[m] for m in layout.crosses] + [
            (layout.live[i],) for i in layout.bases
        ]
        self.all_operands = sorted({k for term in self.operands for k in term})
        self.bases_of = cache(self._bases_of)
        # The widths of the root's ranges, which others are measured by.
        self.widths: Array | None = None

    def present_widths(self) -> Array:
        lower, upper = self.layout.ends(self.ranges)
        return np.where((upper - lower < inf) & (upper > lower), upper - lower, 1)

    def scores(self, estimate: Estimate) -> tuple[Array, Array]:
        """For each term, what its error costs the bound; and whether only a split can mend it."""
        layout, relaxation = self.layout, estimate.relaxation
        with np.errstate(all="ignore"):
            products, curves = relaxation.errors(estimate.coordinates)
        errors = abs(np.append(products[layout.crosses], curves))
        prices = relaxation.prices(estimate.duals)[
            np.append(layout.crosses + len(layout.live), layout.results)
        ]
        # An error with no price may still break a row. It counts a little, by its true size.
        spans = relaxation.radius / np.maximum(abs(relaxation.centre), 1)
        sizes = np.append(
            (spans[layout.first] * spans[layout.second])[layout.crosses], spans[layout.bases] ** 2
        )
        needs_split = np.append(np.ones(len(layout.crosses), bool), curves < 0)
        scores = errors * (prices + _UNPRICED_SHARE * sizes * max(prices.max(initial=0), 1e-9))
        return scores * np.where(needs_split, 1, _TANGENT_SHARE), needs_split

    def on_worst_term(self, estimate: Estimate, anchor: Sequence[Rational] | None) -> Branch | None:
        """A split goes through the anchor if it can."""
        scores = self.scores(estimate)[0]
        for term in np.argsort(-scores, kind="stable").tolist():
            bases = [k for operand in self.operands[term] for k in self.bases_of(operand)]
            bases = [j for k in bases for j in (self._plain_bases(k) if None in self.ranges[k] else [k])]
            if scores[term] > 0 and (branch := self._on_widest(bases, estimate.point, anchor)):
                return branch
        return self.blindly(estimate.point, anchor)

    def through(self, estimate: Estimate, anchor: Sequence[Rational]) -> Branch | None:
        """On the worst term whose envelope is not yet exact at the anchor."""
        (scores, needs_split), relative = self.scores(estimate), self._relative_widths()
        for term in np.argsort(-scores, kind="stable").tolist():
            if needs_split[term] and all(anchor[k] not in self.ranges[k] for k in self.operands[term]):
                k = max(
                    self.operands[term],
                    key=lambda k: (k not in self.columns.divisors, self.bases_of(k) == [k], relative[k]),
                )
                return Branch(k, anchor[k], True)
        return None

    def blindly(self, point: Array, anchor: Sequence[Rational] | None = None) -> Branch | None:
        poles = [(k, pole) for k, pole in sorted(self.columns.poles) if k in self.layout.place]
        for k, pole in poles:
            if pole not in self.ranges[k] and clip(pole, *self.ranges[k]) == pole:
                return Branch(k, pole, True)
        # A quotient has no range until its divisor is away from zero, so splitting it would never end.
        plain = [k for operand in self.all_operands for k in self._plain_bases(operand)]
        near_poles = [j for k, pole in poles if pole in self.ranges[k] for j in self._plain_bases(k)]
        wild = [k for k in plain if None in self.ranges[k]]
        return self._on_widest(wild or near_poles or plain, point, anchor)

    def fractional(self, point: Array) -> Mapping[int, float]:
        """The integer variables that a split would cut the point off by."""
        values = {
            j: float(point[j])
            for j in self.columns.integers
            if WHOLE_WITHIN < point[j] % 1 < 1 - WHOLE_WITHIN
        }
        return {
            j: value
            for j, value in values.items()
            if clip(floor(value), *self.ranges[j]) < clip(floor(value) + 1, *self.ranges[j])
        }

    def has_few_values(self, j: int) -> bool:
        lower, upper = self.ranges[j]
        return lower is not None and upper is not None and 0 < upper - lower < _FEW_VALUES

    def on_unfixed_integer(self, point: Array) -> Branch | None:
        """The side with the point's value goes first."""
        unfixed = [j for j in self.columns.integers if not self.ranges.is_fixed(j)]
        if not unfixed:
            return None
        j = min(unfixed, key=lambda j: (None in self.ranges[j], j not in self.all_operands))
        if None in self.ranges[j]:
            return self._on(j, float(point[j]))
        value = clip(round(min(max(point[j], -_FARTHEST), _FARTHEST)), *self.ranges[j])
        return Branch(j, value, False) if value == self.ranges.lower[j] else Branch(j, value - 1, True)

    def obstacle(self) -> Obstacle | None:
        """A pole or an infinite range in this node, by the variables that are to blame."""
        columns, ranges = self.columns, self.ranges
        for k, pole in sorted(columns.poles):
            if k in self.layout.place and clip(pole, *ranges[k]) == pole:
                return Obstacle("pole", self._variables(k))
        for k in self.all_operands:
            if None in ranges[k] and (loose := tuple(j for j in self._variables(k) if None in ranges[j])):
                return Obstacle("unbounded", loose)
        return None

    def _variables(self, k: int) -> tuple[int, ...]:
        columns = self.columns
        inner = (j for defined in columns.needed_for([k]) for j in columns.operands(defined))
        return tuple(sorted({j for j in (k, *inner) if j < columns.width}))

    def _bases_of(self, k: int) -> list[int]:
        """What to split so as to narrow a column. That is itself, unless it follows from its operands."""
        columns = self.columns
        is_own = (
            k in columns.divisors or k in columns.rewritten or any(k == o.column for o in columns.factors)
        )
        if k < columns.width or is_own or columns.is_affine(k):
            return [k]
        return list(dict.fromkeys(j for operand in columns.operands(k) for j in self.bases_of(operand)))

    def _plain_bases(self, k: int) -> list[int]:
        divisors, operands = self.columns.divisors, self.columns.operands
        inner = (
            [i for o in operands(j) for i in self._plain_bases(o)] if j in divisors else [j]
            for j in self.bases_of(k)
        )
        return [i for part in inner for i in part]

    def _relative_widths(self) -> dict[int, float]:
        lower, upper = self.layout.ends(self.ranges)
        widths = self.present_widths() if self.widths is None else self.widths
        return dict(zip(self.layout.live, ((upper - lower) / widths).tolist()))

    def _on_widest(
        self, listed: Sequence[int], point: Array, anchor: Sequence[Rational] | None
    ) -> Branch | None:
        relative = self._relative_widths()
        for k in sorted(listed, key=lambda k: (-relative[k], k in self.columns.divisors)):
            if (
                anchor is not None
                and anchor[k] not in self.ranges[k]
                and clip(anchor[k], *self.ranges[k]) == anchor[k]
            ):
                return Branch(k, anchor[k], True)
            if branch := self._on(k, float(point[self.layout.place[k]])):
                return branch
        return None

    def _on(self, k: int, value: float) -> Branch | None:
        """Between the point and the middle of the range."""
        units, (low, high) = self.layout.units, self.ranges[k]
        lower, upper = units.as_float(k, low, -inf), units.as_float(k, high)
        value, width = min(max(value, lower), upper), upper - lower
        if not _NARROWEST * min(abs(lower), abs(upper), _FARTHEST) + _TINIEST < width:
            return None
        if max(lower, -upper) > _FARTHEST and width == inf:
            return None
        for pole in [pole for j, pole in self.columns.poles if j == k and pole not in (low, high)]:
            if clip(pole, low, high) == pole:
                return Branch(k, pole, value > units.as_float(k, pole))
        # An infinite range is peeled from its small side, since the point may be anywhere in it.
        start = value if width < inf else min(max(0, lower), upper)
        size = max(abs(start), 1)
        if width > _WIDE * size:
            is_up = upper - start > start - lower or (upper - start == start - lower and value >= start)
            at, width = start + _STRIDE * size * (1 if is_up else -1), size
        else:
            at = min(max(0.75 * value + 0.125 * (lower + upper), lower + 0.2 * width), upper - 0.2 * width)
        step = mpq(2) ** (binary_size(units.as_exact(k, width)) - _SPLIT_BITS)
        exact = rational(round_down(units.as_exact(k, at) / step) * step)
        if self.columns.whole[k]:
            exact = clip(round_down(exact), low, None if high is None else high - 1)
        elif clip(exact, low, high) != exact or exact in (low, high):
            return None
        return Branch(k, exact, value > at)
