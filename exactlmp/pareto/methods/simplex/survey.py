"""All efficient bases of a model with no ties, in floats. Arrays have one line for each member of a batch.

Variables are the columns and then the rows. A *status* has 1 for a variable at its lower bound, -1 for one
at its upper bound, and 0 for a basic one. The weights for which a basis is optimal form a cone. It has a
*wall* for each nonbasic variable, whose price must keep its sign, and then one for each weight, which must
not be negative. An extreme ray of that cone lies on p - 1 walls, and is the normal of a facet.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....lp.floats import Array, FloatSystem
from ....lp.system import Basis, Cost, System
from ....oracles.formulation import Formulation
from ....run import clock
from ....run.control import Control

_TOLERANCE = 1e-12
# A batch has about this many variables in all, so that its arrays stay in the cache.
_BATCH_ENTRIES = 20_000
# Proving, checking and listing a vertex take about this many times as long as finding it.
_PROVING = 6

Walls = tuple[int, ...]


class EfficientBases(NamedTuple):
    """A facet's status has 0 for all that can change on it, and goes on with 1 for each positive weight."""

    vertices: list[bytes]
    facets: list[bytes]
    # The facets at each vertex. They are numbered as they first appear here.
    incidence: list[set[int]]


class DenseModel:
    """Rows and objectives have entries of at most 1."""

    def __init__(self, formulation: Formulation) -> None:
        self.system = System(formulation.bounds, [row.lp_row() for row in formulation.constraints])
        self.costs = [form.terms for form in formulation.objectives]
        self.floats = floats = FloatSystem(self.system)
        floats.weights(Cost([1] * len(self.costs), self.costs))
        assert floats.dense is not None
        self.matrix, self.functions, self.width = floats.dense, floats.functions, floats.width
        self.lower, self.upper = floats.lower, floats.upper
        ends = zip(self.system.lower, self.system.upper)
        self.is_movable = np.array([lower is None or lower != upper for lower, upper in ends])


class _Tie(Exception):
    """The model is degenerate, or too nearly so for floats."""


