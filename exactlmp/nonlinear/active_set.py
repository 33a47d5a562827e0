"""An exact active-set method: from a point of a polyhedron to a stationary point of a quadratic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import add, sub
from typing import NamedTuple

from gmpy2 import mpq

from ..arithmetic.elimination import kernel_and_solution
from ..arithmetic.rationals import Range, Rational, clip, magnitude
from ..arithmetic.vectors import Entries, Vector, dot
from ..lp.block import SparseBlock
from ..proof.steps import Multipliers
from ..run.control import Control
from .affine_lp import AffineLp, Vertex
from .evaluation import dense
from .units import variable_size

_DENSE_SHARE = 0.1
# In floating point, a limit this near to a guess is taken to hold with equality.
_TIGHT = (mpq(1, 10**9), mpq(1, 10**6))
_RADII = (1e-7, 1e-5, 1e-2, 1e3)


class Stationary(NamedTuple):
    """The multipliers show that weight * the gradient at x is least at x."""

    x: list[Rational]
    multipliers: Multipliers
    weight: int


class Falls(Exception):
    """The quadratic has no lower bound along this ray."""

    def __init__(self, x: list[Rational], ray: Entries) -> None:
        super().__init__(x, ray)
        self.x, self.ray = x, ray


class ActiveSet:
    """It minimises the value's column of a quadratic program, times the sign of its slope."""

    def __init__(self, lp: AffineLp, control: Control) -> None:
        self.lp, self.control, self.width, columns = lp, control, lp.width, lp.columns
        sign = columns.sign
        self._last: tuple[list[Rational], list[Rational]] | None = None
        self.linear: list[int] = [0] * self.width
        self.hessian: list[dict[int, int]] = [{} for _ in range(self.width)]
        for key, a in columns.definitions[self.width]:
            if isinstance(key, int):
                self.linear[key] += sign * a
            else:
                i, j = key
                row = self.hessian[i]
                row[j] = self.hessian[j][i] = row.get(j, 0) + sign * a * (2 if i == j else 1)

    def gradient(self, x: Sequence[Rational]) -> list[Rational]:
        if self._last is None or self._last[0] != x:
            self._last = list(x), [c + change for c, change in zip(self.linear, self._times_hessian(x))]
        return self._last[1]

    def start_near(self, guess: Sequence[float], face: Mapping[int, Range]) -> list[Rational] | None:
        """On the face: the stationary point of the guess's own face if that is feasible, or one nearby."""
        lp, x = self.lp, list[Rational](map(mpq, guess))
        ranges, values, gradient = {**lp.own, **face}, lp.values(x), self.gradient(x)
        sizes = [variable_size(lp.own[j]) for j in range(self.width)]
        scales = {
            k: max((magnitude(a) * sizes[j] for j, a in lp.gradient(k).items()), default=1) for k in ranges
        }
        # An exact point may be a little worse than the guess, since that may be slightly infeasible.
        noise = _TIGHT[-1] * dot(map(magnitude, gradient), (size + magnitude(a) for size, a in zip(sizes, x)))
        for tolerance in _TIGHT:
            tight = {
                k: end
                for k, ends in ranges.items()
                for end in ends
                if end is not None and magnitude(values[k] - end) <= tolerance * (scales[k] + magnitude(end))
            }
            start = [tight.get(j, value) for j, value in enumerate(x)]
            at_start = lp.values(start)
            if (step := self._newton(start, {k: end - at_start[k] for k, end in tight.items()})[1]) is None:
                continue
            z = [a + b for a, b in zip(start, step)]
            rise = dot(map(add, gradient, self.gradient(z)), map(sub, z, x))
            if rise <= 2 * noise and all(
                clip(value, *ranges[k]) == value for k, value in lp.values(z).items()
            ):
                return z
        return lp.near(guess, dict(enumerate(gradient)), face, _RADII)

    def descend(self, x: list[Rational], face: Mapping[int, Range]) -> Stationary:
        """Raises Falls."""
        lp, ranges = self.lp, {**self.lp.own, **face}
        while True:
            self.control.poll()
            gradient, values = self.gradient(x), lp.values(x)
            flat, step = self._newton(x, {k: 0 for k, ends in ranges.items() if values[k] in ends})
            direction = next((d for d in (flat if step is None else [step]) if dot(gradient, d)), None)
            if direction is None:
                best = lp.minimise(dict(enumerate(gradient)), face)
                assert isinstance(best, Vertex)
                direction = list(map(sub, best.x, x)) if best.ray is None else dense(Vector(best.ray), len(x))
                if best.multipliers is not None and dot(gradient, direction) >= 0:
                    return Stationary(x, best.multipliers, best.weight)
            elif dot(gradient, direction) > 0:
                direction = [-entry for entry in direction]
            lengths = [
                mpq(end - values[k]) / change
                for k, change in lp.values(direction, is_direction=True).items()
                if change and (end := ranges[k][change > 0]) is not None
            ]
            if (curvature := dot(direction, self._times_hessian(direction))) > 0:
                lengths.append(mpq(-dot(gradient, direction)) / curvature)
            if not lengths:
                raise Falls(x, Vector.sparse(direction).values)
            length = min(lengths)
            x = [a + length * b for a, b in zip(x, direction)]

    def _times_hessian(self, d: Sequence[Rational]) -> list[Rational]:
        (entries, over), sums = Vector.sparse(d), [0] * self.width
        for j, value in entries.items():
            for i, a in self.hessian[j].items():
                sums[i] += a * value
        return [mpq(total, over) for total in sums]

    def _newton(
        self, x: Sequence[Rational], changes: Mapping[int, Rational]
    ) -> tuple[list[list[Rational]], list[Rational] | None]:
        """With these changes of columns: the directions of no curvature, and a step to a stationary point."""
        free = [j for j in range(self.width) if j not in changes]
        rows = [(self.lp.forms[k], change) for k, change in changes.items() if k >= self.width]
        gradient = self.gradient(x)
        place = {j: i for i, j in enumerate(free)}
        system = [{place[j]: a for j, a in self.hessian[i].items() if a and j in place} for i in free]
        for i, (form, _) in enumerate(rows, len(free)):
            system.append({place[j]: a for j, a in form.items() if j in place})
            for j, a in system[i].items():
                system[j][i] = a
        sides = [*(-gradient[j] for j in free), *(change for _, change in rows)]
        size, kernel, solution = len(system), list[list[Rational]](), None
        if sum(map(len, system)) < _DENSE_SHARE * size * size:
            solution = SparseBlock(system, self.control.poll).any_solution(sides)
        if solution is None:
            table = [[*(row.get(j, 0) for j in range(size)), side] for row, side in zip(system, sides)]
            kernel, solution = kernel_and_solution(table, size)

        def spread(vector: Sequence[Rational]) -> list[Rational]:
            entries = dict(zip(free, vector))
            return [entries.get(j, 0) for j in range(self.width)]

        return list(map(spread, kernel)), None if solution is None else spread(solution)
