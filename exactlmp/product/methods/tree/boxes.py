"""Many boxes at once: the dual simplex method on each box's secant LP, as array operations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....lp.floats import Array
from .scaling import SHARE_BITS

_FEWEST_PIVOTS, _MOST_PIVOTS = 3, 60
# A pivot on few boxes costs as much as one on many, so this share is split before its LPs are solved.
_STRAGGLERS = 0.05
_VIOLATED = 1e-13
_NEARLY = 1e-3
_PIVOT = 1e-9
# Products up to this size stay in the cache, and BLAS starts no threads for them.
_CHUNK = 250_000


class Boxes(NamedTuple):
    """For each box: its node, its ends, and the pool's rows in a basis that is dual feasible."""

    nodes: Array
    lower: Array
    upper: Array
    basis: Array
    # edges[b, r] is the direction that raises the r-th row of the basis and keeps the others.
    edges: Array

    def take(self, which: Array | slice) -> Boxes:
        return Boxes(*(array[which] for array in self))


class Solved(NamedTuple):
    """The LP's bound and point, and multipliers for `rows`: the basis, and one row more if it is empty."""

    bounds: Array
    points: Array
    rows: Array
    shares: Array
    is_straggler: Array


def secants(boxes: Boxes, exponents: Array) -> tuple[Array, Array]:
    """The slopes of the secants of a ln y, and the sum of their intercepts."""
    width = boxes.upper - boxes.lower
    slopes = exponents * np.log1p(width / boxes.lower) / width
    return slopes, np.log(boxes.lower) @ exponents - np.einsum("bi,bi->b", slopes, boxes.lower)


class _Pivoting:
    """The LPs in hand, one to a column of a single array: numpy is fastest along the last axis."""

    def __init__(self, array: Array, size: int) -> None:
        self.array, self.size = array, size
        self.places, self.bounds = array[0], array[1]
        # As in `Solved`, and a point has a last entry of 1.
        self.points, self.rows, self.shares = array[2 : 3 * size + 5].reshape(3, size + 1, -1)
        self.ends = array[3 * size + 5 : 5 * size + 5].reshape(2, size, -1)
        self.edges = array[5 * size + 5 :].reshape(size, size, -1)

    @classmethod
    def of(cls, boxes: Boxes, pool: Array, exponents: Array) -> _Pivoting:
        count, size = boxes.lower.shape
        new = cls(np.zeros((size * (size + 5) + 5, count)), size)
        slopes, intercepts = secants(boxes, exponents)
        faces = np.hstack([boxes.lower, -boxes.upper])
        of_faces = np.take_along_axis(faces, np.minimum(boxes.basis, 2 * size - 1), axis=1)
        sides = np.where(boxes.basis < 2 * size, of_faces, -pool[boxes.basis, size]).T.copy()
        new.places[:], new.rows[:size] = np.arange(count), boxes.basis.T
        new.ends[0], new.ends[1], new.edges[:] = boxes.lower.T, boxes.upper.T, boxes.edges.transpose(1, 2, 0)
        new.points[:size], new.points[size] = np.einsum("rb,rib->ib", sides, new.edges), 1
        new.shares[:size] = np.maximum(np.einsum("rib,ib->rb", new.edges, slopes.T.copy()), 0)
        new.bounds[:] = intercepts + np.einsum("rb,rb->b", new.shares[:size], sides)
        return new

    def keep(self, which: Array, ended: Array) -> _Pivoting:
        """The others go to their rows of `ended`."""
        others = self.array.compress(~which, axis=1)
        ended[others[0].astype(int)] = others.T
        return _Pivoting(self.array.compress(which, axis=1), self.size)


