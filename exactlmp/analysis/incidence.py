"""Which points lie on which facets, without a product of long numbers for each pair."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import lcm
from operator import mul

from ..proof.reader import Certificate, Inequality
from .landmarks import Outcomes

_PRIME = 65521
# A lane has 6 bytes after the point, and 4 before it for a sum of up to 65,000 products with residues.
_FRACTION_BYTES, _LANE_BYTES = 6, 10
_ZERO_BYTE = re.compile(b"\0")


def incidence_of(
    certificate: Certificate, points: Outcomes, facets: Sequence[Inequality], positions: Sequence[int] | None
) -> list[list[int]]:
    """For each of the sorted points, the facets that are tight at it.

    `positions` says where the certificate lists each point, if that is known.
    """
    if certificate.claim.status == "complete" and certificate.cone is None:
        if len(certificate.signs) == 2 and len(facets) == len(points) + 1:
            return _along_a_chain(facets, certificate.signs[0])
        if positions is not None and (cells := certificate.cells()) is not None:
            # A vertex's cells cover its normal cone, so between them they hold each extreme ray of it.
            place = {tuple(facet.normal): k for k, facet in enumerate(facets)}
            places = [place[tuple(cut.normal)] for cut in certificate.facets()]
            tight: list[set[int]] = [set() for _ in points]
            for apex, *cuts in cells:
                tight[apex].update(map(places.__getitem__, cuts))
            return [sorted(tight[position]) for position in positions]
    return list(orthogonal(list(map(lifted, points)), [[*normal, -rhs] for normal, rhs in facets]))


def lifted(point: Sequence[Fraction]) -> list[int]:
    """The numerators over a common denominator, and then that."""
    over = lcm(*(y.denominator for y in point))
    return [*(y.numerator * (over // y.denominator) for y in point), over]


def _along_a_chain(facets: Sequence[Inequality], sign: int) -> list[list[int]]:
    """In the plane, vertices and facets alternate as the weight of the first objective falls."""
    sizes = [(abs(first), abs(first) + abs(second)) for (first, second), _ in facets]
    # Two different quotients of such numbers differ within this many bits.
    bits = 2 * max(total for _, total in sizes).bit_length()
    chain = sorted(range(len(facets)), key=lambda k: -sign * ((sizes[k][0] << bits) // sizes[k][1]))
    return [sorted(chain[k : k + 2]) for k in range(len(chain) - 1)]


def orthogonal(rows: Sequence[Sequence[int]], columns: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """For each row, the columns whose product with it is 0.

    Such a product is a multiple of a prime P, and that is tested for all columns at once. One long integer
    has a lane for each column, which holds an entry's residue over P in fixed point, rounded up. Where a
    row's sum of these should be whole, it is less than 2^-16 too large. So only the lanes with two zero
    bytes after the point are multiplied out.
    """

    def lane(entry: int) -> bytes:
        return ((entry % _PRIME << 8 * _FRACTION_BYTES) // _PRIME + 1).to_bytes(_LANE_BYTES, "little")

    packed = [int.from_bytes(b"".join(map(lane, entries)), "little") for entries in zip(*columns)]
    for row in rows:
        total = sum(entry % _PRIME * lanes for entry, lanes in zip(row, packed))
        sums = total.to_bytes(_LANE_BYTES * len(columns), "little")
        first, second = (sums[_FRACTION_BYTES - k :: _LANE_BYTES] for k in (1, 2))
        likely = (zero.start() for zero in _ZERO_BYTE.finditer(first))
        yield [k for k in likely if not second[k] and not sum(map(mul, row, columns[k]))]
