"""What the public functions return. The names are those of the commands' JSON."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from fractions import Fraction
from os import PathLike, fspath
from typing import Any

from .numerals import fraction_text

Values = dict[str, Fraction]

# Marks what a result has in Python and not in JSON.
_EXTRA = {"json": False}

# Past these, sympy would take very long to simplify a root.
_SIMPLE_ROOT_DEGREE = 100
_SIMPLE_ROOT_BITS = 2000


def _plain(value: Any, number: Callable[[Fraction], Any] = fraction_text) -> Any:
    if isinstance(value, Fraction):
        return number(value)
    if is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in fields(value) if f.metadata.get("json", True)}
    if isinstance(value, dict):
        return {key: _plain(entry, number) for key, entry in value.items()}
    return [_plain(entry, number) for entry in value] if isinstance(value, list | tuple) else value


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
    # Remarks for a person, the model's first; their wording may change.
    notes: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints, with exact numbers as strings and no certificate path."""
        return _plain(self) | {"certificate": None}

    def to_sympy(self) -> dict[str, Any]:
        """The keys of `to_json` with sympy numbers."""
        import sympy

        return _plain(self, sympy.Rational)

    def save_certificate(self, path: str | PathLike[str]) -> None:
        """Write the certificate atomically; a name that ends in .gz is compressed."""
        import gzip

        from .formats import write_atomically

        data = json.dumps(self.certificate, separators=(",", ":")).encode() + b"\n"
        write_atomically(path, gzip.compress(data, 6, mtime=0) if fspath(path).endswith(".gz") else data)

    def __repr__(self) -> str:
        from .describe import describe

        return describe(self)

    def _repr_html_(self) -> str:
        from .describe import describe_as_html

        return describe_as_html(self)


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

    def to_sympy(self) -> dict[str, Any]:
        """The keys of `to_json` with sympy numbers. An irrational `value` is an exact product of roots."""
        from sympy import Mul, Pow, Rational

        converted = super().to_sympy()
        if self.value is None and self.powers is not None:
            simple = all(
                a.denominator <= _SIMPLE_ROOT_DEGREE
                and (base.numerator * base.denominator).bit_length() * a.numerator <= _SIMPLE_ROOT_BITS
                for base, a in self.powers
            )
            roots = (Pow(Rational(b), Rational(a), evaluate=simple) for b, a in self.powers if b != 1)
            converted["value"] = Mul(*roots, evaluate=simple)
        return converted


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
    # How the model was read, for a person; the wording may change.
    notes: list[str] = field(default_factory=list, hash=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A verdict that an earlier release pickled has no notes."""
        vars(self).update({"notes": []} | state)

    def __bool__(self) -> bool:
        return self.verified

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return _plain(self)


@dataclass(frozen=True)
class Violation:
    """A "row", "bound" or "factor" that misses the `limit` on its "lower" or "upper" side by `amount`."""

    name: str
    kind: str
    side: str
    limit: Fraction
    amount: Fraction
    tolerated: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class Audit:
    """The answer of `audit`; true if it passed. `passed` is None if the proven bounds cannot tell.

    `feasible` is exact, whatever the tolerance. `gap` is how much worse `value` is than the optimum
    (negative if better), measured to the nearer end where the optimum is a bracket.
    """

    passed: bool | None
    reason: str
    tolerance: Fraction
    feasible: bool | None
    violations: list[Violation] | None
    value: Fraction | None
    approx: float | None
    gap: Fraction | None
    relative_gap: Fraction | None
    optimum: Result
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.passed is True

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return _plain(self) | {"optimum": self.optimum.to_json()}

    def __repr__(self) -> str:
        from .describe import describe

        return describe(self)

    def _repr_html_(self) -> str:
        from .describe import describe_as_html

        return describe_as_html(self)
