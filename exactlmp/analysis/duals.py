"""The rows' multipliers, scaled as rates of change of the optimum and of the logarithm of its size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..model import ZERO, FoldedRow
from ..proof.reader import Certificate

_NOT_RATIONAL = (
    "the optimum is irrational or too long to write, and so are its duals; "
    "log_duals times the optimum gives them"
)
_NO_LOGARITHM = "there are no log_duals: the optimum is 0"


class Duals(NamedTuple):
    of_value: dict[str, Fraction] | None = None
    of_logarithm: dict[str, Fraction] | None = None
    notes: tuple[str, ...] = ()


def duals_of(certificate: Certificate, optimum: Fraction | None) -> Duals:
    """`optimum` is None if it is irrational."""
    cut, point, first = certificate.duals, certificate.point, certificate.terms[0]
    if cut is None or point is None:
        return Duals()

    def scaled(rate: Fraction) -> dict[str, Fraction]:
        """The multipliers for the normal whose first entry is that rate."""
        scale = rate / cut.normal[0]
        return {row.name: scale * cut.multipliers.get(k, ZERO) for k, row in enumerate(certificate.rows)}

    if optimum == 0:
        return Duals(scaled(certificate.coefficient), None, (_NO_LOGARITHM,))
    rate = first.exponent / point.y[0]
    if optimum is None:
        return Duals(None, scaled(rate), (_NOT_RATIONAL,))
    return Duals(scaled(rate * optimum), scaled(rate))


def unfolded(duals: Mapping[str, Fraction], rows: Sequence[FoldedRow], unit: Fraction) -> dict[str, Fraction]:
    """The duals of the file's own rows. `unit` is 1, or for those of the logarithm 1 over the optimum."""
    found = dict(duals)
    for name, rate, share in rows:
        found[name] = rate * unit + share * found.get(name, ZERO)
    return found
