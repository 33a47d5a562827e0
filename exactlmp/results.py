"""What the public functions return. The names are those of the commands' JSON."""

from __future__ import annotations

import json
from dataclasses import dataclass, field, fields, is_dataclass
from fractions import Fraction
from os import PathLike, fspath
from typing import Any

from .numerals import fraction_text

Values = dict[str, Fraction]

# Marks what a result has in Python and not in JSON.
_EXTRA = {"json": False}


def _plain(value: Any) -> Any:
    if isinstance(value, Fraction):
        return fraction_text(value)
    if is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in fields(value) if f.metadata.get("json", True)}
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else value


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer:
    """What `solve`, `select` and `frontier` have in common. The checker has verified the certificate."""

    status: str
    method: str
    seconds: float
    certificate: dict[str, Any] = field(metadata=_EXTRA)
    conflict: list[str] | None = None
    ray: Values | None = None
    epsilon: Fraction | None = None
    stats: dict[str, int] = field(default_factory=dict)
    # Remarks for a person; their wording may change.
    notes: tuple[str, ...] = field(default=(), metadata=_EXTRA)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints, with exact numbers as strings and no certificate path."""
        return _plain(self) | {"certificate": None}

    def save_certificate(self, path: str | PathLike[str]) -> None:
        """Write the certificate atomically; a name that ends in .gz is compressed."""
        import gzip

        from .formats import write_atomically

        data = json.dumps(self.certificate, separators=(",", ":")).encode() + b"\n"
        write_atomically(path, gzip.compress(data, 6, mtime=0) if fspath(path).endswith(".gz") else data)

    def __repr__(self) -> str:
        from .describe import describe

        return describe(self)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Answer):
    """The answer of `solve` or `select`: lower <= optimum <= upper, and `value` is taken at `x`."""

    sense: str
    x: Values | None = None
    factors: Values | None = None
    value: Fraction | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    approx: float | None = None
    # The value at x as a product of (base, exponent), also where it is irrational.
    powers: tuple[tuple[Fraction, Fraction], ...] | None = field(default=None, metadata=_EXTRA)


@dataclass(frozen=True)
class Criterion:
    name: str
    sense: str


@dataclass(frozen=True)
class Facet:
    """normal . y >= rhs, in the model's signs."""

    normal: list[Fraction]
    rhs: Fraction


@dataclass(frozen=True, kw_only=True, repr=False)
class Frontier(Answer):
    """The answer of `frontier`. Vertices are sorted, and solutions[k] attains vertices[k]."""

    objectives: list[Criterion]
    vertices: list[list[Fraction]] | None = None
    solutions: list[Values] | None = None
    directions: list[list[Fraction]] | None = None
    facets: list[Facet] | None = None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The answer of `check`; true if the certificate is verified.

    `claim` is the certificate's claim, with its meaning in words under the key `statement`.
    """

    verified: bool
    claim: dict[str, Any] | None
    reason: str | None
    seconds: float

    def __bool__(self) -> bool:
        return self.verified

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return _plain(self)