def solve(boxes: Boxes, pool: Array, exponents: Array, enough: float, pivots: int = _MOST_PIVOTS) -> Solved:
    """Pivot, in place, until each box's LP is solved or its bound is enough, or only stragglers are left."""
    count, size = boxes.lower.shape
    normals, cuts = pool[:, :size].T.copy(), pool[2 * size :].T.copy()
    coarse, is_straggler = cuts.astype(np.float32), np.zeros(count, bool)
    live = _Pivoting.of(boxes, pool, exponents)
    ended = np.empty(live.array.shape[::-1])
    live = live.keep(live.bounds < enough, ended)
    for made in range(pivots):
        if not len(live.places):
            break
        if made >= _FEWEST_PIVOTS and len(live.places) <= count * _STRAGGLERS:
            is_straggler[live.places.astype(int)] = True
            break
        entering, violation = _most_violated(live.points, live.ends, cuts, coarse)
        # Single precision is twice as fast, and only a box that nearly closes needs more.
        unsure = ((violation <= _VIOLATED) & (live.bounds > enough - _NEARLY)).nonzero()[0]
        if len(unsure):
            again = _most_violated(live.points[:, unsure], live.ends[:, :, unsure], cuts, cuts)
            entering[unsure], violation[unsure] = again
        live = _pivot(live, normals.take(entering, axis=1), entering, violation, enough, ended)
    ended[live.places.astype(int)] = live.array.T
    last = _Pivoting(ended.T, size)
    rows = last.rows.T.astype(np.int32, order="C")
    boxes.basis[:], boxes.edges[:] = rows[:, :size], last.edges.transpose(2, 0, 1)
    return Solved(last.bounds, last.points[:size].T, rows, last.shares.T, is_straggler)


def _pivot(
    live: _Pivoting, normals: Array, entering: Array, violation: Array, enough: float, ended: Array
) -> _Pivoting:
    """Bring in the violated rows. An LP ends if it has none, or if part of the step is enough."""
    size, is_violated = live.size, violation > _VIOLATED
    held, along = live.shares[:size], np.einsum("rib,ib->rb", live.edges, normals)
    ratios = held / along
    ratios[~(along > _PIVOT)] = np.inf
    step, needed = ratios.min(axis=0), (enough - live.bounds) / violation
    going = is_violated & (step < needed)
    # The limit on the step also covers a box that is empty.
    step = np.where(is_violated, np.minimum(step, 4 * needed + 0.1), 0)
    np.maximum(held - step * along, 0, out=held)
    live.bounds += step * violation
    live.rows[size], live.shares[size] = entering, step
    if not going.all():
        live, ratios, along = live.keep(going, ended), ratios.compress(going, 1), along.compress(going, 1)
        violation = violation[going]
    leaving, each = ratios.argmin(axis=0), np.arange(len(violation))
    edge = (live.edges[leaving, :, each].T / along[leaving, each]).copy()
    along[leaving, each] -= 1  # so that the same update turns the leaving row's edge into the new one
    live.edges -= along[:, None] * edge
    live.rows[leaving, each], live.shares[leaving, each] = live.rows[size], live.shares[size]
    live.shares[size] = 0
    live.points[:size] += violation * edge
    return live


