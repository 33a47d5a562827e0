"""What helps to read a frontier. Each part is worked out when it is first wanted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..proof.reader import Certificate, Inequality
from .incidence import incidence_of
from .landmarks import Extent, Outcomes, extent_of, knee_of


@dataclass
class Survey:
    """The certificate's points in sorted order, and its facets in any. Integer points have no facets."""

    certificate: Certificate
    points: Outcomes
    facets: Sequence[Inequality]
    # Where the certificate lists each point, if that is known.
    positions: Sequence[int] | None

    @cached_property
    def extent(self) -> Extent:
        return extent_of(self.certificate, self.points, self.facets)

    @cached_property
    def knee(self) -> int | None:
        return knee_of(self.points, self.extent)

    @cached_property
    def incidence(self) -> list[list[int]]:
        return incidence_of(self.certificate, self.points, self.facets, self.positions)

    def weights(self, k: int) -> list[list[Fraction]]:
        """The normals at point k, for objectives that are all minimised, with sizes that add up to 1."""
        normals = (self.facets[facet].normal for facet in self.incidence[k])
        signs = self.certificate.signs
        return sorted(
            ([Fraction(sign * a, sum(map(abs, n))) for sign, a in zip(signs, n)] for n in normals),
            reverse=True,
        )

    @property
    def is_chain(self) -> bool:
        """Whether it has two objectives in the usual order, so that sorted points are neighbours."""
        return len(self.certificate.signs) == 2 and self.certificate.cone is None

    def trade_off(self, first: int, second: int) -> Fraction | None:
        """What the first of two objectives loses for each unit that the second gains, between two points."""
        (a, b), (c, d), signs = self.points[first], self.points[second], self.certificate.signs
        return signs[0] * signs[1] * (c - a) / (b - d) if b != d else None
