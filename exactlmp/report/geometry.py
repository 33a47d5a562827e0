"""From exact outcomes to floats that can be drawn, whatever their size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from math import floor, log10
from typing import Any, NamedTuple, TypeAlias

import gmpy2
import numpy as np

from ..arithmetic.numerals import decimal_text, exact
from ..arithmetic.rationals import clip
from ..model import ONE, ZERO

Numbers: TypeAlias = Sequence[Fraction]

MARGIN = Fraction(1, 5)
# A drawing library needs values of ordinary size that differ in their first digits; WebGL has only seven.
_ORDINARY = 10**9
_DISTINCT = 10**4
_ABBREVIATED = 10**4
_FLAT = 1e-9
_FAR = 50


def _magnitude(value: Fraction) -> int:
    return floor(log10(abs(value.numerator)) - log10(value.denominator))


def abbreviated(value: Fraction, digits: int = 4) -> str:
    """`300k` or `2.5M`, as on an axis."""
    for letter, unit in (("G", 10**9), ("M", 10**6), ("k", 10**3)):
        if max(unit, _ABBREVIATED) <= abs(value) < 1000 * unit:
            return decimal_text(value / unit, digits) + letter
    return decimal_text(value, digits)


@dataclass(frozen=True)
class Axis:
    """Outcomes run from `start` to `start + span`, and y is drawn at (y - origin) / 10 ** power."""

    start: Fraction
    span: Fraction
    origin: Fraction
    power: int

    @classmethod
    def over(cls, values: Numbers) -> Axis:
        start, span = min(values), max(values) - min(values)
        if not span:
            span = abs(start) / 2 or ONE
            start -= span / 2
        origin = ZERO
        if abs(start) > _DISTINCT * span:
            step = Fraction(10) ** (_magnitude(span) + 1)
            origin = start // step * step
        size = max(abs(start - origin), span)
        return cls(start, span, origin, 0 if 1 / Fraction(_ORDINARY) < size < _ORDINARY else _magnitude(size))

    def title(self, name: str) -> str:
        if self.origin:
            digits = _magnitude(self.origin) - _magnitude(self.span) + 2
            text = decimal_text(abs(self.origin), digits)
            if len(text) > 24:
                text = f"{decimal_text(abs(self.origin), 8)}…"
            name = f"{name} {'−' if self.origin > 0 else '+'} {text}"
        return f"{name}, in units of 1e{self.power}" if self.power else name

    def frame(self, name: str) -> dict[str, Any]:
        """A plotly axis. Its own abbreviations would read 0.3M beside 1.2M, and 500m for 0.5."""
        window = self.window()
        is_large = max(map(abs, window)) >= _ABBREVIATED and window[1] - window[0] >= 10
        ticks = {"tickformat": ".9~s"} if is_large else {"exponentformat": "e", "minexponent": 5}
        return {"title": {"text": self.title(name)}, "range": window} | ticks

    def share(self, y: Fraction) -> float:
        """0 at the least outcome and 1 at the greatest; what is far outside is brought nearer."""
        return float(min(max((y - self.start) / self.span, Fraction(-_FAR)), Fraction(_FAR)))

    def outcome(self, share: float) -> Fraction:
        return self.start + Fraction(share) * self.span

    def drawn(self, shares: Any) -> list[Any]:
        unit = Fraction(10) ** self.power
        values = float((self.start - self.origin) / unit) + float(self.span / unit) * np.asarray(
            shares, float
        )
        return np.where(np.isnan(values), np.array(None), values).tolist()

    def window(self) -> list[float]:
        return self.drawn([-MARGIN, 1 + MARGIN])


def shares(axes: Sequence[Axis], outcomes: Sequence[Numbers]) -> Any:
    return np.array([[axis.share(value) for axis, value in zip(axes, y)] for y in outcomes])


def unit_direction(axes: Sequence[Axis], change: Numbers) -> list[float]:
    steps = [step / axis.span for axis, step in zip(axes, change)]
    longest = max(map(abs, steps)) or ONE
    return [float(step / longest) for step in steps]


@dataclass(frozen=True)
class Boundary:
    """Simplices as indices into `corners`: the nondominated ones, the others, and where faces meet."""

    corners: Any
    nondominated: Any
    dominated: Any
    edges: list[tuple[int, int]]


def boundary(points: Any, directions: Any, reach: float) -> Boundary | None:
    """The boundary of the hull of the points plus the cone of the directions, cut off after `reach`."""
    from scipy.spatial import ConvexHull, QhullError

    corners = np.vstack([points, *(points + reach * direction for direction in directions)])
    try:
        hull = ConvexHull(corners)
    except QhullError:
        return None
    slopes = hull.equations[:, :-1] @ directions.T
    # The other faces only close the hull where it is cut off.
    real = slopes.max(axis=1) < _FLAT
    inner = real & (hull.simplices < len(points)).all(axis=1) & (slopes.max(axis=1) < -_FLAT)
    edges = _creases(hull, real) if points.shape[1] == 3 else []
    return Boundary(corners, hull.simplices[inner], hull.simplices[real & ~inner], edges)


def _creases(hull: Any, real: Any) -> list[tuple[int, int]]:
    """Where two real triangles of a hull in space meet at an angle."""
    edges = []
    for face in np.flatnonzero(real):
        for k, other in enumerate(hull.neighbors[face]):
            bends = np.abs(hull.equations[face] - hull.equations[other]).max() > _FLAT
            if real[other] and face < other and bends:
                first, second = np.delete(hull.simplices[face], k)
                edges.append((int(first), int(second)))
    return edges


class Shape(NamedTuple):
    """Indices into `corners`. A flat set has a `polygon`; a flat or a solid one has `triangles`."""

    corners: Any
    edges: list[tuple[int, int]]
    polygon: Sequence[int] = ()
    triangles: Sequence[Sequence[int]] = ()


def outline(points: Any, directions: Any, reach: float) -> Shape:
    """The hull of the points plus the cone of the directions, cut off after `reach`. It may be flat."""
    from scipy.spatial import ConvexHull

    corners = np.vstack([points, *(points + reach * direction for direction in directions)])
    centred = corners - corners.mean(axis=0)
    _, widths, axes = np.linalg.svd(centred, full_matrices=False)
    basis = axes[widths > _FLAT * max(widths[0], 1)]
    flat = centred @ basis.T
    if len(basis) < 2:
        return Shape(corners, [(flat.argmin(), flat.argmax())] if len(basis) else [])
    hull = ConvexHull(flat)
    # The other faces only close the hull where it is cut off.
    slopes = hull.equations[:, :-1] @ basis @ directions.reshape(-1, points.shape[1]).T
    real = slopes.max(axis=1, initial=0) < _FLAT
    if len(basis) == 3:
        return Shape(corners, _creases(hull, real), triangles=hull.simplices[real].tolist())
    first, *others = polygon = hull.vertices.tolist()
    return Shape(
        corners, hull.simplices[real].tolist(), polygon, [(first, *pair) for pair in pairwise(others)]
    )


def staircase(points: Any, worse: Any, reach: float) -> Any:
    """The edge of what points of the plane dominate; `worse` has a sign for each axis.

    It starts and ends `reach` beyond the outermost points.
    """
    ordered = sorted((points * worse).tolist())
    xs = [x for x, _ in ordered] + [ordered[-1][0] + reach]
    ys = list(accumulate((y for _, y in ordered), min, initial=ordered[0][1] + reach))
    steps = [corner for k in range(len(ordered)) for corner in ((xs[k], ys[k]), (xs[k], ys[k + 1]))]
    return np.array([*steps, (xs[-1], ys[-1])]) * worse


def on_level(axes: Sequence[Axis], through: Numbers, exponents: Numbers, others: Sequence[float]) -> float:
    """The last coordinate at which the product has its value at `through`, or NaN; all as shares."""
    # Floats would overflow, or lose the difference between two outcomes that agree in many digits.
    wide, total = gmpy2.context(precision=64), gmpy2.mpq(0)
    for axis, y, a, share in zip(axes, through, exponents, others):
        change = (axis.outcome(share) - y) / y
        if change <= -1:
            return float("nan")
        logarithm = wide.log(gmpy2.mpq(1 + change)) if 2 * change < -1 else wide.log1p(gmpy2.mpq(change))
        total += gmpy2.mpq(a / exponents[-1]) * gmpy2.mpq(logarithm)
    growth = exact(gmpy2.mpq(wide.expm1(clip(-total, -1000, 1000))))
    return axes[-1].share(through[-1] * (1 + growth))


def line(axes: Sequence[Axis], normal: Sequence[Fraction | int], rhs: Fraction | int) -> list[list[float]]:
    """Two points of normal . y = rhs in the plane, as shares, that span the window; none if it misses."""
    weights: list[Fraction] = [a * axis.span for a, axis in zip(normal, axes)]
    level = Fraction(rhs) - sum(a * axis.start for a, axis in zip(normal, axes))
    steep = int(abs(weights[1]) > abs(weights[0]))
    if not weights[steep] or abs(level) > 4 * abs(weights[steep]):
        return []
    ends = [[float((level - weights[1 - steep] * t) / weights[steep]), float(t)] for t in (-1, 2)]
    return [end[::-1] for end in ends] if steep else ends
