"""A curve along which the objective falls without limit: a ray, a polynomial one, or the way into a pole.

Candidates are guessed from the polyhedron and from where the best points are heading, and tested exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations
from typing import TypeAlias

from gmpy2 import mpq

from ..arithmetic.rationals import Range, Rational, clip, closest_fraction, magnitude
from ..arithmetic.vectors import Sparse, Vector
from ..proof.conclusion import CurveProof
from ..run.control import Control
from .affine_lp import AffineLp, Vertex
from .columns import NonlinearColumns
from .evaluation import dense, is_feasible
from .germs import falls_along

_MOST_CANDIDATES = 150
_MOST_RAYS = 30
_MOST_POLES = 10
_SIMPLE_DENOMINATOR = 100
Curve: TypeAlias = Mapping[int, Sequence[Rational]]


def find_curve(columns: NonlinearColumns, points: Sequence[Sparse], control: Control) -> CurveProof | None:
    """`points` are feasible, and each is better than the one before."""
    for start, curve in islice(_candidates(columns, points, control), _MOST_CANDIDATES) if points else ():
        control.poll()
        if falls_along(columns.formulation, columns.objective, proof := proof_of(start, curve)):
            return proof
    return None


def with_whole_steps(
    columns: NonlinearColumns, relaxed: CurveProof, points: Sequence[Sparse]
) -> CurveProof | None:
    """A curve of the model with nothing whole, if it or its direction serves for the model itself."""
    tries = [relaxed] if is_feasible(columns.formulation, relaxed.point) else []
    if 1 in relaxed.curve:
        starts = [*(proof.point for proof in tries), *points[-1:]]
        tries += [CurveProof(start, {1: Vector(relaxed.curve[1].values)}) for start in starts]
    return next(
        (proof for proof in tries if falls_along(columns.formulation, columns.objective, proof)), None
    )


def proof_of(start: Sparse, curve: Curve) -> CurveProof:
    return CurveProof(start, {power: Vector.sparse(vector) for power, vector in curve.items() if any(vector)})


def into_pole(x: Sequence[Rational], pole: Sequence[Rational], side: int = 1) -> Curve:
    """From the side of x, or from the other one."""
    return {0: [p - a for a, p in zip(x, pole)], -1: [side * (a - p) for a, p in zip(x, pole)]}


def _candidates(
    columns: NonlinearColumns, points: Sequence[Sparse], control: Control
) -> Iterator[tuple[Sparse, Curve]]:
    width, starts = columns.width, [points[-1], points[0]][: len(points)]
    best, first = dense(points[-1], width), dense(points[0], width)
    lp = AffineLp(columns, control, [k for k, _ in sorted(columns.poles)])
    held: dict[int, Range] = {j: (best[j], best[j]) for j in columns.integers}
    for k, pole in sorted(columns.poles):
        if k in lp.own and k not in held and clip(pole, *columns[k]) == pole:
            for cost in [{}, *({j: sign} for j in range(min(width, _MOST_POLES)) for sign in (1, -1))]:
                if not isinstance(found := lp.minimise(cost, held | {k: (pole, pole)}), Vertex):
                    break
                yield from ((points[-1], into_pole(best, found.x, side)) for side in (1, -1))
    if columns.poles:
        yield points[-1], into_pole(best, [closest_fraction(a, _SIMPLE_DENOMINATOR) for a in best])
    rays: list[list[Rational]] = []
    if size := max(magnitude(b - a) for a, b in zip(first, best)):
        rays.append([closest_fraction(mpq(b - a) / size, _SIMPLE_DENOMINATOR) for a, b in zip(first, best)])
    for j, sign in islice(
        ((j, s) for j in range(width) for s in (1, -1) if columns[j][s > 0] is None), _MOST_RAYS
    ):
        if isinstance(found := lp.minimise({j: -sign}, {}), Vertex) and found.ray:
            rays.append([found.ray.get(i, 0) for i in range(width)])
    rays += [list(map(sum, zip(*rays)))] if len(rays) > 1 else []
    whole = list(dict.fromkeys(Vector.of(ray).values for ray in rays))
    yield from ((start, {1: ray}) for ray in whole for start in starts)
    for slow, fast in permutations(whole, 2):
        yield points[-1], {1: [a + b for a, b in zip(slow, fast)]}
        yield points[-1], {1: slow, 3: fast}