def _most_violated(points: Array, ends: Array, cuts: Array, rounded: Array) -> tuple[Array, Array]:
    """A row of the pool for each point. `rounded` has the cuts in the precision that chooses among them."""
    size, count = ends.shape[1:]
    best = np.empty(count, np.intp)
    chunk, given = max(4, _CHUNK // cuts.size), points.T.astype(rounded.dtype)
    for start in range(0, count, chunk):
        (given[start : start + chunk] @ rounded).argmin(axis=1, out=best[start : start + chunk])
    by_cut = -np.einsum("ib,ib->b", points, cuts.take(best, axis=1))
    outside = ends - points[:size]
    outside[1] *= -1
    outside = outside.reshape(2 * size, count)
    by_face = outside.max(axis=0)
    use_face = by_face > size * by_cut  # a cut's normal has entries of about 1 / size
    return np.where(use_face, outside.argmax(axis=0), best + 2 * size), np.where(use_face, by_face, by_cut)


def _exchange(edges: Array, along: Array, leaving: Array) -> Array:
    """Put a row with these products in the basis, in place, and give its edge."""
    each = np.arange(len(edges))
    edge: Array = edges[each, leaving] / along[each, leaving, None]
    edges -= np.einsum("br,bi->bri", along, edge)
    edges[each, leaving] = edge
    return edge


def halves(boxes: Boxes, exponents: Array, axes: Array, at: Array, first_node: int) -> Boxes:
    """Each box as two, the lower half first, with bases made dual feasible again by one pivot at most."""
    size = boxes.lower.shape[1]
    before = secants(boxes, exponents)[0]
    held = np.maximum(np.einsum("bri,bi->br", boxes.edges, before), 0).repeat(2, axis=0)
    children = Boxes(*(array.repeat(2, axis=0) for array in boxes))
    each, axis = np.arange(2 * len(at)), axes.repeat(2)
    children.nodes[:] = first_node + each
    children.upper[each[::2], axes] = children.lower[each[1::2], axes] = at
    lower, upper = children.lower[each, axis], children.upper[each, axis]
    change = exponents[axis] * np.log1p((upper - lower) / lower) / (upper - lower) - before[each // 2, axis]
    # A steeper secant is paid for by the lower face, a flatter one by the upper face.
    along = np.sign(change)[:, None] * children.edges[each, :, axis]
    ratios = np.where(along < -_PIVOT, held / -along, np.inf)
    leaving = ratios.argmin(axis=1)
    moved = np.flatnonzero(ratios[each, leaving] < np.abs(change))
    edges = children.edges[moved]
    _exchange(edges, along[moved], leaving[moved])
    children.edges[moved] = edges
    children.basis[moved, leaving[moved]] = (axis + size * (change < 0))[moved]
    return children


def _proved_bounds(ends: Array, pool: Array, exponents: Array, rows: Array, shares: Array) -> Array:
    """What the checker will find for these multipliers, less the worst that floating point can do."""
    size = len(exponents)
    combined = np.einsum("br,bri->bi", shares, pool[rows])
    weights, side = combined[:, :size] * (1 + 1e-14), -combined[:, size] * (1 - 1e-14)
    least = (exponents * np.log(ends) - weights * ends).min(axis=0)
    result: Array = side + least.sum(axis=1) - 1e-14 * (size + np.abs(least).sum(axis=1) + exponents.sum())
    return result


def shorten(
    boxes: Boxes, solved: Solved, chosen: Array, pool: Array, exponents: Array, level: float
) -> tuple[Array, Array, Array]:
    """For the chosen boxes, integer multipliers as coarse as the margin allows, their shifts and bounds."""
    ends, solved = np.stack([boxes.lower[chosen], boxes.upper[chosen]]), Solved(*(a[chosen] for a in solved))
    shares = np.where(solved.rows >= 2 * len(exponents), solved.shares, 0)
    margin = np.clip(solved.bounds - level, 2.0**-SHARE_BITS, 1)
    shifts = np.clip(np.floor(np.log2(margin)) + SHARE_BITS - 1, 0, SHARE_BITS)
    whole, bounds = np.empty_like(shares), np.empty(len(shares))
    todo = np.arange(len(shares))
    for finer in (3, 6, SHARE_BITS, 0):
        step = np.exp2(shifts[todo] - SHARE_BITS)[:, None]
        whole[todo] = np.minimum(np.floor(shares[todo] / step), 2.0**62)
        bounds[todo] = _proved_bounds(ends[:, todo], pool, exponents, solved.rows[todo], whole[todo] * step)
        todo = todo[~(bounds[todo] >= level) & (shifts[todo] > 0)]
        if not len(todo):
            break
        shifts[todo] = np.maximum(shifts[todo] - finer, 0)
    return whole.astype(np.int64), shifts.astype(np.int8), bounds
