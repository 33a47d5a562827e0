"""Rounded multipliers made exact, where a tiny leftover would spoil their proof.

That is so for a column with no finite range, and at an optimum that the proof must reach exactly.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from gmpy2 import mpq

from ..arithmetic.elimination import kernel_and_solution
from ..arithmetic.rationals import Rational, magnitude
from ..arithmetic.vectors import direction_of
from ..proof.steps import Multipliers
from .columns import Key, parts_of
from .narrowing import NonlinearRanges
from .weighing import combination

# A coefficient below this share of its largest term is taken for an error of rounding.
_LEFTOVER = mpq(1, 10**6)
_MOST_ENTRIES = 200_000


def sharpened(
    ranges: NonlinearRanges,
    multipliers: Multipliers,
    anchor: Sequence[Rational] | None = None,
    log_gradient: Mapping[int, Rational] | None = None,
    but: int | None = None,
) -> Iterator[Multipliers]:
    """With an anchor, which has every column's value, the sum is to be least there. Nothing is verified.

    With none, no term is to fall without limit, but for the objective's and that of one more column.
    """
    columns = ranges.columns
    slacks = [
        s
        for s in multipliers.slacks
        if anchor is None or any(ranges[e // 2][e % 2] == anchor[e // 2] for e in s[:2])
    ]
    lines = multipliers.lines if anchor is None else ()
    singles = [Multipliers([k], [1]) for k in multipliers.columns]
    singles += [Multipliers((), (), 0, [(first, second, 1)]) for first, second, _ in slacks]
    singles += [Multipliers((), (), 0, (), [line]) for line in lines]
    vectors = [_slopes(ranges, combination(columns, ranges, single)[0], anchor) for single in singles]
    vectors.append(dict((log_gradient or {}).items()))
    weights = [*multipliers.values, *(slack[2] for slack in slacks), *[1] * len(lines), multipliers.scale]
    terms: dict[Key, dict[int, Rational]] = defaultdict(dict)
    for i, vector in enumerate(vectors):
        for key, a in vector.items():
            if a and weights[i]:
                terms[key][i] = a
    totals = {key: sum(a * weights[i] for i, a in row.items()) for key, row in terms.items()}
    needed, wanted = [], []
    for key, row in terms.items():
        is_tiny = magnitude(totals[key]) <= _LEFTOVER * max(magnitude(a * weights[i]) for i, a in row.items())
        if anchor is None:
            is_apart = key in (but, columns.value_column) or (
                multipliers.scale and key in columns.of_objective
            )
            is_held = isinstance(key, int) and totals.get((key, key), 0) > 0
            is_open = any(map(ranges.is_loose, parts_of(key)))
            if is_open and not (is_apart or is_held) and (is_tiny or _falls(ranges, key, totals[key])):
                needed.append(key)
        elif isinstance(key, tuple) or anchor[key] not in (
            ranges[key] if is_tiny else [ranges[key][totals[key] < 0]]
        ):
            needed.append(key)
        elif is_tiny:
            wanted.append(key)
    for keys in [needed + wanted, needed] if wanted else [needed]:
        unknowns = sorted({i for key in keys for i in terms[key]}, key=lambda i: (len(vectors[i]), i))
        if len(keys) * len(unknowns) > _MOST_ENTRIES:
            return
        system = [[*(terms[key].get(i, 0) for i in unknowns), -totals[key]] for key in keys]
        changes = dict(zip(unknowns, kernel_and_solution(system, len(unknowns))[1] or ()))
        exact = direction_of(weight + changes.get(i, 0) for i, weight in enumerate(weights))
        count = len(multipliers.columns)
        if any(exact) and min(exact[count:]) >= 0:
            used = [(k, u) for k, u in zip(multipliers.columns, exact) if u]
            yield Multipliers(
                [k for k, _ in used],
                [u for _, u in used],
                exact[-1],
                [(first, second, u) for (first, second, _), u in zip(slacks, exact[count:]) if u],
                [
                    (k, u * c, u * d, u * side)
                    for (k, c, d, side), u in zip(lines, exact[count + len(slacks) :])
                    if u
                ],
            )


def _falls(ranges: NonlinearRanges, key: Key, c: Rational) -> bool:
    """Whether the term may have no least value."""
    if isinstance(key, tuple):
        return key[0] != key[1] or c < 0
    return ranges[key][c < 0] is None


def _slopes(
    ranges: NonlinearRanges, sums: Mapping[Key, Rational], anchor: Sequence[Rational] | None
) -> dict[Key, Rational]:
    """A square is replaced by its slope at the anchor, and a product with a fixed column by a linear term."""
    slopes: dict[Key, Rational] = defaultdict(int)
    for key, c in sums.items():
        if isinstance(key, int):
            slopes[key] += c
        elif key and (fixed := [k for k in key if ranges.is_fixed(k)]):
            slopes[sum(key) - fixed[0]] += c * (ranges.lower[fixed[0]] or 0)
        elif key and anchor is not None and key[0] == key[1]:
            slopes[key[0]] += 2 * c * anchor[key[0]]
        elif key:
            slopes[key] += c
    return {key: c for key, c in slopes.items() if isinstance(key, tuple) or not ranges.is_fixed(key)}
