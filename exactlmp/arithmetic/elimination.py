"""Dense linear equations in rationals, by FLINT."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mat
from gmpy2 import mpq

from .rationals import Rational
from .vectors import Vector


def echelon(rows: Sequence[Sequence[Rational]]) -> dict[int, list[Rational]]:
    """The reduced row echelon form: each row that is not zero, by the position of its leading 1."""
    if not rows or not rows[0]:
        return {}
    reduced, over, rank = fmpz_mat([list(Vector.of(row).values) for row in rows]).rref()
    divisor, found = int(over), {}
    for row in reduced.tolist()[:rank]:
        entries: list[Rational] = [mpq(int(entry), divisor) if entry else 0 for entry in row]
        found[next(j for j, entry in enumerate(entries) if entry)] = entries
    return found


def kernel_and_solution(
    rows: Sequence[Sequence[Rational]], size: int
) -> tuple[list[list[Rational]], list[Rational] | None]:
    """Each row ends in its right side. The solution has 0 for each unknown that is left free."""
    # One denominator for the right sides, or each row's would swell its other entries.
    sides, over = Vector.of(row[size] for row in rows)
    pivots = echelon([[*row[:size], side] for row, side in zip(rows, sides)])
    kernel = [
        [-pivots[j][free] if j in pivots else int(j == free) for j in range(size)]
        for free in range(size)
        if free not in pivots
    ]
    if size in pivots:
        return kernel, None
    return kernel, [mpq(pivots[j][size]) / over if j in pivots else 0 for j in range(size)]