def survey(formulation: Formulation, start: Basis, control: Control) -> EfficientBases | None:
    """The start is optimal for the first objective. None on a tie, or if there is no time to prove it all."""
    model, size = DenseModel(formulation), formulation.size
    count, began = len(model.lower), clock.worked()
    first = _status(model, start).tobytes()
    # For each basis, the walls of one of its rays.
    known = {first: tuple(range(count + 1, count + size))}
    vertices, facets, incidence = [first], dict[bytes, int](), list[set[int]]()
    try:
        with np.errstate(all="ignore"):
            while batch := vertices[len(incidence) : len(incidence) + _BATCH_ENTRIES // count + 1]:
                control.poll()
                control.report(None, len(incidence))
                if not control.has_time_for(_PROVING * (clock.worked() - began)):
                    return None
                bases = _Bases(model, statuses(batch))
                rays = bases.rays([known[key] for key in batch])
                tight = [set[int]() for _ in batch]
                for (k, _), key in zip(rays, bases.facets(rays)):
                    tight[k].add(facets.setdefault(key, len(facets)))
                incidence += tight
                for key, walls in bases.neighbours(rays):
                    if key not in known:
                        known[key] = walls
                        vertices.append(key)
    except (_Tie, np.linalg.LinAlgError):
        return None
    return EfficientBases(vertices, list(facets), incidence)


def statuses(keys: list[bytes]) -> Array:
    return np.frombuffer(b"".join(keys), np.int8).reshape(len(keys), -1)


def _keys(lines: Array) -> list[bytes]:
    joined, length = lines.tobytes(), lines.shape[1]
    return [joined[k : k + length] for k in range(0, len(joined), length)]


def _status(model: DenseModel, basis: Basis) -> Array:
    status = np.where(model.lower > -np.inf, 1, -1).astype(np.int8)
    status[[v for v in basis.raised if model.is_movable[v] and model.upper[v] < np.inf]] = -1
    status[list(basis.columns)] = 0
    status[[model.width + i for i in set(range(len(model.matrix))).difference(basis.rows)]] = 0
    return status


class _Bases:
    """Each block of active rows and basic columns is padded with an identity to the largest size."""

    def __init__(self, model: DenseModel, status: Array) -> None:
        self.model, self.status, width = model, status, model.width
        sizes = (status[:, :width] == 0).sum(axis=1)
        self._is_real = np.arange(sizes.max()) < sizes[:, None]
        self._columns = (status[:, :width] != 0).argsort(axis=1, kind="stable")[:, : sizes.max()]
        self._rows = (status[:, width:] == 0).argsort(axis=1, kind="stable")[:, : sizes.max()]
        blocks = model.matrix[self._rows[:, :, None], self._columns[:, None, :]]
        is_real = self._is_real[:, :, None] & self._is_real[:, None, :]
        self._inverses = np.linalg.inv(np.where(is_real, blocks, np.eye(sizes.max()))) * is_real
        resting = np.where(status > 0, model.lower, np.where(status < 0, model.upper, 0))
        self._values = self._completed(np.arange(len(status)), resting)
        room = np.minimum(self._values - model.lower, model.upper - self._values)
        if not np.isfinite(resting).all() or not (room[status == 0] > _TOLERANCE).all():
            raise _Tie

    def _completed(self, owners: Array, nonbasic: Array) -> Array:
        """All variables, from the nonbasic ones; line k is for the basis owners[k]."""
        matrix, width, lines = self.model.matrix, self.model.width, np.arange(len(owners))[:, None]
        x = nonbasic[:, :width].copy()
        rhs = (nonbasic[:, width:] - x @ matrix.T)[lines, self._rows[owners]]
        x[lines, self._columns[owners]] += (self._inverses[owners] @ rhs[:, :, None])[:, :, 0]
        return np.hstack([x, x @ matrix.T])

    def _walls(self) -> Array:
        """[k, :, v] is the normal of wall v of basis k. If v is basic or fixed, ones keep it away."""
        model, count, size = self.model, len(self.status), len(self.model.functions)
        multipliers = np.zeros((count, len(model.matrix), size))
        basic_costs = model.functions.T[self._columns]
        multipliers[np.arange(count)[:, None], self._rows] = self._inverses.transpose(0, 2, 1) @ basic_costs
        of_rows = multipliers.transpose(0, 2, 1)
        prices = np.concatenate([model.functions - of_rows @ model.matrix, of_rows], axis=2)
        ways = (self.status * model.is_movable)[:, None, :]
        units = np.broadcast_to(np.eye(size), (count, size, size))
        return np.concatenate([np.where(ways, prices * ways, 1), units], axis=2)

    def rays(self, starts: list[Walls]) -> list[tuple[int, Walls]]:
        """Each basis with each of its rays, by a walk along the edges of its cone's section w . 1 = 1.

        The inverse of (the normals of a ray's walls, then 1) has in row i the edge that leaves wall i, and
        in its last row the ray. The edge ends at the wall that it meets first.
        """
        normals, fresh = self._walls(), list(enumerate(starts))
        seen = dict.fromkeys(fresh)
        while fresh:
            own = normals[[k for k, _ in fresh]]
            lines, held = np.arange(len(fresh))[:, None], np.array([walls for _, walls in fresh])
            square = np.concatenate([own[lines, :, held], np.ones((len(fresh), 1, own.shape[1]))], axis=1)
            products = np.linalg.inv(square.transpose(0, 2, 1)) @ own
            products[lines, -1, held] = np.inf
            if not products[:, -1].min() > _TOLERANCE:
                raise _Tie
            met = (products[:, :-1] / products[:, -1:]).argmin(axis=2)
            onward = np.where(np.eye(held.shape[1], dtype=bool), met[:, :, None], held[:, None, :])
            reached = zip(fresh, np.sort(onward).tolist())
            ends = dict.fromkeys((k, tuple(walls)) for (k, _), listed in reached for walls in listed)
            fresh = [ray for ray in ends if ray not in seen]
            seen.update(ends)
        return sorted(seen)

    def facets(self, rays: list[tuple[int, Walls]]) -> list[bytes]:
        weights = np.ones((len(rays), len(self.model.functions)), np.int8)
        status = np.hstack([self.status[[k for k, _ in rays]], weights])
        status[np.arange(len(rays))[:, None], [walls for _, walls in rays]] = 0
        return _keys(status)

    def neighbours(self, rays: list[tuple[int, Walls]]) -> Iterator[tuple[bytes, Walls]]:
        """The basis behind each wall of a variable, with a ray that the two share."""
        model, count = self.model, self.status.shape[1]
        crossings = {(k, v): walls for k, walls in rays for v in walls if v < count}
        if not crossings:
            return
        (owners, entering), lines = np.array(list(crossings)).T, np.arange(len(crossings))
        status, moves = self.status[owners], np.zeros((len(crossings), count))
        moves[lines, entering], status[lines, entering] = status[lines, entering], 0
        rates = self._completed(owners, moves)
        lengths = (np.where(rates > 0, model.upper, model.lower) - self._values[owners]) / rates
        lengths[(status != 0) | (rates == 0)] = np.inf
        leaving = lengths.argmin(axis=1)
        if not np.isfinite(lengths[lines, leaving]).all():
            raise _Tie
        status[lines, leaving] = np.where(rates[lines, leaving] > 0, -1, 1)
        for key, ((_, v), walls), left in zip(_keys(status), crossings.items(), leaving.tolist()):
            yield key, tuple(sorted([left if wall == v else wall for wall in walls]))
