"""Many boxes at once: the dual simplex method on each box's secant LP, as array operations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....lp.floats import Array
from .scaling import SHARE_BITS

_MOST_PIVOTS = 60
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


def secants(boxes: Boxes, exponents: Array) -> tuple[Array, Array]:
    """The slopes of the secants of a ln y, and the sum of their intercepts."""
    width = boxes.upper - boxes.lower
    slopes = exponents * np.log1p(width / boxes.lower) / width
    return slopes, np.log(boxes.lower) @ exponents - np.einsum("bi,bi->b", slopes, boxes.lower)


def solve(boxes: Boxes, pool: Array, exponents: Array, enough: float, pivots: int = _MOST_PIVOTS) -> Solved:
    """Pivot, in place, until each box's LP is solved or its bound is enough."""
    count, size = boxes.lower.shape
    slopes, intercepts = secants(boxes, exponents)
    faces = np.hstack([boxes.lower, -boxes.upper])
    of_faces = np.take_along_axis(faces, np.minimum(boxes.basis, 2 * size - 1), axis=1)
    sides = np.where(boxes.basis < 2 * size, of_faces, -pool[boxes.basis, size])
    points = np.ones((count, size + 1))
    points[:, :size] = np.einsum("br,bri->bi", sides, boxes.edges)
    rows, shares = np.zeros((count, size + 1), np.int32), np.zeros((count, size + 1))
    shares[:, :size] = np.maximum(np.einsum("bri,bi->br", boxes.edges, slopes), 0)
    bounds = intercepts + np.einsum("br,br->b", shares[:, :size], sides)
    cuts = np.ascontiguousarray(pool[2 * size :].T)
    coarse = cuts.astype(np.float32)

    live = np.flatnonzero(bounds < enough)
    for _ in range(pivots):
        entering, violation = _most_violated(points[live], faces[live], pool, coarse)
        # Single precision is twice as fast, and only a box that nearly closes needs more.
        unsure = np.flatnonzero(~(violation > _VIOLATED) & (bounds[live] > enough - _NEARLY))
        if len(unsure):
            again = live[unsure]
            entering[unsure], violation[unsure] = _most_violated(points[again], faces[again], pool, cuts)
        going = violation > _VIOLATED
        live, entering, violation = live[going], entering[going], violation[going]
        if not len(live):
            break
        edges, held, each = boxes.edges[live], shares[live, :size], np.arange(len(live))
        along = np.einsum("bri,bi->br", edges, pool[entering, :size])
        ratios = np.where(along > _PIVOT, held / along, np.inf)
        leaving = ratios.argmin(axis=1)
        step = ratios[each, leaving]
        # Where part of the step is enough, stop there: that also covers a box that is empty.
        needed = (enough - bounds[live]) / violation
        done = step >= needed
        step = np.where(done, np.minimum(step, 4 * needed + 0.1), step)
        held = np.maximum(held - step[:, None] * along, 0)
        bounds[live] += step * violation
        shares[live[done], :size] = held[done]
        rows[live[done], size], shares[live[done], size] = entering[done], step[done]

        going = ~done
        live, leaving, entering, held = live[going], leaving[going], entering[going], held[going]
        edges, each = edges[going], each[: len(live)]
        new_edge = _exchange(edges, along[going], leaving)
        held[each, leaving] = step[going]
        boxes.edges[live], boxes.basis[live, leaving], shares[live, :size] = edges, entering, held
        points[live, :size] += violation[going, None] * new_edge
    rows[:, :size] = boxes.basis
    return Solved(bounds, points[:, :size], rows, shares)


def _most_violated(points: Array, faces: Array, pool: Array, cuts: Array) -> tuple[Array, Array]:
    size, each = points.shape[1] - 1, np.arange(len(points))
    best = np.empty(len(points), np.intp)
    chunk, rounded = max(4, _CHUNK // cuts.size), points.astype(cuts.dtype)
    for start in range(0, len(points), chunk):
        (rounded[start : start + chunk] @ cuts).argmin(axis=1, out=best[start : start + chunk])
    best += 2 * size
    by_cut = -np.einsum("bi,bi->b", points, pool[best])
    outside = faces - np.hstack([points[:, :size], -points[:, :size]])
    face = outside.argmax(axis=1)
    by_face = outside[each, face]
    use_face = by_face > size * by_cut  # a cut's normal has entries of about 1 / size
    return np.where(use_face, face, best), np.where(use_face, by_face, by_cut)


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
